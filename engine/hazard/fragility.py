"""How likely an overhead line is to fail in a given wind. All speeds are 3-second gusts."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..problems import Problem
from ..settings import Settings, setting

_GUST = {"unit": "m/s gust", "limits": (0, 200)}


@dataclass(frozen=True, kw_only=True)
class WindSettings(Settings):
    wind_m_s: float = setting(
        "number",
        68.0,
        "Wind speed",
        "The storm's peak 3-second gust, the same over the whole network.",
        slider=(30, 110, 0.5),
        **_GUST,
    )
    critical_wind_m_s: float = setting(
        "number", 65.0, "Critical wind", "No span fails up to this speed.", **_GUST
    )
    collapse_wind_m_s: float = setting(
        "number", 95.0, "Collapse wind", "Every span fails from this speed.", **_GUST
    )
    span_km: float = setting(
        "number",
        0.1,
        "Span",
        "The distance between poles; each span fails on its own.",
        unit="km",
        limits=(0.001, 10),
    )

    def conflicts(self) -> list[Problem]:
        problems = super().conflicts()
        if self.collapse_wind_m_s <= self.critical_wind_m_s:
            message = (
                f"The collapse wind (collapse_wind_m_s, {self.collapse_wind_m_s:g}) is not above "
                f"the critical wind (critical_wind_m_s, {self.critical_wind_m_s:g})."
            )
            remedy = "Raise the one or lower the other."
            problems.append(Problem(message, remedy, key="collapse_wind_m_s"))
        return problems


@dataclass(frozen=True, kw_only=True)
class StormSettings(WindSettings):
    severity_h_per_km: float = setting(
        "number",
        5.0,
        "Severity factor",
        "The hours it takes to repair one kilometre of failed line.",
        unit="h/km",
        limits=(0, 10_000),
        slider=(0.5, 30, 0.5),
    )


def span_failure_probability(storm: WindSettings, wind_m_s: Floats | float) -> Floats:
    rise_m_s = storm.collapse_wind_m_s - storm.critical_wind_m_s
    return np.clip((np.asarray(wind_m_s) - storm.critical_wind_m_s) / rise_m_s, 0.0, 1.0)


def line_failure_probability(
    storm: WindSettings, wind_m_s: Floats | float, length_km: Floats | float
) -> Floats:
    """A line fails if any of its spans does."""
    return 1 - (1 - span_failure_probability(storm, wind_m_s)) ** (length_km / storm.span_km)
