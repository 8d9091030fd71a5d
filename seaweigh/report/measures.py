"""How the measures of a comparison are named and scaled, in tables and figures alike."""

from __future__ import annotations

from collections.abc import Container

from seaweigh.study.comparison import ERROR, SCORE

# Each measure's name, unit, factor and decimals.
MEASURES = {
    SCORE: ("log likelihood", "a voyage", 1, 2),
    ERROR: ("prediction error", "ranges", 1, 3),
    "regret": ("regret at own prices", "%", 100, 2),
    "distance_nmi": ("distance", "nmi", 1, 0),
    "known_regret": ("true regret", "%", 100, 2),
}


def shown_measures(available: Container[str]) -> list[str]:
    """The measures for a table or a figure: those that judge every method alike."""
    return [each for each in (SCORE, ERROR, "distance_nmi", "known_regret") if each in available]
