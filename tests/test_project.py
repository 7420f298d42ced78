import re
import tomllib

import pytest

from engine import run_study
from tools.browser import ROOT
from tools.settings_reference import PAGE, reference


def test_the_settings_page_is_current():
    assert PAGE.read_text("utf-8") == reference(), "run python -m tools.settings_reference"


@pytest.mark.parametrize("page", sorted((ROOT / "docs").glob("*.md")), ids=lambda path: path.name)
def test_the_docs_links_lead_somewhere_and_their_studies_run(page, tmp_path):
    text = page.read_text("utf-8")
    assert f"docs/{page.name}" in (ROOT / "README.md").read_text("utf-8")
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists()
    for study in re.findall(r"```toml\n(.*?)```", text, re.DOTALL):
        (tmp_path / "study.toml").write_text(study, "utf-8")
        assert run_study(tmp_path / "study.toml")["study"] == tomllib.loads(study)["study"]


def test_the_manuals_python_example_runs(tmp_path, monkeypatch, capsys):
    text = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    study, code = (
        re.search(rf"```{kind}\n(.*?)```", text, re.DOTALL)[1] for kind in ("toml", "python")
    )
    (tmp_path / "study.toml").write_text(study, "utf-8")
    monkeypatch.chdir(tmp_path)
    exec(code.replace("gridward.engine", "engine"), {})
    assert capsys.readouterr().out == "Check its name and folder.\n"


def test_the_engine_imports_itself_only_relatively():
    """The other import rules are import-linter's contracts, in pyproject.toml."""
    forbidden = re.compile(r"^\s*(from|import) engine\b", re.MULTILINE)
    sources = list((ROOT / "engine").rglob("*.py"))
    assert sources
    assert [path for path in sources if forbidden.search(path.read_text("utf-8"))] == []
