"""The search for the power crews' schedule, on given roads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..flow.elimination import plan_elimination
from .case import Case
from .dispatch import Schedule, largest_load_first, nearest_first
from .island_shed import contract, island_sheds
from .schedule_kernels import Memory, Stakes, Travel, anneal
from .shedding import Shedding

_CHAINS = 2
_ROUNDS = 4
_NEIGHBOURS = 12
# Above these, the LP is too slow to solve inside the search.
_MOST_NODES, _MOST_JOBS = 320, 150


class Scheduler:
    """Effort is counted in moves, so that a run repeats exactly."""

    def __init__(self, case: Case, shedding: Shedding) -> None:
        self.case, self.shedding = case, shedding
        jobs = len(case.jobs)
        self.exact = case.grid.size <= _MOST_NODES and jobs <= _MOST_JOBS
        self._full_moves = int(
            min(400 * jobs**2, 4e5, 1.2e9 / (jobs * case.grid.size + 1))
            if self.exact
            else 2e8 / (jobs + 100)
        )

    @cached_property
    def stakes(self) -> Stakes:
        case = self.case
        plan, blocks = plan_elimination(case.grid.size, case.supply.ends)
        stakes = Stakes(
            supply=case.supply,
            plan=plan,
            blocks=np.ascontiguousarray(blocks),
            parts=contract(case),
            job_parts=case.job_parts,
            codes=np.random.default_rng(0).integers(2**62, size=len(case.jobs)),
            toll=np.zeros(len(case.jobs)),
            exact=self.exact,
            horizon=case.settings.shifts or 0,
            first_shed=max(self.shedding.shed(case.job_parts).weighted_mw, 1e-3),
        )
        return stakes if self.exact else stakes._replace(toll=self._tolls(stakes))

    def new_memory(self, slots: int = 2**19) -> Memory:
        slots = slots if self.exact else 1
        return Memory(np.zeros(slots, np.int64), np.zeros(slots))

    @cached_property
    def _memories(self) -> list[Memory]:
        return [self.new_memory() for _ in range(_CHAINS)]

    def search(
        self,
        travel: Travel,
        effort: float,
        starts: Sequence[Schedule] = (),
        go_on: Callable[[float, Schedule], bool] = lambda *_: True,
    ) -> Schedule:
        """Never worse than a start. `go_on` is told the share done and the best so far."""
        starts = [
            *starts,
            nearest_first(travel).unheld(),
            largest_load_first(self.case, travel).unheld(),
        ]
        if not self.case.jobs:
            return starts[0]
        apart = travel.hours[-1][np.ix_(travel.sites[:, 0], travel.sites[:, 0])]
        near = np.ascontiguousarray(apart.argsort(axis=1, kind="stable")[:, :_NEIGHBOURS])
        scale = self.stakes.first_shed / max(len(self.case.jobs), 20)

        def run(
            start: Schedule, chain: int, moves: int, heats: tuple[float, float], step: int
        ) -> tuple[float, Schedule]:
            found = Schedule(start.order.copy(), start.not_before.copy())
            random = np.random.default_rng([self.case.settings.seed, step, chain])
            state = found.order, found.not_before, near, moves, heats, random, self._memories[chain]
            return anneal(travel, self.stakes, *state), found

        best = min((run(start, 0, 0, (1.0, 1.0), 0) for start in starts), key=lambda each: each[0])
        moves = int(effort * self._full_moves / _ROUNDS)
        with ThreadPoolExecutor(_CHAINS) as pool:
            for step in range(_ROUNDS):
                if not go_on(step / _ROUNDS, best[1]):
                    break
                heats = self._heats(step, scale)
                chains = [
                    pool.submit(run, best[1], chain, moves, heats, step) for chain in range(_CHAINS)
                ]
                best = min([best, *(chain.result() for chain in chains)], key=lambda each: each[0])
        return best[1]

    def _heats(self, step: int, scale: float) -> tuple[float, float]:
        """A small case is melted anew in each round. A large one cools once, over all rounds."""
        if self.exact:
            return _HOT * scale, _COLD * scale
        start, end = (
            _LARGE_HOT * scale * _LARGE_COOLING ** (each / _ROUNDS) for each in (step, step + 1)
        )
        return start, end

    def _tolls(self, stakes: Stakes) -> Floats:
        """What ratings add to the islands' shed, spread over the jobs by their usual flow."""
        case, supply = self.case, self.case.supply
        flow_mw = np.abs(self.shedding.shed(case.job_parts[:0]).flow_mw)
        through_mw = np.bincount(supply.ends.ravel(), flow_mw.repeat(2), case.grid.size) / 2
        usual_mw = np.append(through_mw, flow_mw)[case.job_parts]
        by_islands = np.zeros(1)
        island_sheds(stakes.parts, np.ones(len(case.jobs), np.int64), by_islands)
        return usual_mw * max(stakes.first_shed - by_islands[0], 0) / (usual_mw.sum() or 1)


_HOT, _COLD = 1.0, 0.03
_LARGE_HOT, _LARGE_COOLING = 0.3, 0.01
