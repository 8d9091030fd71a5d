"""Groups, experts and covariates' effects, as plain values and as tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING

from seaweigh.report.phrases import amount
from seaweigh.report.tables.content import Content, Result, Table, criterion_cell
from seaweigh.report.tables.verdict import rate_span
from seaweigh.report.words import criterion_words
from seaweigh.weighting.effects import effect_keys

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights


def experts_result(model: InverseWeights) -> Result:
    """JSON has no infinity, so a rate with no bound is None."""
    return {
        "master_groups": [
            {
                "tracks": each.names,
                "size": each.size,
                "experts": sum(expert.group == g for expert in model.experts_.values()),
                "shares": each.weights.shares,
                "share_intervals": each.share_intervals,
                "prices": each.weights.prices,
                **rates_result(each.rates, each.rate_intervals),
            }
            for g, each in enumerate(model.master_groups_)
        ],
        "experts": [
            {
                "expert": str(label),
                "voyages": len(each.members),
                "memberships": each.memberships,
                **rates_result(each.rates, each.rate_intervals),
            }
            for label, each in model.experts_.items()
        ],
        "effects": {name: effect_keys(each) for name, each in model.weights_.effects.items()},
        "rate_effects": model.effects_,
        "rate_effect_intervals": model.effect_intervals_,
    }


def rates_result(
    rates: Mapping[str, float], spans: Mapping[str, tuple[float, float]] | None
) -> Result:
    """Under the keys ``rates`` and ``rate_intervals``."""
    return {
        "rates": {name: _finite(rate) for name, rate in rates.items()},
        "rate_intervals": spans
        and {name: list(map(_finite, ends)) for name, ends in spans.items()},
    }


def group_table(result: Result) -> Iterator[Content]:
    """Each latent class's exchange rates, if there are classes."""
    if groups := result["master_groups"]:
        names = _told(result)
        yield f"What a unit of each criterion is worth to each group, in {_base(result)}:"
        yield Table(
            ["group", "size", "experts", *map(criterion_cell, names)],
            [
                [str(number), f"{each['size']:.0%}", f"{each['experts']:,}"]
                + [_rate(each, name, "\n") for name in names]
                for number, each in enumerate(groups, 1)
            ],
        )


def effect_table(result: Result) -> Iterator[Content]:
    """The covariates' effects, if there are any."""
    if effects := result["rate_effects"]:
        spans, rows = result["rate_effect_intervals"], []
        for covariate, each in effects.items():
            for name, effect in each.items():
                low, high = spans[covariate][name] if spans else (-math.inf, math.inf)
                span = f"{low:+.3g} to {high:+.3g}" if spans else "not measured"
                rows.append(
                    [
                        covariate,
                        criterion_cell(name),
                        f"{effect:+.3g}",
                        span,
                        "" if low <= 0 <= high else "clear",
                    ]
                )
        yield (
            f"What a unit of each covariate adds to the logarithm of a rate in {_base(result)}. "
            "So +0.1 raises it by about a tenth, and −1 on a logarithm makes it go as one over "
            "that."
        )
        interval = f"{100 * result['confidence']:g}% interval"
        yield Table(["covariate", "rate of", "effect", interval, ""], rows, left=(0, 1))


def expert_table(result: Result) -> Table:
    """Each expert's own exchange rates."""
    names, grouped = _told(result), bool(result["master_groups"])
    rows = []
    for each in result["experts"]:
        chances = each["memberships"]
        group = [f"{chances.index(max(chances)) + 1} ({max(chances):.0%})"] if grouped else []
        rows.append(
            [
                PurePath(each["expert"]).name,
                str(each["voyages"]),
                *group,
                *(_rate(each, name, " ") for name in names),
            ]
        )
    return Table(
        ["expert", "voyages", *["group (chance)"] * grouped, *map(criterion_cell, names)], rows
    )


def _told(result: Result) -> list[str]:
    return [name for name in result["rates"] if name not in result["not_identified"]]


def _base(result: Result) -> str:
    base = result["rate_base"]
    unit = result["units"][base]
    return f"{unit} of {criterion_words(base)}" if unit else criterion_words(base)


def _rate(result: Result, name: str, between: str) -> str:
    rate = result["rates"][name]
    span = f"{between}({rate_span(result, name)})" if result["rate_intervals"] else ""
    return f"{'no limit' if rate is None else amount(rate)}{span}"


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
