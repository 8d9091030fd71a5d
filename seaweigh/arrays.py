"""Array types, and the decorator that compiles a loop over them."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
# What a physical formula takes and gives: a number, or an array of them.
Values = Any
Bools = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Item = TypeVar("_Item")
_Done = TypeVar("_Done")

# Each is called once, when a kernel is next compiled.
when_compiling: list[Callable[[], None]] = []


def compiled(function: _Function) -> _Function:
    """Compile with numba on first call, keeping the machine code between runs.

    NumPy's own functions, and copying one array into another, can each take seconds to compile.
    """
    return _cached(function, {})


def in_place(function: _Function) -> _Function:
    """As ``compiled``, for a kernel that allocates nothing, and so need count no references."""
    return _cached(function, {"_nrt": False})


def _cached(function: _Function, more: dict[str, bool]) -> _Function:
    import numba

    _listen()
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **more}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # numba found no writable folder for its cache
        return cast(_Function, numba.njit(**options)(function))


@cache
def _listen() -> None:
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            while when_compiling:
                when_compiling.pop()()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())


def inlined(function: _Function) -> _Function:
    """Compile a step of a kernel into its callers.

    The step may not allocate: it counts no references to arrays, which would outweigh its work.
    Divisions and products may be rearranged, which changes their rounding.
    """
    import numba

    options = {"error_model": "numpy", "forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(fastmath={"arcp", "contract"}, **options)(function))


def usual_threads() -> int:
    """How many threads run compiled code side by side."""
    return min(os.cpu_count() or 1, 8)


def side_by_side(work: Callable[[_Item], _Done], items: Sequence[_Item]) -> list[_Done]:
    """Each item's result, on threads. This gains only where the work is compiled."""
    if len(items) < 2:
        return list(map(work, items))
    with ThreadPoolExecutor(usual_threads()) as pool:
        return list(pool.map(work, items))


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of the given sizes, each member's group and its place within it.

    >>> [part.tolist() for part in expand(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - group_starts(counts)[group]


def distinct(values: Ints) -> Ints:
    """``np.unique`` by sorting, which is several times faster than its hashing."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]


def group_starts(counts: Ints) -> Ints:
    """Where each of consecutive groups of the given sizes begins."""
    starts: Ints = np.cumsum(counts) - counts
    return starts
