"""Where results that can be made again are kept between runs."""

from __future__ import annotations

import os
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import platformdirs

from seaweigh.errors import InputError
from seaweigh.files.output import replacing

_DAMAGED = (OSError, ValueError, EOFError, NotImplementedError, zipfile.BadZipFile)
_FILES_OF_A_KIND = 12


def cached_arrays(kind: str, key: str, make: Callable[[], list[np.ndarray]]) -> list[np.ndarray]:
    """From the cache, or made anew if they are absent or damaged. The newest of a kind are kept."""
    path = cache_folder() / f"{kind}-{key}.npz"
    with suppress(*_DAMAGED), path.open("rb") as file, np.load(file) as stored:
        return list(stored.values())
    arrays = make()
    # Without a writable cache each run is slower, and nothing else.
    with suppress(InputError, OSError):
        with replacing(path) as scratch:
            np.savez(scratch, *arrays)
        for old in sorted(path.parent.glob(f"{kind}-*.npz"), key=os.path.getmtime)[
            :-_FILES_OF_A_KIND
        ]:
            old.unlink()
    return arrays


def cache_folder() -> Path:
    """``SEAWEIGH_CACHE``, or else the system's place for a user's caches."""
    return Path(os.environ.get("SEAWEIGH_CACHE") or platformdirs.user_cache_dir("seaweigh"))
