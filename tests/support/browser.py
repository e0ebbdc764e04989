"""Fixtures that open a page from a file in headless Chromium."""

import pytest

from support import oracle_module, program

MARKUP = "</script><!--<script><img/src=x/onerror=alert(1)><b>&amp;{{7*7}}"


@pytest.fixture(scope="module")
def chromium():
    """For one module only: while Playwright runs, no other event loop can."""
    path = program("chromium", "chromium")
    with oracle_module("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium):
    """Opens a file. The test fails if the page asks for anything else, or has an error."""
    context, opened, faults = chromium.new_context(offline=True), set(), []
    context.set_default_timeout(20_000)

    def note_request(request):
        if request.url.partition("#")[0] not in opened:
            faults.append(request.url)

    def open_file(path, fragment="", width=1200):
        opened.add(uri := path.resolve().as_uri())
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("request", note_request)
        page.on("pageerror", lambda error: faults.append(error))
        # A load that the page's policy blocks shows here.
        page.on("console", lambda message: faults.append(message.text))
        page.goto(uri + fragment)
        return page

    yield open_file
    context.close()
    assert faults == []


def overflows(page):
    """Whether the page must be scrolled sideways."""
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
