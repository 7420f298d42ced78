"""Settings of the network itself, for the studies that solve power flows."""

from dataclasses import dataclass

from ..settings import Settings, Upload, setting
from .geography import with_coordinates
from .grid import Grid
from .grid_view import grid_view
from .model import Network


@dataclass(frozen=True, kw_only=True)
class GridSettings(Settings):
    coordinates: Upload | None = setting(
        "table", None, "Bus coordinates", "A table of bus, lat and lon, and optionally substation."
    )
    start_idle_generators: bool = setting(
        "flag",
        False,
        "Use idle generators",
        "Makes available the generators that the file marks out of service.",
    )

    def grid(self, network: Network) -> Grid:
        return grid_view(with_coordinates(network, self.coordinates), self.start_idle_generators)
