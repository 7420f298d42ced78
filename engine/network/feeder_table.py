"""Reads a feeder table: one row for each branch."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import networkx as nx
import pandas as pd

from ..problems import InputError, Problem, listing, suggest
from ..settings import Upload
from ..tables import Column, Row, read_table
from ..tables.columns import KM_PER, KW_PER
from .buses import point
from .model import Network
from .schema import CONSTANT_POWER

_ANYWHERE = (-1e9, 1e9)
COLUMNS = (
    Column("name", "text", aliases=("line", "line_name", "branch", "branch_name")),
    Column("from_bus", "text", required=True, aliases=("from", "from_node")),
    Column("to_bus", "text", required=True, aliases=("to", "to_node")),
    Column("length_km", "number", aliases=("line_length",), units=KM_PER, limits=(0, 5000)),
    Column("load_kw", "number", required=True, aliases=("peak_load", "demand"), units=KW_PER),
    Column("underground", "flag", aliases=("buried", "is_underground")),
    Column("switch", "flag", aliases=("rcs", "remote_switch", "has_switch")),
    Column("normally_open", "flag", aliases=("tie", "open_tie")),
    Column("faults_per_year", "number"),
    Column("rating_kw", "number", units=KW_PER),
    Column("customers", "number", aliases=("number_of_customers",)),
    Column("priority", "number", limits=(0, 1e6)),
    Column("x", "number", aliases=("to_x", "lon", "longitude", "to_lon"), limits=_ANYWHERE),
    Column("y", "number", aliases=("to_y", "lat", "latitude", "to_lat"), limits=_ANYWHERE),
    Column("from_x", "number", aliases=("from_lon",), limits=_ANYWHERE),
    Column("from_y", "number", aliases=("from_lat",), limits=_ANYWHERE),
)

TEMPLATE = pd.DataFrame(
    [
        ("L1", "Substation", "A", 1.2, 0, "no", "yes", "no", 0, 1),
        ("L2", "A", "Village", 2.5, 420, "no", "no", "no", 180, 1),
        ("L3", "A", "Clinic", 0.6, 90, "yes", "no", "no", 1, 10),
        ("L4", "Village", "Farms", 3.1, 150, "no", "no", "no", 25, 1),
        ("T1", "Farms", "Clinic", 1.8, 0, "no", "no", "yes", 0, 1),
    ],
    columns=[*(column.name for column in COLUMNS[:8]), "customers", "priority"],
)

# A table has no electrical data. These typical 20 kV values only complete the pandapower net.
_NOMINAL_KV = 20.0
_TYPICAL_LINE = {
    "r_ohm_per_km": 0.4, "x_ohm_per_km": 0.35, "c_nf_per_km": 0.0, "g_us_per_km": 0.0,
    "max_i_ka": 0.3, "df": 1.0, "parallel": 1, "in_service": True,
}  # fmt: skip


def read_feeder_table(file: Upload, sources: Sequence[str] = ()) -> Network:
    """The sources are the buses that no row feeds, unless `sources` names them."""
    table = read_table(file, COLUMNS)
    rows = [row for row in table.rows if {"from_bus", "to_bus"} <= row.values.keys()]
    if problems := [*table.problems, *_row_problems(rows, file.name)]:
        raise InputError(*sorted(problems, key=lambda problem: problem.row or 0))

    buses = list(dict.fromkeys(bus for row in rows for bus in _ends(row)))
    closed = nx.MultiDiGraph()
    closed.add_nodes_from(buses)
    closed.add_edges_from(
        (*_ends(row), {"row": row.number}) for row in rows if not row.values.get("normally_open")
    )
    notes = list(table.warnings)
    if sources:
        _check_named_sources(sources, buses, file.name)
    else:
        sources = _unfed_buses(closed, rows, file.name)
        if len(sources) > 1:
            notes.append(
                f"No row feeds the buses {listing(sources, 10)}, so each is taken as a supply "
                "that never fails. If one is a misspelt name, mend it."
            )
    tables = _tables(rows, buses, sources, closed)
    return Network(file.name, tables, notes=tuple(notes), has_impedances=False)


def _ends(row: Row) -> tuple[str, str]:
    return row.values["from_bus"], row.values["to_bus"]


def _name(row: Row) -> str:
    return row.values.get("name") or "-".join(_ends(row))


def _row_problems(rows: list[Row], file: str) -> list[Problem]:
    problems = []
    first_row: dict[str, int] = {}
    for row in rows:
        if first_row.setdefault(_name(row), row.number) != row.number:
            message = f"Row {first_row[_name(row)]} is also called '{_name(row)}'."
            remedy = "Give each branch its own name, or delete the repeated row."
            problems.append(Problem(message, remedy, file, row.number, "name"))
        if len(set(_ends(row))) == 1:
            message, remedy = "The branch starts and ends at the same bus.", "Change one end."
            problems.append(Problem(message, remedy, file, row.number, "to_bus"))
    return problems


def _check_named_sources(sources: Sequence[str], buses: list[str], file: str) -> None:
    if unknown := [source for source in sources if source not in buses]:
        raise InputError(
            *(
                Problem(f"The source '{source}' is not a bus.", suggest(source, buses), file)
                for source in unknown
            )
        )


def _unfed_buses(closed: nx.MultiDiGraph, rows: list[Row], file: str) -> list[str]:
    """A bus with load is never a source: it is one that only an open tie reaches."""
    loaded = {row.values["to_bus"] for row in rows if row.values.get("load_kw")}
    order = {bus: position for position, bus in enumerate(closed)}
    sources, problems = [], []
    for part in nx.weakly_connected_components(closed):
        unfed = [bus for bus in part - loaded if not closed.in_degree(bus)]
        unfed.sort(key=order.__getitem__)
        sources += unfed
        if len(unfed) > 1:
            message = f"No row feeds the buses {listing(unfed)}, so the source is unclear."
            remedy = (
                "Name the source, or turn round the rows that point towards it. "
                "If there are two substations, mark a branch between them normally open."
            )
            rows_out = (row for _, _, row in closed.out_edges(unfed[1], data="row"))
            problems.append(Problem(message, remedy, file, next(rows_out), "from_bus"))
    if not sources and nx.is_directed_acyclic_graph(closed):
        problems.append(Problem("No bus can be the source.", "Name the source.", file))
    elif not sources:
        loop = listing([edge[0] for edge in nx.find_cycle(closed)], 30)
        message = f"Every bus is fed by a row, so none is the source: {loop} form a loop."
        problems.append(Problem(message, "Mark one of its rows normally open.", file))
    if problems:
        raise InputError(*problems)
    return sorted(sources, key=order.__getitem__)


def _tables(
    rows: list[Row], buses: list[str], sources: Sequence[str], closed: nx.MultiDiGraph
) -> dict[str, pd.DataFrame]:
    index_of = {bus: index for index, bus in enumerate(buses)}
    layers = nx.bfs_layers(closed.to_undirected(as_view=True), list(sources))
    hops = {bus: distance for distance, layer in enumerate(layers) for bus in layer}
    geo: dict[str, str] = {}
    parts: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
    for line, row in enumerate(rows):
        values, (start, end) = row.values, _ends(row)
        for bus, x, y in ((start, "from_x", "from_y"), (end, "x", "y")):
            if x in values and y in values:
                geo.setdefault(bus, point(values[x], values[y]))
        parts["line"].append(
            {
                "name": _name(row),
                "from_bus": index_of[start],
                "to_bus": index_of[end],
                "length_km": values.get("length_km", float("nan")),
                "type": "cs" if values.get("underground") else "ol",
                **{key: values[key] for key in ("faults_per_year", "rating_kw") if key in values},
                **_TYPICAL_LINE,
            }
        )
        if values.get("switch") or values.get("normally_open"):
            upstream = min(start, end, key=lambda bus: hops.get(bus, 0))
            place = {"bus": index_of[upstream], "element": line, "et": "l"}
            state = {"type": "CB", "closed": not values.get("normally_open"), "z_ohm": 0.0}
            parts["switch"].append(place | state)
        if values.get("load_kw") or values.get("customers"):
            load = {"bus": index_of[end], "p_mw": values.get("load_kw", 0) / 1000}
            extras = {key: values[key] for key in ("customers", "priority") if key in values}
            parts["load"].append(load | extras | CONSTANT_POWER)
    bus_row = {"vn_kv": _NOMINAL_KV, "type": "b", "in_service": True}
    parts["bus"] = [{"name": bus, "geo": geo.get(bus), **bus_row} for bus in buses]
    supply = {"vm_pu": 1.0, "va_degree": 0.0, "slack_weight": 1.0, "in_service": True}
    parts["ext_grid"] = [{"bus": index_of[bus], **supply} for bus in dict.fromkeys(sources)]
    return {element: pd.DataFrame(table) for element, table in parts.items()}
