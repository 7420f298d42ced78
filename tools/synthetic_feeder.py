"""Seeded synthetic feeders, for the sample and the benchmarks."""

import numpy as np
import pandas as pd

# The size of the feeder in Postigo Marcos et al., which is not published.
PAPER_BRANCHES, PAPER_SWITCHES = 74, 3
PAPER_OVERHEAD_KM, PAPER_UNDERGROUND_KM, PAPER_LOAD_KW = 36.5, 3.08, 2742.0


def synthetic_feeder(
    branches: int, seed: int, ties: int = 0, laterals_start_within: int = 25
) -> pd.DataFrame:
    """A feeder table with the paper's length, load and switches per branch.

    Most branches continue the last one; the rest start a lateral from one of the last few buses.
    """
    random = np.random.default_rng(seed)
    scale = branches / PAPER_BRANCHES
    parents = [
        bus
        if random.random() < 0.6 or bus == 0
        else int(random.integers(max(1, bus - laterals_start_within), bus + 1))
        for bus in range(branches)
    ]

    def some(share: float) -> np.ndarray:
        return random.permutation(branches) < max(1, round(share * branches))

    underground, switch = some(0.08), some(PAPER_SWITCHES / PAPER_BRANCHES)
    length_km = random.lognormal(0, 0.7, branches)
    for kind, total_km in ((underground, PAPER_UNDERGROUND_KM), (~underground, PAPER_OVERHEAD_KM)):
        length_km[kind] *= scale * total_km / length_km[kind].sum()
    load_kw = random.lognormal(0, 1, branches) * some(0.75)
    load_kw *= scale * PAPER_LOAD_KW / load_kw.sum()
    table = pd.DataFrame(
        {
            "name": [f"L{bus + 1}" for bus in range(branches)],
            "from_bus": [f"N{parent}" for parent in parents],
            "to_bus": [f"N{bus + 1}" for bus in range(branches)],
            "length_km": length_km.round(3),
            "load_kw": load_kw.round(1),
            "underground": np.where(underground, "yes", "no"),
            "switch": np.where(switch, "yes", "no"),
            "normally_open": "no",
            "customers": np.ceil(load_kw / 2.5).astype(int),
            "priority": np.where(some(0.06) & (load_kw > 0), 5, 1),
        }
    )
    ends = sorted(set(range(1, branches + 1)) - set(parents))
    for tie in range(1, ties + 1):
        one, other = random.choice(ends, 2, replace=False)
        table.loc[len(table)] = [
            f"T{tie}",
            f"N{one}",
            f"N{other}",
            0.4,
            0,
            "yes",
            "no",
            "yes",
            0,
            1,
        ]
    return table
