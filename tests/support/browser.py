"""Chromium against the live server. A test that takes `page` fails on any script or CSP error."""

import os
import shutil

import pytest

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    # Playwright runs an event loop in this thread, which Django would take for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)


@pytest.fixture
def page(browser, live_server, transactional_db):
    context = browser.new_context(base_url=live_server.url, viewport={"width": 1440, "height": 900})
    context.set_default_timeout(30_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield page
    context.close()
    assert faults == []


def sign_in(page, person, path="/"):
    """Gives the browser a session, as the sign-in page would. That page has tests of its own."""
    page.context.clear_cookies()
    cookie = person.client.cookies["sessionid"]
    page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "domain": "localhost", "path": "/"}])
    page.goto(path)


def act(page, name, **fields):
    """Opens one of a record page's actions, fills it in and confirms it."""
    section = page.locator(f"#do-{name}")
    if section.get_attribute("open") is None:
        section.locator("summary").click()
    fill(section, **fields)
    with page.expect_navigation():
        section.locator("form > button").click()


def fill(scope, **fields):
    for name, value in fields.items():
        field = scope.locator(f"[name={name}]")
        kind = field.first.evaluate("field => field.type")
        if kind.startswith("select"):
            field.select_option(str(value))
        elif kind == "file":
            value.seek(0)
            field.set_input_files({"name": value.name, "mimeType": "application/octet-stream", "buffer": value.read()})
        elif kind == "checkbox":
            field.set_checked(value)
        else:
            field.fill(str(value))
