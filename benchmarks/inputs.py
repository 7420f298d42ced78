"""What the benchmarks run on."""

from pathlib import Path

from engine.network import Network, read_network
from engine.settings import Upload
from tools.synthetic_feeder import synthetic_feeder

CASES = Path(__file__).resolve().parents[1] / "tests" / "cases"


def synthetic(branches: int, seed: int, meshed: bool = False, **shape: int) -> Network:
    table = synthetic_feeder(branches, seed, **shape)
    if meshed:
        table["normally_open"] = "no"
    return read_network(Upload("synthetic.csv", table.to_csv(index=False).encode()), ["N0"])
