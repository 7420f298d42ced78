"""The parts of the investment coordinator's page."""
