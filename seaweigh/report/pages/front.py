"""The page for a front."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from seaweigh.arrays import Bools
from seaweigh.lattice.chart import voyage_of
from seaweigh.models.pareto.front import Front, guarantee, some_points
from seaweigh.network.network import Network
from seaweigh.report.figures.front import draw_front, draw_parallel
from seaweigh.report.figures.weights import plot_triangle
from seaweigh.report.pages.explorer import explorer
from seaweigh.report.pages.page import Block, Page, Picture
from seaweigh.report.pages.provenance import background
from seaweigh.report.phrases import amount, in_words, quantity
from seaweigh.report.tables.content import Result
from seaweigh.report.tables.doubt import doubt_sentences, doubt_table
from seaweigh.report.tables.front import lattice_error_sentences
from seaweigh.report.thinning import supported_marks, thin
from seaweigh.report.words import criterion_words, unit_beside

_MOST_REGIONS = 1500
_NAMED = 4


def front_page(result: Result, front: Front, network: Network) -> Page:
    """Points keep their numbers in ``front``, however few of them the page can hold."""
    supported = supported_marks(front)
    parts, kept = explorer(front, network, supported)
    finding = [*_finding(front, network, supported), *lattice_error_sentences(result)]
    if len(kept.points) < len(front):
        thinning = f"{kept} The file front.csv has them all."
        if not kept.all_supported:
            thinning += (
                " The sliders choose among those kept, so seaweigh rank may find a point that "
                "scores better, by no more than that."
            )
        finding.append(thinning)
    finding += doubt_sentences(result)
    sections: dict[str, list[Block]] = {"At the given weights": list(doubt_table(result))}
    sections |= {"The front": list(_pictures(front, supported))} | background(
        voyage_of(network), [network]
    )
    return Page(
        _title([criterion_words(name) for name in front.names]),
        finding,
        result["warnings"],
        sections,
        parts,
    )


def _title(names: Sequence[str]) -> str:
    if len(names) == 1:
        return f"The best on {names[0]}"
    if len(names) <= _NAMED:
        return f"The trade between {in_words(names)}"
    return f"The trade between {len(names)} criteria"


def _finding(front: Front, network: Network, supported: Bools | None) -> Iterator[str]:
    spans = [
        f"{criterion_words(c.name)} from {amount(column.min(), figures=4)} to "
        f"{amount(column.max(), unit_beside(c.name, c.unit), 4)}"
        for c, column in zip(front.criteria, front.values.T, strict=True)
    ]
    if len(spans) > _NAMED:
        spans[2:] = [f"{len(spans) - 2} more criteria"]
    if len(front) > 1:
        yield f"There are {len(front):,} routes to choose from, with {in_words(spans)}."
    else:
        totals = zip(front.criteria, front.values[0], strict=True)
        words = in_words([quantity(total, c.name, c.unit, 4) for c, total in totals])
        yield f"There is one route to choose, with {words}."
    arcs = f"a network of {network.n_arcs:,} arcs"
    if front.exact:
        yield (
            f"This is the exact front of {arcs}: no route improves on one of these in a criterion "
            "without losing in another."
        )
    elif front.status == "supported":
        yield f"These are the routes that weights select on {arcs}; the exact front may have more."
    elif front.status == "guaranteed":
        yield f"They stand for the exact front of {arcs}, which may have many more."
    elif front.status == "rounded":
        bounds = front.error_bound or {}
        sizes = [
            quantity(bounds[c.name], c.name, c.unit) for c in front.criteria if bounds.get(c.name)
        ]
        yield (
            f"This front of {arcs} is rounded, not exact: each exact point has one here that is "
            f"worse by at most {in_words(sizes) or 'nothing'}."
        )
    else:
        yield f"This is not the exact front of {arcs}: {front.reason}."
    if front.tolerance:
        yield guarantee(front.tolerance)
    if supported is not None and not supported.all():
        merit = "are unbeaten here" if front.tolerance else "are as efficient"
        yield (
            f"Weights can select {supported.sum():,} of these routes. The other "
            f"{(~supported).sum():,} {merit}, but are found only by a bound or by hand."
        )


def _pictures(front: Front, supported: Bools | None) -> Iterator[Block]:
    count, size = len(front.criteria), (6.0, 4.6)
    if count < 2 or len(front) < 2:
        return
    caption = "Each point is a route."
    if count > 3:
        caption += " The first three criteria are drawn."
    yield Picture.drawn(
        lambda ax: draw_front(front, ax, range(min(count, 3)), thin(front, 2000, supported), None),
        size,
        caption,
    )
    if count > 2:
        yield Picture.drawn(
            lambda ax: draw_parallel(front, ax, range(count), thin(front, 300, supported), None),
            (max(6.0, 1.4 * count), 4.6),
            "Each line is a route. Lines cross between criteria that conflict.",
        )
    weighable = count == 3 and all(each.weighable for each in front.criteria)
    if weighable and supported is not None and supported.sum() <= _MOST_REGIONS:
        yield Picture.drawn(
            lambda ax: plot_triangle(some_points(front, np.flatnonzero(supported)), ax),
            (6.0, 5.2),
            "Each patch holds the shares that select one route. A large one suits many weights.",
        )
