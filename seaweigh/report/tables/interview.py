"""A question about two routes for a terminal, and what the answers have shown."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from seaweigh.geo.land import is_land
from seaweigh.report.figures.chart import Frame, lines_of
from seaweigh.report.phrases import amount, counted, one, quantity
from seaweigh.report.tables.content import Content, Result, Table, Verbatim
from seaweigh.report.words import criterion_label
from seaweigh.study.interview import Interview, Question
from seaweigh.weighting.acceptability import base_of

SETTLED = "More questions would change little on these voyages."
_ACROSS, _MOST_ROWS = 72, 16


def question_tables(question: Question, number: int, units: Mapping[str, str]) -> Iterator[Content]:
    """A map in letters, if the routes are at sea, and their totals."""
    yield f"\nQuestion {number}. Which route would you sail?"
    if tracks := [each.track for each in question.routes if each.track]:
        yield from map(Verbatim, _map(lines_of(tracks, 300)))
    rows = []
    for name, unit in units.items():
        a, b = (each.totals[name] for each in question.routes)
        lesser = "" if a == b else f"{'AB'[b < a]}, by {amount(abs(a - b), figures=2)}"
        rows.append(
            [criterion_label(name, unit), amount(a, figures=4), amount(b, figures=4), lesser]
        )
    yield Table(["", "A", "B", "less on"], rows, left=(0, 3))


def _map(lines: list[np.ndarray]) -> Iterator[str]:
    frame = Frame.around(np.vstack(lines)[:, :2])
    # A letter is twice as tall as it is wide.
    down = min(round(_ACROSS * frame.shape / 2), _MOST_ROWS)
    across = min(round(2 * down / frame.shape), _ACROSS)
    lats, lons = (
        np.linspace(frame.north, frame.south, down),
        np.linspace(frame.west, frame.east, across),
    )
    lat, lon = np.meshgrid(lats, (lons + 180) % 360 - 180, indexing="ij")
    cells = np.where(is_land(lat.ravel(), lon.ravel()), "#", ".").reshape(down, across)
    for letter, line in zip("AB", lines, strict=True):
        rows, columns = (
            np.abs(line[:, [k]] - axis).argmin(axis=1) for k, axis in enumerate((lats, lons))
        )
        cells[rows, columns] = np.where(cells[rows, columns] == "A", "=", letter)
    yield from ("".join(row) for row in cells)
    yield "(# is land, and = both routes)"


def interview_result(interview: Interview, units: Mapping[str, str]) -> Result:
    """The object that ``ask --json`` prints."""
    weights, base = interview.weights, base_of(interview.weights)
    rates = {
        name: np.quantile(np.divide(draws, weights.draws[base]), [0.05, 0.95]).tolist()
        for name, draws in weights.draws.items()
        if name != base
    }
    return {
        "answers": interview.n_answers,
        "settled": interview.settled,
        "shares": weights.shares,
        "scales": weights.scales,
        "units": dict(units),
        "rate_base": base,
        "rates": {name: weights.exchange_rate(name, base) for name in rates},
        "rate_intervals": rates,
        "warnings": list(weights.notes),
    }


def interview_tables(result: Result) -> Iterator[Content]:
    """The exchange rates so far, and whether to go on."""
    if not result["answers"]:
        yield "There are no answers yet."
        return
    base, units = result["rate_base"], result["units"]
    yield f"After {counted(result['answers'], 'answer')}, with a 90% interval:"
    for name, rate in result["rates"].items():
        low, high = map(amount, result["rate_intervals"][name])
        worth = quantity(rate, base, units[base])
        yield f"- {one(name, units[name])} is worth {worth} ({low}–{high})"
    yield (
        SETTLED
        if result["settled"]
        else "More questions would still narrow these. Run this again to go on."
    )
