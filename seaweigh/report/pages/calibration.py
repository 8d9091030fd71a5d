"""The page for a calibration."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from seaweigh.costing.settings import Settings
from seaweigh.network.network import Network
from seaweigh.report.figures.experts import experts_figure
from seaweigh.report.figures.map import Scene, plot_map
from seaweigh.report.figures.weights import plot_fit, plot_intervals
from seaweigh.report.pages.page import Block, Fold, Page, Picture
from seaweigh.report.pages.provenance import background
from seaweigh.report.phrases import counted, in_words
from seaweigh.report.tables.calibration import other_warnings, voyage_table, weight_tables
from seaweigh.report.tables.content import Result
from seaweigh.report.tables.detour import detour_sentences, detour_table
from seaweigh.report.tables.experts import effect_table, expert_table, group_table
from seaweigh.report.tables.verdict import planning_sentences, rate_sentences, verdict_sentences

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights

_MOST_GROUPS = 6
_MOST_NAMED = 6


def calibration_page(
    result: Result,
    model: InverseWeights,
    networks: Sequence[Network],
    settings: Settings | None,
    groups: Mapping[Hashable, InverseWeights] | None = None,
) -> Page:
    """``networks`` are those that the model was fitted on."""
    offered = result.get("offered")
    key = (
        "The gap is what an expert's track costs beyond the best route at these weights, and "
        "beside "
        "it is what she really spent beyond that route. The miles are how far apart the two run. "
        "A gap below 0 is a "
        "track that beats every route of its network. Few real tracks are exactly the best."
    )
    sections: dict[str, list[Block]] = {
        "Groups and experts": list(_experts(result, model)),
        "Covariates": list(effect_table(result)),
        "What the weights do": list(detour_table(result, result["shares"], masters=True)),
        "The weights": [*_pictures(model, networks, groups or {}), *weight_tables(result)],
        "The voyages": [] if offered else [*_worst_fit(model), key, voyage_table(result)],
    }
    finding = [
        *verdict_sentences(result),
        *planning_sentences(result),
        *detour_sentences(result, result["shares"], masters=True),
        *rate_sentences(result),
        *_fit_sentences(result),
    ]
    title = f"Weights from {counted(len(networks), 'choice' if offered else 'voyage')}"
    return Page(title, finding, other_warnings(result), sections | background(settings, networks))


def _fit_sentences(result: Result) -> Iterator[str]:
    if result["consistent"]:
        yield "At these weights, no route of its network beats any of the tracks."
    else:
        gaps = [max(each["gap"], 0) for each in result["voyages"]]
        yield (
            f"At these weights, a track costs {sum(gaps) / len(gaps):.2%} more than the best route "
            f"on average, and {max(gaps):.2%} at worst."
        )
    if aside := [PurePath(name).name for name in result["outliers"]]:
        if len(aside) > _MOST_NAMED:
            aside[_MOST_NAMED - 1 :] = [f"{len(aside) - _MOST_NAMED + 1} more"]
        yield f"Set aside as unlike the rest: {in_words(aside)}."


def _experts(result: Result, model: InverseWeights) -> Iterator[Block]:
    yield from group_table(result)
    if figure := experts_figure(model):
        caption = "Where an expert's routes say little, their prices lean on the others'."
        yield Picture.of(figure, caption, half=figure.get_figwidth() < 7)
        yield Fold("Each expert's prices, as a table", [expert_table(result)])


def _pictures(
    model: InverseWeights, networks: Sequence[Network], groups: Mapping[Hashable, InverseWeights]
) -> Iterator[Picture]:
    some = {f"group {label}": each for label, each in groups.items()}
    models = {"all voyages": model} | (some if len(some) <= _MOST_GROUPS else {})
    count = len(model.weights_.shares)
    yield Picture.drawn(
        lambda ax: plot_intervals(models, ax),
        (6.0, 1.6 + count * (0.3 + 0.2 * len(models))),
        "Each share weighs a set amount of its criterion: the scale in the table.",
    )
    if count >= 3 and count - len(model.not_identified_) >= 2:
        yield Picture.drawn(
            lambda ax: plot_fit(model, networks, ax, voyage=None),
            (6.2, 5.6),
            "Each place in the triangle is a set of three shares. The smaller the orange patch, "
            "the more the routes tell.",
        )


def _worst_fit(model: InverseWeights) -> Iterator[Picture]:
    fit = max(model.fits_, key=lambda fit: (round(fit.gap, 6), fit.mean_nmi or 0))
    if fit.route.track is not None:
        routes = {"best at these weights": fit.route, "expert": fit.observed}
        caption = f"The voyage that these weights explain least well: {PurePath(fit.name).name}."
        if fit.farthest_nmi == 0:
            caption += " Even there, they sail the expert's route."
        yield Picture.drawn(lambda ax: plot_map(routes, ax), Scene.of(routes, None).size, caption)
