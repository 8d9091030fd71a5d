"""What the doubt in some weights means for a voyage, as plain values and as a table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from seaweigh.models.acceptability import Acceptability
from seaweigh.report.phrases import amount, counted, quantity
from seaweigh.report.tables.content import Content, Result, Table
from seaweigh.report.words import criterion_label, unit_words

_LEADING = 5
# A loss of this share of a route's cost is about what its lattice may lose too.
_MATTERS = 0.005


def doubt_result(found: Acceptability, units: Mapping[str, str]) -> Result:
    """The leading routes, and the one that is planned. A front's have their ``point``."""
    places = list(dict.fromkeys([*range(min(_LEADING, len(found.chances))), found.planned]))
    return {
        "base": found.base,
        "units": {name: units[name] for name in found.totals[0]},
        "regret": found.regrets[found.planned],
        "cost": found.cost,
        "likely": found.likely,
        "coverage": found.coverage,
        "leading": [
            {
                "point": route if isinstance(route := found.routes[at], int) else None,
                "planned": at == found.planned,
                "chance": found.chances[at],
                "regret": found.regrets[at],
                "totals": found.totals[at],
            }
            for at in places
        ],
    }


def doubt_sentences(result: Result) -> Iterator[str]:
    """Whether the doubt matters."""
    if doubt := result.get("doubt"):
        base, share = doubt["base"], doubt["regret"] / (abs(doubt["cost"]) or 1)
        verdict = "matters" if share > _MATTERS else "hardly matters"
        remedy = " More voyages, or a few answers to seaweigh ask, would lessen it." * (
            share > _MATTERS
        )
        yield (
            f"The doubt in the weights {verdict} for this voyage. Planning with them is expected "
            f"to lose the worth of {quantity(doubt['regret'], base, doubt['units'][base], 2)}, or "
            f"{share:.2%} of the cost.{remedy}"
        )


def doubt_table(result: Result) -> Iterator[Content]:
    """Each leading route's chance of being best, and its expected regret."""
    if doubt := result.get("doubt"):
        units, rows = doubt["units"], doubt["leading"]
        yield (
            f"With a chance of {doubt['coverage']:.0%}, the best route of the network is among the "
            f"likeliest {counted(doubt['likely'], 'route')}. These lead:"
        )
        yield Table(
            [
                "route",
                "chance of\nbeing best",
                f"expected\nregret, {unit_words(units[doubt['base']])}",
                *map(criterion_label, units, units.values()),
            ],
            [
                [
                    (str(number) if each["point"] is None else f"point {each['point']}")
                    + " (at these weights)" * each["planned"],
                    f"{each['chance']:.0%}",
                    amount(each["regret"], figures=2),
                    *(amount(total, figures=4) for total in each["totals"].values()),
                ]
                for number, each in enumerate(rows, 1)
            ],
        )
