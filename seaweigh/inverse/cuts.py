"""The KKT programme with its potentials projected out, solved by cutting planes.

A voyage's gap is at least the expert's cost less that of any other route. So a small programme over
the weights alone will do, and the search supplies the few routes that bind. A bootstrap solves it
thousands of times, so it goes to HiGHS as arrays; ``kkt.py`` is the formulation of record.
"""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.highs.arrays import LinearProgramme
from seaweigh.highs.options import TOLERANCE
from seaweigh.inverse.voyages import NO_GAP, Voyages

_MANY_CHOICES = 300


class MasterProblem:
    """Columns for the weights, a radius and the gaps, and a cut for each other route that binds.

    The radius is that of a ball of shares which every cut leaves round the weights. With
    ``search=False`` only the routes found so far are compared, and the optimum is a lower bound.
    """

    def __init__(self, voyages: Voyages, search: bool = True) -> None:
        self.voyages, self.search, self.size = voyages, search, len(voyages.names)
        self._programme = LinearProgramme(self.row(np.inf, 1, np.inf))
        self._differences = voyages.differences()
        self._seen: set[tuple[int, int]] = set()
        for rule in voyages.rules:
            self.require(self.row(rule), most=0)

    def row(
        self, weights: Floats | float = 0, radius: float = 0, gaps: Floats | float = 0
    ) -> Floats:
        """Coefficients for every column."""
        row = np.empty(self.size + 1 + len(self.voyages))
        row[: self.size], row[self.size], row[self.size + 1 :] = weights, radius, gaps
        return row

    def require(self, row: Floats, least: float = -np.inf, most: float = np.inf) -> None:
        """Add a constraint."""
        self._programme.require(row, least, most)

    def minimise(self, goal: Floats) -> tuple[float, Floats]:
        """Solve and cut until no route beats an expert by more than the gap allowed for."""
        while True:
            solution = self._programme.minimise(goal)
            weights, gaps = solution[: self.size], solution[self.size + 1 :]
            if self._cut(weights, gaps):
                continue
            if self.search:
                self.voyages.best(weights)
                self._differences = self.voyages.differences()
            if not (self.search and self._cut(weights, gaps)):
                return float(goal @ solution), weights

    def _cut(self, weights: Floats, gaps: Floats) -> bool:
        before, free = len(self._seen), self.voyages.free
        for v, differences in enumerate(self._differences):
            if not len(differences):
                continue
            worst = int(np.argmax(differences @ weights))
            # A cut that is old, or is broken only within the solver's tolerance, would be added
            # for ever.
            if differences[worst] @ weights > gaps[v] + TOLERANCE and (v, worst) not in self._seen:
                self._seen.add((v, worst))
                cut = differences[worst]
                row = self.row(cut, float(np.linalg.norm(cut[free] - cut[free].mean())))
                row[self.size + 1 + v] = -1
                self.require(row, most=0)
        return len(self._seen) > before


class _Summed(MasterProblem):
    """With one column for the gaps' sum by some ``counts``, and one cut for them all at a time.

    It takes more rounds, but among thousands of choices of offered routes each is far quicker.
    """

    def __init__(self, voyages: Voyages, counts: Floats) -> None:
        self._counts, self._cuts = counts / counts.sum(), set[bytes]()
        super().__init__(voyages, search=False)
        # By route and then choice, along which NumPy is quick.
        self._every = np.asarray(self._differences).transpose(2, 1, 0).copy()

    def row(
        self, weights: Floats | float = 0, radius: float = 0, gaps: Floats | float = 0
    ) -> Floats:
        return np.append(np.broadcast_to(weights, self.size), [radius, np.sum(gaps)])

    def _cut(self, weights: Floats, gaps: Floats) -> bool:
        # The route that was taken is among those offered, so no gap is negative.
        gap = np.tensordot(weights, self._every, 1)
        worst = gap == gap.max(axis=0)
        cut = np.tensordot(self._every, worst * (self._counts / worst.sum(axis=0)))
        if cut @ weights <= gaps[0] + TOLERANCE or cut.tobytes() in self._cuts:
            return False
        self._cuts.add(cut.tobytes())
        self.require(self.row(cut, gaps=-1), most=0)
        return True


def _master(voyages: Voyages, counts: Floats, search: bool = True) -> MasterProblem:
    """For a goal or a row in which the gaps have these ``counts``, and no radius."""
    many = voyages.searcher.offered is not None and len(voyages) > _MANY_CHOICES
    return _Summed(voyages, counts) if many else MasterProblem(voyages, search)


def least_gap(
    voyages: Voyages, counts: Floats | None = None, *, search: bool = True
) -> tuple[float, Floats]:
    """The optimum of the KKT programme, and weights that reach it; ``counts`` are by voyage."""
    counts = np.ones(len(voyages)) if counts is None else counts
    voyages, counts = voyages.take(counts > 0), counts[counts > 0] / counts.sum()
    master = _master(voyages, counts, search)
    cost = counts @ voyages.observed
    # Experts who reached the ideal on every criterion fit any weights.
    master.require(master.row(cost if cost.any() else 1), 1, 1)
    return master.minimise(master.row(gaps=counts))


def textbook(voyages: Voyages, counts: Floats) -> Floats:
    """The corner of least gap among shares that sum to 1."""
    master = MasterProblem(voyages)
    master.require(master.row(1), 1, 1)
    return master.minimise(master.row(gaps=counts))[1]


def extremes(voyages: Voyages, gap: float) -> Floats:
    """Rows of shares: each one at its least and its most with the relative gap within ``gap``."""
    return _extremes(within_gap(voyages, gap))


def centre(voyages: Voyages, gap: float) -> tuple[Floats, Floats]:
    """A centre of the shares whose relative gap is at most ``gap``, and their ``extremes``.

    A corner of that set, which is what a solver returns, ties the expert with another route. The
    mean of the extremes can lie on a face, and the Chebyshev centre can slide along a thin set; the
    point halfway between them does neither.
    """
    master = within_gap(voyages, gap, radius=True)
    corners = within = _extremes(master)
    # Where every expert reached a criterion's ideal, its weight has no upper bound and so no
    # centre. Ties would take over, so it gets at most twice what the routes call for.
    unbounded = voyages.free & ~voyages.observed.any(axis=0)
    if unbounded.any():
        needed = master.minimise(master.row(1.0 * unbounded))[0]
        master.require(master.row(1.0 * unbounded), most=2 * needed + TOLERANCE)
        within = _extremes(master)
    return (
        within.mean(axis=0) + _chebyshev_centre(master, within.max(axis=0) > 10 * TOLERANCE)
    ) / 2, corners


def within_gap(voyages: Voyages, gap: float, radius: bool = False) -> MasterProblem:
    """The programme over the shares whose relative gap is at most ``gap``."""
    counts = np.full(len(voyages), 1 / len(voyages))
    master = MasterProblem(voyages) if radius else _master(voyages, counts)
    allowed = gap * (1 + 1e-7) + 1e-10 if gap > NO_GAP else max(gap, 0)
    master.require(master.row(1), 1, 1)
    master.require(master.row(-allowed * counts @ voyages.observed, gaps=counts), most=0)
    return master


def _extremes(master: MasterProblem) -> Floats:
    goals = [master.row(sign * unit) for unit in np.eye(master.size) for sign in (1, -1)]
    return np.array([master.minimise(goal)[1] for goal in goals]).clip(0, 1)


def _chebyshev_centre(master: MasterProblem, positive: np.ndarray) -> Floats:
    for unit in np.eye(master.size)[positive]:
        master.require(master.row(unit, radius=-1), least=0)
    return master.minimise(master.row(radius=-1))[1]
