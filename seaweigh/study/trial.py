"""How many voyages a question needs: calibrations on generated masters, held against the truth."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from seaweigh.criteria import FUEL, TIME
from seaweigh.errors import InputError, NoRouteError, checked_number, unknown_name
from seaweigh.geo.times import iso_time
from seaweigh.lattice.expansion import Progress
from seaweigh.models.pricing import default_scales
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario, windows_of
from seaweigh.study.calibration.estimator import InverseWeights
from seaweigh.study.fleet import Built, build_networks
from seaweigh.study.masters.experts import Imperfections, generate_experts
from seaweigh.study.precision import Trial, score_of
from seaweigh.study.study import Study, weighed_in
from seaweigh.study.trial_voyages import Trade, draw_voyages, separate_voyages, trades_of
from seaweigh.weighting.weights import Weights, checked_amounts

# Exact masters on the analyst's own lattice would promise far too much.
_USUAL_MASTERS = {"weight_noise": 0.2, "sample_h": 1.0}
# With fewer, a calibration gives no intervals.
_FEWEST_VOYAGES = 5
_DRAWS_A_VOYAGE = 4
# Roughly the work of fitting a voyage, over that of building its network. It paces the progress.
_FIT_STEPS = 2


def run_trial(
    source: Study | Scenario,
    prices: Weights | Mapping[str, float] | None = None,
    *,
    voyages: Sequence[int] = (12, 24, 48),
    precision: float = 0.3,
    repeats: int = 5,
    criteria: Sequence[str] | None = None,
    random_state: int | None = 0,
    cache: bool = True,
    jobs: int | None = None,
    progress: Progress | None = None,
    **masters: Any,
) -> Trial:
    """Estimate how many voyages a calibration needs, by trying it on generated masters.

    Each repeat draws new voyages, generates their masters, and fits the default ``InverseWeights``
    to the first so many. The figures are estimates, and hold only for masters like those asked for.

    Parameters
    ----------
    source : Study or Scenario
        Gives the ships, the weather and the voyages' ends. One track is enough. Departures are
        spread over the dates that the weather covers.
    prices : Weights or dict of str to float, optional
        The masters' true prices, as assumed. By default a scenario's own; a study has none.
    voyages : list of int, default (12, 24, 48)
        The numbers of voyages to try, each 5 or more.
    precision : float, default 0.3
        How near each exchange rate must be known, as a fraction of it.
    repeats : int, default 5
        The calibrations for each number of voyages.
    criteria : list of str, optional
        Those that the analyst weighs; by default the study's, or else those that are priced.
    random_state : int or None, default 0
        The seed.
    cache : bool, default True
        Whether to use the user's cache of networks.
    jobs : int, optional
        The number of processes that build networks, as in ``build_networks``.
    progress : callable, optional
        Called as ``progress(done, total)`` as the work goes on.
    **masters : dict
        Keywords of ``generate_experts``. By default ``weight_noise=0.2`` and ``sample_h=1``.

    Returns
    -------
    Trial
        The ``scores`` for each number of voyages, and the ``answer``.

    Raises
    ------
    InputError
        If an argument is wrong, or under two of the weighed criteria have a price.
    NoRouteError
        If most of the voyages that are drawn have no route.

    Examples
    --------
    >>> import seaweigh as sw
    >>> keys = {"vessel": sw.MotorShip.preset("s175"), "lattice": sw.Lattice(stages=3, lanes=3)}
    >>> voyage = sw.Scenario(start=(0, -28), end=(0, -22), depart="2025-01-06T00:00Z", **keys)
    >>> trial = run_trial(voyage, {"time": 2, "fuel": 1}, voyages=[6], repeats=1, cache=False)
    >>> trial.scores[0].rates["time"].error < 0.3
    True
    """
    sizes = _checked_sizes(voyages, repeats, precision)
    known = [each.name for each in fields(Imperfections)]
    for key in masters:
        if key not in known:
            raise InputError(unknown_name("keyword", key, known))
    masters = _USUAL_MASTERS | masters
    kinds = Imperfections(**masters)
    prices = _assumed(source, prices)
    # Shares with no scales stand in for prices until there are networks to measure scales on.
    shares = prices.shares if isinstance(prices, Weights) and not prices.scales else None
    if shares and kinds.second_prices is not None:
        raise InputError(
            "second_prices cannot be set beside shares that have no scales; give prices for the "
            "first group too"
        )
    typical = _typical(kinds, shares or prices)
    names = _weighed(source, criteria, typical)
    trades, warnings = trades_of(source, [*names, *typical])

    steps, done = repeats * (sizes[-1] + _FIT_STEPS * sum(sizes)), 0

    def advance(by: int) -> None:
        nonlocal done
        done += by
        if progress:
            progress(min(done, steps), steps)

    build = partial(build_networks, cache=cache, jobs=jobs, progress=lambda *_: advance(1))
    models: dict[int, list[InverseWeights]] = {size: [] for size in sizes}
    scales: dict[str, float] = {}
    fallbacks, closed = Counter[str](), 0
    for rng in np.random.default_rng(random_state).spawn(repeats):
        networks, failed = _sailable(trades, sizes[-1], build, rng)
        if not scales:  # one set for all the fits, or their shares would not compare
            scales = default_scales(networks, list(typical)) | default_scales(networks, names)
            scales |= source.scales or {}
            prices = Weights(shares, scales) if shares else prices
        seed = int(rng.integers(2**31))
        experts = generate_experts(networks, prices, random_state=seed, **masters)
        fallbacks.update(each for told in experts.fallbacks.values() for each in told)
        closed += failed
        for size in sizes:
            model = InverseWeights(
                names, scales={name: scales[name] for name in names}, n_groups=1, folds=0
            )
            models[size].append(model.fit(networks[:size], experts.routes[:size]))
            advance(_FIT_STEPS * size)

    typical = _typical(kinds, prices)
    truth = Weights.from_prices({name: typical.get(name, 0.0) for name in names}, scales)
    base = FUEL if truth.shares.get(FUEL) else next(name for name in names if truth.shares[name])
    drawn, dates = repeats * sizes[-1], np.vstack([each.departures for each in trades])
    warnings += [f"{n} of {drawn} masters {what}." for what, n in fallbacks.items()]
    if TIME in names and not any(np.less(*windows_of(each.scenario).arrival) for each in trades):
        warnings.append("Every arrival is fixed, so no number of voyages can tell time's price.")
    if closed:
        warnings.append(f"{closed} of {drawn + closed} voyages had no route, and were drawn again.")
    if source.weather.fields and (room := separate_voyages(trades)) < sizes[-1] / 2:
        warnings.append(
            f"The weather lasts for about {room} of these voyages end to end, so many meet the "
            "same storms. Give weather for the whole season that the tracks will come from."
        )
    return Trial(
        truth,
        base,
        precision,
        repeats,
        [score_of(size, models[size], truth, base, precision) for size in sizes],
        masters,
        (iso_time(dates.min()), iso_time(dates.max())),
        [*warnings, *source.weather.warnings],
    )


def _checked_sizes(voyages: Sequence[int], repeats: int, precision: float) -> list[int]:
    sizes = list(voyages) if isinstance(voyages, Iterable) else [voyages]
    if not sizes or not all(isinstance(n, Integral) and n >= _FEWEST_VOYAGES for n in sizes):
        raise InputError(
            f"voyages is {voyages!r}; give whole numbers, each {_FEWEST_VOYAGES} or more, such as "
            "12, 24 and 48"
        )
    if not isinstance(repeats, Integral) or repeats < 1:
        raise InputError(f"repeats is {repeats!r}; give a whole number, 1 or more")
    if checked_number("precision", precision) > 1:
        raise InputError(
            f"precision is {precision:g}; give a fraction up to 1, such as 0.2 for 20%"
        )
    return sorted(set(map(int, sizes)))


def _assumed(
    source: Study | Scenario, prices: Weights | Mapping[str, float] | None
) -> Weights | Mapping[str, float]:
    if not isinstance(source, Study | Scenario):
        raise InputError("give a Study or a Scenario, as from load_study or load_scenario")
    if prices is not None:
        return prices if isinstance(prices, Weights) else checked_amounts(prices, "price")
    if isinstance(source, Study):
        raise InputError(
            "a study has no prices for its generated masters; assume some, as with "
            "--prices time=2.2,fuel=1 or --weights weights.toml"
        )
    if source.weights is None or set(source.weights) <= set(source.scales or ()):
        return source.resolve_prices()
    return Weights(source.weights)


def _typical(kinds: Imperfections, prices: Weights | Mapping[str, float]) -> dict[str, float]:
    """The prices that count as true: of two groups, the geometric mean over the voyages."""
    (first, second), part = kinds.group_prices(prices), kinds.second_group
    return {name: first[name] ** (1 - part) * second[name] ** part for name in first}


def _weighed(
    source: Study | Scenario, criteria: Sequence[str] | None, prices: Mapping[str, float]
) -> list[str]:
    if isinstance(criteria, str):
        raise InputError(f"criteria is {criteria!r}; give a list, such as ['time', 'fuel']")
    names = list(
        dict.fromkeys(criteria or (weighed_in(source) if isinstance(source, Study) else prices))
    )
    if sum(prices.get(name, 0) > 0 for name in names) < 2:
        raise InputError(
            f"the criteria to weigh are {', '.join(names)}, and the masters price "
            f"{', '.join(name for name in prices if prices[name]) or 'none in both groups'}; a "
            "rate needs two that are both weighed and priced"
        )
    return names


def _sailable(
    trades: Sequence[Trade],
    wanted: int,
    build: Callable[[list[Scenario]], list[Built]],
    rng: np.random.Generator,
) -> tuple[list[Network], int]:
    """So many voyages' networks, and the number drawn besides that nobody could have sailed."""
    networks: list[Network] = []
    errors: list[InputError | NoRouteError] = []
    while len(networks) < wanted:
        for built in build(draw_voyages(trades, wanted - len(networks), rng)):
            if isinstance(built, Network):
                networks.append(built)
            else:
                errors.append(built)
        wrong = not networks and all(isinstance(error, InputError) for error in errors)
        if wrong or len(errors) > (_DRAWS_A_VOYAGE - 1) * wanted:
            raise errors[0]
    return networks, len(errors)
