import os

import pytest

from tools.browser import chromium, find_chromium


@pytest.fixture(scope="session")
def browser():
    if not (path := find_chromium()):
        reason = "No Chromium was found: install it, or set GRIDWARD_CHROMIUM to Chrome or Edge."
        (pytest.fail if os.environ.get("GRIDWARD_REQUIRE_BROWSER") else pytest.skip)(reason)
    with chromium(path) as launched:
        yield launched
