import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.browser import ROOT, dashboard, open_page, wait_until_solved


@pytest.fixture(scope="module")
def gridward(tmp_path_factory):
    """The command, from a wheel, in a folder far from the checkout."""
    folder = tmp_path_factory.mktemp("installed")
    leave_out = shutil.ignore_patterns(
        ".venv", ".git", "*_cache", "__pycache__", "build", "*.egg-info"
    )
    source = shutil.copytree(ROOT, folder / "source", ignore=leave_out)
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    ]
    subprocess.run([*pip, "--target", folder / "site", source], check=True)
    shutil.rmtree(source)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder / "site"))
        yield [str(folder / "site" / "bin" / "gridward") + sysconfig.get_config_var("EXE")]


def test_only_one_name_is_installed_and_its_commands_run(gridward, tmp_path):
    assert {each.name for each in Path(os.environ["PYTHONPATH"]).glob("[!g]*")} == {"bin"}
    (tmp_path / "s.toml").write_text(
        'study = "pareto"\nnetwork = "synthetic_74"\nmeasures = ["switch"]'
    )
    result = subprocess.check_output([*gridward, "run", "s.toml", "--json"], cwd=tmp_path)
    assert json.loads(result)["status"] == "optimal"
    script = "from gridward.engine import inspect_network as i; print(i('mv_oberrhein')['buses'])"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"179"


def test_a_deep_link_on_a_cold_server_has_navigation_and_theme(gridward, browser, tmp_path):
    with dashboard(gridward, tmp_path) as url:
        page = open_page(browser, f"{url}/pareto", dark=True)
        expect(page.get_by_text("Preparing the solver")).to_be_visible()
        wait_until_solved(page)
        expect(page.get_by_role("link", name="Home")).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(17, 22, 29)")
        page.close()
