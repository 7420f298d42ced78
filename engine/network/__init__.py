"""The network model, its readers and its views."""

from .feeder import Feeder, feeder_view
from .model import Network
from .readers import load_network, read_network

__all__ = ["Feeder", "Network", "feeder_view", "load_network", "read_network"]
