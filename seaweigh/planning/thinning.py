"""Thinning a track: fewer waypoints at no more cost, after Wu et al. (2013), section 3.2."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seaweigh.costing.compliance import Planned, broken_limits, in_open_water
from seaweigh.costing.dense_log import DenseLog
from seaweigh.costing.evaluation import Evaluation, evaluate, samples_of
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError, unknown_name
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.positions import parse_position
from seaweigh.lattice.chart import voyage_of
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.tracks.track import Track

_LONGEST_SKIP = 40
_ROUNDING = 1e-9


def thin_track(
    track: Track | Route,
    network: Network,
    prices: Mapping[str, float] | None = None,
    *,
    at_most: Mapping[str, float] | None = None,
    at_least: Mapping[str, float] | None = None,
) -> Track:
    """Drop the waypoints that a direct leg can replace at no more cost, and within every limit.

    From each waypoint that is kept, the farthest such leg is taken, up to 40 waypoints on. Those
    kept keep their times; via points, waits and the corners of canals and rivers are always kept.
    A new leg keeps the limits and the engine's range on a dense log of itself. The result is not
    proved to have the fewest waypoints.

    Parameters
    ----------
    track : Track or Route
        What to thin. A breach that it has already may remain, but none is added.
    network : Network
        One that a scenario built, which brings the vessel, the weather and the limits.
    prices : mapping of str to float, optional
        The cost of one unit of each criterion. A ``Route`` brings its own; a ``Track`` needs them.
    at_most, at_least : mapping of str to float, optional
        Bounds on the totals, in each criterion's unit, that every short cut must keep.

    Returns
    -------
    Track
        The waypoints that are kept.

    Raises
    ------
    InputError
        If the network is a plain graph or from a file, there are no prices, a criterion is
        unknown, or the weather does not cover the track.

    References
    ----------
    Wu, Wen, Wu, Zhang and Xiao (2013), "Safe-Economical Route Model of a Ship to Avoid Tropical
    Cyclones Using Dynamic Forecast Environment", section 3.2.

    Examples
    --------
    >>> import seaweigh as sw
    >>> scenario = sw.Scenario(
    ...     start=(45, -30),
    ...     end=(45, -25),
    ...     depart="2023-03-12T06:00Z",
    ...     vessel=sw.MotorShip.preset("s175"),
    ...     prices={"time": 2.2, "fuel": 1},
    ...     lattice=sw.Lattice(stages=3, lanes=3),
    ... )
    >>> times = ["2023-03-12T06:00Z", "2023-03-12T12:00Z", "2023-03-12T18:00Z"]
    >>> dogleg = sw.Track(times, [45, 45.5, 45], [-30, -27.5, -25])
    >>> sw.thin_track(dogleg, scenario.build_network(), {"fuel": 1})
    Track(2 points, 2023-03-12T06:00:00Z to 2023-03-12T18:00:00Z)
    """
    if isinstance(track, Route):
        prices = track.prices if prices is None else prices
    given = track.track if isinstance(track, Route) else track
    voyage = voyage_of(network)
    if given is None or voyage is None:
        raise InputError(
            "thinning needs the ship and weather; give a network that a scenario built"
        )
    if not prices:
        raise InputError("thinning needs prices, such as {'time': 2.2, 'fuel': 1}")
    best = evaluate(given, voyage)
    at_most, at_least = at_most or {}, at_least or {}
    if unknown := {*prices, *at_most, *at_least} - set(best.totals):
        raise InputError(unknown_name("criterion", unknown.pop(), best.totals))

    def cost(evaluation: Evaluation) -> float:
        return sum(price * evaluation.totals[name] for name, price in prices.items())

    points = given.points
    pinned = {len(given) - 1}
    for via in voyage.via:
        place = np.broadcast_to(np.array(parse_position(via)), points.shape)
        pinned.add(int(np.argmin(distance_nmi(points, place))))
    for wait in np.flatnonzero((points[1:] == points[:-1]).all(axis=1)).tolist():
        pinned |= {wait, wait + 1}

    ceiling, breaches = cost(best) * (1 + _ROUNDING), set(best.breaches)
    costing = Voyage.sailed_by(given, voyage.vessel, voyage).costing
    kept = [0]
    while kept[-1] < len(given) - 1:
        here = kept[-1]
        farthest = min(here + _LONGEST_SKIP, *(pin for pin in pinned if pin > here))
        for there in range(farthest, here + 1, -1):
            if not in_open_water(
                costing, points[[here]], points[[there]], points[here : there + 1]
            )[0]:
                continue
            try:
                trial = evaluate(given.part([*kept, *range(there, len(given))]), voyage)
            except InputError:  # the short cut leaves the weather
                continue
            if (
                breaches.issuperset(trial.breaches)
                and cost(trial) <= min(ceiling, cost(best) * (1 + _ROUNDING))
                and all(trial.totals[name] <= bound for name, bound in at_most.items())
                and all(trial.totals[name] >= bound for name, bound in at_least.items())
                and _holds(trial, len(kept) - 1)
            ):
                best = trial
                kept.append(there)
                break
        else:
            kept.append(here + 1)
    return given.part(kept)


def _holds(trial: Evaluation, leg: int) -> bool:
    """Whether a new leg would do as an arc, and holds on its dense log."""
    sailed = samples_of(trial)
    # An evaluation forgives the engine a little, for rounded tracks; a plan must not.
    if not broken_limits(sailed, Planned(())).kept[leg]:
        return False
    log = DenseLog.of(sailed.costing, sailed.legs.take(np.array([leg])))
    return not (log.may_break().any() or log.out_of_range().any())
