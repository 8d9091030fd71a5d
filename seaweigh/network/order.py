"""Arcs in the order that a search wants them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled


class OrderedArcs(NamedTuple):
    """Arcs in topological order if ``acyclic``, and else sorted by tail.

    ``rows`` gives each one's row in the network, and is None where the order is the network's.
    """

    tail: Ints
    head: Ints
    costs: Floats
    rows: Ints | None
    acyclic: bool

    def take(self, arcs: Ints) -> OrderedArcs:
        """The arcs at some positions."""
        rows = arcs if self.rows is None else self.rows[arcs]
        parts = self.tail[arcs], self.head[arcs], self.costs[arcs]
        for part in parts:  # to numba, a writable array is another type, and another compilation
            part.flags.writeable = False
        return OrderedArcs(*parts, rows, self.acyclic)


def order_arcs(tail: Ints, head: Ints, costs: Floats, n_nodes: int) -> OrderedArcs:
    """Nothing is copied when the arcs are in order already, as a voyage's are."""
    if np.all(tail < head) and np.all(tail[:-1] <= tail[1:]):
        return OrderedArcs(tail, head, costs, None, True)
    by_tail = np.argsort(tail, kind="stable")
    rank = _topological_rank(first_arcs(tail, n_nodes), head[by_tail])
    acyclic = bool(rank.min() >= 0)
    order = np.argsort(rank[tail], kind="stable") if acyclic else by_tail
    return OrderedArcs(tail, head, costs, None, acyclic).take(order)


def first_arcs(tail: Ints, n_nodes: int) -> Ints:
    """Once the arcs are sorted by tail, node n's run from ``first[n]`` to ``first[n + 1]``."""
    return np.concatenate([[0], np.cumsum(np.bincount(tail, minlength=n_nodes))])


def tail_runs(tail: Ints) -> Ints:
    """Where each run of arcs with one tail begins, and where the last one ends."""
    return np.flatnonzero(np.diff(tail, prepend=-1, append=-1))


@compiled
def _topological_rank(first: Ints, head: Ints) -> Ints:
    """Kahn's algorithm; −1 for the nodes on or after a cycle."""
    n_nodes = len(first) - 1
    waiting = np.zeros(n_nodes, dtype=np.int64)
    for arc in range(len(head)):
        waiting[head[arc]] += 1
    rank = np.full(n_nodes, -1)
    ready = [node for node in range(n_nodes) if waiting[node] == 0]
    placed = 0
    while ready:
        node = ready.pop()
        rank[node] = placed
        placed += 1
        for arc in range(first[node], first[node + 1]):
            waiting[head[arc]] -= 1
            if waiting[head[arc]] == 0:
                ready.append(head[arc])
    return rank
