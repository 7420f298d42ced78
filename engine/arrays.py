"""Array types and sums, and the one way the engine compiles a loop."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def add_up(places: Ints, amounts: Floats, size: int) -> Floats:
    """The total of the amounts at each of `size` places."""
    return np.bincount(places, amounts, size).astype(float)


def compiled(function: Kernel) -> Kernel:
    """Compile with Numba, cached on disk, releasing the GIL so that pages stay responsive."""
    import numba

    # An installed engine is imported as `gridward.engine` by the command line and as `engine`
    # by the pages. Numba names its cache by file and qualified name, and cannot load an entry
    # made under the other module name, so the module goes into the qualified name.
    function.__qualname__ = f"{function.__module__}.{function.__name__}"
    try:
        return cast(Kernel, numba.njit(function, cache=True, nogil=True))
    except RuntimeError:  # no folder to write the cache to
        return cast(Kernel, numba.njit(function, nogil=True))
