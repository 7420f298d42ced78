"""A study's summary for the terminal, and its folder of tables, charts and report."""

import json
import os
from collections import Counter
from html import escape
from pathlib import Path

import pandas as pd

from .charts.export import to_png, to_svg
from .problems import InputError, Problem
from .report import Report
from .runner import full_record
from .saved_study import save_study
from .settings import Upload
from .study import STUDIES
from .study_file import StudyFile
from .tables.export import to_csv
from .version import VERSION

_MOST_ROWS_SHOWN = 200
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b2430; max-width: 62em; margin: 2em auto; }
svg { max-width: 100%; height: auto; margin: 1em 0; }
table { border-collapse: collapse; font-size: 12px; font-variant-numeric: tabular-nums; }
td, th { border-bottom: 1px solid #d8dde3; padding: 0.2em 0.6em; text-align: right; }
"""


def summary_text(report: Report) -> str:
    return "\n".join(f"  {line}" for line in (report.headline, *_figures(report), report.quality))


def output_folders(out: Path, studies: list[Path]) -> list[Path]:
    """One study writes to `out` itself; several get a folder each, named for file or folder."""
    if len(studies) == 1:
        return [out]
    names = [path.resolve().parent.name if path.stem == "study" else path.stem for path in studies]
    uses = Counter(name.casefold() for name in names)
    return [
        out / (name if uses[name.casefold()] == 1 else f"{name} ({place})")
        for place, name in enumerate(names, start=1)
    ]


def write_output(folder: Path, study_file: StudyFile, report: Report) -> None:
    tables, charts = report.tables(), report.charts()
    drawings = {name: to_svg(figure) for name, figure in charts.items()}
    record = full_record(study_file, report)
    files = {
        "result.json": json.dumps(record).encode(),
        "study.zip": save_study(study_file, report, record),
        "report.html": _html(study_file, report, list(drawings.values()), tables).encode(),
        **{f"{name}.csv": to_csv(table) for name, table in tables.items()},
        **{f"{name}.svg": drawing for name, drawing in drawings.items()},
        **{f"{name}.png": to_png(figure) for name, figure in charts.items()},
        **report.files(),
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            _write_whole(folder / name, content)
    except OSError as error:
        message = f"The output cannot be written ({error.strerror})."
        remedy = "Choose another folder, or close the files that are open in it."
        raise InputError(Problem(message, remedy, str(folder))) from None


def _write_whole(path: Path, content: bytes) -> None:
    """A failure midway leaves the earlier file as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _figures(report: Report) -> list[str]:
    return [f"{each.label}: {each.value} ({each.note})" for each in report.key_figures]


def _html(
    study_file: StudyFile, report: Report, drawings: list[bytes], tables: dict[str, pd.DataFrame]
) -> str:
    network = study_file.network
    title = escape(STUDIES[study_file.key].title + (f": {network.name}" if network else ""))
    settings = [
        (key, value.name if isinstance(value, Upload) else json.dumps(value, ensure_ascii=False))
        for key, value in vars(study_file.settings).items()
        if value is not None
    ]
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>',
        f"<style>{_STYLE}</style><h1>{title}</h1><p><strong>{escape(report.headline)}</strong></p>",
        _bullets(_figures(report)),
        "<h2>How good the answer is</h2>",
        _bullets([report.quality, *report.warnings]),
        *(drawing.decode() for drawing in drawings),
    ]
    for name, table in (
        tables | {"settings": pd.DataFrame(settings, columns=["Key", "Value"])}
    ).items():
        parts.append(f"<h2>{name.replace('_', ' ').capitalize()}</h2>")
        if len(table) > _MOST_ROWS_SHOWN:
            parts.append(f"<p>Its {len(table):,} rows are in {name}.csv.</p>")
        else:
            cells = table.astype(object).where(table.notna(), "")
            parts.append(cells.to_html(index=False, border=0))
    fingerprint = f" Network fingerprint {network.fingerprint[:16]}." if network else ""
    parts.append(f"<p>Gridward {VERSION}.{fingerprint}</p>")
    return "\n".join(parts)


def _bullets(lines: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"
