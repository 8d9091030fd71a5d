"""What the demonstration tells: one screen, and a page that leads to its three reports."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from seaweigh.cli.demo_inputs import PORTS
from seaweigh.errors import split_alerts
from seaweigh.report.figures.weights import plot_intervals
from seaweigh.report.pages.page import Block, Link, Page, Picture, packed
from seaweigh.report.phrases import amount, counted, priced
from seaweigh.report.tables.comparison import BETTER, beside_inverse, comparison_tables
from seaweigh.report.tables.content import Content, Result, Table, Verbatim
from seaweigh.report.tables.detour import detour_sentences, detour_table, events_per_unit
from seaweigh.report.tables.verdict import (
    planning_sentences,
    rate_span,
    verdict_lines,
    verdict_sentences,
)
from seaweigh.report.tables.voyage import priced_names
from seaweigh.study.calibration.estimator import InverseWeights
from seaweigh.study.comparison import INVERSE
from seaweigh.weighting.weights import Weights

ROUTE_REPORT = "route.html"


def screen(result: Result, report: Path) -> Iterator[Content]:
    """The terminal's lines. They have the gravest finding, and the page has them all."""
    yield f"1. {_masters(result)}"
    yield from islice(verdict_lines(result), 2)
    yield from planning_sentences(result)
    yield from _recovery(result, compact=True)
    yield f"\n2. {_voyage(result)}"
    if alerts := len(split_alerts(result["route"]["warnings"])[0]):
        yield f"The report has {counted(alerts, 'alert')} on it."
    yield f"\n3. {_methods(result)}"
    yield Verbatim(f"\nOpen {report}")


def page(result: Result, model: InverseWeights, chart: Path) -> Page:
    """``chart`` is the new voyage's map, as PNG."""
    route, hidden = result["route"], result["hidden"]["prices_in_fuel"]
    truth = Weights.from_prices(hidden, model.weights_.scales)
    intervals = Picture.drawn(
        lambda ax: plot_intervals({"recovered": model, "hidden": truth}, ax),
        (6.0, 3.4),
        "The same as shares, which sum to 1.",
    )
    address = f"data:image/png;base64,{packed(chart.read_bytes())}"
    sections: dict[str, list[Block]] = {
        "1. Weights from tracks": [
            *_recovery(result, compact=False),
            intervals,
            *detour_table(result, result["shares"], masters=True),
            Link("The calibration's own report", "calibration/report.html"),
        ],
        "2. A new voyage": [
            _voyage(result),
            *(f"Alert: {alert}" for alert in split_alerts(route["warnings"])[0]),
            *detour_sentences(route, priced_names(route), masters=False),
            Picture(address, "The route, through generated weather.", half=False),
            Link("The route's own report", ROUTE_REPORT),
        ],
        "3. Other weighting methods": [
            _methods(result),
            *comparison_tables(result["comparison"], shares=False),
            Link("The comparison's own report", "comparison/report.html"),
        ],
    }
    finding = [
        *verdict_sentences(result),
        *planning_sentences(result),
        _masters(result),
        *detour_sentences(result, result["shares"], masters=True),
    ]
    return Page("The seaweigh demo, on generated weather and masters", finding, [], sections)


def _masters(result: Result) -> str:
    return (
        f"{len(result['voyages'])} generated masters crossed generated Atlantic storms. Their "
        "weights vary, they plan on a lattice of their own, and only their AIS is seen."
    )


def _recovery(result: Result, compact: bool) -> Iterator[Table]:
    """The hidden exchange rates beside those recovered."""
    hidden, base, units = result["hidden"]["prices_in_fuel"], result["rate_base"], result["units"]
    events, rows = events_per_unit(result), []
    for name, rate in result["rates"].items():
        words, count = priced(name, units[name], events)
        found = [amount(rate / count), rate_span(result, name, count)]
        if name in result["not_identified"]:
            found = ["not identified", ""]
        rows.append(
            [words.partition(" at")[0], amount(hidden[name] / hidden[base] / count), *found]
        )
    headings = [f"worth in {units[base]} of {base}", "hidden", "recovered"]
    yield Table([*headings, f"{result['confidence']:.0%} interval"], rows, compact=compact)


def _voyage(result: Result) -> str:
    totals = result["route"]["totals"]
    return (
        f"From {PORTS[0]} to {PORTS[1]}, the best route at the recovered weights takes "
        f"{totals['time']:,.0f} h and {totals['fuel']:,.0f} t of fuel over "
        f"{totals['distance']:,.0f} nmi."
    )


def _methods(result: Result) -> str:
    others = dict(result["comparison"]["methods"])
    regret = others.pop(INVERSE)["known_regret"]["mean"]
    regrets = [each["known_regret"]["mean"] for each in others.values()]
    worse = len(beside_inverse(result["comparison"]).get(BETTER, ()))
    return (
        f"At the hidden prices, routes planned with the recovered weights cost {regret:.2%} too "
        f"much, and with those of {len(others)} other methods {min(regrets):.2%} to "
        f"{max(regrets):.1%}. Judged on the tracks alone, they are clearly better than "
        f"{worse} of the {len(others)}."
    )
