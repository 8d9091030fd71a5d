"""A route or an evaluated track, as tables."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime

from seaweigh.geo.positions import Position
from seaweigh.network.route import Refinement
from seaweigh.report.phrases import in_words
from seaweigh.report.tables.content import (
    Content,
    Emphasised,
    Named,
    Result,
    Table,
    Tone,
    criterion_cell,
)
from seaweigh.report.tables.detour import detour_sentences
from seaweigh.report.tables.doubt import doubt_sentences, doubt_table
from seaweigh.report.words import DANGERS, limit_label, limit_words, unit_words

_MOST_WAYPOINTS, _MOST_SETTINGS = 60, 20
_NEW_SETTING_KN = 0.5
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
_DAY_COLUMNS = {
    "hours": ("hours", ".1f"),
    "distance_nmi": ("run\nnmi", ".0f"),
    **{key: _LEG_COLUMNS[key] for key in ("speed_kn", "engine_kn")},
    "fuel_t": ("fuel\nt", ".1f"),
    **{key: _LEG_COLUMNS[key] for key in ("wave_height_m", "wind_speed_kn")},
}


def voyage_tables(result: Result, verbose: bool = False) -> Iterator[Content]:
    """A route or an evaluated track: what it breaks, then its legs, days, totals and limits."""
    lead, _, rest = result["headline"].partition(". ")
    tone: Tone = "bad" if result["breaches"] else "caution" if rest else "good"
    yield Emphasised(lead + ". " * bool(rest), rest, tone)
    for breach in result["breaches"]:
        yield Emphasised("Breach: ", f"the track {breach['message']}.", "bad")
    yield from leg_tables(result["waypoints"], _MOST_WAYPOINTS)
    yield from speed_tables(result, _MOST_WAYPOINTS if verbose else _MOST_SETTINGS)
    yield day_table(result)
    yield from total_tables(result)
    yield from check_tables(result)
    yield from detour_sentences(result, priced_names(result), masters=False)
    yield from doubt_sentences(result)
    yield from doubt_table(result)
    yield from danger_sentences(result)
    yield from ensemble_sentences(result)
    yield from passage_sentences(result)
    if verbose and (network := result.get("network")):
        removed = ", ".join(f"{cause} {count:,}" for cause, count in network["removed"].items())
        arcs = f"a network of {network['arcs']:,} arcs"
        found = f"This is the best route on {arcs}."
        if refinement := result.get("refinement"):
            found = f"The best route on {arcs} was found exactly. {Refinement(**refinement)}"
        yield f"{found}\nArcs removed: {removed or 'none'}."


def day_table(result: Result) -> Table:
    """Each day's run, with the worst weather in it."""
    columns = {key: each for key, each in _DAY_COLUMNS.items() if key in result["days"][0]}
    rows = [[day["date"], *_cells(day, columns)] for day in result["days"]]
    return Table(["day\nUTC", *(heading for heading, _ in columns.values())], rows)


def speed_tables(result: Result, most: int) -> Iterator[Content]:
    """When the engine's setting changes, if it does so between waypoints."""
    waypoints, rows, held = {each["time"] for each in result["waypoints"]}, [], None
    for point in result.get("schedule", [])[:-1]:
        setting = point["leg"].get("engine_kn")
        if setting is not None and (held is None or abs(setting - held) >= _NEW_SETTING_KN):
            rows.append(point)
            held = setting
    if all(point["time"] in waypoints for point in rows):
        return
    if len(rows) > most:
        yield f"Her setting changes {len(rows) - 1} times; --json and route.csv list them."
        return
    columns = {key: _LEG_COLUMNS[key] for key in ("engine_kn", "speed_kn")}
    cells = [[_clock(point["time"]), *_cells(point["leg"], columns)] for point in rows]
    yield Table(["setting from\nUTC", *(heading for heading, _ in columns.values())], cells)


def check_tables(result: Result) -> Iterator[Content]:
    """Where limits are broken or not checked. Those that share a reason share their rows."""
    groups: dict[tuple[str, str], list[Result]] = {}
    for check in (each for each in result["checks"] if each["stretches"]):
        groups.setdefault((check["status"], check["reason"] or check["limit"]), []).append(check)
    rows = []
    for (status, _), checks in groups.items():
        stretches = max((each["stretches"] for each in checks), key=len)
        what = in_words([limit_words(each["limit"]) for each in checks])
        what = "weather and motion" if len(checks) > 2 else what
        for number, each in enumerate(stretches):
            ends = (str(Position(each[end]["lat"], each[end]["lon"])) for end in ("start", "end"))
            rows.append([*(("", "") if number else (status, what)), *ends, f"{each['nmi']:,.0f}"])
    if rows:
        yield Table(["", "limit", "from", "to", "nmi"], rows, left=(0, 1, 2, 3))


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
    status = {each["limit"]: each["status"] for each in reversed(result["checks"])}
    if limits := result["limits"]:
        yield Table(
            ["limit", "bound", "worst met", ""],
            [
                [Named(key, limit_label(key)), *_bound_and_worst(key, **each), status.get(key, "")]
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
                _clock(point["time"]),
                f"{point['lat']:.3f}",
                f"{point['lon']:.3f}",
                *_cells(point["leg"] or {}, _LEG_COLUMNS),
            ]
            for point in waypoints
        ],
    )


def _cells(row: Result, columns: dict[str, tuple[str, str]]) -> list[str]:
    return [
        "" if row.get(key) is None else format(row[key], form) for key, (_, form) in columns.items()
    ]


def _clock(time: str) -> str:
    return f"{datetime.fromisoformat(time):%Y-%m-%d %H:%M}"


def _bound_and_worst(key: str, limit: float, worst: float | None) -> list[str]:
    if limit == 0 and worst in (0, 1) and key not in _GRADED:
        return ["keep out", "entered" if worst else "clear"]
    return [f"{limit:.3g}", "" if worst is None else f"{worst:.3g}"]


def _number(value: float) -> str:
    value = round(value, 12)  # far out in a distribution's tail, a chance is nothing
    return f"{value:,.1f}" if value >= 10 else f"{value:.3g}"
