"""One headless Chromium, which opens pages from files and fails a test on any error or request."""

import pytest

from tests.support import need_module, need_program

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="package")
def browser():
    program = need_program("chromium")
    need_module("playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def desktop(browser):
    return browser.new_page(viewport={"width": 1400, "height": 900}, offline=True)


@pytest.fixture
def show(desktop, tmp_path):
    """Opens the text of a page, or its file."""
    faults, opened, watched = [], [], set()

    def on_request(request):
        if request.url not in opened:
            faults.append(f"a request for {request.url}")

    handlers = {
        "console": lambda message: faults.append(message.text),
        "pageerror": lambda error: faults.append(error.stack),
        "request": on_request,
    }

    def open_page(source, page=desktop):
        path = source
        if isinstance(source, str):
            path = tmp_path / f"{len(opened)}.html"
            path.write_text(source, encoding="ascii")
        if page not in watched:
            watched.add(page)
            for event, handler in handlers.items():
                page.on(event, handler)
        opened.append(path.as_uri())
        page.goto(opened[-1])
        return page

    yield open_page
    for page in watched:
        page.evaluate("0")  # delivers the events that are still on their way
        for event, handler in handlers.items():
            page.remove_listener(event, handler)
    assert not faults
