"""Pages as the server gave them, with their own Content-Security-Policy, checked in Chromium."""

import mimetypes
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.staticfiles import finders
from playwright.sync_api import sync_playwright

from tests.support.browser import FLAGS, find_chromium

PHONE, DESK = {"width": 390, "height": 800}, {"width": 1440, "height": 900}


def faults_in(responses):
    """`responses` are by path. They are made beforehand, as the demo lives in a transaction that no server sees."""
    if not find_chromium():
        pytest.skip("Chromium is not installed")

    def serve(route):
        path = urlsplit(route.request.url).path
        if file := path.startswith("/static/") and finders.find(path.removeprefix("/static/")):
            route.fulfill(body=Path(file).read_bytes(), content_type=mimetypes.guess_type(file)[0])
        elif route.request.is_navigation_request():
            route.fulfill(body=response.content, headers=dict(response.headers))
        else:
            route.abort()

    faults, axe = [], Axe()
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS).new_page()
        page.route("**/*", serve)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append((page.url, line.text)))
        for path, response in responses.items():
            assert "unsafe-" not in response["Content-Security-Policy"]
            page.set_viewport_size(DESK)
            page.goto(f"http://localhost{path}")
            assert page.evaluate("[...document.styleSheets].some(sheet => sheet.cssRules.length)"), path
            page.evaluate("document.querySelector('.actions details')?.setAttribute('open', '')")
            faults += [
                (path, found["id"], [node["html"][:120] for node in found["nodes"][:2]])
                for found in axe.run(page).response["violations"]
                if found["impact"] in ("serious", "critical")
            ]
            page.set_viewport_size(PHONE)
            if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
                faults.append((path, "scrolls sideways", width))
    return faults
