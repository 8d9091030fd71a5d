"""A path through a network."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from propcache import cached_property

from seaweigh.errors import alerts_first
from seaweigh.files.notebook import table_html
from seaweigh.network.geography import Geography

if TYPE_CHECKING:
    from seaweigh.tracks.track import Track


@dataclass(frozen=True)
class Refinement:
    """What refining a route in ever finer corridors gained. Each parameter is an attribute.

    Parameters
    ----------
    lattice_cost : float
        The cost of the best route on the lattice, which is exact there.
    gain : float
        The share of that cost that was saved. It estimates the lattice's error, and stands as the
        estimate of the error that remains, which is usually far less. It is not a bound. It is
        below 0 if keeping the limits on a dense log cost more than refining saved.
    corridors : int
        How many corridors were solved.
    settled : bool
        False if the cost was still falling when the search stopped.
    lattice_route : Route, optional
        That best route, with its ``nodes`` and ``arcs`` on the network.
    """

    lattice_cost: float
    gain: float
    corridors: int
    settled: bool
    lattice_route: Route | None = None

    def __str__(self) -> str:
        state = "until its cost settled" if self.settled else "and its cost was still falling"
        refined = f"The route was refined in {self.corridors} finer corridors, {state}."
        if self.gain < 0:
            return f"{refined} Keeping its limits at every point costs {-self.gain:.2%} more."
        return (
            f"{refined} That saved {self.gain:.2%}, which is an estimate of the error that "
            "remains, and not a bound."
        )


@dataclass(frozen=True, eq=False, repr=False)
class Route:
    """A path from a network's source to its sink, with its total on every criterion.

    ``best_route``, ``Front.route`` and ``Network.route`` make these. Each parameter is also an
    attribute.

    Parameters
    ----------
    nodes : list of hashable
        The nodes passed, by the network's own labels. A refined route lies off it, and has none.
    arcs : list of int
        The arcs taken, as rows of the network's arc table, from 0. A refined route has none.
    totals : dict of str to float
        The total on each criterion, in its unit.
    prices : dict of str to float
        Cost per unit of some criteria; empty if the route was not priced.
    notes : sequence of str, default ()
        The warnings that do not depend on the track.
    geography : Geography, optional
        That of its network.
    refinement : Refinement, optional
        What was gained, if ``Scenario.best_route`` refined the route; and the route on the lattice.

    Attributes
    ----------
    cost : float
        The totals at ``prices``.
    track : Track or None
        The places and times, on a voyage's network.
    warnings : list of str
        What was estimated, held or moved.
    """

    nodes: list[Hashable]
    arcs: list[int]
    totals: dict[str, float]
    prices: dict[str, float]
    notes: Sequence[str] = ()
    geography: Geography | None = None
    refinement: Refinement | None = None

    @cached_property
    def track(self) -> Track | None:
        """The places and times, on a voyage's network; None on a plain graph."""
        return self.geography.track(np.array(self.nodes)) if self.geography else None

    @cached_property
    def warnings(self) -> list[str]:
        """What was estimated, held or moved."""
        if self.geography is None or self.track is None:
            return list(self.notes)
        along = self.geography.warnings(self.track, np.array(self.nodes))
        return alerts_first([*self.notes, *along])

    @property
    def cost(self) -> float:
        """The sum of price times total; 0 if there are no prices."""
        return sum(price * self.totals[name] for name, price in self.prices.items())

    def __repr__(self) -> str:
        totals = ", ".join(f"{name}={total:.6g}" for name, total in self.totals.items())
        arcs = "refined" if self.refinement else f"{len(self.arcs)} arcs"
        return f"Route({arcs}, cost={self.cost:.6g}; {totals})"

    def _repr_html_(self) -> str:
        columns: dict[str, Iterable[object]] = {
            "criterion": self.totals,
            "total": self.totals.values(),
        }
        if self.prices:
            columns["price"] = [self.prices.get(name, "") for name in self.totals]
        cost = f", costing {self.cost:,.6g}" if self.prices else ""
        notes = [str(self.refinement), *self.warnings] if self.refinement else self.warnings
        title = "A refined route" if self.refinement else f"A route of {len(self.arcs):,} arcs"
        return table_html(title + cost, columns, notes)
