"""How well the weights are recovered, against the number of voyages and the masters' noise."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import seaweigh as sw
from case_studies.running import BaseFindings
from case_studies.sharif.fleet import fleet
from seaweigh.lattice.chart import voyage_of

VOYAGES = ("fleet",)
FORMATS = {"voyages": ".0f", "noise": ".0%", "share error": ".3f", "regret": ".4%"}


@dataclass
class Findings(BaseFindings):
    """``trials`` has a row for each fit, and ``table`` their medians and means."""

    trials: pd.DataFrame


def run(voyage: str = "fleet", coarse: bool = False, weather: Sequence[Path] = ()) -> Findings:
    """Fit to random draws of voyages, and judge on voyages that no fit has seen."""
    sizes, noises, draws = ((2, 16), (0, 0.2), 2) if coarse else ((2, 5, 12, 30), (0, 0.1, 0.3), 8)
    networks, hidden = fleet(2 * sizes[-1], coarse, weather)
    pool, unseen = networks[: 3 * sizes[-1] // 2], networks[3 * sizes[-1] // 2 :]
    least = np.array([sw.best_route(network, weights=hidden).cost for network in unseen])

    def judged(weights: sw.Weights) -> dict[str, float]:
        routes = [sw.best_route(network, weights=weights) for network in unseen]
        cost = [sum(p * route.totals[k] for k, p in hidden.prices.items()) for route in routes]
        error = sum(abs(weights.shares[k] - share) for k, share in hidden.shares.items())
        return {"share error": error, "regret": float(np.mean(cost / least - 1))}

    rows = []
    model = sw.InverseWeights(
        list(hidden.shares), scales=hidden.scales, n_groups=1, n_resamples=0, folds=0
    )
    for noise in noises:
        for draw in range(draws):
            drawn = [pool[v] for v in np.random.default_rng(draw).permutation(len(pool))]
            experts = sw.generate_experts(drawn, hidden, weight_noise=noise, random_state=draw)
            for size in sizes:
                fitted = model.fit(drawn[:size], experts.routes[:size]).weights_
                rows.append({"voyages": size, "noise": noise} | judged(fitted))
    trials = pd.DataFrame(rows)
    table = trials.groupby(["noise", "voyages"], as_index=False).agg(
        {"share error": "median", "regret": "mean"}
    )
    table.index = pd.Index(["recovered"] * len(table), name="weights")
    table.loc["equal"] = judged(sw.Weights(dict.fromkeys(hidden.shares, 1), hidden.scales))
    summary = (
        f"The routes are generated. Each row is {draws} draws, judged on {len(unseen)} unseen "
        "voyages: the median L1 error of the shares, and the mean extra cost at the hidden weights."
    )
    return Findings(
        trials, table=table, summary=summary, warnings=voyage_of(unseen[0]).weather.warnings
    )


def draw(found: Mapping[str, Findings]) -> Figure:
    """The error and the regret against the number of voyages."""
    trials, equal = found["fleet"].trials, found["fleet"].table.loc["equal"]
    figure = Figure(figsize=(9, 3.6), dpi=110, layout="constrained")
    panels = {"share error": ("median", 1, "L1 error of the shares, median")}
    panels["regret"] = ("mean", 100, "regret on unseen voyages, mean (%)")
    for ax, (name, (average, factor, label)) in zip(
        figure.subplots(1, 2), panels.items(), strict=True
    ):
        styles = zip(("#0072b2", "#009e73", "#d55e00"), "os^", strict=True)
        for (noise, rows), (colour, marker) in zip(trials.groupby("noise"), styles, strict=False):
            line = rows.groupby("voyages")[name].agg(average) * factor
            words = f"weights vary {noise:.0%}" if noise else "exact masters"
            ax.plot(line, marker=marker, color=colour, label=words)
        ax.axhline(equal[name] * factor, color="grey", linestyle="--", label="equal weights")
        ax.set(xlabel="generated voyages fitted", ylabel=label, xticks=line.index, ylim=0)
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    return figure
