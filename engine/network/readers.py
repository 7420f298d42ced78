"""Picks the reader for a file, or finds a sample by name."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePath

from ..files import read_file
from ..problems import InputError, Problem, suggest
from ..settings import Upload
from .feeder_table import read_feeder_table
from .geography import with_coordinates
from .matpower import read_matpower
from .model import Network
from .pandapower_json import read_pandapower_json
from .samples import FOLDER, SAMPLES

_MODEL_READERS = {"json": read_pandapower_json, "m": read_matpower}
FILE_TYPES = ("csv", "tsv", "txt", "xlsx", *_MODEL_READERS)


def read_network(file: Upload, sources: Sequence[str] = ()) -> Network:
    """`sources` names the source buses of a feeder table."""
    file_type = PurePath(file.name).suffix.removeprefix(".").casefold()
    if file_type not in FILE_TYPES:
        remedy = "Give a feeder table (CSV or XLSX), pandapower JSON or a MATPOWER case (.m)."
        raise InputError(Problem("Gridward does not read this kind of file.", remedy, file.name))
    if file_type not in _MODEL_READERS:
        return read_feeder_table(file, sources)
    if sources:
        message = "This file has its own sources: its external grids or slack buses."
        raise InputError(Problem(message, "Leave the source out.", file.name))
    return _MODEL_READERS[file_type](file)


def load_network(name: str, folder: Path = Path(), sources: Sequence[str] = ()) -> Network:
    """`name` is a sample's name, or a path relative to `folder`."""
    if name in SAMPLES:
        return _sample(name, tuple(sources))
    if not PurePath(name).suffix:
        message = f"'{name}' is neither a sample nor a network file."
        raise InputError(Problem(message, suggest(name, list(SAMPLES)), key="network"))
    return read_network(read_file(folder / name), sources)


@cache
def _sample(name: str, sources: tuple[str, ...]) -> Network:
    network = read_network(read_file(FOLDER / SAMPLES[name].file), sources)
    if places := SAMPLES[name].coordinates:
        network = with_coordinates(network, read_file(FOLDER / places))
    return replace(network, name=SAMPLES[name].title)
