"""Reading a saved network, with its voyage's geography if it has one."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.files.text import PathLike
from seaweigh.network.geography import Geography
from seaweigh.network.network import Network
from seaweigh.network.storage import read_network


def load_network(path: PathLike, *, mapped: bool = False) -> Network:
    """Read a network from the file that ``Network.save`` wrote.

    Parameters
    ----------
    path : str or path-like
        The ``.npz`` file.
    mapped : bool, default False
        Whether to map the arcs into memory, so that they stay on disk until used.

    Returns
    -------
    Network
        A voyage's network has its lattice, so its routes have tracks. It has no weather, and
        cannot evaluate a track.

    Raises
    ------
    InputError
        If the file cannot be read, is not a whole network, or has a format version that this
        release does not know.
    """
    return read_network(Path(path), mapped, Network, _restored)


def _restored(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Geography:
    # A plain graph does without the whole model of the sea, which is slow to import.
    from seaweigh.lattice.chart import Chart

    return Chart.restored(header, arrays)
