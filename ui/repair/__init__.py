"""The parts of the repair planner's page."""
