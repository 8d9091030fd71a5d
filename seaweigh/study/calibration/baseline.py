"""The naive way to plan a voyage at sea, which weights should beat."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import HOUR
from seaweigh.planning.steady_passage import steady_totals
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.tracks.track import Track

STEADY = "the shortest way at a steady speed"


def shortest_way(decisions: Decisions, held_out: list[Bools]) -> tuple[str, Floats] | None:
    """Its totals at the median speed of the other folds; None where there is no sea."""
    raw, naive = decisions.voyages, np.empty_like(decisions.voyages.totals)
    routes = [each.route for each in decisions.observations]
    tracks = [
        track for each in routes if (track := each if isinstance(each, Track) else each.track)
    ]
    if len(tracks) < len(raw):
        return None
    knots = np.array([along_nmi(each.points)[-1] / np.ptp(each.seconds) * HOUR for each in tracks])
    for held in held_out:
        for v in np.flatnonzero(held):
            chart = decisions.observations[v].chart
            assert chart is not None
            try:
                totals = steady_totals(chart, np.median(knots[~held]))
            except InputError:  # there is no weather on the shortest way
                return None
            naive[v] = [totals[name] for name in raw.names]
    # It keeps no limit, so one storm in its way could make it look bad beyond all measure.
    worst = np.maximum(raw.searcher.payoffs(raw.index).max(axis=1), raw.totals)
    return STEADY, np.minimum(naive, worst)
