"""The parts of the Storm page, and the storm that it hands to the studies."""
