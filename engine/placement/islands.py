"""Good sites on any network, from sampled storms, when power flows either way.

A storm breaks the network into islands, and an island with a unit in it is served.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from ..arrays import Bools, Floats, Ints
from ..hazard import sample_failures

_CELLS_AT_A_TIME = 1_000_000


@dataclass(frozen=True, eq=False)
class Mesh:
    """`ends` and `survival` are by branch. `supplied` are the buses that have power anyway."""

    ends: Ints
    survival: Floats
    load_kw: Floats
    supplied: Ints


@dataclass(frozen=True, eq=False)
class Islands:
    """`island` is [bus, scenario], numbered across all scenarios; the rest are by island."""

    island: Ints
    load_kw: Floats
    scenario: Ints
    supplied: Bools

    def lit(self, sites: Ints) -> Bools:
        lit = self.supplied.copy()
        lit[self.island[sites]] = True
        return lit

    def served_kw(self, sites: Ints) -> Floats:
        """By scenario."""
        return np.asarray(np.bincount(self.scenario, self.load_kw * self.lit(sites)), float)

    def chance_of_power(self, sites: Ints) -> Floats:
        return np.asarray(self.lit(sites)[self.island].mean(axis=1))


def sample_islands(mesh: Mesh, scenarios: int, random: np.random.Generator) -> Islands:
    buses = len(mesh.load_kw)
    sound = ~sample_failures(1 - mesh.survival, scenarios, random)
    island, found = np.empty((buses, scenarios), dtype=np.int32), 0
    loads, step = [], max(1, _CELLS_AT_A_TIME // buses)
    for start in range(0, scenarios, step):
        # Many scenarios side by side make one graph.
        branch, copy = np.nonzero(sound[:, start : start + step])
        copies = min(step, scenarios - start)
        ends = tuple(mesh.ends[branch].T + buses * copy)
        graph = coo_array((np.ones(len(branch), bool), ends), shape=(buses * copies,) * 2)
        count, labels = connected_components(graph, directed=False)
        island[:, start : start + copies] = found + labels.reshape(copies, buses).T
        loads.append(np.bincount(labels, np.tile(mesh.load_kw, copies)))
        found += count
    scenario, supplied = np.empty(found, dtype=np.int64), np.zeros(found, dtype=bool)
    scenario[island] = np.arange(scenarios)
    supplied[island[mesh.supplied]] = True
    return Islands(island, np.concatenate(loads, dtype=float), scenario, supplied)


def search_sites(islands: Islands, most_units: int) -> Iterator[Ints]:
    """Sites for 1, 2, 3... units: add the best, then move units for as long as that helps.

    Moving one unit at a time can get stuck, so each answer is also approached from above,
    by taking the least useful unit from the next.
    """
    search = _Search(islands)
    fewer = search.with_one_more([])
    while fewer and len(fewer) <= most_units:
        more = search.with_one_more(fewer)
        while more:
            from_above = search.with_one_fewer(more)
            if not search.better(from_above, fewer):
                break
            fewer = from_above
            from_below = search.with_one_more(fewer)
            if not from_below or search.better(from_below, more):
                more = from_below
        yield np.sort(fewer)
        fewer = more


class _Search:
    def __init__(self, islands: Islands) -> None:
        buses, scenarios = islands.island.shape
        self._island = islands.island
        self._dark_kw = np.where(islands.supplied, 0.0, islands.load_kw)
        self._noise_kw = 1e-10 * self._dark_kw.sum()
        cells = islands.island.ravel(), np.repeat(np.arange(buses), scenarios)
        self._members = coo_array((np.ones(islands.island.size), cells)).tocsr()

    def better(self, sites: list[int], than: list[int]) -> bool:
        newly_lit = np.sign(self._units(sites)) - np.sign(self._units(than))
        return bool(newly_lit @ self._dark_kw > self._noise_kw)

    def with_one_more(self, sites: list[int]) -> list[int]:
        """Empty if no further unit can help."""
        gain_kw = self._gain_kw(self._units(sites))
        if gain_kw.max() <= self._noise_kw:
            return []
        return self._moved([*sites, int(gain_kw.argmax())])

    def with_one_fewer(self, sites: list[int]) -> list[int]:
        weakest = int(self._stakes(sites, self._units(sites)).sum(axis=1).argmin())
        return self._moved(sites[:weakest] + sites[weakest + 1 :])

    def _units(self, sites: list[int]) -> Ints:
        return np.bincount(self._island[sites].ravel(), minlength=len(self._dark_kw))

    def _gain_kw(self, units: Ints) -> Floats:
        unlit = np.flatnonzero((units == 0) & (self._dark_kw > 0))
        return np.asarray(self._dark_kw[unlit] @ self._members[unlit])

    def _stakes(self, sites: list[int], units: Ints) -> csr_array:
        """[unit, island]: the load that the unit alone lights."""
        held = self._island[sites]
        owner, scenario = np.nonzero(units[held] == 1)
        alone = held[owner, scenario]
        shape = len(sites), len(self._dark_kw)
        return coo_array((self._dark_kw[alone], (owner, alone)), shape=shape).tocsr()

    def _moved(self, sites: list[int]) -> list[int]:
        while True:
            units = self._units(sites)
            # A unit that moves loses its stake, but for the islands that it stays in.
            stakes = self._stakes(sites, units)
            kept_kw = (stakes @ self._members).toarray()
            change_kw = self._gain_kw(units) + kept_kw - stakes.sum(axis=1)[:, None]
            moved, target = np.unravel_index(change_kw.argmax(), change_kw.shape)
            if change_kw[moved, target] <= self._noise_kw:
                return sites
            sites[moved] = int(target)
