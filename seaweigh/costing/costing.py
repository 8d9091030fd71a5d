"""What is the same for every leg of a voyage: the vessel, weather, criteria and limits.

It also says how finely a leg is sampled, and bounds the weather between the samples.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.legs import Legs
from seaweigh.costing.sailing import Sailing
from seaweigh.costing.varying_legs import VaryingLegs
from seaweigh.criteria import Constraint, Criterion
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import KNOT_MS, distance_nmi
from seaweigh.geo.times import HOUR
from seaweigh.geo.zones import Zone, spans_in
from seaweigh.sea.hazards import PointRisk
from seaweigh.sea.lines import Lines
from seaweigh.sea.obstacles import Measured
from seaweigh.sea.waterways import Waterways
from seaweigh.vessel.base import ICE_MEASURES, Vessel
from seaweigh.vessel.state import STATIONARY_KN
from seaweigh.weather import field_kernels
from seaweigh.weather.weather import ICE_CONCENTRATION, WAVE_HEIGHT, WIND, Sampler

# Limits on the weather itself are proved between the samples too: their fields, and units in SI.
FIELDS = {"wave_height_m": (WAVE_HEIGHT, 1.0), "wind_speed_kn": (WIND, KNOT_MS)}

_SAMPLES_PER_CELL = 1.5
_FEWEST_SAMPLES = 3
# Weather is stored in single precision: a field that equals a limit does not break it.
ROUNDING = 1e-6
# Without weather, nothing else would say how finely to sample a function of the user's.
_CUSTOM_SPACING = (6 * HOUR, 0.5, 1.0)
# A boat that moves less than this between two fixes may only have swung at her mooring.
_SWING_NMI = 0.1


class Worst(NamedTuple):
    """For each leg, the worst value and the fraction of the leg at which it is met."""

    value: Floats
    fraction: Floats


@dataclass(frozen=True, eq=False)
class Costing:
    """A vessel in some weather, with the criteria that she is judged on and her limits.

    ``obstacles`` are what a limit keeps her out of: shoals and inshore water. ``custom``
    says whether a criterion or a constraint is the user's own, and so needs its values checked.
    In an ensemble, a leg may break a limit in the share ``limit_probability`` of the members.
    """

    vessel: Vessel
    weather: Sampler
    criteria: Sequence[Criterion]
    constraints: Sequence[Constraint]
    zones: Sequence[Zone]
    obstacles: Sequence[Measured]
    custom: bool
    waterways: Waterways
    risks: Sequence[PointRisk] = ()
    limit_probability: float = 0.0
    turning_radius_nmi: float | None = None

    def __post_init__(self) -> None:
        for name in (each.name for each in self.constraints if each.name in FIELDS):
            if self.lacks(name):
                raise InputError(
                    f"the limit {name} cannot be kept, because the weather has no "
                    f"{FIELDS[name][0]}; add a file that has it, or remove the limit"
                )
        if self.weather.varies and ICE_CONCENTRATION not in self.weather.ice:
            asked: list[Constraint | Criterion] = [*self.constraints, *self.criteria]
            for each in asked:
                if any(each.function == measure.values for measure in ICE_MEASURES):
                    raise InputError(
                        f"{each.name} needs the ice's concentration, which the weather lacks; add "
                        "a file that has it, or remove that"
                    )

    @cached_property
    def members(self) -> list[Costing]:
        """The same costing in each member of an ensemble; none in a single forecast."""
        return [replace(self, weather=member) for member in self.weather.members]

    @property
    def tolerated(self) -> int:
        """The most members in which a leg may break a limit."""
        return int(self.limit_probability * len(self.weather.members) + 1e-9)

    def lacks(self, key: str) -> bool:
        """Whether there is weather, but not the field of one of ``FIELDS``."""
        return bool(self.weather.fields) and FIELDS[key][0] not in self.weather.fields

    def lines(self, start: Floats, end: Floats) -> Lines:
        """Great circles, measured and held against the zones and the waterways."""
        spans = {zone: spans_in(zone, start, end) for zone in self.zones}
        return self.waterways.mark(Lines(start, end, distance_nmi(start, end), spans))

    @cached_property
    def sailing(self) -> Sailing | None:
        """How the vessel moves along a leg, if her speed varies with the wind; else None."""
        if not self.vessel.drive.under_sail or WIND not in self.weather.fields:
            return None
        return Sailing.of(self.vessel, self.weather, self._parts)

    def remembering(self) -> Costing:
        """A copy for one thread, whose ``sailing`` has an empty memory."""
        twin = copy(self)
        vars(twin)["members"] = self.members
        if self.sailing is not None:
            vars(twin)["sailing"] = replace(self.sailing, memory=[])
        return twin

    def round_corners(self, legs: Legs, first: Ints) -> Legs:
        """Runs of legs, which begin at ``first``, with the times at which she passes their corners.

        Those given stand, unless a lull delays a boat on a run; see ``Sailing.round_corners``.
        """
        if self.sailing is None or not self.sailing.exact or len(first) == len(legs):
            return legs
        return self.sailing.round_corners(legs, first)

    def under_way(self, nmi: Floats, speed_kn: Floats) -> Bools:
        """Which legs of a track go somewhere. A lull can make one of a boat's very slow."""
        moving: Bools = speed_kn >= STATIONARY_KN
        return moving | (nmi >= _SWING_NMI) if self.sailing else moving

    def sample_counts(self, legs: Legs) -> Ints:
        """How many points of each leg are sampled: finer than the weather in space and in time."""
        fewest = _FEWEST_SAMPLES if self.weather.varies else 1
        return np.maximum(self._cells_crossed(legs, _SAMPLES_PER_CELL), fewest)

    def may_break(self, legs: Legs, limit: Constraint) -> Bools:
        """Which legs cannot be shown to keep one of ``FIELDS`` under its limit at every point."""
        most = limit.bound * (1 + ROUNDING)
        field, in_si = FIELDS[limit.name]
        if field not in self.weather.fields:
            return np.zeros(len(legs), dtype=bool)
        passages = (legs.lines.start, legs.lines.end, legs.line, legs.depart, legs.arrive)
        over: Bools = (
            field_kernels.ceilings(self.weather.fields[field].grid, *passages) > most * in_si
        )
        unsure = legs.take(np.flatnonzero(over))
        _, _, ceiling = self._search(unsure, limit.name, floor=most, enough=most, tolerance=0)
        over[over] = ceiling > most
        return over

    def peaks(self, legs: Legs, key: str) -> Worst:
        """The worst of one of ``FIELDS`` on each leg, to about a thousandth of its unit."""
        found, fraction, _ = self._search(legs, key, floor=0, enough=math.inf, tolerance=1e-3)
        return Worst(found / (1 + ROUNDING), fraction)

    def _search(
        self, legs: Legs, key: str, floor: float, enough: float, tolerance: float
    ) -> Floats:
        """Branch and bound along each leg. Rows: the peak found, its fraction, an upper bound."""
        field, in_si = FIELDS[key]
        if field not in self.weather.fields:
            return np.zeros((3, len(legs)))
        if isinstance(legs, VaryingLegs):
            return legs.highest(self._search(legs.in_steps(), key, floor, enough, tolerance))
        found = field_kernels.peaks(
            self.weather.fields[field].grid,
            legs.lines.start[legs.line],
            legs.lines.end[legs.line],
            legs.depart,
            legs.arrive,
            self._cells_crossed(legs, 0.5),
            floor * in_si,
            enough * in_si,
            tolerance * in_si,
        )
        found[::2] /= in_si
        if legs.sheltered is not None:
            found[:, legs.sheltered] = 0
        return found

    def _cells_crossed(self, legs: Legs, times: float) -> Ints:
        """A multiple of the grid steps that each leg spans, along whichever axis it spans most."""
        in_time = (legs.arrive - legs.depart) / self._spacing()[0]
        cells = np.maximum(self._cells_along(legs.lines)[legs.line], in_time)
        counts: Ints = np.maximum(np.ceil(times * cells), 1).astype(np.int64)
        return counts

    def _cells_along(self, lines: Lines) -> Floats:
        _, lat_step, lon_step = self._spacing()
        east = np.abs(lines.end[:, 1] - lines.start[:, 1])
        cells: Floats = np.maximum(
            lines.nmi / 60 / lat_step, np.minimum(east, 360 - east) / lon_step
        )
        return cells

    def _parts(self, lines: Lines) -> Floats:
        """Into how many parts, at the least, each line is cut however quickly it is sailed."""
        return (_SAMPLES_PER_CELL * self._cells_along(lines)).clip(_FEWEST_SAMPLES)

    def _spacing(self) -> Floats:
        steps = np.array(self.weather.spacing)
        return np.minimum(steps, np.array(_CUSTOM_SPACING)) if self.custom else steps
