"""The parts of the RECO designer's page."""
