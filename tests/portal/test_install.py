"""The two ways in: the demo script, and an installed wheel."""

import os
import re
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from portal.demo import cast
from tests.support.processes import ROOT, free_port, is_listening, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.install]
CLEAN = {name: value for name, value in os.environ.items() if not re.match("CRCC_|DJANGO_|DATABASE_URL", name)}


def test_the_demo_starts_sends_mail_and_stops_on_sigterm(browser, tmp_path):
    port, log = free_port(), tmp_path / "demo.log"
    env = CLEAN | {"PORT": str(port), "CRCC_DATA_DIR": str(tmp_path / "data")}
    with log.open("w") as output:
        demo = subprocess.Popen([ROOT / "scripts/demo"], env=env, stdout=output, stderr=output)
    try:
        wait_until(lambda: "Ready at" in log.read_text() or demo.poll() is not None, 300)
        assert f"http://127.0.0.1:{port}/" in log.read_text(), log.read_text()
        page = browser.new_page()
        page.goto(f"http://127.0.0.1:{port}/")
        page.fill("[name=login]", cast.SIGN_INS[0])
        page.fill("[name=password]", cast.PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_selector(".inbox a")
        page.close()
        wait_until(lambda: any(b"application/pdf" in mail.read_bytes() for mail in tmp_path.glob("data/mail/*.eml")))
    finally:
        demo.send_signal(signal.SIGTERM)
        demo.wait(60)
    assert (demo.returncode, is_listening(port)) == (0, False)
    assert "Warning" not in log.read_text()
    marker = str(tmp_path / "data").encode()
    assert [path for path in Path("/proc").glob("[0-9]*/environ") if marker in environment_of(path)] == []


def environment_of(path):
    try:
        return path.read_bytes()
    except OSError:
        return b""


def test_an_installed_wheel_has_its_templates_static_files_and_translations(tmp_path):
    target, port = tmp_path / "site", free_port()
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", target, ROOT]
    subprocess.run(install, check=True)
    env = CLEAN | {"PYTHONPATH": str(target), "CRCC_DATA_DIR": str(tmp_path), "CRCC_SITE_URL": "http://127.0.0.1"}
    subprocess.run([target / "bin/crcc", "migrate", "-v0"], env=env, cwd=tmp_path, check=True)
    gunicorn = [sys.executable, "-m", "gunicorn", "-c", "python:portal.gunicorn", "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(gunicorn, env=env, cwd=tmp_path) as web:
        try:
            wait_until(lambda: is_listening(port))
            page = urllib.request.urlopen(f"http://127.0.0.1:{port}/verify/").read().decode()
            sheet = urllib.request.urlopen(f"http://127.0.0.1:{port}/static/portal/portal.css").read().decode()
            sign_in = urllib.request.urlopen(f"http://127.0.0.1:{port}/auth/login/").read().decode()
        finally:
            web.terminate()
    assert ("Verificar una comunicación" in page, "--accent" in sheet) == (True, True)
    assert cast.PASSWORD not in sign_in
