"""What a storm costs a meshed grid, for the annual loss."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..network import Network
from ..progress import Progress
from .case import build_case
from .planner import Planner
from .road_plan import plan_roads
from .settings import RepairSettings
from .shedding import Shedding
from .wording import unserved_mwh

_BUS_DRAWS = 6000
_EFFORT = 0.02


def sampled_losses_mwh(
    network: Network, settings: RepairSettings, progress: Progress[Any]
) -> Floats | None:
    """Each draw of damage is repaired by a short search, on road-first roads. None if stopped."""
    draws, losses, shedding = int(np.clip(_BUS_DRAWS / len(network.buses), 4, 30)), [], None
    for draw in range(draws):
        progress.report(draw / draws, "Repairing sampled damage")
        if progress.stop_requested:
            return None
        case = build_case(network, replace(settings, damage=None), draw=1 + draw)
        shedding = shedding or Shedding(case.supply)
        plan = Planner(case, shedding).on_roads(
            "road_first", plan_roads(case, _EFFORT), lambda *_: True, _EFFORT
        )
        losses.append(unserved_mwh(plan))
    return np.array(losses)
