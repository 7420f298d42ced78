"""The report as a PDF. Typst gets all text as data, so none of it is read as markup."""

import json
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from ..charts.export import to_pdf as chart_to_pdf
from .document import Document

_TEMPLATE = Path(__file__).with_name("report.typ")


def to_pdf(document: Document) -> bytes:
    import typst

    content = {key: getattr(document, key) for key in ("title", "subject", "stamp", "blocks")}
    files = {
        "report.typ": _TEMPLATE.read_bytes(),
        "content.json": json.dumps(content, default=asdict, ensure_ascii=False).encode(
            errors="replace"
        ),
        **{f"{name}.pdf": chart_to_pdf(figure) for name, figure in document.charts.items()},
    }
    with TemporaryDirectory() as folder:
        for name, data in files.items():
            (Path(folder) / name).write_bytes(data)
        return typst.compile(Path(folder) / "report.typ", root=Path(folder))
