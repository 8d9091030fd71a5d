"""Draw the manual's pictures: python -m manual.pictures [--weather FILE]

All but the first, a schematic, are computed by seaweigh. The README's route needs a forecast of the
North Atlantic from 12 March 2023, which is not part of the project.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse

import seaweigh as sw
from seaweigh.lattice.chart import chart_of
from seaweigh.planning.scenario import plan
from seaweigh.report.figures import save_figure
from seaweigh.report.figures.map import voyage_map
from seaweigh.report.figures.style import BLUE, GREY, ORANGE, RED, tidy

FOLDER = Path(__file__).parent.parent / "docs" / "images"
# Hours and tonnes of made-up routes between the same two ports.
ROUTES = [
    *((100, 330), (104, 290), (109, 276), (112, 245), (119, 234), (124, 212), (140, 196)),
    *((108, 315), (116, 280), (123, 262), (131, 240), (137, 225)),
]


def network() -> Figure:
    """Waypoints against time. A storm closes one waypoint for a while, and so removes arcs."""
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    ax = figure.add_subplot()
    slots = [range(stage * 2, stage * 4 + 1) for stage in range(4)]
    storm = Ellipse((2, 4.45), 0.5, 1.9, color=ORANGE, alpha=0.3, lw=0)
    ax.add_patch(storm)
    shut = {(2, 4), (2, 5)}
    for stage, hours in product(range(3), (2, 3, 4)):
        for slot in slots[stage]:
            removed = bool(shut & {(stage, slot), (stage + 1, slot + hours)})
            style = {"color": RED, "ls": ":"} if removed else {"color": GREY}
            ax.plot([stage, stage + 1], [slot, slot + hours], lw=0.9, **style)
    ax.plot(range(4), [0, 3, 6, 8], color=BLUE, lw=3, label="a route that lets the storm pass")
    for stage, times in enumerate(slots):
        ax.plot([stage] * len(times), times, "o", color="black", ms=5)
    ax.plot([], [], "o", color="black", ms=5, label="node: a waypoint at a time")
    ax.plot([], [], color=GREY, label="arc: a leg at a speed (steeper is slower)")
    ax.plot([], [], color=RED, ls=":", label="arc removed by a limit")
    ax.annotate("waves over the limit", (2.1, 3.6), (2.25, 2.0), arrowprops={"arrowstyle": "-"})
    ax.set_xticks(range(4), ["departure", "waypoint 1", "waypoint 2", "arrival"])
    ax.set_ylabel("time slot")
    ax.legend(frameon=False, loc="upper left")
    ax.spines[["top", "right"]].set_visible(False)
    return figure


def front() -> Figure:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    ax = figure.add_subplot()
    exact = sw.pareto_front(_choice(), ["time", "fuel"])
    supported = exact.supported()
    best = sw.best_route(_choice(), {"time": 4, "fuel": 1})
    hours = np.array([99, 127])
    ax.plot(*np.array(ROUTES).T, "x", color=GREY, label="dominated")
    ax.plot(*exact.values[supported].T, "o-", color=BLUE, ms=9, lw=0.8, label="supported")
    ax.plot(*exact.values[~supported].T, "s", color=RED, ms=8, label="non-dominated, unsupported")
    ax.plot(
        hours, best.cost - 4 * hours, "--", color="black", lw=1, label="equal cost at 4 t an hour"
    )
    ax.set(xlabel="time (h)", ylabel="fuel (t)")
    ax.legend(frameon=False)
    tidy(ax)
    return figure


def inverse() -> Figure:
    """Each voyage's choice leaves a range of prices, and the voyages together a narrower one."""
    figure = Figure(figsize=(7.5, 3.4), layout="constrained")
    ax = figure.add_subplot()
    truth, prices = 3.0, np.geomspace(0.5, 12, 400)
    networks = [_choice(stretch) for stretch in (1.0, 0.55, 1.5)] + [_choice(only=3)]
    labels = ["voyage 1", "voyage 2", "voyage 3", "a voyage with one route", "all together"]
    fits = []
    for each in networks:
        sailed = sw.best_route(each, {"time": truth, "fuel": 1}).arcs
        fits.append([sw.best_route(each, {"time": p, "fuel": 1}).arcs == sailed for p in prices])
    for row, fit in enumerate([*fits, np.all(fits, axis=0)]):
        span, colour = prices[fit][[0, -1]], RED if row == len(fits) else BLUE
        ax.plot(span, [row, row], color=colour, lw=12, solid_capstyle="butt")
    ax.axvline(truth, color="black", ls="--", lw=1)
    ax.annotate(" the master's own price", (truth, -0.55), va="center")
    ax.set_yticks(range(len(labels)), labels)
    ax.set(xscale="log", xlim=prices[[0, -1]], ylim=(len(labels) - 0.4, -0.9))
    ax.set_xticks([0.5, 1, 2, 3, 5, 10], ["0.5", "1", "2", "3", "5", "10"])
    ax.set_xlabel("prices of an hour (t of fuel) at which the route that was sailed is the best")
    ax.minorticks_off()
    tidy(ax)
    return figure


def shares() -> Figure:
    """The same shares on two scales of time are two prices, and pick two routes."""
    figure = Figure(figsize=(7.5, 3.4), layout="constrained")
    points = sw.pareto_front(_choice(), ["time", "fuel"]).values
    for ax, scale_h in zip(figure.subplots(1, 2, sharey=True), (20, 80), strict=True):
        weights = sw.Weights({"time": 0.5, "fuel": 0.5}, scales={"time": scale_h, "fuel": 120})
        rate, best = (
            weights.exchange_rate("time", "fuel"),
            sw.best_route(_choice(), weights=weights),
        )
        hours, tonnes = best.totals["time"], best.totals["fuel"]
        ax.plot(*points.T, "o", color=GREY)
        ax.axline((hours, tonnes), slope=-rate, ls="--", color="black", lw=1)
        ax.plot(hours, tonnes, "o", color=RED, ms=10)
        ax.set_title(
            f"Half on {scale_h} h, half on 120 t:\nan hour is worth {rate:g} t", size="medium"
        )
        ax.set_xlabel("time (h)")
        tidy(ax)
    figure.axes[0].set_ylabel("fuel (t)")
    return figure


def real_route(weather: Path) -> Figure:
    scenario = sw.Scenario(
        start="Lisbon",
        end="St. John's, Canada",
        depart="2023-03-12T12:00Z",
        vessel=sw.MotorShip.preset("s175"),
        weather=sw.read_weather(weather),
        prices={"time": 3, "fuel": 1, "green_seas": 2},
    )
    built = scenario.build_network()
    track = plan(scenario, built).track
    assert track is not None
    return voyage_map(built.evaluate(track), chart_of(built).base_route)


def _choice(stretch: float = 1.0, only: int | None = None) -> sw.Network:
    """A network with an arc for each route, whose times are multiplied by ``stretch``."""
    hours, tonnes = np.array(ROUTES if only is None else [ROUTES[only]]).T
    arcs = pd.DataFrame({"tail": 0, "head": 1, "time": stretch * hours, "fuel": tonnes})
    return sw.Network.from_arcs(arcs, 0, 1)


PICTURES: tuple[Callable[[], Figure], ...] = (network, front, inverse, shares)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", type=Path, help="the forecast for the README's route")
    forecast = parser.parse_args().weather
    for draw in PICTURES:
        save_figure(draw(), FOLDER / f"{draw.__name__}.png")
    if forecast:
        save_figure(real_route(forecast), FOLDER / "route.png")
