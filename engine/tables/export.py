"""Tables as CSV and XLSX, in which a planner's text never becomes a formula."""

import io
import re
from collections.abc import Callable
from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_ALLOWED_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_csv(table: pd.DataFrame) -> bytes:
    def defused(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

    text = table.map(defused).rename(columns=defused).to_csv(index=False, lineterminator="\r\n")
    return text.encode("utf-8-sig")  # the mark makes Excel read it as UTF-8


def to_xlsx(table: pd.DataFrame) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    sheet = book.active
    for row, values in enumerate([table.columns, *table.itertuples(index=False)], start=1):
        for column, value in enumerate(values, start=1):
            if isinstance(value, str):
                sheet.cell(row, column, _NOT_ALLOWED_IN_XML.sub("", value)).data_type = "s"
            elif not pd.isna(value):
                sheet.cell(row, column, value)
    for header in sheet[1]:
        header.font = openpyxl.styles.Font(bold=True)
        sheet.column_dimensions[header.column_letter].width = max(14, len(header.value) + 2)
    sheet.freeze_panes = "A2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


TABLE_FORMATS: dict[str, Callable[[pd.DataFrame], bytes]] = {"csv": to_csv, "xlsx": to_xlsx}
