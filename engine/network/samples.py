"""The networks that ship with Gridward."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "sample_networks"


@dataclass(frozen=True)
class Sample:
    title: str
    file: str
    description: str
    source: str
    licence: str
    coordinates: str | None = None


SAMPLES: dict[str, Sample] = {
    name: Sample(**details)
    for name, details in tomllib.loads((FOLDER / "samples.toml").read_text("utf-8")).items()
}
