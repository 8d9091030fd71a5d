"""Limits from routes: values that no expert meets, though it would often have paid to.

The highest value that an expert met estimates a cap from below. The evidence for it is how much
likelier held-out routes become once the arcs above it are gone.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from propcache import cached_property
from scipy.ndimage import minimum_filter1d

from seaweigh.arrays import Bools, Floats, Ints, side_by_side
from seaweigh.costing.costing import FIELDS
from seaweigh.costing.evaluation import evaluate, samples_of
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.limits import upper_limit
from seaweigh.errors import InputError, unknown_name
from seaweigh.inverse import evidence, logit
from seaweigh.inverse.solution import FEWEST_TO_RESAMPLE, Solution
from seaweigh.inverse.validation import Gain, by_voyage, gain_of
from seaweigh.inverse.voyages import Voyages
from seaweigh.inverse.walks import Divergent
from seaweigh.lattice.chart import voyage_of
from seaweigh.network.caps import arc_maxima, arcs_within, own_maxima, passable
from seaweigh.network.hosted import Hosted
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.progress import counted, until
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.tracks.track import Track

# What a master feels, and so may set himself a limit on, beside the sea and the wind.
MOTIONS = ("slamming", "green_water", "bow_acceleration_g", "roll_deg", "heel_deg")
# Likelihood ratios that Kass and Raftery (1995) call "very strong" and "strong". A cap needs the
# first, since several are tried.
_VERY_STRONG, _STRONG = np.log(150), np.log(20)
# A track and an arc are sampled at different points, so their maxima differ by about this share.
_SAMPLING = 0.02
# Up to this share of the voyages may have been caught out, and have met more than their cap.
_CAUGHT_OUT, _MOST_LEVELS = 0.1, 8
# Another explanation is a rival if it gains this share of what a cap does.
MOST_OF = 2 / 3
# With no cap, a best route is as likely as an expert's to pass a level. One measure in eight then
# has so many more of the first.
_TEMPTED = 3
# An upper end is sought up to this multiple of the cap, in so many steps.
_LOOSEST, _BISECTIONS = 2.0, 7
# A sea state is reckoned over so many hours. A motion that lasts less is a passing resonance.
# One who keeps a motion under a cap at every moment keeps what lasts about this share lower.
_SEA_STATE_H, _STEPS, _PASSING = 3.0, 12, 0.1


@dataclass(frozen=True)
class Cap:
    """A limit that the experts keep: one of ``InverseWeights.limits_``.

    Parameters
    ----------
    value : float
        To plan with: the highest that they met. At sea, it is rounded down to two figures.
    low, high : float
        Its interval. ``high`` is infinite if the routes rule out no looser cap.
    unit : str
        Of those three.
    binds : float
        The share of the voyages whose best route, at the fitted prices, would pass it.
    passed_by : list of str
        The voyages that passed it all the same, as a master does who is caught out.
    evidence : Gain
        In held-out log likelihood a voyage, over the same model without it.
    """

    value: float
    low: float
    high: float
    unit: str
    binds: float
    passed_by: list[str]
    evidence: Gain


def candidates(networks: Sequence[Network], asked: Sequence[str] | None) -> dict[str, str]:
    """The unit of each maximum to try: those that are ``asked``, or all that every network has."""
    if any(isinstance(network, Hosted) for network in networks):
        if asked:
            raise InputError("caps cannot be tried on a cluster; calibrate without a scheduler")
        return {}
    each = [_maxima_of(network, asked or ()) for network in networks]
    shared = {key: unit for key, unit in each[0].items() if all(key in other for other in each)}
    for key in set(asked or ()) - shared.keys():
        raise InputError(f"caps has an {unknown_name('maximum', key, shared)}")
    return {key: shared[key] for key in sorted(shared if asked is None else asked)}


def _maxima_of(network: Network, asked: Sequence[str]) -> dict[str, str]:
    found = {each.name: each.unit for each in network.criteria if each.name in own_maxima(network)}
    voyage = voyage_of(network)
    if voyage is None or voyage.steady_kn or not voyage.costing.weather.fields:
        return found
    for measure in voyage.vessel.measures.values():
        if measure.key in (*FIELDS, *MOTIONS, *asked) and not (measure.benefit or measure.switch):
            found.pop(f"max_{measure.name}", None)
            found[measure.key] = measure.unit
    return found


def find_caps(
    solution: Solution,
    decisions: Decisions,
    units: Mapping[str, str],
    confidence: float,
    folds: int,
    seed: int,
) -> tuple[dict[str, Cap], Decisions]:
    """The caps that the evidence bears, and the decisions within them.

    They are added one at a time. Measures that go together, as sea and wind do, may explain the
    routes equally well; each of those is kept, for then a plan keeps whichever is the real one.
    """
    voyages = solution.voyages
    if not units or len(voyages) < FEWEST_TO_RESAMPLE or voyages.free.sum() < 2:
        return {}, decisions
    search = _Search(decisions, voyages, list(units), folds, seed)
    found: dict[str, Cap] = {}
    best = decisions.best_routes(solution.shares / voyages.scales)
    base = None
    while keys := [key for key in search.tempting(best) if key not in found]:
        try:
            # Most searches end in their first round, and few have a third.
            with until(0.3):
                base = base or search.tested({})
            with until(1 - 0.3 / (1 + len(found))):
                tried = search.contenders(base, keys)
        except (logit.NoLikelihoodError, Divergent):  # there is then no evidence to be had
            break
        gains = {key: each.logs - base.logs for key, each in tried.items()}
        borne = [key for key in tried if _borne(gains[key], voyages.experts, first=not found)]
        if not borne:
            break
        leader = max(borne, key=lambda key: gains[key].sum())
        alike = _alike(leader, {key: gains[key] for key in borne}, voyages.experts)
        for key in alike:
            found[key] = search.stated(tried[key], key, units[key], gains[key], confidence)
        caps = base.caps | {key: tried[key].caps[key] for key in alike}
        base = search.tested(caps) if alike[1:] else tried[alike[0]]
        best = search.within(caps).best_routes(base.prices.mean(axis=0))
    passed = search.passed(base.caps)[decisions.listed] if base else ()
    return found, kept_within(decisions, {key: cap.value for key, cap in found.items()}, passed)


def kept_within(
    decisions: Decisions, caps: Mapping[str, float], passed: Bools | Sequence[bool] = ()
) -> Decisions:
    """Where an expert ``passed`` a cap, the network stays whole."""
    if not caps:
        return decisions
    arcs = side_by_side(partial(arcs_within, caps=caps), decisions.networks)
    for v, network in enumerate(decisions.networks):
        if arcs[v] is None:
            arcs[v] = _nearest_to(caps, network, arc_maxima(network, list(caps)))
    for v in np.flatnonzero(passed).tolist():
        arcs[v] = None
    return decisions.within(arcs, caps)


def _nearest_to(caps: Mapping[str, float], network: Network, maxima: Mapping[str, Floats]) -> Ints:
    """The arcs within some caps; or, where the expert found a way that the network lacks, those
    that pass them by the least share that leaves a route.
    """
    over = np.max([(maxima[key] - cap) / (cap or 1) for key, cap in caps.items()], axis=0).clip(0)
    if (arcs := passable(network, over <= 0)) is not None:
        return arcs
    levels = np.unique(over)
    least = bisect_left(levels, True, key=lambda each: passable(network, over <= each) is not None)
    return np.flatnonzero(over <= levels[least])


class _Highest(NamedTuple):
    """By key, the greatest value on each voyage's route: that lasts, and at any moment."""

    lasting: dict[str, Floats]
    passing: dict[str, Floats]


@dataclass(frozen=True)
class _Tested:
    """The mixed logit within some caps: each voyage's held-out log likelihood and raw prices."""

    caps: dict[str, float]
    logs: Floats
    prices: Floats


@dataclass(frozen=True)
class _Search:
    decisions: Decisions
    voyages: Voyages
    keys: list[str]
    folds: int
    seed: int

    def tempting(self, best: Sequence[Route]) -> list[str]:
        """The measures on which best routes pass some level clearly more often than experts do.

        Only these are worth the maxima of every arc, and a fit.
        """
        planned, keys = self._highest(best).lasting, []
        for key in self.keys:
            bars, met = self._levels(key)[:, None], self._met.lasting[key]
            tempted = (planned[key] > bars * (1 + _SAMPLING)) & (met <= bars)
            bolder = (met > bars) & (planned[key] <= bars)
            if (tempted.sum(axis=1) - bolder.sum(axis=1)).max(initial=0) >= _TEMPTED:
                keys.append(key)
        if new := [key for key in keys if key not in self._arcs[0]]:
            self._sample(new)
        return keys

    def within(self, caps: Mapping[str, float]) -> Decisions:
        """As ``kept_within``, but quickly, by the arcs' samples.

        A track may pass a cap on a motion for a moment. Its rivals then may too, or the cap would
        gain by ruling out routes that are no worse than the track.
        """
        if not caps:
            return self.decisions
        passed, kept = self.passed(caps), []
        for v, (at, network) in enumerate(
            zip(self.decisions.listed, self.decisions.networks, strict=True)
        ):
            own = {key: max(cap, self._met.passing[key][at]) for key, cap in caps.items()}
            kept.append(None if passed[at] else _nearest_to(own, network, self._arcs[v]))
        return self.decisions.within(kept, {})

    def contenders(self, base: _Tested, keys: Sequence[str]) -> dict[str, _Tested]:
        """Fits with one more cap each: the most promising, and any as good at its prices."""
        with until(0.3):
            caps = {key: base.caps | {key: self._likeliest(base, key)} for key in counted(keys)}

        def gains(prices: Floats) -> dict[str, Floats]:
            without = self._logs(base.caps, prices)
            return {key: self._logs(caps[key], prices) - without for key in keys}

        first, promise = max(gains(base.prices).items(), key=lambda each: each[1].sum())
        if promise.sum() < _STRONG:
            return {}
        leader = self.tested(caps[first])
        again = gains(leader.prices) if keys[1:] else {first: promise}
        alike = _alike(first, again, self.voyages.experts)
        return {key: leader if key == first else self.tested(caps[key]) for key in alike}

    def tested(self, caps: dict[str, float]) -> _Tested:
        """Every fit has the same draws and folds, so that only the caps differ."""
        rng, voyages = np.random.default_rng(self.seed), self._voyages_within(caps)
        fit = logit.fit_logit(voyages.in_ranges(), True, rng)
        folds = evidence.folds_of(voyages, min(self.folds, voyages.n_experts), self.seed)
        logs = by_voyage(evidence.held_out(fit, folds).logs, voyages.experts)
        # A fold's cap is the highest that the others met, and to pass it is a surprise.
        surprises, own = self.passed(caps), folds[voyages.experts]
        for key, cap in caps.items():
            met = np.where(self._met.lasting[key] <= cap, self._met.lasting[key], 0)
            others = np.array([met[own != fold].max() for fold in own])
            surprises = surprises | (met > others * (1 + _SAMPLING))
        weights = fit.at.weights[0] * np.exp(voyages.covariates @ fit.at.effects)
        prices = weights * np.exp(fit.terms.level)[:, None] * fit.voyages.factors
        return _Tested(caps, logs + _log_chances(surprises), prices)

    def _likeliest(self, base: _Tested, key: str) -> float:
        """The highest value met, unless one or two voyages stand clear of a cap that is lower."""
        levels = self._levels(key)
        if len(levels) == 1:
            return float(levels[0])
        heights = [self._height(base.caps | {key: level}, base.prices) for level in levels]
        return float(levels[np.argmax(np.array(heights) > max(heights) - _STRONG)])

    def stated(self, tested: _Tested, key: str, unit: str, gains: Floats, confidence: float) -> Cap:
        """The likelihood is 0 under the highest value met, and falls above it as rivals return.

        For such a parameter the log likelihood ratio is exponential, which gives the upper end.
        """
        cap, decisions = tested.caps[key], self.decisions
        floor = self._height(tested.caps, tested.prices) + np.log(1 - confidence)
        low, high = cap, max(float(each[key].max()) for each in self._arcs)
        high = min(high, _LOOSEST * cap or high)
        if self._height(tested.caps | {key: high}, tested.prices) >= floor:
            high = math.inf
        else:
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                inside = self._height(tested.caps | {key: middle}, tested.prices) >= floor
                low, high = (middle, high) if inside else (low, middle)
        others = {name: value for name, value in tested.caps.items() if name != key}
        best = self.within(others).best_routes(tested.prices.mean(axis=0))
        planned = self._highest(best).lasting[key]
        passed = self.passed({key: cap})
        slack = _SAMPLING * any(each.chart for each in decisions.observations)
        value = _rounded_down(cap) if slack else cap
        return Cap(
            value,
            min(value, cap * (1 - slack)),
            high * (1 + (_PASSING if key in MOTIONS else slack)),
            unit,
            float(np.mean(planned > cap)),
            [decisions.observations[v].name for v in decisions.listed if passed[v]],
            gain_of(gains, self.voyages.experts),
        )

    def _height(self, caps: Mapping[str, float], prices: Floats) -> float:
        return float(self._logs(caps, prices).sum())

    def _logs(self, caps: Mapping[str, float], prices: Floats) -> Floats:
        """The plain logit's log likelihoods, exactly, with each track as one more route."""
        voyages = self._voyages_within(caps)
        loss = (self.voyages.attainable * prices).sum(axis=1)
        loss += voyages.searcher.soft(voyages.index, prices)[0]
        logs = -np.where(voyages.tracked, np.logaddexp(0, loss), loss)
        return np.asarray(logs + _log_chances(self.passed(caps)))

    def _voyages_within(self, caps: Mapping[str, float]) -> Voyages:
        if not caps:
            return self.voyages
        inner = self.within(caps).voyages
        return replace(self.voyages, searcher=inner.searcher, tracked=inner.tracked)

    def _levels(self, key: str) -> Floats:
        """The caps to try, from the highest value met downwards.

        Each takes a sweep of every network, so in a large fleet they lie ever further apart.
        """
        count = int(_CAUGHT_OUT * len(self.voyages)) + 1
        ranks = np.geomspace(1, count, _MOST_LEVELS).round().astype(int)
        levels: Floats = np.sort(self._met.lasting[key])[::-1][np.unique(ranks) - 1]
        # At sea there is always some wind, and some motion.
        return levels[levels > 0] if self.decisions.observations[0].chart else levels

    def passed(self, caps: Mapping[str, float]) -> Bools:
        """The voyages that met more than one of some caps."""
        beyond = [self._met.lasting[key] > cap for key, cap in caps.items()]
        return np.asarray(np.any([np.zeros(len(self.voyages), dtype=bool), *beyond], axis=0))

    @cached_property
    def _met(self) -> _Highest:
        return self._highest([each.route for each in self.decisions.observations])

    def _highest(self, routes: Sequence[Route | Track]) -> _Highest:
        networks = [self.decisions.networks[v] for v in self.voyages.index]
        rows = [_highest_on(*each, self.keys) for each in zip(networks, routes, strict=True)]
        return _Highest(*(dict(zip(self.keys, each, strict=True)) for each in np.array(rows).T))

    @cached_property
    def _arcs(self) -> list[dict[str, Floats]]:
        """For each network, as they were listed, the maxima that have been sampled."""
        return [{} for _ in self.decisions.networks]

    def _sample(self, keys: list[str]) -> None:
        found = side_by_side(partial(arc_maxima, keys=keys), self.decisions.networks)
        for known, more in zip(self._arcs, found, strict=True):
            known |= more


def _borne(gains: Floats, experts: Ints, first: bool) -> bool:
    """Whether a cap is found. It must not rest on one expert, and a further one must be steady."""
    rest = gains.sum() - np.bincount(experts, gains).max()
    return bool(
        gains.sum() > _VERY_STRONG and rest > _STRONG and (first or gain_of(gains, experts).low > 0)
    )


def _alike(leader: str, gains: Mapping[str, Floats], experts: Ints) -> list[str]:
    """With the caps that gain most of what it does, and are not clearly behind it.

    Motions follow from the sea, so one that does no better is not taken for a limit of its own.
    """
    lead = gains[leader]
    return [leader] + [
        key
        for key, gain in gains.items()
        if key not in (leader, *MOTIONS)
        and gain.sum() >= MOST_OF * lead.sum()
        and gain_of(lead - gain, experts).low <= 0
    ]


def _highest_on(network: Network, route: Route | Track, keys: Sequence[str]) -> list[list[float]]:
    voyage, track = voyage_of(network), route if isinstance(route, Track) else route.track
    if voyage is None or track is None:
        assert isinstance(route, Route)
        return [[route.totals[key]] * 2 for key in keys]
    evaluation = evaluate(track, voyage)
    sailed = samples_of(evaluation)
    return [
        [evaluation.totals[key]] * 2 if key in own_maxima(network) else _extremes(sailed, key)
        for key in keys
    ]


def _extremes(sailed: Sailed, key: str) -> list[float]:
    """As in ``_Highest``. The sea and the wind always count as lasting."""
    if key in FIELDS:
        return [float(sailed.peaks[key].value.max())] * 2
    values = sailed.excess(upper_limit(key, sailed.costing.vessel, 0.0))
    ends = np.cumsum(sailed.sample_hours)
    even = np.searchsorted(ends, np.arange(0, ends[-1], _SEA_STATE_H / _STEPS), "right")
    return [float(minimum_filter1d(values[even], steps).max()) for steps in (_STEPS, 1)]


def _rounded_down(cap: float) -> float:
    """To two figures. A maximum at sea is an estimate, and a cap errs safely if it is low."""
    digits = 1 - math.floor(math.log10(cap))
    return round(math.floor(cap * 10.0**digits + 1e-9) / 10.0**digits, digits)


def _log_chances(surprises: Bools) -> Floats:
    """Of each voyage's passing a cap or keeping it, where these few passed one."""
    share = surprises.mean()
    return np.asarray(np.log(np.where(surprises, share, 1 - share)))
