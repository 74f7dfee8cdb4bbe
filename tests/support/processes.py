"""Real processes of the product, on the test's own database, data folder and loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connection

ROOT = Path(__file__).resolve().parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=120):
    """Gives the condition's value. The limit only stops a hang: no test asserts a speed."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "gave up waiting"
        time.sleep(0.05)
    return value


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Stack:
    """Set variables in `env` before starting anything. Without EMAIL_URL, mail goes to `mail_folder`."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.mail_folder = Path(settings.EMAIL_FILE_PATH)
        self.env = os.environ | {"DJANGO_SETTINGS_MODULE": "portal.settings", "CRCC_ALLOWED_HOSTS": "127.0.0.1"}
        if connection.vendor == "postgresql":
            base = urlsplit(os.environ["DATABASE_URL"])
            query = f"?{base.query}" if base.query else ""
            self.env["DATABASE_URL"] = f"{base.scheme}://{base.netloc}/{connection.settings_dict['NAME']}{query}"

    def run(self, *arguments, **env):
        """An operator's command, to its end."""
        command = [sys.executable, "manage.py", *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, env=self.env | env, capture_output=True, text=True, timeout=300)

    def start(self, *command):
        with (self.folder / f"{len(self.processes)}.log").open("w") as log:
            process = subprocess.Popen(
                list(map(str, command)), cwd=ROOT, env=self.env, stdout=log, stderr=log, start_new_session=True
            )
        self.processes.append(process)
        return process

    def command(self, *arguments):
        return self.start(sys.executable, "manage.py", *arguments)

    def worker(self):
        name = f"worker{len(self.processes)}@test"
        options = ["--concurrency", "1", "--without-gossip", "--without-mingle", "--without-heartbeat", "-n", name]
        return self.start(sys.executable, "-m", "celery", "-A", "portal", "worker", *options)

    def beat(self):
        schedule = self.folder / f"beat{len(self.processes)}"
        return self.start(sys.executable, "-m", "celery", "-A", "portal", "beat", "--schedule", schedule)

    def web(self, port):
        process = self.start(sys.executable, "-m", "gunicorn", "portal.wsgi", "--bind", f"127.0.0.1:{port}")
        wait_until(lambda: is_listening(port))
        return process

    def redis(self, port):
        options = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", self.folder]
        process = self.start("redis-server", *options)
        wait_until(lambda: is_listening(port))
        self.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        return process

    def kill(self, process):
        """kill -9, with its children."""
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.fixture
def stack(transactional_db, tmp_path):
    stack = Stack(tmp_path)
    for leftover in (stack.mail_folder, settings.DATA_DIR / "broker", settings.DATA_DIR / "cache"):
        shutil.rmtree(leftover, ignore_errors=True)
    yield stack
    for process in stack.processes:
        stack.kill(process)
    for log in sorted(tmp_path.glob("*.log")):
        print(f"--- {log.name}\n{log.read_text()[-3000:]}")


@pytest.fixture
def redis_url(stack):
    """A Redis of the test's own, which the stack's processes then use."""
    stack.redis(free_port())
    return stack.env["REDIS_URL"]
