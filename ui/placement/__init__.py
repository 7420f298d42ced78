"""The parts of the placement page."""
