"""The weights of each group and each expert, and the covariates' effects, as users get them."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Ints
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.model import Parameters
from seaweigh.inverse.rates import Rates, rates_from
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.uncertainty import Spans, interval, spans_of
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.study.calibration.fuel_error import FuelError
from seaweigh.weighting.effects import Effect
from seaweigh.weighting.weights import Weights, draws_of


@dataclass(frozen=True)
class MasterGroup:
    """Experts with like weights, or a latent class: one of ``InverseWeights.master_groups_``.

    Parameters
    ----------
    members : list of int
        The places, in the list that was fitted, of the voyages that are likeliest to be its.
    names : list of str
        Those voyages' names.
    weights : Weights
        Those of its median expert, on the scales of them all.
    size : float, default 1
        Its estimated part of the population of experts.
    rates : dict of str to float, optional
        As ``InverseWeights.rates_``. One is infinite if the group gives the base no price.
    rate_intervals, share_intervals : dict of str to (float, float), optional
        As those of ``InverseWeights``; None without draws.
    """

    members: list[int]
    names: list[str]
    weights: Weights
    size: float = 1.0
    rates: dict[str, float] = field(default_factory=dict)
    rate_intervals: Spans | None = None
    share_intervals: Spans | None = None


@dataclass(frozen=True)
class Expert:
    """One expert's own prices: one of ``InverseWeights.experts_``.

    They rest on that expert's routes, and lean on the population where those say little.

    Parameters
    ----------
    members : list of int
        The places of the expert's voyages, in the list that was fitted.
    weights : Weights
        At the same covariates as ``InverseWeights.weights_``, so that experts compare.
    rates : dict of str to float
        As ``InverseWeights.rates_``.
    rate_intervals : dict of str to (float, float)
        As ``InverseWeights.rate_intervals_``.
    memberships : list of float
        The chance of being in each of ``master_groups_``; empty if there are none.
    """

    members: list[int]
    weights: Weights
    rates: dict[str, float]
    rate_intervals: Spans
    memberships: list[float]

    @property
    def group(self) -> int | None:
        """The place in ``master_groups_`` of the likeliest group, if there are groups."""
        return int(np.argmax(self.memberships)) if self.memberships else None


@dataclass(frozen=True)
class Kinds:
    """States a solution's parts like its overall ``rates``. ``resamples`` of 0 gives no draws."""

    solution: Solution
    decisions: Decisions
    rates: Rates
    fuel_error: FuelError
    confidence: float
    resamples: int
    rng: np.random.Generator
    limits: dict[str, float]

    def weights(
        self, shares: Floats, effects: dict[str, Effect], draws: Floats | None = None
    ) -> Weights:
        """With the criteria as they were listed. ``draws`` are rows of shares."""
        voyages = self.solution.voyages
        drawn = {} if draws is None else draws_of(voyages.names, draws / voyages.scales)
        named = dict(zip(self.solution.scales, shares.tolist(), strict=True))
        listed = {name: named[name] for name in self.decisions.criteria}
        method = f"inverse optimisation ({self.solution.estimator})"
        return Weights(
            listed,
            self.solution.scales,
            effects=effects,
            limits=self.limits,
            draws=drawn,
            method=method,
        )

    def as_listed(self, by_name: Spans) -> Spans:
        """In the order in which the criteria were listed."""
        return {name: by_name[name] for name in self.decisions.criteria if name in by_name}

    def split(self, rates: Rates) -> tuple[dict[str, float], Spans]:
        """The rates, and their intervals with the fuel curve's error."""
        of = self.fuel_error.widened(rates).of
        spans = self.as_listed({name: (low, high) for name, (_, low, high) in of.items()})
        return {name: of[name][0] for name in spans}, spans

    @cached_property
    def effects(self) -> dict[str, Effect]:
        """Those of the covariates on the exchange rates."""
        population = self.solution.population
        if population is None:
            return {}
        slopes = self._on_rates(population.fit.at.effects)
        return self.decisions.coding.effects(slopes, self._moved)

    def effect_table(self) -> tuple[dict[str, dict[str, float]], dict[str, Spans] | None]:
        """By the model's column and the criterion: the slope of the log rate, and its interval."""
        population, coding = self.solution.population, self.decisions.coding
        if population is None or not coding.labels:
            return {}, {}

        def by_name(values: Floats) -> dict[str, list[tuple[str, float]]]:
            rows = zip(coding.labels, (values / coding.deviations[:, None]).tolist(), strict=True)
            return {label: list(zip(self._moved, row, strict=True)) for label, row in rows}

        found = by_name(self._on_rates(population.fit.at.effects))
        effects = {label: dict(row) for label, row in found.items()}
        if self._draws is None:
            return effects, None
        low, high = map(by_name, interval(self._on_rates(self._draws.effects), self.confidence))
        return effects, {
            label: {
                k: (least, most) for (k, least), (_, most) in zip(row, high[label], strict=True)
            }
            for label, row in low.items()
        }

    def groups(self) -> list[MasterGroup]:
        """The largest first; none if there is only one."""
        solution, population, decisions = self.solution, self.solution.population, self.decisions
        if population is None or len(population.shares) < 2:
            return []
        shares = solution.adjusted(population.shares)
        draws = shares[None]
        if self._draws is not None:
            draws = solution.adjusted(population.stated(self._draws.shares), self.rng)
        low, high = interval(draws, self.confidence)
        every = rates_from(solution, self.rates.base, shares, draws, self.confidence)
        likeliest = population.fit.terms.memberships.argmax(axis=0)[decisions.voyages.experts]
        groups, sure = [], self._draws is not None
        for g in self._by_size:
            members = np.flatnonzero(likeliest[decisions.listed] == g).tolist()
            rates, spans = self.split(every[g])
            groups.append(
                MasterGroup(
                    members,
                    [decisions.observations[decisions.listed[v]].name for v in members],
                    self.weights(shares[g], self.effects, draws[:, g] if sure else None),
                    float(population.sizes[g]),
                    rates,
                    spans if sure else None,
                    self.as_listed(spans_of(solution, shares[g], low[g], high[g]))
                    if sure
                    else None,
                )
            )
        return groups

    def experts(self) -> dict[Hashable, Expert]:
        """By label, as they were listed. Where the model has all alike, each has the estimate."""
        solution, population, decisions = self.solution, self.solution.population, self.decisions
        members: dict[Hashable, list[int]] = {}
        for v, label in enumerate(decisions.experts):
            members.setdefault(label, []).append(v)
        common = Expert(
            [], self.weights(solution.shares, self.effects), *self.split(self.rates), []
        )
        if population is None or population.uniform or len(members) == 1:
            return {label: replace(common, members=own) for label, own in members.items()}
        draws = population.own_shares(self._draws is not None, self.rng)
        shares = solution.adjusted(as_shares(np.median(draws, axis=0).round(6) + 1e-300))
        draws = solution.adjusted(draws, self.rng)
        rates = rates_from(solution, self.rates.base, shares, draws, self.confidence)
        chances = population.fit.terms.memberships[self._by_size].T
        numbers, experts = decisions.voyages.experts[decisions.listed], {}
        for label, own in members.items():
            e = numbers[own[0]]
            groups = chances[e].tolist() if chances.shape[1] > 1 else []
            weights = self.weights(shares[e], self.effects)
            experts[label] = Expert(own, weights, *self.split(rates[e]), groups)
        return experts

    @cached_property
    def _draws(self) -> Parameters | None:
        population = self.solution.population
        if population and self.resamples and self.solution.draws is not None:
            return population.draws(self.resamples, self.rng)
        return None

    @property
    def _by_size(self) -> Ints:
        assert self.solution.population is not None
        return np.argsort(-self.solution.population.sizes, kind="stable")

    @property
    def _moved(self) -> list[str]:
        """The criteria whose rates the routes bear on."""
        apart = {self.rates.base, *self.solution.idle}
        return [name for name in self.decisions.criteria if name not in apart]

    def _on_rates(self, effects: Floats) -> Floats:
        """From effects on the log weights, which the logit's scale is part of."""
        at = self.solution.voyages.names.index
        return np.asarray(
            effects[..., list(map(at, self._moved))] - effects[..., [at(self.rates.base)]]
        )
