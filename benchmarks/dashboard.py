"""What a planner waits for, timed in Chromium: `python -m benchmarks.dashboard`."""

import statistics
import time
from collections.abc import Callable

from playwright.sync_api import Browser, Page

from tools.browser import PATIENCE_MS, chromium, dashboard, open_page, panel, wait_until_solved

_REPEATS = 9
# From the last input event to the last change to a figure or a chart.
_WATCH = """() => {
  for (const type of ["pointerup", "keydown"])
    addEventListener(type, () => (window.input = performance.now()), true);
  new MutationObserver((changes) => {
    const result = '.vega-embed, [data-testid="stMetric"]';
    if (changes.some(({ target }) => (target.parentElement ?? document.body).closest(result)))
      window.drawn = performance.now();
  }).observe(document.body, { subtree: 1, childList: 1, characterData: 1, attributes: 1 });
}"""


def slide(page: Page, key: str, share: float) -> None:
    box = page.locator(f".st-key-slider_{key}").bounding_box()
    assert box
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] - 19)


def type_budget(page: Page, budget: int) -> None:
    field = page.locator(".st-key-input_budget_per_year input")
    field.fill(str(budget))
    field.press("Enter")


def time_redraws(page: Page, changes: dict[str, Callable[[int], None]]) -> None:
    for name, change in changes.items():
        times = []
        for repeat in range(_REPEATS):
            change(repeat)
            page.wait_for_timeout(1500)
            times.append(page.evaluate("window.drawn - window.input"))
        assert min(times) > 0, f"a change of {name} redrew nothing"
        print(f"{name}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")


def time_launches(browser: Browser) -> None:
    """As for a planner, later launches find the browser open and its scripts cached."""
    page, port = open_page(browser, "about:blank"), 0
    for path, chart, launches in (
        ("/pareto", "front", 1),
        ("/", "network", 3),
        ("/pareto", "front", 3),
    ):
        times, first = [], not port
        for _ in range(launches):
            page.goto("about:blank")
            page.wait_for_timeout(2000)
            started = time.perf_counter()
            with dashboard(port=port) as url:
                page.goto(url + path)
                drawn = f"document.querySelector('.st-key-panel_{chart} svg.marks')"
                page.wait_for_function(drawn, polling=50, timeout=PATIENCE_MS)
                times.append(f"{time.perf_counter() - started:.1f} s")
                port = int(url.rpartition(":")[2])
        print(
            f"{'First launch' if first else 'Later launches'}, to the {chart}: {', '.join(times)}"
        )
    page.close()


def main() -> None:
    with chromium() as browser:
        time_launches(browser)
        with dashboard() as url:
            page = open_page(browser, f"{url}/pareto")
            wait_until_solved(page)
            page.evaluate(_WATCH)
            changes: dict[str, Callable[[int], None]] = {
                "VoLL": lambda step: slide(page, "voll_per_kwh", 0.2 + 0.08 * step),
                "Frequency": lambda step: slide(page, "events_per_year", 0.2 + 0.08 * step),
                "Budget": lambda step: type_budget(page, 10_000 + 30_000 * step),
            }
            time_redraws(page, changes)
            started = time.perf_counter()
            slide(page, "severity_h_per_km", 0.5)
            wait_until_solved(page)
            print(f"Baseline, solving again: {time.perf_counter() - started:.1f} s")

            page.get_by_role("link", name="Tree vs lattice").click()
            panel(page, "best_on_lattice").locator("svg.marks").wait_for()
            time_redraws(
                page,
                {
                    "p": lambda step: slide(page, "p", 0.3 + 0.06 * step),
                    "m": lambda step: slide(page, "m", 0.15 + 0.08 * step),
                },
            )


if __name__ == "__main__":
    main()
