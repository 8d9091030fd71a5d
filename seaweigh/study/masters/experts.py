"""Generated experts, with each kind of imperfection that real ones have."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.logs import positions_at
from seaweigh.costing.voyage import Voyage
from seaweigh.criteria import FUEL
from seaweigh.errors import InputError, checked_number
from seaweigh.geo.geodesy import NMI_M, travel
from seaweigh.geo.times import HOUR, to_datetime
from seaweigh.lattice.chart import voyage_of
from seaweigh.models.best import best_route
from seaweigh.models.pricing import default_scales
from seaweigh.models.search import cheapest_path
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.study.masters.expert_voyages import Master
from seaweigh.tracks.track import Track
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.weather.forecast_error import ForecastError
from seaweigh.weighting.weights import Weights, checked_amounts


@dataclass(frozen=True)
class Experts:
    """A generated route on each network, and the prices behind it.

    ``strangers``, ``second_group`` and ``shortest_way`` list the places of such voyages.
    ``fallbacks`` says, by place, what a master did who found no route in the way that he plans.
    """

    routes: list[Route | Track]
    prices: list[dict[str, float]]
    strangers: list[int]
    second_group: list[int] = field(default_factory=list)
    shortest_way: list[int] = field(default_factory=list)
    fallbacks: dict[int, list[str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Imperfections:
    """The keywords of ``generate_experts`` that say what its experts are like, checked."""

    weight_noise: float = 0.0
    cost_noise: float = 0.0
    strangers: float = 0.0
    finer: float | None = None
    sample_h: float | None = None
    position_noise_m: float = 0.0
    forecast_error: float = 0.0
    steady: bool = False
    setting_noise: float = 0.0
    schedule: float | None = None
    second_prices: Weights | Mapping[str, float] | None = None
    second_group: float = 0.5
    shortest_way: float = 0.0
    fuel_factor: float = 1.0

    def __post_init__(self) -> None:
        noises = ("weight_noise", "cost_noise", "position_noise_m", "setting_noise")
        for key in (*noises, "forecast_error"):
            checked_number(key, getattr(self, key), above=False)
        for key in ("strangers", "second_group", "shortest_way"):
            if checked_number(key, getattr(self, key), above=False) > 1:
                raise InputError(f"{key} is {getattr(self, key)}; give a fraction from 0 to 1")
        checked_number("fuel_factor", self.fuel_factor)
        if self.finer is not None:
            checked_number("finer", self.finer, 1.0)
        if self.sample_h is not None:
            checked_number("sample_h", self.sample_h, 1 / HOUR, above=False)
        if self.schedule is not None and checked_number("schedule", self.schedule) > 2:
            raise InputError(
                f"schedule is {self.schedule}; give her setting over the best one, such as 0.88"
            )
        if self.steady not in (True, False):
            raise InputError(
                f"steady is {self.steady!r}; give True or False, and any scatter as setting_noise"
            )
        if self.second_prices is None and self.second_group not in (0, Imperfections.second_group):
            raise InputError("second_group needs second_prices, such as {'time': 1}")

    @property
    def off_best(self) -> bool:
        """Whether her one setting is other than the best."""
        return self.schedule is not None or self.setting_noise > 0

    @property
    def at_sea(self) -> list[str]:
        """The keywords in use that give tracks, and so need a ship and her weather."""
        keys = ["finer", "sample_h", "position_noise_m", "forecast_error", "steady"]
        keys += ["setting_noise", "schedule", "shortest_way"]
        return [key for key in keys if getattr(self, key)]

    def group_prices(self, prices: Weights | Mapping[str, float]) -> list[dict[str, float]]:
        """The prices of the first group and of the second, under the same names."""
        first = checked_amounts(prices.prices if isinstance(prices, Weights) else prices, "price")
        other = self.second_prices
        if other is None:
            return [first, first]
        if isinstance(other, Weights):  # in a currency of their own, so none is carried over
            other = dict.fromkeys(first, 0.0) | other.prices
        if not isinstance(other, Mapping):
            raise InputError("give second_prices by name, as in {'time': 1}")
        second = checked_amounts({**first, **other}, "price")
        return [dict.fromkeys(second, 0.0) | first, second]


def generate_experts(
    networks: Sequence[Network],
    prices: Weights | Mapping[str, float],
    *,
    weight_noise: float = 0.0,
    cost_noise: float = 0.0,
    strangers: float = 0.0,
    finer: float | None = None,
    sample_h: float | None = None,
    position_noise_m: float = 0.0,
    forecast_error: float = 0.0,
    steady: bool = False,
    setting_noise: float = 0.0,
    schedule: float | None = None,
    second_prices: Weights | Mapping[str, float] | None = None,
    second_group: float = 0.5,
    shortest_way: float = 0.0,
    fuel_factor: float = 1.0,
    random_state: int | None = 0,
) -> Experts:
    """Generate the routes of experts who hold known prices, and are as imperfect as you say.

    The imperfections combine freely. Those of prices, costs and fuel suit any network. The others
    give tracks in place of routes, and need networks built from scenarios. See docs/trials.md.

    Parameters
    ----------
    networks : list of Network
        One for each voyage.
    prices : Weights or dict of str to float
        The experts' cost per raw unit of each criterion.
    weight_noise : float, default 0
        On each voyage, each price is multiplied by exp(N(0, this²)).
    cost_noise : float, default 0
        So is each criterion's cost on each arc, as the expert sees it.
    strangers : float, default 0
        The fraction of the voyages that are outliers, sailed with shares drawn at random.
    finer : float, optional
        The expert plans on a lattice with this many times the stages and lanes, which then fall
        between the network's.
    sample_h : float, optional
        The hours between logged fixes; by default there is one at each waypoint.
    position_noise_m : float, default 0
        The standard deviation of a fix north and east, in metres.
    forecast_error : float, default 0
        The master plans on a generated forecast, and sails its waypoints at its engine settings in
        the weather that came. At 1, each day of lead up to five adds 40 nmi on each axis and 4% of
        the wind to the error's standard deviation; those sizes are assumed. If the forecast leaves
        no route he gets one with half the error, and then the weather that came.
    steady : bool, default False
        One engine setting holds for each voyage: the mean of the best route's. If that leaves no
        route, he holds it along the waypoints of a plan with free speeds.
    setting_noise : float, default 0
        On each voyage, that setting is multiplied by exp(N(0, this²)). It implies ``steady``.
    schedule : float, optional
        A schedule holds her at this multiple of that setting, within the engine's range. It
        implies ``steady``.
    second_prices : Weights or dict of str to float, optional
        The prices of a second group. Those that a dict leaves out are the first group's.
    second_group : float, default 0.5
        The fraction of the voyages in that group, if there is one.
    shortest_way : float, default 0
        The fraction of the voyages that take the shortest way by sea at one setting, whatever the
        weather and its limits.
    fuel_factor : float, default 1
        The real ship burns this multiple of her model's fuel. ``prices`` are for what she burns.
    random_state : int or None, default 0
        The seed.

    Returns
    -------
    Experts
        The ``routes`` and the ``prices`` behind each; the places of the voyages in ``strangers``,
        ``second_group`` and ``shortest_way``; and in ``fallbacks``, by place, what each master did
        who found no route at first.

    Raises
    ------
    InputError
        If an argument is out of range, tracks are asked of a plain graph, or a setting is asked of
        a vessel that has no choice of one.
    NoRouteError
        If a ``finer`` lattice has no route.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> generate_experts([Network.from_arcs(arcs, 0, 1)], {"time": 2, "fuel": 1}).routes[0].arcs
    [1]
    """
    if isinstance(networks, Network) or not len(networks):
        raise InputError("give a list of networks, one for each voyage")
    kinds = Imperfections(
        weight_noise=weight_noise,
        cost_noise=cost_noise,
        strangers=strangers,
        finer=finer,
        sample_h=sample_h,
        position_noise_m=position_noise_m,
        forecast_error=forecast_error,
        steady=steady,
        setting_noise=setting_noise,
        schedule=schedule,
        second_prices=second_prices,
        second_group=second_group,
        shortest_way=shortest_way,
        fuel_factor=fuel_factor,
    )
    first, second = kinds.group_prices(prices)
    voyages = list(map(voyage_of, networks))
    _check_networks(networks, voyages, kinds)

    rng, count = np.random.default_rng(random_state), len(networks)
    # Streams of their own, so that adding one imperfection leaves the others' draws as they were.
    grouping, blind, *at_sea = rng.spawn(2 + count)
    experts = Experts(
        routes=[],
        prices=[],
        strangers=_some(count, strangers, rng),
        second_group=[] if second_prices is None else _some(count, second_group, grouping),
        shortest_way=_some(count, shortest_way, blind),
    )
    scales = np.array(list(default_scales(networks, list(first)).values())) if strangers else 1.0
    for number, (network, voyage) in enumerate(zip(networks, voyages, strict=True)):
        held = second if number in experts.second_group else first
        vector = np.array(list(held.values())) * rng.lognormal(0, weight_noise, len(held))
        if number in experts.strangers:
            vector = rng.dirichlet(np.ones(len(held))) / scales
        experts.prices.append(dict(zip(held, vector.tolist(), strict=True)))
        paid = _on_the_model(voyage, experts.prices[-1], fuel_factor)
        choose = partial(_choose, prices=paid, noise=cost_noise, rng=rng)
        if not (kinds.at_sea and voyage):
            experts.routes.append(choose(network))
            continue

        factor = (schedule or 1.0) * at_sea[number].lognormal(0, setting_noise)
        error = ForecastError.drawn(forecast_error, at_sea[number]) if forecast_error else None
        master = Master(voyage, network, choose, finer, error)
        if number in experts.shortest_way:
            track = master.sail_shortest(master.best_load(best_route(network, paid), factor))
        elif steady or kinds.off_best:
            track = master.sail_steadily(master.best_load(best_route(network, paid), factor))
        else:
            track = master.sail_freely()
        if master.fallbacks:
            experts.fallbacks[number] = master.fallbacks
        name = f"generated voyage {number + 1}"
        experts.routes.append(_log(track, sample_h, position_noise_m, name, rng))
    return experts


def _check_networks(
    networks: Sequence[Network], voyages: Sequence[Voyage | None], kinds: Imperfections
) -> None:
    for network, voyage in zip(networks, voyages, strict=True):
        if kinds.at_sea and not voyage:
            raise InputError(f"{kinds.at_sea[0]} needs networks built from scenarios")
        if kinds.off_best and voyage and voyage.vessel.drive.fixed:
            raise InputError(
                f"{voyage.vessel.name} has no choice of engine setting; leave out schedule and "
                "setting_noise"
            )
        if kinds.fuel_factor != 1 and FUEL not in network.names:
            raise InputError(f"fuel_factor needs a criterion named {FUEL}; leave it out")


def _some(count: int, fraction: float, rng: np.random.Generator) -> list[int]:
    return sorted(rng.permutation(count)[: round(fraction * count)].tolist())


def _on_the_model(
    voyage: Voyage | None, prices: dict[str, float], factor: float
) -> dict[str, float]:
    """Prices on the model's totals that give the cost to a ship which burns ``factor`` as much."""
    if factor == 1:
        return prices
    # What grows with fuel, and the dollars that a unit of each adds to money.
    usd = {FUEL: 0.0, "co2": 0.0}
    if voyage:
        usd |= {zone.name: zone.usd for zone in voyage.zones if zone.charge in usd}
        if isinstance(voyage.vessel, MotorShip):
            usd[FUEL] = voyage.vessel.particulars.fuel_usd_t
    money = prices.get("money", 0.0)
    return prices | {
        name: factor * prices.get(name, 0.0) + (factor - 1) * money * dollars
        for name, dollars in usd.items()
        if name in prices or money * dollars
    }


def _choose(
    network: Network, prices: dict[str, float], noise: float, rng: np.random.Generator
) -> Route:
    if not noise:
        return best_route(network, prices)
    seen = replace(network, costs=network.costs * rng.lognormal(0, noise, network.costs.shape))
    return network.route(arcs=cheapest_path(seen, network.price_vector(prices)), prices=prices)


def _log(
    track: Track, sample_h: float | None, noise_m: float, name: str, rng: np.random.Generator
) -> Track:
    seconds, points = track.seconds, track.points
    if sample_h is not None:
        step = sample_h * HOUR
        inner = np.arange(seconds[0], seconds[-1] - step / 2, step).round()
        times: Floats = np.unique([seconds[0], *inner, seconds[-1]])
        seconds, points = times, positions_at(seconds, points, times)
    if noise_m:
        nmi = rng.rayleigh(noise_m / NMI_M, len(points))
        points = travel(points, rng.uniform(0, 360, len(points)), nmi)
    return Track(map(to_datetime, seconds), *points.T, name=name)
