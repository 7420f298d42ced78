"""Compiles a solver before its clock starts."""

import threading
from collections.abc import Callable
from functools import cache, wraps


def once(solve_tiny_case: Callable[..., None]) -> Callable[..., None]:
    """For a function that loads or compiles kernels by using them. A second caller waits."""
    lock, cached = threading.Lock(), cache(solve_tiny_case)

    @wraps(solve_tiny_case)
    def warm_up(*arguments: object) -> None:
        with lock:
            cached(*arguments)

    return warm_up
