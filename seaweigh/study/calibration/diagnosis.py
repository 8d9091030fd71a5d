"""The findings on what the masters are like, each with its remedy."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seaweigh.criteria import TIME
from seaweigh.inverse import cuts
from seaweigh.inverse.estimate import FEWEST
from seaweigh.study.calibration.caps import MOST_OF
from seaweigh.study.calibration.corrections import Corrected
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.study.calibration.logbooks import from_weather
from seaweigh.study.calibration.omitted import omitted_criterion

# A speed over the ground that varies by less than this in weather is being held.
_STEADY_SPEED = 0.005
# Masters who gain under this share of what routing could, do no better than no routing.
_LITTLE_GAIN, _LEAST_TO_GAIN = 0.15, 0.002
# Forecast error is said to be at work when it accounts for over this share of the gaps, or when
# allowing for it raises the risks by over this factor.
_SURPRISED, _RAISED = 0.5, 1.25


def diagnose(corrected: Corrected, decisions: Decisions) -> Iterator[tuple[str, str]]:
    """Each finding's code and sentence.

    One cause can look like another, so they are tried from the most specific, and the first that
    holds is the one that is told.
    """
    solution, surprise = corrected.solution, corrected.surprise
    if solution.estimate.corners is not None and not solution.estimate.outliers.any():
        return
    unrouted = _no_better_than_great_circle(corrected, decisions)
    omitted = None if unrouted else omitted_criterion(corrected.logged, solution, decisions)
    if unrouted:
        yield (
            "no_better_than_great_circle",
            "The masters do no better than the great circle, or the shortest way by sea, sailed "
            "steadily in the same time. Their tracks say nothing of how they weigh the weather. "
            "Use voyages that were routed for it, or ask the masters, with seaweigh weights.",
        )
    if held := _held(corrected, decisions):
        yield (
            "steady_setting",
            f"{held} A schedule may have set that, and not a preference; the price of time then "
            "cannot be had from tracks. Name such voyages in fixed_arrival, or give the price in "
            "[prior].",
        )
    if omitted:
        yield (
            "missing_criterion",
            f"The experts keep down {omitted.name}, which is not weighed and would explain "
            f"{omitted.explains:.0%} of the cost that these weights do not. The other weights "
            f"stand in for it. Add {omitted.name} to the criteria.",
        )
    elif (
        surprise
        and (surprise.surprise > _SURPRISED or surprise.risk_factor > _RAISED)
        and not unrouted
    ):
        grouped = solution.population and len(solution.population.shares) > 1
        luck = " A group that seems bold may only have been caught out." if grouped else ""
        yield (
            "forecast_error",
            "Some masters paid for weather that they seem not to have foreseen. To allow for "
            f"that, the prices of the risks are raised {surprise.risk_factor:.2g} times, but "
            "without the forecasts they are known only to within a factor of about two. Give the "
            f"forecasts of each voyage's day, as forecasts.{luck}",
        )
    if sparse := corrected.sparse.sum():
        yield (
            "sparse_fixes",
            f"{sparse} of the {len(corrected.sparse)} tracks have fixes many hours apart, which "
            "hide turns and changes of speed. Their totals are estimates, from like routes logged "
            "at the same times. Give a fix an hour if you can, as from AIS.",
        )


def price_for_caps(
    uncapped: Corrected, capped: Corrected, decisions: Decisions
) -> Iterator[tuple[str, str]]:
    """The finding that a criterion which is left out would do much as the caps do.

    Masters who pay dearly to keep down a motion never meet much of it, and so seem to cap it.
    """
    whole = decisions.whole[0] if decisions.whole else decisions
    if not (omitted := omitted_criterion(uncapped.logged, uncapped.solution, whole)):
        return
    before, after = (cuts.least_gap(each.logged)[0] for each in (uncapped, capped))
    if omitted.explains * before >= MOST_OF * (before - after):
        yield (
            "missing_criterion",
            f"A price on {omitted.name}, which is not weighed, would explain "
            f"{omitted.explains:.0%} of the cost that the weights alone do not, and their limit "
            f"explains {1 - after / before:.0%}. Add {omitted.name} to the criteria, to test the "
            "limit against it.",
        )


def _held(corrected: Corrected, decisions: Decisions) -> str:
    """What most masters hold steady, if anything."""
    voyages = corrected.logged
    if TIME not in voyages.names or not voyages.free[voyages.names.index(TIME)]:
        return ""
    if steady := corrected.steady.sum():
        return f"On {steady} of the {len(voyages)} voyages, one engine setting is held."
    books = [book for book in decisions.logbooks if book]
    steady = sum(book.speed_scatter < min(_STEADY_SPEED, book.setting[1] / 2) for book in books)
    if steady > max(len(voyages), FEWEST) / 2:
        return f"On {steady} of the {len(voyages)} voyages, one speed is held whatever the sea."
    return ""


def _no_better_than_great_circle(corrected: Corrected, decisions: Decisions) -> bool:
    """Whether the masters gain little of what they could, both in cost and in every risk."""
    books = {v: book for v, book in enumerate(decisions.logbooks) if book}
    circles = {v: each for v, book in books.items() if (each := book.measured.circle) is not None}
    # Masters who keep a cap do route for the weather, and pay for that.
    if len(circles) < FEWEST or decisions.whole:
        return False
    voyages, solution = corrected.logged.take(list(circles)), corrected.solution
    payoffs, prices = voyages.searcher.payoffs(voyages.index), solution.shares * voyages.factors
    best = voyages.predicted(solution.shares / voyages.scales)
    # It keeps no limit, so one storm in its way could make it look bad beyond all measure.
    circle = np.minimum(list(circles.values()), np.maximum(payoffs.max(axis=1), voyages.totals))
    gained, possible = (((circle - each) * prices).sum() for each in (voyages.totals, best))
    risks = from_weather(list(books.values())) & voyages.free
    # At weights that ignore a risk, there may be little to gain for that very reason.
    little = possible <= _LEAST_TO_GAIN * (circle * prices).sum() and not risks.any()
    if little or gained >= _LITTLE_GAIN * possible:
        return False
    avoided, avoidable = (
        (circle - each).sum(axis=0) for each in (voyages.totals, payoffs.min(axis=1))
    )
    return not (avoided > _LITTLE_GAIN * avoidable)[risks].any()
