"""The page for a fleet's scorecard."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from matplotlib.axes import Axes

from seaweigh.criteria import FUEL
from seaweigh.report.figures.map import Scene, Ways, plot_map
from seaweigh.report.figures.style import COLOURS
from seaweigh.report.pages.page import Block, Page, Picture
from seaweigh.report.pages.provenance import background
from seaweigh.report.phrases import amount, counted
from seaweigh.report.tables.content import Result
from seaweigh.report.tables.scorecard import about_rates, basis, headline, level_table, short
from seaweigh.study.scorecard import Scorecard
from seaweigh.study.study import Study

_MOST_BARS, _MOST_MAPS = 12, 4
_SORT = "Click a heading to sort by it."


def scorecard_page(result: Result, card: Scorecard, study: Study) -> Page:
    """The headline, then each level from the widest, and maps of the largest savings."""
    groups: list[Block] = [level_table(result, "group")] if result["groups"][1:] else []
    sections: dict[str, list[Block]] = {
        "Where the fuel could be saved": [*_bars(result), *groups],
        "On the map": list(_maps(card, study)),
        "By ship": [_SORT, level_table(result, "ship"), *about_rates(result)],
        "By voyage": [
            "The best route burns the least fuel with the same arrival, and has no more of any "
            "other criterion that the study weighs. A gain within the model's error is no saving.",
            level_table(result, "voyage"),
        ],
    }
    title = f"Scorecard of {counted(len(card.voyages), 'voyage')}"
    finding = [*headline(result), basis(result)]
    return Page(title, finding, result["warnings"], sections | background(study))


def _bars(result: Result) -> Iterator[Picture]:
    ships = [each for each in result["ships"] if each["fuel_saving"] > 0][:_MOST_BARS][::-1]

    def plot(ax: Axes) -> None:
        places, route = range(len(ships)), [each["fuel_by_route"] for each in ships]
        ax.barh(places, route, color=COLOURS[0], label="by a better route")
        speed = [each["fuel_by_speed"] for each in ships]
        bars = ax.barh(places, speed, left=route, color=COLOURS[1], label="by better speeds")
        ax.bar_label(bars, [f"{each['fuel_saving_pct']:.0f}%" for each in ships], padding=3)
        ax.set_yticks(places, [short(each["ship"]) for each in ships], parse_math=False)
        ax.set_xlim(0, 1.1 * ships[-1]["fuel_saving"])
        ax.set_xlabel("fuel that could have been saved, at most (t)")
        ax.spines[["top", "right"]].set_visible(False)
        ax.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=2)

    if ships:
        caption = "The ships with the most to save. Each percentage is of what that ship burnt."
        yield Picture.drawn(plot, (9.0, 1.0 + 0.2 * len(ships)), caption)


def _maps(card: Scorecard, study: Study) -> Iterator[Picture]:
    saved = {each: each.by_route[FUEL] + each.by_speed[FUEL] for each in card.voyages}
    ranked = sorted((each for each in saved if each.claimed), key=saved.__getitem__, reverse=True)
    fleet = {"as sailed": [each.sailed for each in card.voyages]}
    fleet |= {"best, where it saves": [each.best for each in ranked]} if ranked else {}
    yield Picture.drawn(partial(plot_map, fleet), Scene.of(fleet, None).size, "All of the voyages.")
    came = replace(study, forecasts={}, arrive_by={}, fixed_arrival=False)
    for each in ranked[:_MOST_MAPS]:
        caption = (
            f"{short(each.name)}: up to {amount(each.by_route[FUEL], 't')} by route, and "
            f"{amount(each.by_speed[FUEL], 't')} by speed."
        )
        # An evaluation brings its zones and its weather to the map.
        best = came.scenario(each.sailed).evaluate(each.best)
        routes: Ways = {"as sailed": each.sailed, "best": best}
        yield Picture.drawn(partial(plot_map, routes), (6.0, 4.0), caption)
