"""Each method's weights, and how well they explain the masters' routes, over many fleets."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import t as student

import seaweigh as sw
from case_studies.running import BaseFindings
from case_studies.sharif.fleet import fleet
from seaweigh import weighting
from seaweigh.report.figures.style import BLUE, tidy
from seaweigh.report.words import method_words

VOYAGES = ("fleet",)
# The column of each measure, the comparison's name for it, and the factor that it is shown by.
MEASURES = {
    "log likelihood": ("log_likelihood", 1),
    "true regret, %": ("known_regret", 100),
    "prediction error": ("prediction_error", 1),
}
L1, MEDIAN, BEATEN = "L1 error", "median regret, %", "seeds on which inverse wins"
FORMATS = {name: "z.2f" for column in (*MEASURES, L1) for name in (column, f"{column} ±")} | {
    MEDIAN: ".2f",
    BEATEN: ".0f",
}

_NOISE, _FLEET, _SEEDS = 0.1, 20, 10


@dataclass
class Findings(BaseFindings):
    """``table`` has each method's means and their 95% margins. ``by_seed`` is what they are of."""

    by_seed: pd.DataFrame


def judged() -> dict[str, sw.Weights]:
    """The weights that follow from the made-up judgements."""
    said = tomllib.loads(Path(__file__).with_name("judgements.toml").read_text(encoding="utf-8"))
    pairs = {(a, b): ratio for a, row in said["ahp"].items() for b, ratio in row.items()}
    return {
        "point allocation": weighting.point_allocation(said["point_allocation"]),
        "rank sum": weighting.rank_sum(said["ranks"]),
        "rank centroid": weighting.rank_centroid(said["ranks"]),
        "swing": weighting.swing(said["swing"]),
        "linguistic": weighting.linguistic(said["linguistic"]),
        "AHP": weighting.ahp(pairs),
    }


def compared(networks: list[sw.Network], hidden: sw.Weights, seed: int) -> sw.Comparison:
    """The methods on one fleet of generated masters, whose weights vary a little by voyage."""
    return sw.compare_weights(
        networks,
        sw.generate_experts(networks, hidden, weight_noise=_NOISE, random_state=seed).routes,
        judged(),
        estimator=sw.InverseWeights(list(hidden.shares), n_resamples=0),
        known=hidden,
        folds=4,
        random_state=seed,
    )


def run(
    voyage: str = "fleet",
    coarse: bool = False,
    weather: Sequence[Path] = (),
    seeds: int | None = None,
) -> Findings:
    """Each seed has its own voyages and masters, and without files its own weather."""
    seeds = (2 if coarse else _SEEDS) if seeds is None else seeds
    if seeds < 2:
        raise sw.InputError(f"seeds is {seeds}; an interval needs 2 or more")
    count, rows = 10 if coarse else _FLEET, []
    for seed in range(seeds):
        rows += _rows(compared(*fleet(count, coarse, weather, seed), seed), seed)
    by_seed = pd.DataFrame(rows)
    methods, columns = by_seed.groupby("method"), {}
    # Voyages of one seed share a fit, so the seeds are the independent observations.
    for name in (*MEASURES, L1):
        columns[name] = methods[name].mean()
        columns[f"{name} ±"] = methods[name].sem() * student.ppf(0.975, seeds - 1)
    columns[MEDIAN], columns[BEATEN] = methods["true regret, %"].median(), methods[BEATEN].sum()
    table = pd.DataFrame(columns)
    summary = (
        f"Means over {seeds} fleets of {count} voyages in {'your' if weather else 'generated'} "
        "weather, with 95% intervals. The masters are generated and the judgements are made up, "
        "so the order of the judged methods says nothing of those methods."
    )
    table = table.sort_values("log likelihood", ascending=False)
    return Findings(by_seed, table=table, summary=summary, warnings=[])


def _rows(comparison: sw.Comparison, seed: int) -> Iterator[dict[str, object]]:
    """One for each method. Its log likelihood is less that of inverse optimisation."""
    summary, known = comparison.summary.set_index(["method", "measure"]), comparison.known
    assert known is not None
    for method, weights in comparison.weights.items():
        own = summary.loc[method]
        yield {
            "seed": seed,
            "method": method_words(method),
            **{
                column: factor * own.loc[name, "excess" if name == "log_likelihood" else "mean"]
                for column, (name, factor) in MEASURES.items()
            },
            L1: sum(abs(weights.shares[name] - share) for name, share in known.shares.items()),
            BEATEN: own.loc["log_likelihood", "excess_high"] < 0,
        }


def draw(found: Mapping[str, Findings]) -> Figure:
    """A panel for each measure: every seed, and the mean with its interval."""
    table, by_seed = found["fleet"].table[::-1], found["fleet"].by_seed
    figure = Figure(figsize=(11, 4.6), dpi=100, layout="constrained")
    labels = {
        "log likelihood": "held-out log likelihood a voyage,\nless inverse optimisation's",
        "true regret, %": "true regret, %",
        L1: "L1 error of the shares",
    }
    places = by_seed["method"].map({method: at for at, method in enumerate(table.index)})
    for ax, (name, label) in zip(figure.subplots(1, 3, sharey=True), labels.items(), strict=True):
        ax.scatter(by_seed[name], places, 10, "0.7", label="one seed")
        ax.errorbar(
            table[name], range(len(table)), None, table[f"{name} ±"], "o", color=BLUE, label="mean"
        )
        ax.set(xlabel=label, yticks=range(len(table)), yticklabels=table.index)
        if name == "true regret, %":  # one bad seed would flatten the others
            ax.set_xscale("symlog", linthresh=1)
            ax.set_xlim(left=0)
            ax.xaxis.set_major_formatter("{x:g}")
        tidy(ax)
    ax.legend(frameon=False)
    figure.suptitle("Generated masters, made-up judgements; bars are 95% intervals")
    return figure
