"""Runs study files, and inspects networks."""

from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

from .files import read_file
from .network import load_network
from .network.summary import summarise
from .progress import Progress
from .report import Report
from .saved_study import open_study
from .storm_report import with_storms
from .study import load_study
from .study_file import StudyFile, read_study_file
from .version import VERSION


def load_study_file(path: Path) -> StudyFile:
    """A TOML file, or a saved study."""
    return (
        open_study(read_file(path))[0] if path.suffix.lower() == ".zip" else read_study_file(path)
    )


def solve_study(study_file: StudyFile, progress: Progress[Any]) -> Report:
    study = load_study(study_file.key)
    outcome = study.solve(study_file.network, study_file.settings, progress)
    return with_storms(
        study.report(outcome, study_file.settings), study_file.network, study_file.settings
    )


def full_record(study_file: StudyFile, report: Report) -> dict[str, Any]:
    return {"study": study_file.key, "version": VERSION, **report.record()}


def run_study(path: str | PathLike[str]) -> dict[str, Any]:
    """What `gridward run --json` prints. Raises InputError on bad input."""
    study_file = load_study_file(Path(path))
    return full_record(study_file, solve_study(study_file, Progress()))


def inspect_network(network: str | PathLike[str]) -> dict[str, Any]:
    """What `gridward inspect --json` prints, for a file or a sample. Raises InputError."""
    return network_record(str(network), [])


def network_record(name: str, sources: list[str]) -> dict[str, Any]:
    summary = summarise(load_network(name, sources=sources))
    return asdict(summary) | {"warnings": list(summary.warnings)}
