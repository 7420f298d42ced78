"""The `gridward` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .dashboard import open_dashboard
from .problems import InputError
from .progress import Progress
from .version import VERSION

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe cannot take every name
            stream.reconfigure(errors="replace")
    options = _parser().parse_args(arguments)
    try:
        if options.command == "run":
            return _run(options.studies, options.json, options.out)
        if options.command == "inspect":
            return _inspect(options.network, options.source, options.json)
        return open_dashboard(options.address, options.port, options.headless)
    except InputError as error:
        return _refuse(error)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has all it wants; keep the exit from flushing to it
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gridward",
        description="Plan electric-grid resilience. With no command, opens the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gridward {VERSION}")
    parser.add_argument("--port", type=int, help="default: the first free port from 8501")
    parser.add_argument("--headless", action="store_true", help="do not open a browser")
    parser.add_argument("--address", default="127.0.0.1", help="to listen on; default %(default)s")
    commands = parser.add_subparsers(dest="command")

    run = commands.add_parser("run", help="run study files", allow_abbrev=False)
    run.add_argument("studies", nargs="+", type=Path, metavar="STUDY", help="TOML, or a saved zip")
    run.add_argument("--json", action="store_true", help="print one JSON line for each study")
    run.add_argument("--out", type=Path, metavar="DIR", help="write tables, charts and a report")

    inspect = commands.add_parser("inspect", help="summarise a network", allow_abbrev=False)
    inspect.add_argument("network", metavar="NETWORK", help="a file, or a sample's name")
    inspect.add_argument("--json", action="store_true", help="print one JSON line")
    inspect.add_argument(
        "--source", action="append", default=[], metavar="BUS", help="a feeder table's source bus"
    )
    return parser


def _run(paths: list[Path], as_json: bool, out: Path | None) -> int:
    from .output import output_folders, summary_text, write_output
    from .runner import full_record, load_study_file, solve_study

    status = 0
    for position, path in enumerate(paths):
        try:
            study_file = load_study_file(path)
            report = solve_study(study_file, Progress(_stage_printer(path)))
            for warning in report.warnings:
                print(f"{path}: warning: {warning}", file=sys.stderr)
            if as_json:
                print(json.dumps(full_record(study_file, report), allow_nan=False), flush=True)
            else:
                print(f"{path}\n{summary_text(report)}", flush=True)
            if out:
                write_output(output_folders(out, paths)[position], study_file, report)
        except InputError as error:
            status = _refuse(error.in_file(str(path)))
    return status


def _inspect(network: str, sources: list[str], as_json: bool) -> int:
    from .runner import network_record

    record = network_record(network, sources)
    for warning in record["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    if as_json:
        print(json.dumps(record))
    else:
        for key, value in (record | {"warnings": len(record["warnings"])}).items():
            print(f"{key}: {json.dumps(value)}")
    return 0


def _stage_printer(path: Path) -> Callable[[float, str], None]:
    printed = set()

    def print_once(_: float, stage: str) -> None:
        if stage not in printed:
            printed.add(stage)
            print(f"{path}: {stage}", file=sys.stderr, flush=True)

    return print_once


def _refuse(error: InputError) -> int:
    for problem in error.problems:
        print(f"error: {problem}", file=sys.stderr)
    return BAD_INPUT
