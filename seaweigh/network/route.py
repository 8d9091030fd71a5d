"""A path through a network."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from seaweigh.network.track import Track


@dataclass(frozen=True, eq=False, repr=False)
class Route:
    """A path from source to sink, with its total on every criterion.

    ``nodes`` are the network's own labels and ``arcs`` are rows of its arc table. ``cost`` is the
    totals at ``prices``. On a voyage's network, ``track`` gives the places and times.
    """

    nodes: list[Hashable]
    arcs: list[int]
    totals: dict[str, float]
    prices: dict[str, float]
    track: Track | None
    warnings: list[str]

    @property
    def cost(self) -> float:
        """The sum of price times total."""
        return sum(price * self.totals[name] for name, price in self.prices.items())

    def __repr__(self) -> str:
        totals = ", ".join(f"{name}={total:.6g}" for name, total in self.totals.items())
        return f"Route({len(self.arcs)} arcs, cost={self.cost:.6g}; {totals})"
