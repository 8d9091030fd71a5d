"""Each method's weights, and what the routes that they pick cost the masters."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import seaweigh as sw
from case_studies.running import BaseFindings
from case_studies.sharif.fleet import fleet
from seaweigh import weighting
from seaweigh.report import figures

VOYAGES = ("fleet",)
FORMATS = {"share error": ".2f", "regret": ".3%", "true regret": ".3%", "apart, nmi": ".1f"}
FORMATS |= {"log likelihood": ".2f", "prediction error": ".3f"}

_NOISE = 0.1


@dataclass
class Findings(BaseFindings):
    """``table`` has a row for each method, the best first."""

    comparison: sw.Comparison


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


def run(voyage: str = "fleet", coarse: bool = False, weather: Sequence[Path] = ()) -> Findings:
    """Compare the methods on generated masters whose weights vary a little by voyage."""
    networks, hidden = fleet(12 if coarse else 30, coarse, weather)
    comparison = sw.compare_weights(
        networks,
        sw.generate_experts(networks, hidden, weight_noise=_NOISE).routes,
        judged(),
        estimator=sw.InverseWeights(list(hidden.shares), n_resamples=0),
        known=hidden,
        folds=3 if coarse else 5,
    )
    measures = {
        "log likelihood": "log_likelihood",
        "prediction error": "prediction_error",
        "regret": "regret",
    }
    measures |= {"true regret": "known_regret", "apart, nmi": "distance_nmi"}
    table = pd.DataFrame.from_dict(
        {
            method: {
                "share error": sum(abs(weights.shares[k] - s) for k, s in hidden.shares.items())
            }
            | {
                column: comparison.measures[name][method].mean()
                for column, name in measures.items()
            }
            for method, weights in comparison.weights.items()
        },
        orient="index",
    )
    summary = (
        f"The {len(networks)} routes are generated and the judgements are made up, so the order of "
        "the judged methods says nothing of those methods."
    )
    table = table.sort_values("true regret").rename_axis("method")
    return Findings(comparison, table=table, summary=summary, warnings=comparison.warnings)


def draw(found: Mapping[str, Findings]) -> Figure:
    """The shares beside the regret."""
    figure = Figure(figsize=(11, 5), dpi=100, layout="constrained")
    left, right = figure.subplots(1, 2)
    figures.plot_shares(found["fleet"].comparison, left)
    figures.plot_measure(found["fleet"].comparison, right, "known_regret")
    figure.suptitle("Generated routes, made-up judgements")
    return figure
