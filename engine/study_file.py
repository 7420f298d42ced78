"""Reads a study file: its settings, its tables and its network, with every problem at once."""

import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .files import decode, read_file
from .network import Network, load_network
from .network.samples import SAMPLES
from .problems import InputError, Problem, suggest
from .settings import Settings, Upload
from .study import STUDIES, load_study

_OWN_KEYS = ("study", "network", "source")

NetworkLoader = Callable[[str, list[str]], Network]


@dataclass(frozen=True)
class StudyFile:
    key: str
    network: Network | None
    settings: Settings


def read_study_file(path: Path) -> StudyFile:
    def network(name: str, sources: list[str]) -> Network:
        return load_network(name, path.parent, sources)

    return parse_study(
        read_file(path), str(path), lambda name: read_file(path.parent / name), network
    )


def parse_study(
    file: Upload, label: str, table: Callable[[str], Upload], load: NetworkLoader
) -> StudyFile:
    """`table` and `load` fetch what it names, and `label` is what problems call it."""
    text, _ = decode(file)
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        message = f"This is not valid TOML: {error}."
        remedy = "Write one key = value to a line, with text in quotes and / in paths."
        raise InputError(Problem(message, remedy, label)) from None

    problems: list[Problem] = []
    key, network, settings, needs_network = values.get("study"), None, None, False
    with _noting(problems):
        study = load_study(_checked_key(key))
        needs_network = study.needs_network
        given = {name: value for name, value in values.items() if name not in _OWN_KEYS}
        for name, declared in study.settings.declared().items():
            if declared.kind == "table" and isinstance(given.get(name), str):
                with _noting(problems):
                    given[name] = table(given.pop(name))
        settings = study.settings.from_mapping(given, _OWN_KEYS)
    if needs_network or "network" in values:
        with _noting(problems):
            network = _network(values, load)
    if problems or settings is None:
        raise InputError(*(_placed(problem, label, text) for problem in problems))
    return StudyFile(str(key), network, settings)


@contextmanager
def _noting(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems


def _checked_key(key: Any) -> str:
    known = list(STUDIES)
    if key in known:
        return str(key)
    if key is None:
        raise InputError(Problem("No study is named.", f'Add a line: study = "{known[0]}".'))
    raise InputError(
        Problem(f"The study '{key}' is unknown.", suggest(str(key), known), key="study")
    )


def _network(values: dict[str, Any], load: NetworkLoader) -> Network:
    name, source = values.get("network"), values.get("source", [])
    sources = source if isinstance(source, list) else [source]
    if not isinstance(name, str):
        remedy = f'Give a file or a sample, as in: network = "{next(iter(SAMPLES))}".'
        raise InputError(Problem("No network is named.", remedy, key="network"))
    if not all(type(each) in (str, int) for each in sources):
        remedy = "Give a bus's name, or a list of names."
        raise InputError(Problem(f"source cannot be {source!r}.", remedy, key="source"))
    return load(name, [str(each) for each in sources])


def _placed(problem: Problem, file: str, text: str) -> Problem:
    if problem.file:
        return problem
    found = problem.key and re.search(rf"^[ \t\[\"']*{re.escape(problem.key)}\b", text, re.M)
    return replace(problem, file=file, row=text.count("\n", 0, found.end()) + 1 if found else None)
