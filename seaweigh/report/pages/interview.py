"""The page that asks an expert about pairs of routes: see templates/interview.js."""

from __future__ import annotations

from typing import Any

import numpy as np

from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.report.figures.chart import lines_of
from seaweigh.report.pages.explorer import SeaChart, decimals
from seaweigh.report.pages.page import Page, packed
from seaweigh.report.words import criterion_label
from seaweigh.study.interview import LITTLE, Interview, material_of, sampled
from seaweigh.weighting.stated import LAPSE

# The page only weighs its draws anew, so it needs many.
_DRAWS, _PAIRS = 40_000, 1200


def interview_page(interview: Interview, networks: list[Network]) -> Page:
    """It holds any earlier answers, so the table that it saves is the whole one."""
    routes, pairs, earlier = material_of(interview)
    belief, names = sampled(interview, _DRAWS), list(interview.weights.shares)
    units = {each.name: each.unit for each in networks[0].criteria}
    totals = [[[route.totals[name] for name in names] for route in each] for each in routes]
    draws = np.column_stack([belief.shares, belief.logit_scales]).astype("<f4")
    data = {
        "names": names,
        "scales": belief.scales.tolist(),
        "digits": [max(decimals(column) - 1, 0) for column in np.vstack(totals).T],
        "totals": totals,
        "pairs": pairs[:_PAIRS].tolist(),
        "earlier": [each.tolist() for each in earlier],
        "draws": packed(draws.tobytes()),
        "lapse": LAPSE,
        "little": LITTLE,
    }
    parts = {
        "data": data,
        "labels": [criterion_label(name, units[name]) for name in names],
        "maps": list(map(_map, networks, routes)),
    }
    finding = [
        "Which of these two routes would you sail?",
        "There is no right answer. About a dozen choices show what time, fuel and safety are worth "
        "to you. You can close this page and go on later. When you stop, save your answers and "
        "send the file back.",
    ]
    return Page("Two routes", finding, [], interview=parts)


def _map(network: Network, routes: list[Route]) -> dict[str, Any] | None:
    if not network.geography:
        return None
    lines = lines_of([track for each in routes if (track := each.track)], 30)
    chart = SeaChart.around(network, lines)
    drawn = [
        " ".join(f"{x:.1f},{y:.1f}" for x, y in chart.placed(*each[:, 1::-1].T)) for each in lines
    ]
    return chart.fixed_parts() | {"lines": drawn}
