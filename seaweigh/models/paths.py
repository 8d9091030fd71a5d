"""What both solvers need to know about paths."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import NoRouteError
from seaweigh.network.network import Network


def objectives(network: Network, prices: Floats, ties: Sequence[int] | None = None) -> list[Floats]:
    """What to minimise, in turn, over the paths still tied: the priced cost, then each sum.

    A lexicographic minimum over all the sums cannot be dominated, whatever their units.
    """
    unit = np.eye(len(prices))
    return [prices, *unit[network._weighable() if ties is None else list(ties)]]


def on_a_path(tail: Ints, head: Ints, n_nodes: int, source: int, sink: int) -> Ints:
    """Positions of the arcs that the source can reach and that can reach the sink."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    useful = np.flatnonzero((tail != head) & (tail != sink) & (head != source))
    graph = csr_array((np.ones(len(useful)), (tail[useful], head[useful])), (n_nodes, n_nodes))
    reached, leads_on = np.zeros((2, n_nodes), dtype=bool)
    reached[breadth_first_order(graph, source, return_predecessors=False)] = True
    leads_on[breadth_first_order(graph.T, sink, return_predecessors=False)] = True
    return useful[reached[tail[useful]] & leads_on[head[useful]]]


def no_path(network: Network) -> NoRouteError:
    """The error for a sink that cannot be reached."""
    return NoRouteError(
        f"no route: no chain of arcs leads from {network.source!r} to {network.sink!r}; "
        "check that arcs point from tail to head"
    )
