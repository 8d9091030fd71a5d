"""Evaluation of a given track: its totals by criterion, its breaches of limits, and warnings.

The legs are costed by ``leg_costs``, as a network's arcs are, so a track and a route compare.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats
from seaweigh.costing.alerts import about_ice, about_money, beyond_range, heavy_weather, with_hours
from seaweigh.costing.breaches import (
    Breach,
    Record,
    groundings,
    ice_breaches,
    limit_breaches,
    passage_breaches,
    shape_breaches,
    traffic_breaches,
    window_breaches,
)
from seaweigh.costing.checks import Check, checks_of, headline
from seaweigh.costing.compliance import ONE_RUN, Logged
from seaweigh.costing.costing import FIELDS, Costing
from seaweigh.costing.dense_log import DenseLog, varies
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.sounded import Sounded
from seaweigh.costing.spread import Spread, spread_of
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.errors import Alert, InputError, Remark, alerts_first, located
from seaweigh.files.notebook import table_html
from seaweigh.geo.channels import channels
from seaweigh.geo.gates import gate_near
from seaweigh.geo.geodesy import course_deg, distance_nmi
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR, short_time
from seaweigh.sea.causes import ENGINE_MAX, ENGINE_MIN, LIMIT_PROBABILITY
from seaweigh.sea.harbours import Harbours
from seaweigh.sea.obstacles import Shoals
from seaweigh.sea.pilotage import Pilotage, in_pilot_waters
from seaweigh.tracks.track import Track
from seaweigh.vessel.state import STATIONARY_KN
from seaweigh.weather.weather import BORROWED, GUESSED_FROM_WIND, GUESSED_PERIOD, WIND_SEA, Sampler

EXTRAPOLATED = "Outside the engine's range, the fuel curve is extrapolated."
DEPTH_UNCHECKED = Alert(
    "There is no depth file, so her clearance under the keel is not checked. Add "
    'depth = "gebco.nc"; "seaweigh weather --for" gives the box to ask for.'
)
_REMEDY = "Refining mends that where it can; otherwise plan with a slightly stricter limit."

# She is told of passing inside this share of her offing, unless so near to a port or a channel.
_WELL_INSIDE, _APPROACH_NMI = 0.8, 20.0


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A track's totals by criterion, the limits that it breaks, and what was estimated.

    ``Scenario.evaluate`` and ``Network.evaluate`` return one. Each parameter is an attribute.

    Parameters
    ----------
    track : Track
        The track that was evaluated.
    totals : dict of str to float
        Each criterion over the whole track, in its unit. In an ensemble, its mean over the members.
    units : dict of str to str
        Each criterion's unit.
    legs : dict of str to ndarray
        Columns with a value for each leg: ``course_deg``, ``speed_kn`` over the ground,
        ``engine_kn`` if there is an engine, the highest ``wave_height_m`` and ``wind_speed_kn``,
        and each criterion. A column that the weather cannot give is NaN.
    limits : dict of str to dict
        For each limit in force, its bound under "limit" and the worst value met under "worst",
        in the limit's unit. The worst is None where no finite value was found.
    breaches : list of Breach
        In order of time. Empty if it breaks none; ``checks`` says which could not be checked.
    warnings : list of str
        First any storm-force wind, very high sea or model beyond its range; then what was
        estimated, held or extrapolated.
    passages : list of str, optional
        The names of the canals and straits that the track passes through, in order.
    """

    track: Track
    totals: dict[str, float]
    units: dict[str, str]
    legs: dict[str, Floats]
    limits: Record
    breaches: list[Breach]
    warnings: list[str]
    passages: list[str] = field(default_factory=list)

    @property
    def spread(self) -> Spread | None:
        """How the track fares in each member of an ensemble; None in a single forecast."""
        return None

    @property
    def checks(self) -> list[Check]:
        """Whether each limit is broken, not checked or kept, in that order, and where."""
        return []

    def __repr__(self) -> str:
        totals = ", ".join(f"{name}={total:.6g}" for name, total in self.totals.items())
        return f"Evaluation({totals}, {len(self.breaches)} breaches)"

    def _repr_html_(self) -> str:
        units = [self.units[name] for name in self.totals]
        verdict = [headline(self.checks), *(f"The track {each}." for each in self.breaches)]
        return table_html(
            f"Evaluation of {self.track.name}",
            {"criterion": self.totals, "total": self.totals.values(), "unit": units},
            [*verdict, *self.warnings],
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Sampled(Evaluation):
    """With the voyage and the samples behind it."""

    voyage: Voyage
    sailed: Sailed

    @cached_property
    def spread(self) -> Spread | None:
        arrive_by = self.voyage.windows.arrival[1]
        return spread_of(self.sailed, arrive_by) if self.sailed.costing.members else None

    @cached_property
    def checks(self) -> list[Check]:
        costing = self.sailed.costing
        sounded = Sounded.of(self.sailed.legs, costing.waterways)
        return checks_of(self.voyage, costing, sounded, self.limits, self.breaches)


def samples_of(evaluation: Evaluation) -> Sailed:
    """The weather and the vessel's state along the track."""
    if not isinstance(evaluation, _Sampled):
        raise InputError("this evaluation has no samples; get one from Scenario.evaluate")
    return evaluation.sailed


def evaluate(track: Track, voyage: Voyage) -> Evaluation:
    """Sail a track at its own times. Until she first gets under way, the vessel is in port."""
    with located(track.name):
        costing = voyage.costing_of(track)
        if track.seconds[-1] > voyage.last_arrival(costing.weather, track.seconds[0]):
            raise past_forecast(voyage, costing.weather)
        sailed, pilotage = _sail(track, costing, heaves_to=voyage.heave_to_h > 0)
    lines, speed = sailed.legs.lines, sailed.nmi / np.diff(track.seconds) * HOUR
    rows = zip(costing.criteria, sailed.costs(ONE_RUN), strict=True)
    costs = {criterion.name: row for criterion, row in rows}
    columns = {"course_deg": course_deg(lines.start, lines.end), "speed_kn": speed}
    if "engine" in voyage.vessel.measures:
        columns["engine_kn"] = _engine_kn(sailed)
    for key in FIELDS:
        if costing.lacks(key):
            columns[key] = np.full(len(speed), np.nan)
        else:
            columns[key] = sailed.peaks[key].value
    limits: Record = {}
    any_speed, standard = voyage.steady_kn is not None, Logged(costing.constraints)
    if not any_speed:
        under_way = speed >= STATIONARY_KN
        # A boat that drifts through a calm does not outsail her polar.
        driven = under_way if voyage.vessel.drive.under_sail else True
        standard = Logged(costing.constraints, driven, under_way & ~pilotage.in_roads)
    sounded = Sounded.of(sailed.legs, costing.waterways)
    breaches = [
        *groundings(sailed.legs, pilotage),
        *passage_breaches(sailed),
        *ice_breaches(sailed),
        *traffic_breaches(sailed.legs, sounded),
        *limit_breaches(sailed, standard, limits),
        *shape_breaches(sailed, limits),
        *window_breaches(sailed.legs, voyage.windows),
    ]
    return _Sampled(
        track=track,
        totals={each.name: each.total(costs[each.name], sailed.hours) for each in costing.criteria},
        units={each.name: each.unit for each in costing.criteria},
        legs=columns | costs,
        limits=limits,
        breaches=sorted(breaches, key=lambda breach: breach.time),
        warnings=alerts_first(
            [
                *_warnings(track, sailed, breaches, any_speed),
                *_about_the_coast(voyage, sailed, sounded),
                *pilotage.notes(),
            ]
        ),
        voyage=voyage,
        sailed=sailed,
        passages=pilotage.passages,
    )


def as_logged(evaluation: Evaluation) -> Evaluation:
    """The evaluation of a planned track, with each limit judged on its dense log.

    What fails only there is a warning too, as is a stretch outside the engine's range.
    """
    sailed = samples_of(evaluation)
    if not varies(sailed.costing):
        return evaluation
    log, limits, dense = DenseLog.of(sailed.costing, sailed.legs), dict(evaluation.limits), Record()
    by_engine = sailed.costing.sailing is None
    met = list(limit_breaches(log.pieces, Logged(log.limits, by_engine, log.driven), dense))
    found = [each for each in met if each.cause in {limit.name for limit in log.limits}]
    strained = [each for each in met if each not in found and each.cause != LIMIT_PROBABILITY]
    for limit in log.limits:
        worst = [each[limit.name]["worst"] for each in (limits, dense)]
        pick = max if limit.at_least is None else min
        value = pick((each for each in worst if each is not None), default=None)
        limits[limit.name] = {"limit": limit.bound, "worst": value}
    causes = {each.cause for each in found}
    breaches = [*found, *(each for each in evaluation.breaches if each.cause not in causes)]
    warnings: list[str] = [
        Alert(f"Between the points at which its legs were tested, the route {each}. {_REMEDY}")
        for each in _worst_by_cause(found)
    ]
    warnings += [
        f"At one speed over the ground on each leg, the route for a while {each}; a steady "
        "setting makes the same waypoints at about the same times."
        for each in _worst_by_cause(strained)
    ]
    return replace(
        evaluation,
        limits=limits,
        breaches=sorted(breaches, key=lambda breach: breach.time),
        warnings=alerts_first([*warnings, *evaluation.warnings]),
    )


def _worst_by_cause(breaches: Iterable[Breach]) -> list[Breach]:
    rising = sorted(breaches, key=lambda each: abs((each.value or 0) - (each.limit or 0)))
    return list({each.cause: each for each in rising}.values())


def _sail(track: Track, costing: Costing, heaves_to: bool) -> tuple[Sailed, Pilotage]:
    """Sample a track, which needs weather wherever it is not in a channel or a harbour."""
    weather, waterways = costing.weather, costing.waterways
    harbours = Harbours.of(track, waterways)
    at_sea = track.points[~in_pilot_waters(harbours, track.points)]
    weather.require_cover(np.full(len(at_sea), track.seconds[0]), *at_sea.T.copy())
    lines = costing.lines(track.points[:-1], track.points[1:])
    still = ~costing.under_way(lines.nmi, lines.nmi / np.diff(track.seconds) * HOUR)
    # Where a plan may heave to, a track that lies still is costed as the plan would be.
    pilotage = Pilotage.of(waterways, harbours, lines, anchors=still & (not heaves_to))
    times = (track.seconds[:-1], track.seconds[1:])
    legs = Legs(pilotage.lines, np.arange(len(still)), *times, np.logical_and.accumulate(still))
    sailed = Sailed(costing, legs)
    gaps, state = ~sailed.sea.known, sailed.state
    if gaps.any():
        places = np.column_stack([state.lat, state.lon])
        exposed = gaps & ~in_pilot_waters(harbours, places)
        weather.require_cover(state.time[exposed], state.lat[exposed], state.lon[exposed])
        pilotage = pilotage.sheltering(sailed.anywhere(gaps))
        sailed = Sailed(costing, replace(legs, lines=pilotage.lines))
    return sailed, pilotage


def _engine_kn(sailed: Sailed) -> Floats:
    """The setting on each leg. In confined water it may be below her range, and is 0 at anchor."""
    setting, state = sailed.load * sailed.costing.vessel.drive.top_kn, sailed.state
    if sailed.legs.confined is None:
        return setting
    slowed = sailed.mean(np.where(state.in_port, 0.0, state["engine"]))
    return np.where(sailed.legs.confined, slowed, setting)


def past_forecast(voyage: Voyage, weather: Sampler) -> InputError:
    """The error for a voyage that outlasts its weather by more than is allowed."""
    if voyage.past_forecast == "refuse":
        return InputError(
            f"the forecast ends at {short_time(weather.end)}, before the voyage can; add later "
            'weather, or set past_forecast = "relax"'
        )
    return InputError(
        f"the forecast ends at {short_time(weather.storms_end(unless_usual=True))}, so most of the "
        "voyage would have no weather. Add later weather or a climatology, or end the voyage "
        'sooner; or, if the weather is meant to be steady, set past_forecast = "hold"'
    )


def near_nmi(ends: Floats) -> float:
    """How near a track must come to a point of the voyage between two ends, to count as there."""
    return max(0.01 * float(distance_nmi(ends[0], ends[1])[0]), 1.0)


def mismatches(track: Track, ends: Floats, windows: Windows) -> list[str]:
    """Warnings for a track that does not share a voyage's two ends and its departure."""
    away = distance_nmi(track.points[[0, -1]], ends)
    near = near_nmi(ends)
    notes = [
        f"The track {verb} {nmi:,.0f} nmi from where the voyage does."
        for verb, nmi in zip(("starts", "ends"), away, strict=True)
        if nmi > near
    ]
    if abs(track.seconds[0] - windows.depart) > HOUR:
        notes.append(
            f"The track starts at {short_time(track.seconds[0])}, and the voyage at "
            f"{short_time(windows.depart)}; it is costed at its own times."
        )
    return notes


def _warnings(track: Track, sailed: Sailed, breaches: list[Breach], any_speed: bool) -> list[str]:
    """What was estimated. With ``any_speed`` only the shape counts, and not the ship's model."""
    costing = sailed.costing
    warnings = [*heavy_weather(sailed), *track.warnings, *costing.weather.warnings]
    warnings += [note for zone in costing.zones for note in zone.warnings]
    warnings += [note for risk in costing.risks for note in risk.warnings]
    if not any_speed:
        warnings += [*about_money(costing), *costing.vessel.notes()]
        warnings += beyond_range(sailed)
    guessed = with_hours(sailed, sailed.sea.estimates)
    minor = (
        BORROWED,
        *(GUESSED_PERIOD, GUESSED_FROM_WIND) * (WIND_SEA in costing.weather.warnings),
    )
    warnings += [Remark(each) if each.startswith(minor) else each for each in guessed]
    warnings += costing.weather.overruns(track.seconds[-1])
    for shoals in (each for each in costing.obstacles if isinstance(each, Shoals)):
        if nmi := shoals.unsounded_nmi(sailed.legs.lines.start, sailed.legs.lines.end):
            warnings.append(f"{shoals.depth.name} has no depths for {nmi:,.0f} nmi of the route.")
    if any(breach.cause in (ENGINE_MAX, ENGINE_MIN) for breach in breaches):
        warnings.append(EXTRAPOLATED)
    if costing.limit_probability and not costing.members:
        warnings.append("The weather is no ensemble, so limit_probability has no effect.")
    warnings += about_ice(track.points, sailed)
    return alerts_first(warnings)


def _about_the_coast(voyage: Voyage, sailed: Sailed, sounded: Sounded) -> Iterator[str]:
    """That the depth went unchecked, and where she passes well inside her offing."""
    if voyage.depth is None and sounded.on_shelf.any():
        yield DEPTH_UNCHECKED
    room, behind = sailed.costing.waterways.room, sounded.behind_nmi
    assert room is not None
    passing = np.minimum(behind, behind[-1] - behind) > _APPROACH_NMI
    tight = passing & (sounded.room.shore_nmi < _WELL_INSIDE * room.offing_nmi)
    places = np.column_stack([sounded.lat, sounded.lon])
    if tight.any():
        tight[tight] = ~channels().beside(places[tight], _APPROACH_NMI)
    if tight.any():
        at = int(np.argmin(np.where(tight, sounded.room.shore_nmi, np.inf)))
        strait = f", in {gate.title}" if (gate := gate_near(places[at])) else ""
        yield (
            f"Away from her ports she is well inside an offing of {room.offing_nmi:g} nmi for "
            f"{sounded.nmi[tight].sum():,.0f} nmi. She is nearest to land at "
            f"{Position(*places[at])}{strait}: {sounded.room.shore_nmi[at]:.1f} nmi."
        )
