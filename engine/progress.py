"""The line between a running solver and whoever waits for it."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Outcome = TypeVar("Outcome")


class Progress(Generic[Outcome]):
    """A solver reports and publishes; any thread may read, or ask it to stop."""

    def __init__(self, on_stage: Callable[[str], None] | None = None) -> None:
        self.fraction = 0.0
        self.stage = "Starting"
        self.best_so_far: Outcome | None = None
        self._on_stage = on_stage
        self._stop = threading.Event()

    def report(self, fraction: float, stage: str) -> None:
        if self._on_stage and stage != self.stage:
            self._on_stage(stage)
        self.fraction, self.stage = min(max(fraction, 0.0), 1.0), stage

    def publish(self, best_so_far: Outcome) -> None:
        self.best_so_far = best_so_far

    def stop(self) -> None:
        self._stop.set()

    @property
    def stop_requested(self) -> bool:
        return self._stop.is_set()
