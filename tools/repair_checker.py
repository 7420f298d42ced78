"""Drives a repair plan as its JSON gives it, with none of the planner's code.

It needs the roads and jobs as plain data, and a function from the broken parts to the shed.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx

Job = tuple[str, str]  # kind and name
_SLACK_H = 1e-6


@dataclass(frozen=True)
class Facts:
    """A road has `hours`, `clear_hours` and `damaged`. `places` says where each job can be done."""

    roads: nx.Graph
    places: Mapping[Job, set[str]]
    repair_hours: Mapping[Job, float]
    shift_hours: float
    split: bool
    shed_mw: Callable[[frozenset[Job]], float]


def check_plan(record: dict[str, Any], facts: Facts) -> None:
    """Raises AssertionError at the first thing that no crew could do, or that is miscounted."""
    idealised = record["coordination"] == "power_first"
    blocked = {
        frozenset(pair) for *pair, hit in facts.roads.edges(data="damaged") if hit and not idealised
    }
    left_h, broken, total = dict(facts.repair_hours), set(facts.repair_hours), 0.0
    carried: dict[int, Job] = {}

    def hours(one: str, other: str, _: object = None) -> float:
        return float(
            facts.roads[one][other][
                "clear_hours" if frozenset((one, other)) in blocked else "hours"
            ]
        )

    for number, shift in enumerate(record["shifts"]):
        assert abs(shift["shed_mw"] - facts.shed_mw(frozenset(broken))) < 1e-3, (
            f"shed in shift {number}"
        )
        total += shift["shed_mw"] * shift["counted"]
        worked = Counter(
            (job["kind"], job["name"]) for crew in shift["crews"] for job in crew["jobs"]
        )
        assert worked.keys() <= broken and max(worked.values(), default=1) == 1, (
            "a job is done twice"
        )
        assert not (idealised and number == 0 and worked)
        for kind in ("crews", "road_crews"):
            for at, crew in enumerate(shift[kind]):
                route, depot = crew["route"], record["depots"][at % len(record["depots"])]
                assert route[0] == route[-1] == depot
                spent_h = sum(hours(*pair) for pair in pairwise(route))
                for job in crew.get("jobs", ()):
                    key = job["kind"], job["name"]
                    assert job["at"] in facts.places[key]
                    route, spent_h = route[route.index(job["at"]) :], spent_h + job["hours"]
                    if left_h[key] < facts.repair_hours[key]:
                        assert carried.pop(at) == key, "a job changes crew"
                    elif not job["finished"]:
                        away = nx.single_source_dijkstra_path_length(
                            facts.roads, depot, weight=hours
                        )
                        trip_h = 2 * min(away.get(place, 1e9) for place in facts.places[key])
                        assert facts.split and trip_h + left_h[key] > facts.shift_hours, (
                            "split needlessly"
                        )
                    left_h[key] -= job["hours"]
                    assert job["finished"] == (abs(left_h[key]) < _SLACK_H)
                    if job["finished"]:
                        broken.remove(key)
                    else:
                        carried[at] = key
                assert (
                    abs(spent_h - crew["hours"]) < _SLACK_H
                    and spent_h <= facts.shift_hours + _SLACK_H
                )
        blocked -= {
            frozenset(pair) for crew in shift["road_crews"] for pair in pairwise(crew["route"])
        }
    assert broken == {(job["kind"], job["name"]) for job in record["unrepaired"]}
    assert abs(total - record["unserved_mw_shifts"]) < 1e-3
    assert record["lower_bound_mw_shifts"] <= total + 1e-3
