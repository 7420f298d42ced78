"""Altair charts as pure functions of results, for pages and reports alike."""
