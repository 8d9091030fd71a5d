"""A network within some caps: on its own maxima, or at sea on anything that has a limit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError, NoRouteError
from seaweigh.network.geography import Geography
from seaweigh.network.graph import on_a_path
from seaweigh.network.network import Network


def with_arcs(network: Network, arcs: Ints | Bools) -> Network:
    """The network with only some of its arcs."""
    return replace(
        network, tail=network.tail[arcs], head=network.head[arcs], costs=network.costs[arcs]
    )


def own_maxima(network: Network) -> list[str]:
    """The criteria that are a route's greatest value of something bad."""
    return [c.name for c in network.criteria if c.aggregation == "max" and not c.maximise]


def arc_maxima(network: Network, keys: Sequence[str]) -> dict[str, Floats]:
    """By key, the greatest value on each arc. At sea it may be a little more between samples."""
    own = own_maxima(network)
    found = {key: network.costs[:, network.names.index(key)] for key in keys if key in own}
    if others := [key for key in keys if key not in own]:
        found |= dict(zip(others, _at_sea(network, others[0]).maxima(network, others), strict=True))
    return found


def passable(network: Network, kept: Bools) -> Ints | None:
    """The numbers of some arcs; None if they do not join its ends."""
    joined = on_a_path(network.tail[kept], network.head[kept], network.n_nodes, *network.ends)
    return np.flatnonzero(kept) if len(joined) else None


def arcs_within(network: Network, caps: Mapping[str, float]) -> Ints | None:
    """The arcs that keep every cap; None if they do not join its ends."""
    own, kept = own_maxima(network), np.ones(network.n_arcs, dtype=bool)
    for key, values in arc_maxima(network, [key for key in caps if key in own]).items():
        kept &= values <= caps[key]
    if others := {key: cap for key, cap in caps.items() if key not in own}:
        known, asked = network._keeping, tuple(sorted(others.items()))
        if asked not in known:
            known[asked] = np.packbits(_at_sea(network, min(others)).keeping(network, others))
        kept &= np.unpackbits(known[asked], count=network.n_arcs).astype(bool)
    return passable(network, kept)


def within(network: Network, caps: Mapping[str, float]) -> tuple[Network, Ints]:
    """The network of the arcs that keep some caps, and those arcs' numbers."""
    if not caps:
        return network, np.arange(network.n_arcs)
    if (arcs := arcs_within(network, caps)) is None:
        said = " and ".join(f"{key} = {cap:g}" for key, cap in caps.items())
        raise NoRouteError(
            f"no route keeps {said}, which is a limit of the weights; leave at another time, or "
            "plan with their prices alone"
        )
    return with_arcs(network, arcs), arcs


def _at_sea(network: Network, key: str) -> Geography:
    if network.geography is None:
        raise InputError(f"the network has no maximum {key}, so that limit cannot be kept")
    return network.geography
