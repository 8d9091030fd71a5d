"""Built networks on disk, under the fingerprint of their inputs."""

from __future__ import annotations

import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from seaweigh.errors import InputError
from seaweigh.files.cache import cache_folder
from seaweigh.lattice.network_file import load_network
from seaweigh.network.network import Network

_USUAL_GB = 20.0
_ABANDONED_S = 24 * 3600


@dataclass(frozen=True)
class NetworkCache:
    """A file appears whole or not at all, and one that is damaged counts as absent."""

    folder: Path

    @classmethod
    def usual(cls) -> NetworkCache:
        """In the user's cache."""
        return cls(cache_folder() / "networks")

    def get(self, key: str, mapped: bool) -> Network | None:
        """The network stored under a key, without its voyage."""
        with suppress(InputError, OSError):
            network = load_network(self.folder / f"{key}.npz", mapped=mapped)
            with suppress(OSError):
                os.utime(self.folder / f"{key}.npz")
            return network
        return None

    def put(self, key: str, network: Network) -> bool:
        """Whether it could be stored. A full or read-only disk only makes the next run slower."""
        with suppress(InputError):
            network.save(self.folder / f"{key}.npz")
            return True
        return False

    def trim(self, used_since: float) -> None:
        """Drop the longest unused, down to ``SEAWEIGH_CACHE_GB``; and what killed runs left."""
        given = os.environ.get("SEAWEIGH_CACHE_GB", _USUAL_GB)
        try:
            bytes_left = float(given) * 1e9
        except ValueError:
            raise InputError(f"SEAWEIGH_CACHE_GB is {given!r}; set it to a number") from None
        with suppress(OSError):
            files = [(file.stat(), file) for file in self.folder.glob("*.npz")]
            for status, file in sorted(files, key=lambda pair: -pair[0].st_mtime):
                bytes_left -= status.st_size
                unfinished = (
                    file.name.startswith(".") and time.time() - status.st_mtime > _ABANDONED_S
                )
                if unfinished or (bytes_left < 0 and status.st_mtime < used_since):
                    file.unlink()
