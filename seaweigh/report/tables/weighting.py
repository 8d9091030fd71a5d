"""Weights and rankings as JSON objects, and as tables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from seaweigh.arrays import Floats
from seaweigh.files.output import write_csv
from seaweigh.report.tables.content import Content, Result, Table
from seaweigh.weighting.ranking import METHODS, Ranking
from seaweigh.weighting.weights import Weights


def weights_result(weights: Weights) -> Result:
    """The result of ``seaweigh weights``."""
    return {
        "method": weights.method,
        "shares": weights.shares,
        "scales": weights.scales or None,
        "prices": weights.prices if weights.scales else None,
        "details": weights.details,
        "warnings": list(weights.notes),
    }


def weights_tables(result: Result) -> Iterator[Content]:
    """The shares, then what the method has to say of them."""
    details, shares = result["details"], result["shares"]
    if swings := details.get("swings"):
        yield Table(
            ["criterion", "swing", "points", "share", "price"],
            [
                [
                    name,
                    swing_in_words(swings[name]["worst"], swings[name]["best"]),
                    f"{details['points'][name]:g}",
                    f"{share:.3f}",
                    f"{result['prices'][name]:.4g}",
                ]
                for name, share in shares.items()
            ],
            left=(0, 1),
        )
    else:
        yield Table(["criterion", "share"], [[name, f"{s:.3f}"] for name, s in shares.items()])
    if "rounds" in details:
        yield Table(
            ["round", "experts", *shares, "Kendall's\nW", "p", "largest\nmove"],
            [
                [
                    each["round"],
                    str(each["experts"]),
                    *_three_decimals(each["shares"], *shares),
                    *_three_decimals(each, "kendall_w", "p_value", "largest_move"),
                ]
                for each in details["rounds"]
            ],
        )
    if experts := details.get("experts"):
        yield Table(
            ["expert", *shares, "consistency\nratio"],
            [
                [
                    who,
                    *_three_decimals(each["shares"], *shares),
                    *_three_decimals(each, "consistency_ratio"),
                ]
                for who, each in experts.items()
            ],
        )
    yield "\n".join(_sentences(details)) or f"Method: {result['method']}."


def swing_in_words(worst: float, best: float, unit: str = "") -> str:
    """A swing, with enough digits to show its size.

    >>> swing_in_words(1000.04, 1000.01, "t")
    'from 1000.04 to 1000.01 t, a change of 0.03'
    """
    digits = next((n for n in range(4, 16) if 10.0 ** (2 - n) * abs(worst) < abs(worst - best)), 4)
    ends = f"from {worst:.{digits}g} to {best:.{digits}g} {unit}".rstrip()
    return f"{ends}, a change of {abs(worst - best):.4g}"


def ranking_result(ranking: Ranking, top: int | None) -> Result:
    """The result of ``seaweigh rank``, listing the ``top`` alternatives or else all."""
    data, shortlist = ranking.alternatives, ranking.shortlist
    rows = ranking.order[:top].tolist()
    return {
        "method": ranking.method,
        "normalisation": ranking.normalisation,
        "score_name": METHODS[ranking.method][0],
        "shares": ranking.shares,
        "maximised": list(data.maximise),
        "units": data.units,
        "alternatives": len(data.labels),
        "winner": ranking.winner,
        "regret_base": ranking.regret_base,
        "leeway": {name: asdict(each) for name, each in ranking.leeway.items()},
        "shortlist": None
        if shortlist is None
        else [data.labels[row] for row in ranking.order[shortlist[ranking.order]]],
        "ranking": [
            {
                "alternative": data.labels[row],
                "rank": int(ranking.ranks[row]),
                "score": float(ranking.scores[row]),
                "values": dict(zip(data.criteria, data.values[row].tolist(), strict=True)),
            }
            | {key: float(values[row]) for key, values in _doubt(ranking).items()}
            for row in rows
        ],
        "warnings": list(ranking.notes),
    }


def _doubt(ranking: Ranking) -> dict[str, Floats]:
    if ranking.chances is None or ranking.regrets is None:
        return {}
    return {"chance": ranking.chances, "expected_regret": ranking.regrets}


def ranking_tables(result: Result) -> Iterator[Content]:
    """The best alternatives, then how firmly the winner wins."""
    names, units = list(result["ranking"][0]["values"]), result["units"]
    base = result["regret_base"]
    yield Table(
        ["rank", "alternative", result["score_name"]]
        + (
            ["chance of\nbeing best", f"expected\nregret, {units.get(base) or base}"]
            if base
            else []
        )
        + [f"{name}\n{units.get(name, '')}".rstrip() for name in names],
        [
            [str(each["rank"]), str(each["alternative"]), f"{each['score']:.4f}"]
            + ([f"{each['chance']:.0%}", f"{each['expected_regret']:.2g}"] if base else [])
            + [f"{value:.6g}" for value in each["values"].values()]
            for each in result["ranking"]
        ],
        left=(1,),
    )
    yield (
        f"{result['winner']} is the best of {result['alternatives']:,} ({result['method']}, "
        f"{result['normalisation']} normalisation). {_directions(result['maximised'])}"
    )
    if shortlist := result["shortlist"]:
        listed = ", ".join(map(str, shortlist[:10]))
        if len(shortlist) > 10:
            listed += ", …"
        yield (f"Over all shares in the intervals, {len(shortlist):,} remain unbeaten: {listed}")
    if result["leeway"]:
        yield "It stays first while one share moves so, the others keeping their proportions:"
        yield Table(
            ["criterion", "share", "from", "to", "winner\nbelow", "winner\nabove"],
            [
                [name, f"{result['shares'][name]:.3f}", *_three_decimals(each, "low", "high")]
                + ["" if each[side] is None else str(each[side]) for side in ("below", "above")]
                for name, each in result["leeway"].items()
            ],
        )


def write_ranking(ranking: Ranking, path: Path) -> None:
    """Every alternative, best first."""
    data, shortlist = ranking.alternatives, ranking.shortlist
    marked = [] if shortlist is None else ["shortlist"]
    write_csv(
        path,
        [
            "alternative",
            "rank",
            METHODS[ranking.method][0],
            *marked,
            *_doubt(ranking),
            *data.criteria,
        ],
        (
            [data.labels[row], int(ranking.ranks[row]), float(ranking.scores[row])]
            + ([] if shortlist is None else ["yes" if shortlist[row] else "no"])
            + [float(values[row]) for values in _doubt(ranking).values()]
            + data.values[row].tolist()
            for row in ranking.order
        ),
    )


def _three_decimals(values: Result, *keys: str) -> list[str]:
    return ["" if values.get(key) is None else f"{values[key]:.3f}" for key in keys]


def _directions(maximised: list[str]) -> str:
    if maximised:
        return f"Less is better, except in {', '.join(maximised)}."
    return "Less is better."


def _sentences(details: Result, under: str = "") -> Iterator[str]:
    if details.get("random_index") == 0:
        yield f"{under}One comparison cannot be inconsistent, so there is no ratio to check."
    elif "consistency_ratio" in details:
        yield (
            f"{under}Consistency ratio {details['consistency_ratio']:.3f}, with random index "
            f"{details['random_index']:g} ({details['random_index_table']}). "
            f"Priorities by {details['priority']}."
        )
    for name, child in details.get("children", {}).items():
        yield from _sentences(child, f"Under {name} ({details['local_shares'][name]:.3f}): ")
    if "aggregate" in details:
        yield f"The experts' {details['aggregate']} were aggregated."
    if "xi" in details:
        yield (
            f"Best {details['best']}, worst {details['worst']}. The {details['model']} model "
            f"misses a comparison by at most {details['xi']:.3f}."
        )
    if details.get("converged"):
        yield "The panel has converged."
    if "members" in details:
        agreement = _three_decimals(details, "kendall_w")[0] or "undefined"
        yield f"{details['members']} members voted. Kendall's W is {agreement}."
    if "normalisation" in details:
        yield (
            f"From {details['alternatives']:,} alternatives, with the {details['normalisation']} "
            f"normalisation. {_directions(details['maximised'])}"
        )
