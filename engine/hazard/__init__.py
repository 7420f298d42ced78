"""Wind, fragility and damage scenarios."""

from .fragility import (
    StormSettings,
    WindSettings,
    line_failure_probability,
    span_failure_probability,
)
from .scenarios import sample_failures

__all__ = [
    "StormSettings",
    "WindSettings",
    "line_failure_probability",
    "sample_failures",
    "span_failure_probability",
]
