from pathlib import Path

from playwright.sync_api import expect

from tests.dashboard.steps import alert, figure, load_table
from tools.browser import PATIENCE_MS, panel


def test_a_planner_steps_through_shifts_loads_damage_and_prints_orders(page, url):
    page.goto(f"{url}/repair")
    expect(panel(page, "restoration")).to_contain_text("Lower bound", timeout=PATIENCE_MS)
    panel(page, "shift").get_by_role("slider").press("End")
    expect(panel(page, "shift")).not_to_contain_text("Broken")

    page.get_by_role("tab", name="Damage").click()
    load_table(page, "kind,name\nbus,99\n")
    expect(alert(page, "Damage, row 1, column Name")).to_be_visible()
    load_table(page, "Kind;Name;Repair time (h)\nBus;5;4,5\n")
    expect(figure(page, "Energy unserved")).to_have_text("1,130 MWh")
    page.keyboard.press("Escape")

    page.get_by_role("tab", name="How good").click()
    page.get_by_role("button", name="Prove it").click()
    expect(panel(page, "proof")).to_be_visible()
    page.get_by_role("tab", name="One more crew").click()
    expect(panel(page, "one_more_crew")).to_be_visible()
    page.get_by_role("tab", name="Crews", exact=True).click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Work orders").click()
    assert "Repair bus 5 at 5" in Path(started.value.path()).read_text("utf-8")
