"""A route or an evaluated track, as tables."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime

from seaweigh.network.route import Refinement
from seaweigh.report.tables.content import Content, Emphasised, Named, Result, Table, criterion_cell
from seaweigh.report.tables.detour import detour_sentences
from seaweigh.report.words import DANGERS, limit_label, limit_words, unit_words

_MOST_WAYPOINTS = 60
_ENDS = ("p05", "p95")
# Limits whose bound of 0 marks no danger zone.
_GRADED = ("limit_probability", "ice_numeral")
_LEG_COLUMNS = {
    "course_deg": ("course\n°", "03.0f"),
    "speed_kn": ("speed\nkn", ".1f"),
    "engine_kn": ("engine\nkn", ".1f"),
    "wave_height_m": ("waves\nm", ".1f"),
    "wind_speed_kn": ("wind\nkn", ".0f"),
}


def voyage_tables(result: Result) -> Iterator[Content]:
    """A route or an evaluated track: its legs, totals, breaches and network."""
    yield from leg_tables(result["waypoints"], _MOST_WAYPOINTS)
    yield from total_tables(result)
    yield from detour_sentences(result, priced_names(result), masters=False)
    yield from danger_sentences(result)
    yield from ensemble_sentences(result)
    yield from passage_sentences(result)
    if network := result.get("network"):
        removed = ", ".join(f"{cause} {count:,}" for cause, count in network["removed"].items())
        arcs = f"a network of {network['arcs']:,} arcs"
        found = f"This is the best route on {arcs}."
        if refinement := result.get("refinement"):
            found = f"The best route on {arcs} was found exactly. {Refinement(**refinement)}"
        yield f"{found}\nArcs removed: {removed or 'none'}."
    elif not result["breaches"]:
        yield "The track breaks no limit."
    for breach in result["breaches"]:
        yield Emphasised("Breach: ", f"the track {breach['message']}.", "bad")


def priced_names(result: Result) -> list[str]:
    """The criteria that have a price above 0."""
    return [name for name, price in (result["prices"] or {}).items() if price]


def danger_sentences(result: Result) -> Iterator[str]:
    """The danger zones that are entered because their limits are off."""
    for key, hours in result.get("dangers", {}).items():
        yield (
            f"It spends {hours:.1f} h at risk of {DANGERS[key]}; the limit is off. To avoid "
            f"that, set {key} = true under [limits]."
        )


def passage_sentences(result: Result) -> Iterator[str]:
    """The canals and straits, if there are any."""
    if names := result.get("passages"):
        yield f"Canals and straits: {', '.join(names)}."


def ensemble_sentences(result: Result) -> Iterator[str]:
    """The spread over an ensemble's members, if the weather is one."""
    spread = result.get("ensemble")
    if not spread:
        return
    count, totals = spread["members"], spread["totals"]
    first, last = (f"{datetime.fromisoformat(spread['arrival'][k]):%Y-%m-%d %H:%M}Z" for k in _ENDS)
    fuel = ""
    if "fuel" in totals:
        fuel = " and burns {:,.1f} to {:,.1f} t".format(*(totals["fuel"][k] for k in _ENDS))
    late = "" if spread["late_share"] is None else f" She is late in {spread['late_share']:.0%}."
    yield (
        f"At the planned settings, in nine in ten of the ensemble's {count} members, she arrives "
        f"between {first} and {last}{fuel}.{late}"
    )
    low, high = spread["breach_interval"]
    shares = sorted(spread["breach_shares"].items(), key=lambda item: -item[1])
    by = ", ".join(
        f"{limit_words(key)} in {round(share * count)}" for key, share in shares if share
    )
    planned = " A route that was planned in these members tends to fare worse in others."
    yield (
        f"The whole voyage breaks a limit in {round(spread['breach_share'] * count)} of the "
        f"{count}{f' ({by})' if by else ''}, so the chance is {low:.0%} to {high:.0%} (90% "
        f"interval).{planned if result.get('network') else ''}"
    )


def total_tables(result: Result) -> Iterator[Content]:
    """A voyage's totals with their cost, and its limits with the worst met."""
    prices, units = result["prices"] or {}, result["units"]
    rows = [
        [criterion_cell(name), _number(total), Named(units[name], unit_words(units[name]))]
        + ([f"{prices[name]:.4g}", _number(prices[name] * total)] if name in prices else ["", ""])
        for name, total in result["totals"].items()
    ]
    if prices:
        rows.append(["all", "", "", "", _number(result["cost"])])
    yield Table(["criterion", "total", "unit", "price", "cost"], rows, left=(0, 2))
    if limits := result["limits"]:
        yield Table(
            ["limit", "bound", "worst met"],
            [
                [Named(key, limit_label(key)), *_bound_and_worst(key, **each)]
                for key, each in limits.items()
            ],
        )


def leg_tables(waypoints: list[Result], most: int) -> Iterator[Content]:
    """Each waypoint, and the leg from it; or only their number, if there are too many."""
    if len(waypoints) > most:
        yield f"The track has {len(waypoints):,} waypoints; --json lists them."
        return
    yield Table(
        ["time\nUTC", "lat", "lon", *(heading for heading, _ in _LEG_COLUMNS.values())],
        [
            [
                f"{datetime.fromisoformat(point['time']):%Y-%m-%d %H:%M}",
                f"{point['lat']:.3f}",
                f"{point['lon']:.3f}",
                *_leg_cells(point["leg"] or {}),
            ]
            for point in waypoints
        ],
    )


def _leg_cells(leg: Result) -> list[str]:
    return [
        "" if leg.get(key) is None else format(leg[key], form)
        for key, (_, form) in _LEG_COLUMNS.items()
    ]


def _bound_and_worst(key: str, limit: float, worst: float | None) -> list[str]:
    if limit == 0 and worst in (0, 1) and key not in _GRADED:
        return ["keep out", "entered" if worst else "clear"]
    return [f"{limit:.3g}", "" if worst is None else f"{worst:.3g}"]


def _number(value: float) -> str:
    value = round(value, 12)  # far out in a distribution's tail, a chance is nothing
    return f"{value:,.1f}" if value >= 10 else f"{value:.3g}"
