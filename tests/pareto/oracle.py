"""A slow second account of the model, from a feeder's rows. It shares no code with the engine."""

from itertools import product

import networkx as nx
import numpy as np


def outage_hours(rows, failed, switches, settings, covered=None):
    """By bus, in one storm. `covered` maps a zone's first bus to its DER's hours by wait."""
    branches = [row for row in rows if not row["normally_open"]]
    zone, above, own = {"N0": "N0"}, {}, {"N0": 0.0}
    for row in branches:
        start, end = row["from_bus"], row["to_bus"]
        if row["switch"] or row["name"] in switches:
            zone[end], above[end], own[end] = end, zone[start], 0.0
        else:
            zone[end] = zone[start]
        if row["name"] in failed:
            own[zone[end]] += settings.severity_h_per_km * row["length_km"]

    sound = nx.Graph([("grid", "N0"), *above.items()])
    for row in rows:
        if row["normally_open"] and settings.use_ties and row["name"] not in failed:
            sound.add_edge(zone[row["from_bus"]], zone[row["to_bus"]])
    sound.remove_nodes_from([head for head, hours in own.items() if hours > 0])
    lit = nx.node_connected_component(sound, "grid")

    def path(head):
        return [own[head], *path(above[head])] if head in above else [own[head]]

    def hours(head):
        rule = {"outward": sum, "parallel": max, "published": lambda times: times[0]}
        wait = 0.0 if head in lit else rule[settings.restoration](path(head))
        if own[head] == 0 and head in (covered or {}):
            wait -= np.interp(wait, np.arange(len(covered[head])), covered[head])
        return wait

    return {bus: hours(head) for bus, head in zone.items()}


def storm_loss(rows, hours, weight=lambda row: row["load_kw"]):
    return sum(weight(row) * hours[row["to_bus"]] for row in rows)


def every_storm(rows, buried, settings):
    """Each set of failed lines, with its probability."""
    rise = settings.collapse_wind_m_s - settings.critical_wind_m_s
    span = min(max((settings.wind_m_s - settings.critical_wind_m_s) / rise, 0), 1)
    survival = {
        row["name"]: (1 - span) ** (row["length_km"] / settings.span_km)
        for row in rows
        if not row["underground"] and row["name"] not in buried
    }
    for states in product((False, True), repeat=len(survival)):
        failed = {name for name, fails in zip(survival, states, strict=True) if fails}
        yield failed, np.prod([1 - p if name in failed else p for name, p in survival.items()])


def expected_loss(rows, switches, buried, settings, covered=None, **weight):
    return sum(
        chance * storm_loss(rows, outage_hours(rows, failed, switches, settings, covered), **weight)
        for failed, chance in every_storm(rows, buried, settings)
    )


def every_plan(rows, settings):
    """Cost, switches and buried lines."""

    def subsets(names):
        masks = product((False, True), repeat=len(names))
        return [{name for name, on in zip(names, mask, strict=True) if on} for mask in masks]

    can_switch = [row["name"] for row in rows if not row["switch"] and not row["normally_open"]]
    length_km = {row["name"]: row["length_km"] for row in rows if not row["underground"]}
    for switches, buried in product(subsets(can_switch), subsets(list(length_km))):
        cost = settings.switch_cost_per_year * len(switches)
        cost += settings.underground_cost_per_km_year * sum(length_km[name] for name in buried)
        yield round(cost, 6), switches, buried


def true_front(rows, settings, **weight):
    front = []
    for cost, loss in sorted(
        (cost, expected_loss(rows, switches, buried, settings, **weight))
        for cost, switches, buried in every_plan(rows, settings)
    ):
        if not front or loss < front[-1][1] - 1e-7:
            front.append((cost, loss))
    return np.array(front)
