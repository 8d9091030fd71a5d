"""The page for a planned route, or for an evaluated track."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

import numpy as np
from matplotlib.figure import Figure

from seaweigh.costing.breaches import Breach
from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.costing.settings import Settings
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.ports import names_a_port
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR, short_time
from seaweigh.lattice.chart import chart_of
from seaweigh.network.network import Network
from seaweigh.network.route import Refinement
from seaweigh.planning.scenario import Scenario
from seaweigh.report.figures.map import Scene
from seaweigh.report.figures.ship import plot_gz, plot_polar
from seaweigh.report.figures.timeline import plot_timeline, timeline_quantities, timeline_size
from seaweigh.report.pages.page import Block, Fold, Page, Picture
from seaweigh.report.pages.provenance import background
from seaweigh.report.phrases import amount, counted, in_words, priced, quantity
from seaweigh.report.tables.content import Result
from seaweigh.report.tables.detour import detour_sentences, detour_table, events_per_unit
from seaweigh.report.tables.doubt import doubt_sentences, doubt_table
from seaweigh.report.tables.voyage import (
    check_tables,
    danger_sentences,
    day_table,
    ensemble_sentences,
    leg_tables,
    passage_sentences,
    priced_names,
    speed_tables,
    total_tables,
)
from seaweigh.report.words import criterion_words, limit_label, limit_words, unit_words
from seaweigh.tracks.track import Track
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.weather.weather import WAVE_HEIGHT

_MOST_LEGS = 2000
_PRICES = (
    "Cost is price times total, in whatever unit the prices have. Only their ratios decide the "
    "route."
)
_COUNTS = ("slams", "green_seas")


def voyage_page(
    result: Result,
    evaluation: Evaluation,
    settings: Settings,
    chart: Figure,
    network: Network | None = None,
) -> Page:
    """``chart`` is the map. A planned route comes with the network on which it is the best."""
    track = evaluation.track
    ends = " to ".join(_ends(track, settings))
    title = f"Best route from {ends}" if network else f"The track {PurePath(track.name).name}"
    caption = f"The {'route' if network else 'track'}, with the vessel's place at times in UTC."
    maps: list[Block] = [Picture.of(chart, caption)]
    if WAVE_HEIGHT in samples_of(evaluation).costing.weather.fields:
        scene = Scene.of(evaluation, None)
        maps.append(Picture.drawn(scene.snapshots, scene.size, "The vessel (◆) and the waves."))
    timeline = Picture.drawn(
        lambda ax: plot_timeline(evaluation, ax),
        timeline_size(len(timeline_quantities(evaluation))),
        "Speed, sea and each risk through the voyage. A dashed line is a limit. A peak "
        "can lie between the points that are drawn.",
    )
    legs = list(leg_tables(result["waypoints"], _MOST_LEGS))
    sections: dict[str, list[Block]] = {
        "Map": maps,
        "Limits broken": [f"The track {_in_words(breach)}." for breach in evaluation.breaches],
        "Where limits are broken or not checked": list(check_tables(result)),
        "Day by day": [day_table(result)],
        "Beside the shortest way": list(detour_table(result, priced_names(result), masters=False)),
        "The doubt in the weights": [*doubt_sentences(result), *doubt_table(result)],
        "Totals": [
            *total_tables(result),
            *([_PRICES] if result["prices"] else []),
            Fold("Waypoints", legs),
            *(Fold("Changes of setting", [each]) for each in speed_tables(result, _MOST_LEGS)),
        ],
        "Hour by hour": [timeline],
        "The worst moments": list(_worst_moments(evaluation)),
        "How it was found": list(_search(result)),
    }
    finding = [
        *_summary(result, evaluation, network),
        *passage_sentences(result),
        *_safety(evaluation, with_counts=not result.get("shortest_way")),
        *danger_sentences(result),
        *ensemble_sentences(result),
        *_aim(result, network),
    ]
    sections |= background(settings, [network] if network else [])
    return Page(title, finding, result["warnings"], sections)


def _ends(track: Track, settings: Settings) -> Iterator[str]:
    """Each end by its port's name, if it was given one."""
    given = (settings.start, settings.end) if isinstance(settings, Scenario) else (None, None)
    for place, point in zip(given, track.points[[0, -1]], strict=True):
        named = isinstance(place, str) and names_a_port(place)
        yield str(place if named else Position(*point))


def _summary(result: Result, evaluation: Evaluation, network: Network | None) -> Iterator[str]:
    totals, seconds = result["totals"], evaluation.track.seconds
    fuel = f" and burns {totals['fuel']:,.1f} t of fuel" if "fuel" in totals else ""
    yield (
        f"The {'best route' if network else 'track'} takes {totals['time']:,.1f} h{fuel} over "
        f"{totals['distance']:,.0f} nmi. {result['headline']}"
    )
    name = samples_of(evaluation).costing.vessel.name
    under_way = samples_of(evaluation).costing.under_way(
        samples_of(evaluation).nmi, evaluation.legs["speed_kn"]
    )
    leaves = seconds[np.argmax(under_way)]
    waits = f"waits {(leaves - seconds[0]) / HOUR:.1f} h in port, " if leaves > seconds[0] else ""
    times = f"{name} {waits}leaves at {short_time(leaves)} and arrives at {short_time(seconds[-1])}"
    if not network:
        yield f"{times}."
        return
    detour = totals["distance"] - along_nmi(chart_of(network).base_route)[-1]
    if result.get("shortest_way"):
        yield f"{times}."
        yield from detour_sentences(result, priced_names(result), masters=False)
    elif detour >= 0.5:
        yield f"{times}, sailing {detour:,.0f} nmi further than the shortest way by sea."
    else:
        yield f"{times}, by the shortest way."


def _aim(result: Result, network: Network | None) -> Iterator[str]:
    """What a planned route is the best for."""
    if not network:
        return
    units = result["units"]
    prices = {name: price for name, price in (result["prices"] or {}).items() if price}
    base = "fuel" if "fuel" in prices else next(iter(prices), "")
    events, rates = events_per_unit(result), []
    for other, price in prices.items():
        if other != base:
            words, many = priced(other, units[other], events)
            rates.append(f"{words} {quantity(price / prices[base] / many, base, units[base])}")
    bounds = [
        f"{criterion_words(name)} {side.replace('_', ' ')} "
        f"{amount(bound, unit_words(units[name]), 6)}"
        for side in ("at_most", "at_least")
        for name, bound in (result.get(side) or {}).items()
    ]
    aim = f"Valuing {in_words(rates)}" if rates else f"On {criterion_words(base)} alone"
    within = f" with {in_words(bounds)}" if bounds else ""
    yield f"{aim}, no route{within} on its network does better."


def _search(result: Result) -> Iterator[str]:
    if network := result.get("network"):
        yield f"The best route on a network of {network['arcs']:,} arcs was found exactly."
    if refinement := result.get("refinement"):
        yield str(Refinement(**refinement))


def _in_words(breach: Breach) -> Breach:
    """The same, with its limit named in words and not by its key."""
    key = breach.cause
    words = breach.words.replace(f"meets {key} =", f"meets {limit_label(key)} of")
    words = words.replace(f"the limit {key}", f"the limit on {limit_words(key)}")
    return replace(breach, words=words)


def _safety(evaluation: Evaluation, with_counts: bool) -> Iterator[str]:
    if breaches := evaluation.breaches:
        more = f" That is the first of {len(breaches)} breaches." if len(breaches) > 1 else ""
        yield f"It {_in_words(breaches[0])}.{more}"
    waves_m = evaluation.legs["wave_height_m"].max()
    wind_kn = evaluation.legs["wind_speed_kn"].max()
    met = []
    if waves_m > 0:
        met.append(f"waves of {waves_m:.1f} m")
    if wind_kn > 0:
        met.append(f"wind of {wind_kn:.0f} kn")
    sentences = [f"At worst it meets {in_words(met)}."] if met else []
    sailed = samples_of(evaluation)
    if with_counts and isinstance(sailed.costing.vessel, MotorShip):
        slams, seas = (float(sailed.mean(sailed.state[key]) @ sailed.hours) for key in _COUNTS)
        if max(slams, seas) >= 0.5:
            sentences.append(
                f"By linear theory, expect {counted(round(slams), 'slam')} and "
                f"{counted(round(seas), 'green sea')} on deck."
            )
    ceilings = {each.name for each in samples_of(evaluation).costing.constraints if each.at_most}
    used = {
        key: (each["worst"] or 0) / (each["limit"] or 1)
        for key, each in evaluation.limits.items()
        if key in ceilings
    }
    if used and not breaches and met:
        key = max(used, key=lambda key: used[key])
        sentences.append(
            f"The nearest limit is {limit_words(key)}, at {used[key]:.0%} of its bound."
        )
    if sentences:
        yield " ".join(sentences)


def _worst_moments(evaluation: Evaluation) -> Iterator[Picture]:
    sailed = samples_of(evaluation)
    ship, state = sailed.costing.vessel, sailed.state
    if not isinstance(ship, MotorShip):
        return
    if state.wave_height_m.any():
        zones = state["surf_riding"] + state["high_waves"]
        at = int(np.lexsort((state.wave_height_m, zones))[-1])
        east, north = (float(part[at]) for part in sailed.sea.wave_way)
        heading = float(state.heading_deg[at])
        when = "the highest waves sampled"
        if np.any(zones):
            when += " of a danger zone"
        yield Picture.drawn(
            lambda ax: plot_polar(
                ship,
                ax,
                wave_height_m=float(state.wave_height_m[at]),
                wave_period_s=float(state.wave_period_s[at]),
                wave_from_deg=math.degrees(math.atan2(-east, -north)) if east or north else heading,
                sailing=(heading, float(state.speed_kn[at])),
            ),
            (5.8, 5.6),
            f"Danger zones in {when}, at {short_time(state.time[at])}. A zone is avoided only if "
            "its limit is on.",
            projection="polar",
        )
    if state.beam_wind_ms.any():
        gust = int(np.argmax(state.beam_wind_ms))
        yield Picture.drawn(
            lambda ax: plot_gz(ship, ax, beam_wind_ms=float(state.beam_wind_ms[gust])),
            (5.8, 5.6),
            f"Stability in the strongest beam wind, at {short_time(state.time[gust])}. The energy "
            "of a gust and a roll (a) must not exceed what rights her (b).",
        )
