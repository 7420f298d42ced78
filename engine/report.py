"""A result made ready for reading, in one form for every study."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from .charts.figure import Figure


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Report:
    """What takes time is made only when called for. Charts and tables are keyed by file name."""

    headline: str
    key_figures: list[KeyFigure]
    quality: str
    warnings: tuple[str, ...]
    record: Callable[[], dict[str, Any]]
    charts: Callable[[], dict[str, "Figure"]]
    tables: Callable[[], dict[str, pd.DataFrame]]
    files: Callable[[], dict[str, bytes]] = dict
