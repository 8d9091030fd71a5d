"""A bulk carrier's voyages in generated winter weather, and the weights that her masters hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

import seaweigh as sw
from case_studies.running import load_voyage

_DAYS, _PASSAGE_DAYS = 40, 6
_SWELL_M = 3.5


def fleet(
    count: int, coarse: bool, files: Sequence[Path], seed: int = 0
) -> tuple[list[sw.Network], sw.Weights]:
    """The networks of the first so many voyages that have a route, and the hidden weights."""
    smaller = {"stages": 6, "lanes": 9, "slots": 4} if coarse else {}
    usual = load_voyage(Path(__file__).with_name("voyage.toml"), files, **smaller)
    if not files:
        sea = sw.generate_weather(
            (32, -52), (62, -12), usual.depart, 24 * _DAYS, random_state=9 + seed
        )
        # With a winter swell under the depressions, every voyage meets some risk.
        sea["swh"].values = np.hypot(sea["swh"].values, _SWELL_M)
        sea["pp1d"].values = 4 + 3 * np.sqrt(sea["swh"].values)
        usual = replace(usual, weather=sw.read_weather(sea))
    first, last = (datetime.fromisoformat(usual.weather.describe()[0][k]) for k in ("start", "end"))
    span = (last - first) * (1 - _PASSAGE_DAYS / _DAYS)
    rng, networks = np.random.default_rng(seed), []
    for number in range(3 * count):
        ends = rng.uniform([[41, -46], [41, -26]], [[52, -40], [52, -20]]).round(1).tolist()
        start, end = ends if number % 2 else ends[::-1]
        voyage = replace(usual, start=start, end=end, depart=first + span * rng.uniform())
        try:
            networks.append(voyage.build_network())
        except sw.NoRouteError:  # a storm lies over one of the ends
            continue
        if len(networks) == count:
            return networks, sw.Weights(
                usual.weights, sw.default_scales(networks, list(usual.weights))
            )
    raise sw.NoRouteError("too few voyages have a route in this weather; use milder weather")
