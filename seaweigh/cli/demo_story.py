"""What the demonstration tells: a dozen lines, and a page that leads to its four reports."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from seaweigh.cli.demo_fleet import CAP, CAP_M, CARELESS, PRICES, SHIPS
from seaweigh.cli.demo_inputs import PORTS
from seaweigh.errors import split_alerts
from seaweigh.report.figures.comparison import plot_measure
from seaweigh.report.figures.experts import plot_experts
from seaweigh.report.pages.page import Block, Link, Page, Picture, packed
from seaweigh.report.phrases import amount, counted, in_words, priced
from seaweigh.report.tables.comparison import BETTER, WORSE, beside_inverse, paired_sentence
from seaweigh.report.tables.content import Content, Emphasised, Result, Table, Verbatim
from seaweigh.report.tables.detour import detour_sentences, events_per_unit
from seaweigh.report.tables.scorecard import headline, level_table
from seaweigh.report.tables.verdict import rate_span, verdict_sentences
from seaweigh.report.tables.voyage import priced_names
from seaweigh.study.calibration.estimator import InverseWeights
from seaweigh.study.comparison import SCORE, Comparison

ROUTE_REPORT = "route.html"


def like(rates: Mapping[str, float | None]) -> int:
    """The hidden group whose price of time is nearest to some rates'."""
    return int(_rate(rates["time"]) < math.sqrt(PRICES[0]["time"] * PRICES[1]["time"]))


def hidden_in(result: Result) -> Result:
    """What was hidden, and in ``missed`` the parts of the conclusion that do not hold."""
    groups, cap = result["master_groups"], result["caps"].get(CAP)
    better, _, others = _tally(result)
    held = {
        "the weights are real": result["verdict"] != "unsupported",
        "there are two groups, each with its price of an hour": len(groups) == 2
        and {like(each["rates"]) for each in groups} == {0, 1}
        and all(_covers(each, "time", PRICES[like(each["rates"])]) for each in groups),
        "they keep a limit on the waves": bool(cap)
        and cap["low"] <= CAP_M <= (cap["high"] or math.inf),
        "one ship is careless": result["scorecard"]["ships"][0]["ship"] == str(CARELESS),
        "inverse optimisation beats most other methods": better > others / 2,
    }
    return {
        "prices_in_fuel": list(PRICES),
        "limits": {CAP: CAP_M},
        "careless_ship": str(CARELESS),
        "missed": [claim for claim, holds in held.items() if not holds],
    }


def screen(result: Result, report: Path) -> Iterator[Content]:
    """The terminal's lines."""
    yield _fleet(result)
    yield f"Verdict on their weights: {result['verdict']}."
    for each in _groups(result):
        hour = f"{amount(_rate(each['rates']['time']), 't', 2)} of fuel"
        truth = f" (hidden: {PRICES[like(each['rates'])]['time']:g})" * bool(each.get("size"))
        yield f"Group    {each['experts']} ships value an hour at {hour}{truth}."
    yield f"Limit    {_limit(result)}"
    yield f"Savings  {_savings(result)}"
    yield f"Plan     {_voyage(result)}"
    yield f"Methods  {_methods(result)}"
    yield _conclusion(result)
    yield Verbatim(f"Open {report}")


def page(result: Result, model: InverseWeights, comparison: Comparison, chart: Path) -> Page:
    """``chart`` is the new voyage's map, as PNG."""
    route, card = result["route"], result["scorecard"]
    address = f"data:image/png;base64,{packed(chart.read_bytes())}"
    verdict, *findings = verdict_sentences(result)
    sections: dict[str, list[Block]] = {
        "1. Groups and limits, from the tracks": [
            verdict,
            *findings,
            _recovery(result),
            Picture.drawn(
                partial(plot_experts, model, criterion="time"),
                (6.4, 3.9),
                "What an hour is worth to each ship.",
            ),
            Link("The calibration's own report", "calibration/report.html"),
        ],
        "2. What each ship could save": [
            *headline(card),
            level_table(card | {"ships": card["ships"][:3]}, "ship", brief=True),
            Link("The scorecard's own report", "scorecard/report.html"),
        ],
        "3. A new voyage, as the largest group would sail it": [
            _voyage(result),
            *(f"Alert: {alert}" for alert in split_alerts(route["warnings"])[0]),
            *detour_sentences(route, priced_names(route), masters=False),
            Picture(address, "The route, through generated weather.", half=False),
            Link("The route's own report", ROUTE_REPORT),
        ],
        "4. Other weighting methods, on that group's voyages": [
            paired_sentence(result["comparison"]),
            result["comparison"]["note"],
            Picture.drawn(
                partial(plot_measure, comparison, measure=SCORE),
                (6.4, 4.8),
                "How well each method's weights explain held-out routes; more is better.",
            ),
            Link("The comparison's own report", "comparison/report.html"),
        ],
    }
    finding = [
        str(_conclusion(result)),
        _fleet(result),
        f"They fall into {counted(len(_groups(result)), 'group')}. {_limit(result)}",
        f"In hindsight: {_savings(result)}",
        _methods(result),
    ]
    return Page("The seaweigh demo, on generated weather and masters", finding, [], sections)


def _conclusion(result: Result) -> Emphasised:
    if missed := result["hidden"]["missed"]:
        claims = in_words([f"that {claim}" for claim in missed])
        return Emphasised("Not all was found.", f" This seed does not show {claims}.", "caution")
    return Emphasised("The groups, the limit and the careless ship were all found.", tone="good")


def _fleet(result: Result) -> str:
    count = len(result["voyages"])
    return f"{len(SHIPS)} generated ships made {count} winter passages. Only their AIS is seen."


def _groups(result: Result) -> list[Result]:
    """The whole fleet stands in where none were found."""
    return result["master_groups"] or [result | {"experts": len(result["experts"])}]


def _rate(stated: float | None) -> float:
    """In JSON, a rate with no bound is None."""
    return math.inf if stated is None else stated


def _covers(group: Result, name: str, prices: Mapping[str, float]) -> bool:
    low, high = group["rate_intervals"][name]
    return low is not None and bool(low <= prices[name] <= _rate(high))


def _recovery(result: Result) -> Table:
    """The hidden exchange rates beside those recovered."""
    events, rows = events_per_unit(result), []
    for number, group in enumerate(_groups(result), 1):
        hidden = PRICES[like(group["rates"])]
        for name, rate in group["rates"].items():
            words, count = priced(name, result["units"][name], events)
            found = [amount(_rate(rate) / count), rate_span(group, name, count)]
            found.append("yes" if _covers(group, name, hidden) else "no")
            if name in result["not_identified"]:
                found = ["not identified", "", ""]
            label = f"{words.partition(' at')[0]}, to group {number}"
            rows.append([label, amount(hidden[name] / count), *found])
    interval = f"{result['confidence']:.0%} interval"
    return Table(["worth in t of fuel", "hidden", "recovered", interval, "holds it"], rows)


def _limit(result: Result) -> str:
    if cap := result["caps"].get(CAP):
        more = len(result["caps"]) - 1
        others = f", and seem to keep {more} more" * bool(more)
        return f"They avoid waves over {cap['value']:g} m (hidden: {CAP_M:g}){others}."
    return f"No limit on the waves is found (hidden: {CAP_M:g} m)."


def _savings(result: Result) -> str:
    first = result["scorecard"]["ships"][0]
    who = "the careless one" if first["ship"] == str(CARELESS) else "not the careless one"
    return f"Ship {first['ship']} could save up to {first['fuel_saving_pct']:.0f}% (she is {who})."


def _voyage(result: Result) -> str:
    totals, (start, end) = result["route"]["totals"], (port.split(",")[0] for port in PORTS)
    alerts = len(split_alerts(result["route"]["warnings"])[0])
    return (
        f"{start} to {end} takes {totals['time']:,.0f} h and {totals['fuel']:,.0f} t of fuel"
        + f", with {counted(alerts, 'alert')}" * bool(alerts)
        + "."
    )


def _tally(result: Result) -> tuple[int, int, int]:
    """How many methods inverse optimisation clearly beats, loses to, and is compared with."""
    counts = {key: len(names) for key, names in beside_inverse(result["comparison"]).items()}
    return counts.get(BETTER, 0), counts.get(WORSE, 0), sum(counts.values())


def _methods(result: Result) -> str:
    better, worse, others = _tally(result)
    return f"Inverse optimisation clearly beats {better} of {others}; {worse or 'none'} beat it."
