"""Everything that joins two buses, in one form: lines, transformers and couplers."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

from .buses import Bus
from .schema import BUS_COLUMNS, SWITCHED_ELEMENT, Tables, given_names, records

PLACEHOLDER_LENGTH_KM = 1.0
_MANUAL_TYPES = {"LBS", "LS", "DS"}
_OVERHEAD_BY_TYPE = {
    **dict.fromkeys(("ol", "ohl", "overhead"), True),
    **dict.fromkeys(("cs", "cable", "underground"), False),
}


class Switching(IntEnum):
    NONE = 0
    MANUAL = 1
    REMOTE = 2


@dataclass(frozen=True)
class Branch:
    """`ends` are positions in `Network.buses`, and `switches` says what sits at each end.

    Only lines have length. A three-winding transformer is two branches, from its HV side.
    """

    name: str
    element: str
    index: int
    ends: tuple[int, int]
    in_service: bool
    closed: bool
    switches: tuple[Switching, Switching]
    length_km: float = 0.0
    overhead: bool = False
    length_assumed: bool = False
    type_assumed: bool = False

    @property
    def is_line(self) -> bool:
        return self.element == "line"


def list_branches(tables: Tables, buses: tuple[Bus, ...]) -> tuple[Branch, ...]:
    position_of = {index: position for position, index in enumerate(tables["bus"].index)}
    switches_at: defaultdict[tuple[str, int, int], list[dict[str, Any]]] = defaultdict(list)
    couplers = []
    for index, switch in records(tables, "switch"):
        if switch["et"] == "b":
            couplers.append((index, switch))
            switches_at["switch", index, switch["bus"]].append(switch)
        else:
            element = SWITCHED_ELEMENT[switch["et"]]
            switches_at[element, switch["element"], switch["bus"]].append(switch)

    branches = []
    for element in ("line", "trafo", "trafo3w", "impedance", "tcsc", "switch"):
        rows = couplers if element == "switch" else records(tables, element)
        first, *others = ("bus", "element") if element == "switch" else BUS_COLUMNS[element]
        names = given_names(rows) or [f"{element} {index}" for index, _ in rows]
        all_placeholders = element == "line" and _lengths_are_placeholders(rows)
        for name, (index, row) in zip(names, rows, strict=True):
            for other in others:
                near, far = (switches_at[element, index, row[end]] for end in (first, other))
                ends = position_of[row[first]], position_of[row[other]]
                branch = Branch(
                    name=f"{name} ({other[:2].upper()})" if len(others) > 1 else name,
                    element=element,
                    index=index,
                    ends=ends,
                    in_service=bool(row.get("in_service", True))
                    and all(buses[end].in_service for end in ends),
                    closed=all(switch.get("closed", True) for switch in near + far),
                    switches=(_switching(near), _switching(far)),
                )
                branches.append(
                    _as_line(branch, row, all_placeholders) if branch.is_line else branch
                )

    uses = Counter(branch.name for branch in branches)
    return tuple(
        replace(each, name=f"{each.name} ({each.element})")
        if uses[each.name] > 1 and not each.is_line
        else each
        for each in branches
    )


def _as_line(branch: Branch, row: dict[str, Any], all_placeholders: bool) -> Branch:
    length_km = float(row.get("length_km", PLACEHOLDER_LENGTH_KM))
    overhead = _OVERHEAD_BY_TYPE.get(str(row.get("type", "")).casefold())
    return replace(
        branch,
        length_km=length_km,
        overhead=overhead is not False,
        length_assumed="length_km" not in row
        or row.get("length_assumed") is True
        or (all_placeholders and length_km == PLACEHOLDER_LENGTH_KM),
        type_assumed=overhead is None,
    )


def _lengths_are_placeholders(rows: list[tuple[int, dict[str, Any]]]) -> bool:
    """Converters give a line whose length they do not know exactly 1 km."""
    exactly_one = sum(row.get("length_km") == PLACEHOLDER_LENGTH_KM for _, row in rows)
    return exactly_one >= max(2, len(rows) / 2)


def _switching(switches: list[dict[str, Any]]) -> Switching:
    """A `remote` column decides; without it, all but load switches and disconnectors are remote."""
    if any(each.get("remote", str(each.get("type")) not in _MANUAL_TYPES) for each in switches):
        return Switching.REMOTE
    return Switching.MANUAL if switches else Switching.NONE
