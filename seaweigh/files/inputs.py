"""Keeping a command from writing over a file that it has read.

Every reader opens its file through ``read_bytes``, which notes it here, and every writer goes
through ``replacing``, which asks here. Outside ``protecting_inputs`` nothing is noted, so Python
code may read a file and save over it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from seaweigh.errors import InputError
from seaweigh.files.cache import cache_folder

_read: list[set[Path]] = []


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Inside, a file that has been read cannot be written."""
    _read.append(set())
    try:
        yield
    finally:
        _read.pop()


def note_input(path: Path) -> None:
    """Record a file that has been opened."""
    if _read:
        _read[-1].add(path.resolve())


def was_read(path: Path) -> bool:
    """Whether a file has been opened, under whatever name or link."""
    return bool(
        _read and path.exists() and any(each.exists() and path.samefile(each) for each in _read[-1])
    )


def is_cached(path: Path) -> bool:
    """Whether a file is of the cache, which is nobody's input or result."""
    return path.suffix == ".npz" and path.resolve().is_relative_to(cache_folder().resolve())


def require_not_input(path: Path) -> None:
    """Refuse to write an input."""
    if was_read(path) and not is_cached(path):
        raise InputError(f"{path}: this is an input, and is not replaced; choose another --out")
