"""A comparison of weighting methods as JSON, tables, tidy CSV and LaTeX."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seaweigh.files.output import write_csv, write_text
from seaweigh.files.text import PathLike
from seaweigh.geo.times import iso_time
from seaweigh.inverse.validation import CONFIDENCE
from seaweigh.report.measures import MEASURES, shown_measures
from seaweigh.report.phrases import in_words
from seaweigh.report.tables.content import Content, Named, Result, Table, criterion_cell, scale_cell
from seaweigh.report.tables.latex import escaped
from seaweigh.report.words import criterion_words, method_words
from seaweigh.study.comparison import INVERSE, SCORE, Comparison

if TYPE_CHECKING:
    import pandas as pd

BETTER, WORSE = "does better than", "does worse than"


def comparison_result(comparison: Comparison) -> Result:
    """The result of ``seaweigh compare``."""
    summary = _records(comparison.summary)
    to_inverse = comparison.tau[list(comparison.weights).index(INVERSE)].tolist()
    return {
        "voyages": list(comparison.voyages),
        "folds": list(comparison.folds),
        "ranked_by": comparison.ranked_by,
        "note": comparison.note,
        "confidence": CONFIDENCE,
        "scales": comparison.scales,
        "units": comparison.units,
        "known_shares": comparison.known and comparison.known.shares,
        "methods": {
            method: {
                "shares": weights.shares,
                "share_intervals": comparison.share_intervals.get(method),
                "prices": weights.prices,
                **{
                    row["measure"]: {k: v for k, v in row.items() if k not in ("method", "measure")}
                    for row in summary
                    if row["method"] == method
                },
                "tau_with_inverse": _defined(tau),
            }
            for (method, weights), tau in zip(comparison.weights.items(), to_inverse, strict=True)
        },
        "agreement": _records(comparison.agreement),
        "warnings": list(comparison.warnings),
    }


def comparison_tables(result: Result) -> Iterator[Content]:
    """Each method's shares, a key, and last the table of how each fared."""
    methods = result["methods"]
    rows = [[_name(method), *_shares_and_spans(each)] for method, each in methods.items()]
    if known := result["known_shares"]:
        rows.append(["(true)", *_shares(known)])
    scales = [scale_cell(size, result["units"][n]) for n, size in result["scales"].items()]
    headings = ["share of", *map(criterion_cell, result["scales"])]
    yield Table(headings, [*rows, ["(scale)", *scales]])
    yield _key(result)
    shown = shown_measures(methods[INVERSE])
    yield Table(
        ["method", *("{}\n{}".format(*MEASURES[measure]) for measure in shown), "τ"],
        [
            [_name(method), *(_estimate(each, measure) for measure in shown), _tau(each)]
            for method, each in methods.items()
        ],
    )


def beside_inverse(result: Result) -> dict[str, list[str]]:
    """The other methods, by what a paired test says of inverse optimisation beside each."""
    measure, verdicts = result["ranked_by"], dict[str, list[str]]()
    for method, each in result["methods"].items():
        low, high = each[measure]["excess_low"], each[measure]["excess_high"]
        behind, ahead = (high < 0, low > 0) if measure == SCORE else (low > 0, high < 0)
        verdict = BETTER if behind else WORSE if ahead else "cannot be told from"
        if method != INVERSE:
            verdicts.setdefault(verdict, []).append(method_words(method))
    return verdicts


def paired_sentence(result: Result) -> str:
    """Which methods a paired test tells from inverse optimisation."""
    verdicts = beside_inverse(result)
    clauses = "; it ".join(f"{verdict} {in_words(names)}" for verdict, names in verdicts.items())
    return f"With {result['confidence']:.0%} confidence, inverse optimisation {clauses}."


def latex_table(result: Result) -> str:
    """A table that needs only the package booktabs."""
    methods, names = result["methods"], list(result["scales"])
    shown = shown_measures(methods[INVERSE])
    headings = ["{} ({})".format(*MEASURES[measure]) for measure in shown]
    rows = [
        [escaped(method_words(method)), *_shares(each["shares"])]
        + [
            cell.replace("-", "$-$").replace("±", r"$\pm$")
            for cell in (*(_estimate(each, measure) for measure in shown), _tau(each))
        ]
        for method, each in methods.items()
    ]
    header = [*map(escaped, ["method", *map(criterion_words, names), *headings]), r"$\tau$"]
    caption = escaped(f"{_key(result)} {paired_sentence(result)}")
    lines = [
        r"% seaweigh comparison, format 1. Needs \usepackage{booktabs}.",
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{Weighting methods compared. {caption}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
        r"\toprule",
        rf" & \multicolumn{{{len(names)}}}{{c}}{{share}} \\ \cmidrule(lr){{2-{len(names) + 1}}}",
        " & ".join(header) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def save_comparison(comparison: Comparison, folder: PathLike) -> list[Path]:
    """Write a comparison's tables as CSV and LaTeX, and its figures as PNG and PDF.

    Parameters
    ----------
    comparison : Comparison
        The result of ``compare_weights``.
    folder : str or path-like
        It is made if it is missing.

    Returns
    -------
    list of Path
        The files.

    Raises
    ------
    InputError
        If a file cannot be written.
    """
    from seaweigh.report.figures.comparison import write_figures

    written, folder = [], Path(folder)
    for name in ("summary", "shares", "by_voyage", "totals", "agreement"):
        frame = getattr(comparison, name)
        written.append(folder / f"{name}.csv")
        rows = frame.astype(object).where(frame.notna(), "").itertuples(index=False)
        write_csv(written[-1], list(frame.columns), rows)
    waypoints = [
        [method, voyage, iso_time(seconds), *point.tolist()]
        for method, routes in comparison.routes.items()
        for voyage, route in zip(comparison.voyages, routes, strict=True)
        if route.track is not None
        for seconds, point in zip(route.track.seconds, route.track.points, strict=True)
    ]
    if waypoints:
        written.append(folder / "routes.csv")
        write_csv(written[-1], ["method", "voyage", "time", "lat", "lon"], waypoints)
    written.append(folder / "comparison.tex")
    write_text(written[-1], latex_table(comparison_result(comparison)))
    return written + write_figures(comparison, folder)


def _key(result: Result) -> str:
    sentences = [
        f"Means over {len(result['voyages'])} voyages, with {result['confidence']:.0%} intervals; "
        "inverse optimisation is judged only on voyages that it was not fitted to.",
        "Prediction error is how far the totals of a method's route lie from the expert's, as a "
        "share of each criterion's range.",
    ]
    if result["ranked_by"] == SCORE:
        sentences.insert(
            1,
            "Log likelihood is how well a method's weights explain the experts' routes, less that "
            "of inverse optimisation; more is better.",
        )
    if "distance_nmi" in result["methods"][INVERSE]:
        sentences.append("Distance is how far that route runs from the expert's.")
    if result["known_shares"]:
        sentences.append("True regret is what it loses at the true prices.")
    sentences.append("τ is rank agreement with inverse optimisation on candidate routes.")
    return " ".join([*sentences, result["note"]]).rstrip()


def _name(method: str) -> Named:
    return Named(method, method_words(method))


def _shares(shares: Result) -> list[str]:
    return [f"{share:.3f}" for share in shares.values()]


def _shares_and_spans(method: Result) -> list[str]:
    spans = method["share_intervals"]
    return [
        f"{share:.3f}" + ("\n{:.2f}–{:.2f}".format(*spans[name]) if spans else "")
        for name, share in method["shares"].items()
    ]


def _estimate(method: Result, measure: str) -> str:
    _, _, factor, decimals = MEASURES[measure]
    # A log likelihood means something only beside another, and its paired error is far smaller.
    keys = ("excess", "excess_high") if measure == SCORE else ("mean", "high")
    mean, high = (factor * method[measure][key] for key in keys)
    return f"{mean:z.{decimals}f} ± {high - mean:.{decimals}f}"


def _tau(method: Result) -> str:
    return "" if method["tau_with_inverse"] is None else f"{method['tau_with_inverse']:z.2f}"


def _records(frame: pd.DataFrame) -> list[Result]:
    return [{str(k): _defined(v) for k, v in row.items()} for row in frame.to_dict("records")]


def _defined(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value
