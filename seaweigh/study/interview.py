"""Asking an expert which of two routes is better, and what to ask next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import InputError
from seaweigh.models.best import best_route
from seaweigh.models.pricing import default_scales
from seaweigh.network.caps import within
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.study.calibration.observed import listed, stated_in
from seaweigh.study.choices import Choices, stated_weights
from seaweigh.weighting.acceptability import chances_and_regrets
from seaweigh.weighting.stated import PARTICLES, Belief, belief_of
from seaweigh.weighting.weights import Weights

_ROUTES_A_VOYAGE, _MOST_PAIRS = 60, 3000
# Routes that differ by less than this share of every range look the same to an expert.
_ALIKE = 0.03
# Further questions would change little once planning on the weights so far is expected to lose
# under this share of the criteria's ranges.
LITTLE = 0.01


@dataclass(frozen=True, eq=False)
class Question:
    """Two routes of one voyage: what ``Interview.question`` returns.

    Parameters
    ----------
    voyage : int
        The place of their network.
    routes : tuple of Route
        In an order that means nothing.
    information : float
        What the answer is expected to tell, in bits; 1 is the most.
    """

    voyage: int
    routes: tuple[Route, Route]
    information: float


class Interview:
    """Find weights by asking for the better of two routes, with each pair chosen to tell the most.

    See docs/asking.md.

    Parameters
    ----------
    networks : list of Network
        The voyages to ask about. Their routes must differ in every criterion.
    criteria : list of str, optional
        The names to weigh; by default those of ``weights``, or else all that can take a weight.
    weights : Weights, optional
        What is known already, as from a calibration. They must have ``draws``.
    answers : Choices, optional
        Those that were given earlier, to go on from.
    random_state : int, default 0
        The seed for the routes and the draws.

    Attributes
    ----------
    weights : Weights
        Given all that is known, with their draws.
    settled : bool
        Whether more questions would change little on these voyages.
    n_answers : int
        How many there are so far.

    Raises
    ------
    InputError
        If the routes do not differ in some criterion, or the weights have no draws.

    Examples
    --------
    >>> import pandas as pd
    >>> hours = np.linspace(4, 12, 30)
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": hours, "fuel": 128 / hours})
    >>> interview = Interview([Network.from_arcs(arcs, 0, 1)])
    >>> for _ in range(10):
    ...     routes = interview.question().routes
    ...     costs = [2 * each.totals["time"] + each.totals["fuel"] for each in routes]
    ...     interview.answer(routes[np.argmin(costs)])
    >>> round(interview.weights.exchange_rate("time", "fuel"))
    2
    """

    def __init__(
        self,
        networks: Sequence[Network],
        criteria: Sequence[str] | None = None,
        *,
        weights: Weights | None = None,
        answers: Choices | None = None,
        random_state: int = 0,
    ) -> None:
        networks, self._start, self._seed = listed(networks), weights, random_state
        if weights and not weights.draws:
            raise InputError(
                "the weights do not say how sure they are, so questions cannot build on them; "
                "leave them out, or calibrate with intervals"
            )
        limits = weights.limits if weights else {}
        inner = [within(each, limits) for each in networks]
        self._scales = default_scales(
            [each for each, _ in inner], criteria or (weights and list(weights.shares)) or None
        )
        self._names, self._sizes = list(self._scales), np.array([*self._scales.values()])
        for name in set(weights.shares if weights else ()) - set(self._names):
            raise InputError(f"the weights have {name}; add it to the criteria")
        self._choices = stated_in(answers, self._names) if answers else []
        rng = np.random.default_rng(random_state)
        self._routes = [
            [whole.route(arcs=arcs[r.arcs], prices=r.prices) for r in self._routes_of(each, rng)]
            for whole, (each, arcs) in zip(networks, inner, strict=True)
        ]
        self._totals = [
            np.array([[r.totals[k] for k in self._names] for r in each]) for each in self._routes
        ]
        spread = np.max([np.ptp(each, axis=0) for each in self._totals], axis=0)
        if len(self._names) < 2:
            raise InputError("weights need two criteria or more; name them")
        for k in np.flatnonzero(
            spread
            <= [networks[0].criteria[at].negligible for at in networks[0].columns(self._names)]
        ):
            raise InputError(
                f"these routes hardly differ in {self._names[k]}, so no answer could price it; ask "
                "about a voyage that meets it, or leave it out"
            )
        self._pairs = self._pairs_of(rng)

    def question(self) -> Question:
        """Pick the pair whose answer is expected to tell the most.

        Returns
        -------
        Question
            The same one until it is answered. No pair is asked twice while there are others.
        """
        return self._question

    def answer(self, better: Route) -> None:
        """Take in the answer to the present question.

        Parameters
        ----------
        better : Route
            One of its two routes.

        Raises
        ------
        InputError
            If it is neither.
        """
        routes = self._question.routes
        if better not in routes:
            raise InputError("give one of the routes of the present question")
        ordered = routes if better is routes[0] else routes[::-1]
        self._choices.append(np.array([[each.totals[k] for k in self._names] for each in ordered]))
        for key in ("_belief", "_question"):
            vars(self).pop(key, None)

    @property
    def n_answers(self) -> int:
        """How many there are so far."""
        return len(self._choices)

    @property
    def weights(self) -> Weights:
        """Given all that is known, with their draws."""
        return stated_weights(self._belief, self._names, self.n_answers, self._start)

    @property
    def settled(self) -> bool:
        """Whether more questions would change little on these voyages."""
        prices = self._belief.prices
        return bool(
            np.mean([chances_and_regrets(each, prices)[1].min() for each in self._totals]) < LITTLE
        )

    @cached_property
    def _belief(self) -> Belief:
        return sampled(self, PARTICLES)

    @cached_property
    def _question(self) -> Question:
        differences = differences_of(self)
        told = self._belief.information(differences)
        for first, second, *_ in self._choices:
            asked = np.abs(np.abs(differences) - np.abs(first - second)) <= 1e-9 * self._sizes
            told[asked.all(axis=1)] -= 1
        voyage, *pair = self._pairs[told.argmax()].tolist()
        one, other = (self._routes[voyage][at] for at in pair)
        return Question(voyage, (one, other), float(told.max() % 1))

    def _routes_of(self, network: Network, rng: np.random.Generator) -> list[Route]:
        """The best at weights of every kind, and at more of those that are still likely."""
        half = _ROUTES_A_VOYAGE // 2
        any_kind = rng.dirichlet(np.full(len(self._names), 0.5), half).clip(1e-4) / self._sizes
        likely = belief_of([], self._sizes, _known(self), rng, half).prices
        found = (
            best_route(network, dict(zip(self._names, row, strict=True)))
            for row in np.vstack([any_kind, likely]).tolist()
        )
        return list({tuple(each.totals[k] for k in self._names): each for each in found}.values())

    def _pairs_of(self, rng: np.random.Generator) -> Ints:
        """Rows of a voyage and two of its routes."""
        rows = []
        for voyage, totals in enumerate(self._totals):
            pairs = rng.permuted(np.column_stack(np.triu_indices(len(totals), 1)), axis=1)
            apart = np.abs(totals[pairs[:, 0]] - totals[pairs[:, 1]]) / self._sizes
            rows.append(np.insert(pairs[(apart > _ALIKE).any(axis=1)], 0, voyage, axis=1))
        return np.asarray(rng.permutation(np.vstack(rows))[:_MOST_PAIRS])


def _known(interview: Interview) -> Floats | None:
    if not (start := interview._start):
        return None
    none = np.zeros(len(next(iter(start.draws.values()))))
    return np.column_stack([start.draws.get(name, none) for name in interview._names])


def sampled(interview: Interview, count: int) -> Belief:
    """So many draws, given all that is known."""
    rng = np.random.default_rng([interview._seed, interview.n_answers])
    return belief_of(interview._choices, interview._sizes, _known(interview), rng, count)


def differences_of(interview: Interview) -> Floats:
    """For each pair that may be asked, the first route's totals less the second's."""
    starts = np.cumsum([0, *map(len, interview._totals)])[interview._pairs[:, :1]]
    totals = np.vstack(interview._totals)[starts + interview._pairs[:, 1:]]
    return np.asarray(totals[:, 0] - totals[:, 1])


def material_of(interview: Interview) -> tuple[list[list[Route]], Ints, list[Floats]]:
    """For a page that asks by itself: each voyage's routes, the pairs, and the choices so far."""
    return interview._routes, interview._pairs, interview._choices
