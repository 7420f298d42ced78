import pytest
from playwright.sync_api import expect

from tools.browser import PATIENCE_MS, dashboard, open_page

expect.set_options(timeout=PATIENCE_MS / 4)


@pytest.fixture(scope="session")
def url(browser):
    with dashboard() as address:
        yield address


@pytest.fixture
def page(browser, url):
    """Fails the test if the page shows a traceback, or asks anyone but its own server."""
    page, requests = open_page(browser, "about:blank"), []
    page.on("request", lambda request: requests.append(request.url))
    yield page
    assert page.get_by_test_id("stException").count() == 0
    assert [
        each for each in requests if not each.startswith((url, "blob:", "data:", "file:"))
    ] == []
    page.close()
