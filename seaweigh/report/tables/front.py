"""Fronts, relaxations and scores, as plain values and as tables."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from statistics import fmean, median, stdev
from typing import TYPE_CHECKING, Any

import numpy as np

from seaweigh.lattice.chart import chart_of
from seaweigh.models.pareto.front import guarantee, rounded_up, spread_points
from seaweigh.report.phrases import counted
from seaweigh.report.tables.content import Content, Result, Table
from seaweigh.report.tables.voyage import voyage_tables

if TYPE_CHECKING:
    from seaweigh.arrays import Ints
    from seaweigh.models.constrained.route import Relaxation
    from seaweigh.models.pareto.front import Front
    from seaweigh.models.pareto.score import Entries, Score
    from seaweigh.network.network import Network

_MOST_ROWS = 25
_INDICATORS = {
    "hypervolume_ratio": "hypervolume\nratio",
    "igd_plus": "IGD+",
    "epsilon": "additive\nepsilon",
    "share_found": "share\nfound",
}
_SPREAD: dict[str, Callable[[list[float]], float]] = {
    "mean": fmean,
    "sd": stdev,
    "min": min,
    "median": median,
    "max": max,
}
_MOST_BEATING = 10


def point_result(front: Front, point: int, network: Network) -> Result:
    """A point's route: on a voyage as ``route`` gives it, and else by its nodes and arcs."""
    from seaweigh.report.tables.results import route_result

    route = front.route(point)
    if route.track and (chart := chart_of(network)).voyage:
        return {"point": point} | route_result(route, chart.evaluate_plan(route.track), network)
    return {"point": point, "totals": route.totals, "nodes": route.nodes, "arcs": route.arcs}


def relaxation_result(relaxations: Sequence[Relaxation], network: Network) -> Result:
    """The bounds stand apart from ``points``, so that nothing takes them for routes."""
    return {
        "objective": next(iter(relaxations[0].prices)),
        "relaxations": [
            {
                "at_most": each.at_most,
                "at_least": each.at_least,
                "bound": each.bound,
                "mixture": [
                    {"share": share, "totals": route.totals, "arcs": route.arcs}
                    for share, route in each.mixture
                ],
            }
            for each in relaxations
        ],
        "warnings": list(network.warnings),
    }


def score_result(score: Score, runs: dict[str, Score], entries: Entries, exact: Front) -> Result:
    """Each point that beats the front is given with the place that it came from."""
    beating = [
        {
            "from": entries.labels[row],
            "totals": dict(zip(exact.names, entries.values[row].tolist(), strict=True)),
        }
        for row in score.beating
    ]
    each_run = [
        {"run": name, "points": own.points} | {key: getattr(own, key) for key in _INDICATORS}
        for name, own in runs.items()
    ]
    spread = {
        key: {
            word: summary([getattr(own, key) for own in runs.values()])
            for word, summary in _SPREAD.items()
        }
        for key in (_INDICATORS if runs else ())
    }
    return (
        asdict(score)
        | ({"runs": each_run, "spread": spread} if runs else {})
        | {
            "criteria": exact.names,
            "reference": exact.status,
            "beating": beating,
            "warnings": [
                *score.warnings,
                *entries.warnings,
                *(() if exact.exact else exact.warnings),
            ],
        }
    )


def front_tables(result: Result, front: Front) -> Iterator[Content]:
    """The points, or an even spread of them; what they are; and any route asked for."""
    if route := result.get("route"):
        yield from _route_tables(route)
        return
    shown = spread_points(front, _MOST_ROWS)
    yield _points_table(result, front, shown)
    yield " ".join(_front_sentences(result, front, len(shown)))


def heuristic_tables(result: Result, front: Front, finer: float) -> Iterator[Content]:
    """The same for a heuristic's front, with its score beside that of a lattice so much finer."""
    if "route" in result:
        yield from _route_tables(result["route"])
    else:
        yield _points_table(result, front, spread_points(front, _MOST_ROWS))
    run = result["heuristic"]
    where = "the network" if run["on_network"] else "the open sea"
    count = counted(run["found"], "point")
    words = f"This front is approximate: {front.method} found {count} on {where}"
    if run["evaluations"]:
        words += f", in {run['evaluations']:,} evaluations with seed {run['seed']}"
    words += ". Nothing here is proven optimal."
    if run["found"] > min(len(front), _MOST_ROWS) and "route" not in result:
        words += " An even spread is shown."
    yield words
    titles = {"score": "All that it found", "finer_lattice": f"A lattice {finer}× finer"}
    for key, title in titles.items():
        if score := run.get(key):
            yield (
                f"{title}, against the {run['reference']} front: hypervolume ratio "
                f"{score['hypervolume_ratio']:.4f}, IGD+ {score['igd_plus']:.4f}, "
                f"{score['share_found']:.1%} of the points, and {score['beating']:,} beyond it."
            )


def clearance_tables(result: Result, front: Front) -> Iterator[Content]:
    """Each number of hazards cleared, with the shortest route that it opens."""
    if "route" in result:
        yield from _route_tables(result["route"])
        yield f"To be cleared: {', '.join(result['cleared'][result['route']['point']]) or 'none'}."
        return
    rows = [
        [str(point), str(len(labels)), f"{front.values[point, 1]:,.2f}", ", ".join(labels)]
        for point, labels in enumerate(result["cleared"])
    ]
    yield Table(["point", "cleared", "distance\nnmi", "which"], rows, left=(3,))
    fewest = f" No route there needs under {rows[0][1]} cleared." if front.values[0, 0] else ""
    yield (
        f"This is the exact front of a network of {result['network']['arcs']:,} arcs.{fewest} "
        "For a point's route, add --point N."
    )


def relaxation_tables(result: Result) -> Iterator[Content]:
    """A row for each bound."""
    name, every = result["objective"], result["relaxations"]
    sides = [(side, key) for side in ("at_most", "at_least") for key in every[0][side]]
    headings = [f"{key}\n{side.replace('_', ' ')}" for side, key in sides]
    headings += [f"{name}\nno less than", f"mixture of routes\nshare × {name}"]
    rows = [
        [
            *(f"{each[side][key]:,.6g}" for side, key in sides),
            f"{each['bound']:,.6g}",
            " + ".join(f"{m['share']:.3g} × {m['totals'][name]:,.6g}" for m in each["mixture"]),
        ]
        for each in every
    ]
    yield Table(headings, rows, left=(len(sides) + 1,))
    yield "These are bounds from the LP relaxation, not routes: a mixture cannot be sailed."


def score_tables(result: Result) -> Iterator[Content]:
    """The indicators, and the points that beat the front."""
    if runs := result.get("runs"):
        rows = [[run["run"], *(f"{run[key]:.4f}" for key in _INDICATORS)] for run in runs]
        rows += [
            [word, *(f"{result['spread'][key][word]:.4f}" for key in _INDICATORS)]
            for word in _SPREAD
        ]
        yield Table(["run", *_INDICATORS.values()], rows)
        yield f"The points of all {len(runs)} runs together, which flatter any one of them:"
    found = round(result["share_found"] * result["exact_points"])
    yield Table(
        ["indicator", "value", "best"],
        [
            ["hypervolume ratio", f"{result['hypervolume_ratio']:.4f}", "1"],
            ["IGD+", f"{result['igd_plus']:.4f}", "0"],
            ["additive epsilon", f"{result['epsilon']:.4f}", "0"],
            ["share of points found", f"{result['share_found']:.4g}", "1"],
        ],
    )
    yield (
        f"Points given: {result['points']:,}, of which undominated: {result['undominated']:,}. "
        f"They hold {found:,} of the {result['exact_points']:,} on the reference front "
        f"({result['reference']}; {', '.join(result['criteria'])}). Each criterion is scaled to "
        "its range on that front."
    )
    if beating := result["beating"][:_MOST_BEATING]:
        yield Table(
            ["beats the front", *result["criteria"]],
            [[each["from"], *(f"{x:,.8g}" for x in each["totals"].values())] for each in beating],
        )


def lattice_error_sentences(result: Result) -> Iterator[str]:
    """What refining a few of a front's routes saved, and which fail on a dense log, if tried."""
    if (error := result.get("lattice_error")) is not None:
        yield (
            f"Refining its ends and its middle off the lattice saves up to {error:.2%} of their "
            "cost, which is an estimate of the lattice's error, and not a bound."
        )
        if result["breaches"] is None:
            yield "Its routes are too many to test between the samples; --point tests one."
    if points := result.get("breaches"):
        some = ", ".join(map(str, points[:8])) + " and others" * (len(points) > 8)
        yield f"{len(points):,} of its routes break a limit between the samples: {some}."


def _points_table(result: Result, front: Front, shown: Ints) -> Table:
    headings = ["point", *(_heading(c.name, c.unit, c.maximise) for c in front.criteria)]
    formats = [_format(column) for column in front.values[shown].T]
    rows = [[str(point), *map(format, front.values[point], formats)] for point in shown]
    if marks := result["supported"]:
        headings.append("weights\nreach it")
        rows = [[*row, "yes" if marks[at] else "no"] for row, at in zip(rows, shown, strict=True)]
    if front.regions:
        headings += [f"share of\n{name}" for name in front.names]
        for row, point in zip(rows, shown, strict=True):
            row += [f"{each.min():.3f}–{each.max():.3f}" for each in front.regions[point].T]
    return Table(headings, rows, left=())


def _front_sentences(result: Result, front: Front, shown: int) -> Iterator[str]:
    count = counted(len(front), "point")
    arcs = f"a network of {result['network']['arcs']:,} arcs"
    if front.exact:
        yield f"The exact front of {arcs} has {count}."
    elif front.status == "supported":
        yield f"On {arcs}, weights select {count}; the exact front may have more between them."
    elif front.status == "guaranteed":
        yield f"This is not the exact front of {arcs}, but {count} with a guarantee."
    elif front.status == "rounded":
        yield f"The rounded front of {arcs} has {count}. It is not exact: each exact point"
        yield f"has one here that is worse by at most: {_error_bound(front)}."
    else:
        yield f"This is not the exact front of {arcs}, but {count}: {front.reason}."
    if front.tolerance:
        yield f"{guarantee(front.tolerance)} That is at most: {_error_bound(front)}."
    yield from lattice_error_sentences(result)
    if front.regions and front.scales:
        scales = ", ".join(f"{name} {scale:.4g}" for name, scale in front.scales.items())
        yield f"Shares are on the scales {scales}."
    if result["supported"]:
        yield f"No weights reach {result['supported'].count(False):,} of them."
    if shown < len(front):
        yield f"An even spread of {shown} is shown; --out or --json gives all."
    yield "For a point's route, add --point N."


def _error_bound(front: Front) -> str:
    errors = front.error_bound or {}
    sizes = [
        f"{c.name} {rounded_up(errors[c.name], 3):g} {c.unit}".strip()
        for c in front.criteria
        if errors.get(c.name)
    ]
    return ", ".join(sizes) or "0"


def _route_tables(route: Result) -> Iterator[Content]:
    yield f"Point {route['point']}"
    if "waypoints" in route:
        yield from voyage_tables(route | {"network": None})
        return
    yield Table(["criterion", "total"], [[k, f"{x:,.10g}"] for k, x in route["totals"].items()])
    yield f"Nodes: {' → '.join(map(str, route['nodes']))}"
    yield f"Arcs, counted from 0: {' '.join(map(str, route['arcs']))}"


def _heading(name: str, unit: str, maximise: bool) -> str:
    direction = " (max)" if maximise else ""
    return f"{name}\n{unit}{direction}".strip()


def _format(column: Any) -> str:
    """Enough decimals for four figures of the column's range."""
    if np.all(column == np.round(column)):
        return ",.0f"
    decimals = 3 - int(np.floor(np.log10(np.ptp(column) or np.abs(column).max())))
    return f",.{max(decimals, 0)}f" if decimals < 9 else ".6g"
