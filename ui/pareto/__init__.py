"""The parts of the Pareto page."""
