"""Takes the README's screenshot: `python -m tools.screenshot`."""

from .browser import ROOT, chromium, dashboard, open_page, wait_until_solved

if __name__ == "__main__":
    with chromium() as browser, dashboard() as url:
        page = open_page(browser, f"{url}/pareto")
        wait_until_solved(page)
        page.screenshot(path=ROOT / "docs" / "pareto.png")
