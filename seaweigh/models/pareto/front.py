"""A Pareto front: non-dominated points, each with its route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Context
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints, distinct
from seaweigh.criteria import TIME, Criterion
from seaweigh.errors import Alert, InputError, alerts_first, prefixed
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.notebook import table_html
from seaweigh.files.text import PathLike
from seaweigh.models.pareto.dominance import levelled, unbeaten_in_order, undominated
from seaweigh.models.pareto.front_format import (
    CRITERION_KEYS,
    FRONT_KEYS,
    VETTING_KEYS,
    write_front,
)
from seaweigh.models.paths import Paths
from seaweigh.network.geography import Refinable
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.tracks.track import Track

if TYPE_CHECKING:
    import pandas as pd

APPROXIMATE = "the points are not proven optimal"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Front:
    """A Pareto front: non-dominated points in the space of the criteria, with their routes.

    The points are numbered from 0, best on the first criterion first. Make a front with
    ``pareto_front``, ``load_front`` or ``Front.approximate``. Each parameter is also an attribute.

    Parameters
    ----------
    criteria : tuple of Criterion
        The objectives.
    values : ndarray of shape (n_points, n_criteria)
        Each point's totals, in the criteria's units.
    method : str
        What found the points, such as ``"labels"``.
    complete : bool
        Whether the method gave all that it can.
    exact : bool
        Whether these are all the Pareto-optimal points of the network, and no others.
    reason : str, optional
        Why the front is not complete.
    error_bound : dict of str to float, optional
        For each Pareto-optimal point, one here is worse by at most this on every criterion, in
        its unit. None if there is no such bound.
    tolerance : float, optional
        The guarantee reached by a search with a tolerance, or by one that a limit stopped: the
        largest ``error_bound`` is at most this share of its criterion's range on the exact front.
    regions : list of ndarray, optional
        From the method ``supported``: for each point, a row for each corner of the set of shares,
        on ``scales``, that select it.
    scales : dict of str to float, optional
        From the method ``supported``: the ``default_scales``, in the criteria's units.
    warnings : list of str, default empty
        What was estimated, held or moved.
    network : Network, optional
        The network that ``paths`` run through.
    paths : Paths, optional
        Each point's arcs.
    ways : sequence of Route or Track, optional
        Each point's route or track, where there are no ``paths``.
    """

    criteria: tuple[Criterion, ...]
    values: Floats
    method: str
    complete: bool
    exact: bool
    reason: str | None = None
    error_bound: dict[str, float] | None = None
    tolerance: float | None = None
    regions: list[Floats] | None = None
    scales: dict[str, float] | None = None
    warnings: list[str] = field(default_factory=list)
    network: Network | None = None
    paths: Paths | None = None
    ways: Sequence[Route | Track] | None = None

    @classmethod
    def approximate(
        cls,
        criteria: Sequence[str | Criterion],
        values: ArrayLike,
        routes: Sequence[Route | Track] | None = None,
        *,
        method: str = "given",
        warnings: Sequence[str] = (),
    ) -> Front:
        """Make a front of the non-dominated rows of any table of totals.

        Parameters
        ----------
        criteria : sequence of str or Criterion
            One for each column. A name stands for a sum to minimise.
        values : array-like of shape (n_points, n_criteria)
            Totals, in the criteria's units. Of equal rows, one is kept.
        routes : sequence of Route or Track, optional
            A route or a track for each row. By default the front has none.
        method : str, default "given"
            What found the points.
        warnings : sequence of str, default ()
            Warnings to keep with the front.

        Returns
        -------
        Front
            A front whose status is ``approximate``.

        Raises
        ------
        InputError
            If the rows are not finite numbers, one for each criterion, or do not match ``routes``.

        Examples
        --------
        >>> front = Front.approximate(["time", "fuel"], [[12, 4], [10, 9], [13, 5]])
        >>> front, front.values.tolist()
        (Front(2 points, approximate; time, fuel), [[10.0, 9.0], [12.0, 4.0]])
        """
        listed = tuple(c if isinstance(c, Criterion) else Criterion(c) for c in criteria)
        try:
            table = np.array(values, dtype=float)
        except (TypeError, ValueError):
            raise InputError("the points must be numbers, in rows of equal length") from None
        if not table.size:
            table = np.empty((0, len(listed)))
        if table.ndim != 2 or table.shape[1] != len(listed) or not np.isfinite(table).all():
            raise InputError(f"give each point as a row of {len(listed)} finite numbers")
        if routes is not None and len(routes) != len(table):
            raise InputError(f"{len(routes)} routes for {len(table)} points; give one for each")
        kept = undominated(table * signs(listed))
        return cls(
            criteria=listed,
            values=table[kept],
            method=method,
            complete=False,
            exact=False,
            reason=APPROXIMATE,
            warnings=list(warnings),
            ways=None if routes is None else [routes[point] for point in kept],
        )

    @property
    def names(self) -> list[str]:
        """The criteria's names, in the order of the columns."""
        return [each.name for each in self.criteria]

    @property
    def table(self) -> pd.DataFrame:
        """The points as a DataFrame with a column for each criterion, indexed by point."""
        import pandas as pd

        return pd.DataFrame(self.values, columns=self.names, copy=True).rename_axis("point")

    @property
    def status(self) -> str:
        """In a word: exact, guaranteed, supported, partial or approximate."""
        if self.exact:
            return "exact"
        if self.complete:
            return "supported" if self.method == "supported" else "guaranteed"
        return "approximate" if self.reason == APPROXIMATE else "partial"

    @cached_property
    def lattice_error(self) -> float | None:
        """An estimate of how far a voyage's lattice keeps the front from the true one.

        It is the largest share of its cost that refining saves the best route on time alone, on
        fuel alone, or on all the criteria evenly. It is no bound, and takes a few seconds when
        first read. None without a scenario's network, or if its lattice has ``refine=False``.
        """
        if not (self.network and isinstance(self.network.geography, Refinable)):
            return None
        sizes = zip(self.criteria, value_ranges(self.values).tolist(), strict=True)
        ranges = {
            each.name: size if size < np.inf else 0.0 for each, size in sizes if each.weighable
        }
        return self.network.geography.lattice_error(self.network, ranges)

    @cached_property
    def breaches(self) -> list[int] | None:
        """The points whose routes break a limit between the samples at which arcs are tested.

        It is found on dense logs when first read. None without a scenario's network, or if the
        routes have too many arcs among them to log.
        """
        if not (self.network and self.paths and isinstance(self.network.geography, Refinable)):
            return None
        arcs, failing = distinct(self.paths.arcs), np.zeros(self.network.n_arcs)
        if (found := self.network.geography.failing(self.network, arcs)) is None:
            return None
        failing[arcs] = found
        return [int(point) for point in np.flatnonzero(self.paths.reduce(failing))]

    def route(self, point: int) -> Route:
        """Get the route of a point.

        Parameters
        ----------
        point : int
            The point's number, from 0. A negative one counts from the end.

        Returns
        -------
        Route
            One route that has the point's totals.

        Raises
        ------
        InputError
            If there is no such point, or the front has no routes or only tracks.
        """
        way = self._way(point)
        if isinstance(way, Track):
            raise InputError("this front's points are tracks, on no network; use track(point)")
        return way

    def track(self, point: int) -> Track:
        """Get the places and times of a point's route.

        Parameters
        ----------
        point : int
            The point's number, from 0. A negative one counts from the end.

        Returns
        -------
        Track
            The track of the point's route, or the track that was given for the point.

        Raises
        ------
        InputError
            If there is no such point, or the front has no routes or its network is not a voyage's.
        """
        way = self._way(point)
        track = way if isinstance(way, Track) else way.track
        if track is None:
            raise InputError("this front's network is not a voyage's; use route(point)")
        return track

    def spread(self, n: int) -> Front:
        """Thin the front to an even spread of points, by farthest-point sampling.

        The best on each criterion come first, then always the farthest from those kept. Distances
        are in units of each criterion's range.

        Parameters
        ----------
        n : int
            The most points to keep.

        Returns
        -------
        Front
            This front if it has no more than ``n`` points, or else one that is not complete.

        Raises
        ------
        InputError
            If ``n`` is not a whole number, 1 or more.
        """
        if not isinstance(n, Integral) or n < 1:
            raise InputError(f"the number of points is {n!r}; give a whole number, 1 or more")
        if n >= len(self):
            return self
        why = f"only {n:,} of the {len(self):,} points of the {self.status} front are kept"
        if not self.complete:
            why = APPROXIMATE if self.reason == APPROXIMATE else f"{self.reason}, and {why}"
        subset = some_points(self, spread_points(self, n))
        return replace(
            subset, complete=False, exact=False, reason=why, error_bound=None, tolerance=None
        )

    def supported(self) -> Bools:
        """Mark the supported points: those that a weighted sum can select.

        Returns
        -------
        ndarray of bool, shape (n_points,)
            For each point, whether some positive weights make it the best of these, or tie it.
        """
        from seaweigh.models.pareto.envelope import reached_by_weights

        return reached_by_weights(self.values * signs(self.criteria) / value_ranges(self.values))

    def save(self, folder: PathLike) -> list[Path]:
        """Write front.json, front.csv and, given a network, routes.csv, for ``load_front``.

        Parameters
        ----------
        folder : str or path-like
            Where to write. Files of those names are replaced.

        Returns
        -------
        list of pathlib.Path
            The files written.

        Raises
        ------
        InputError
            If a file cannot be written.
        """
        return write_front(Path(folder), self._record(vetted=True), self.values, self.paths)

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        status = (
            f"{self.status} within {percent_up(self.tolerance)}" if self.tolerance else self.status
        )
        return f"Front({len(self):,} points, {status}; {', '.join(self.names)})"

    def _repr_html_(self) -> str:
        shown = spread_points(self, 12)
        headings = [f"{c.name} ({c.unit})" if c.unit else c.name for c in self.criteria]
        columns = dict(zip(headings, self.values[shown].T.tolist(), strict=True))
        notes = []
        if len(shown) < len(self):
            notes.append("An even spread is shown; front.table has all.")
        if self.reason:
            notes.append(f"It is not exact: {self.reason}.")
        if self.tolerance:
            notes.append(guarantee(self.tolerance))
        noun = "point" if len(self) == 1 else "points"
        title = f"{self.status.capitalize()} front of {len(self):,} {noun}"
        return table_html(title, {"point": shown.tolist()} | columns, [*notes, *self.warnings])

    def _record(self, supported: Bools | None = None, vetted: bool = False) -> dict[str, Any]:
        criteria = [{key: getattr(each, key) for key in CRITERION_KEYS} for each in self.criteria]
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            **{key: getattr(self, key) for key in FRONT_KEYS},
            **{key: getattr(self, key) if vetted else None for key in VETTING_KEYS},
            "criteria": criteria,
            "warnings": list(self.warnings),
            "points": [dict(zip(self.names, row, strict=True)) for row in self.values.tolist()],
            "supported": None if supported is None else supported.tolist(),
            "regions": self.regions and [region.tolist() for region in self.regions],
        }

    def _way(self, point: int) -> Route | Track:
        if not isinstance(point, Integral) or not -len(self) <= point < len(self):
            raise InputError(f"there is no point {point!r}; give one from 0 to {len(self) - 1}")
        if self.network and self.paths:
            return self.network.route(arcs=self.paths[point])
        if not self.ways:
            raise InputError("this front has no routes; pass its network to load_front")
        return self.ways[point]


def guarantee(tolerance: float) -> str:
    """What a front's ``tolerance`` promises, as a sentence."""
    return (
        "Every Pareto-optimal route has one here that is worse by at most "
        f"{percent_up(tolerance)} of each criterion's range."
    )


def percent_up(share: float) -> str:
    """A share above 0 as a percentage of two figures, rounded up so that a bound stays true.

    >>> percent_up(0.02), percent_up(0.01231), percent_up(1)
    ('2%', '1.3%', '100%')
    """
    return f"{rounded_up(100 * share, 2):g}%"


def rounded_up(bound: float, figures: int) -> float:
    """The least number of so many figures that is no less than a bound, rounding error apart."""
    return float(Context(figures, ROUND_CEILING).create_decimal(f"{bound:.12g}"))


def sign(criterion: Criterion) -> int:
    """What to multiply by, for a value to minimise."""
    return -1 if criterion.maximise else 1


def signs(criteria: Sequence[Criterion]) -> Floats:
    """The ``sign`` of each."""
    return np.array([sign(each) for each in criteria], dtype=float)


def value_ranges(values: Floats) -> Floats:
    """Each column's range; infinite if it has none, so that dividing by it leaves zeros."""
    spread = np.ptp(values, axis=0)
    return np.where(spread > 1e-9 * np.abs(values).max(axis=0), spread, np.inf)


def front_of_paths(
    network: Network, criteria: Sequence[Criterion], paths: Paths, **facts: Any
) -> Front:
    """The non-dominated ones among some paths, at the network's true costs."""
    values = levelled(paths.totals(network, [each.name for each in criteria]))
    facts |= {"warnings": list(network.warnings), "network": network, "paths": paths}
    front = Front(criteria=tuple(criteria), values=values, **facts)
    front = some_points(front, unbeaten_in_order(values * signs(criteria)))
    if network.geography and front.paths:
        # The slowest route meets the most of whatever weather is estimated or held, and the
        # fastest does the least to keep out of a storm.
        hours = front.paths.totals(network, [TIME])
        slowest, fastest = (front.route(int(at)) for at in (hours.argmax(), hours.argmin()))
        notes = [note for note in slowest.warnings if note not in network.warnings]
        always = network.geography.lasting_notes()
        for note in notes:
            own = prefixed("For the slowest route: ", note)
            front.warnings.append(note if note in always else own)
        for note in fastest.warnings:
            if isinstance(note, Alert) and note not in notes:
                front.warnings.append(prefixed("For the fastest route: ", note))
        front.warnings[:] = alerts_first(front.warnings)
    return front


def spread_points(front: Front, n: int) -> Ints:
    """The numbers of the points that ``spread`` keeps, in order."""
    if n >= len(front):
        return np.arange(len(front))
    points = front.values * signs(front.criteria) / value_ranges(front.values)
    ends = list(dict.fromkeys(points.argmin(axis=0).tolist()))
    chosen: list[int] = []
    gap = np.full(len(front), np.inf)
    while len(chosen) < n:
        chosen.append(ends.pop(0) if ends else int(gap.argmax()))
        gap = np.minimum(gap, np.square(points - points[chosen[-1]]).sum(axis=1))
    return np.sort(chosen)


def some_points(front: Front, points: Ints) -> Front:
    """Some of the points, with the status left as it is."""
    return replace(
        front,
        values=front.values[points],
        regions=front.regions and [front.regions[point] for point in points],
        paths=front.paths and front.paths.take(points),
        ways=front.ways and [front.ways[point] for point in points],
    )
