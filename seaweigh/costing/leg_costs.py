"""The cost of a leg.

``Sailed`` samples a batch of legs under a ``Costing``. Building a network and evaluating a track
both come here, so they cannot disagree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints, distinct, group_starts
from seaweigh.costing import leg_kernels
from seaweigh.costing.costing import FIELDS, Costing, Worst
from seaweigh.costing.legs import Legs
from seaweigh.costing.turns import turns_deg
from seaweigh.costing.varying_legs import VaryingLegs
from seaweigh.criteria import DISTANCE, FUEL, TIME, Constraint, Criterion
from seaweigh.errors import InputError
from seaweigh.geo.positions import Position
from seaweigh.geo.sphere_kernels import points_on
from seaweigh.geo.times import HOUR
from seaweigh.geo.zones import Zone
from seaweigh.vessel.base import BREACHES, COURSE_CHANGE
from seaweigh.vessel.state import STATIONARY_KN, State

# A ship with one setting is at it between these loads. A plan's arrivals are rounded up to slots.
_AT_SETTING = (0.8, 1.02)


class Sailed:
    """Legs, sampled by the midpoint rule in the weather at the time that the vessel is there.

    A leg's samples are the middles of its steps. These are equal, unless her speed varies with the
    wind: then ``legs`` are ``VaryingLegs``. A fraction of a leg is always one of its time.

    In an ensemble, the samples and the load are those of the mean weather. ``costs`` and ``worst``
    come from the members, in each of which she sails the legs at the same times.
    """

    def __init__(self, costing: Costing, legs: Legs) -> None:
        self.costing, self.legs, self.given = costing, legs, legs
        self.counts = costing.sample_counts(legs)
        self.hours = (legs.arrive - legs.depart) / HOUR
        self.nmi = legs.lines.nmi[legs.line]
        self._varying: VaryingLegs | None = None
        if costing.sailing is None:
            points, point, time, speed = self._even_samples()
            flows = None
        else:
            self.legs = self._varying = costing.sailing.follow(legs, self.counts)
            self.counts = self._varying.counts
            points, point, time, speed = self._varying.samples()
            flows = costing.sailing.flows(time, points[0], points[1])
        in_port = None if legs.in_port is None else np.repeat(legs.in_port, self.counts)
        sheltered = None if legs.sheltered is None else np.repeat(legs.sheltered, self.counts)
        if legs.confined is not None:
            # A vessel that waits for a canal lies at anchor, as in port.
            anchored = np.repeat(legs.confined, self.counts) & (speed < STATIONARY_KN)
            in_port = anchored if in_port is None else in_port | anchored
        self.sea = costing.weather.sample(time, points[0], points[1], point, sheltered, flows)
        vessel = costing.vessel
        self.state: State[Any] = vessel.state_type(
            vessel, self.sea, points, point, time, speed, in_port
        )
        if legs.confined is not None:
            self.state.confined = np.repeat(legs.confined, self.counts)
        if self._varying is not None:
            # However slowly she goes, she is sailing, and heels.
            self.state.hove_to &= (speed == 0) | np.repeat(~self._varying.followed, self.counts)

    def _even_samples(self) -> tuple[Floats, Ints, Floats, Floats]:
        """The points, and each sample's point, time and speed, at one speed along each leg."""
        legs = self.legs
        # Legs on one line with as many samples share their points.
        stride = int(self.counts.max(initial=0)) + 1
        keys = legs.line * stride + self.counts
        shapes = distinct(keys)
        line, sizes = np.divmod(shapes, stride)
        points = points_on(legs.lines.start[line], legs.lines.end[line], sizes, False)
        first = group_starts(sizes)[np.searchsorted(shapes, keys)]
        return points, *leg_kernels.lay_samples(
            self.counts, first, legs.depart, legs.arrive, self.nmi / self.hours
        )

    @cached_property
    def sample_hours(self) -> Floats:
        """The hours that each sample stands for."""
        if self._varying is None:
            return np.repeat(self.hours / self.counts, self.counts)
        return self._varying.step_s / HOUR

    @cached_property
    def load(self) -> Floats:
        """The share of her best that each leg asks of the vessel; see ``Drive``.

        A steady setting that covers a leg in the same time differs from this only in the second
        order. A point at which she could make no headway at all closes the leg. In confined water
        her range does not apply, and the load counts as its least. Where a boat's speed varies with
        the wind, the load is the steady share of her polar speed that ends the leg on time.
        """
        confined, least = self.legs.confined, self.costing.vessel.drive.least
        return self._load() if confined is None else np.where(confined, least, self._load())

    def _load(self) -> Floats:
        varying, sailing = self._varying, self.costing.sailing
        if varying is None or sailing is None:
            return self._mean_load(self.mean)
        still = self.nmi == 0 if varying.in_port is None else (self.nmi == 0) | varying.in_port
        if sailing.exact:
            return np.where(still, 0.0, varying.share)
        # Her own load has the last word. It says nothing where she lies still.
        load = self._mean_load(varying.mean_by_distance)
        drifts = ~varying.followed & ~still & (self.nmi < STATIONARY_KN * self.hours)
        return np.where(drifts, varying.share, load)

    def _mean_load(self, mean: Callable[[Floats], Floats]) -> Floats:
        drive, each = self.costing.vessel.drive, self.costing.vessel.load(self.state)
        if self._varying is not None:
            each = np.where(self.state.hove_to, 0.0, each)
        if drive.power == 1:
            return mean(each)
        load: Floats = np.cbrt(mean(each * each * each))
        if each.max(initial=0) > 1:
            load = np.maximum(load, self.most(each) - self.nmi / self.hours / drive.top_kn)
        return load

    @cached_property
    def peaks(self) -> dict[str, Worst]:
        """The worst of each of ``FIELDS`` on each leg, between the samples too."""
        return {key: self.costing.peaks(self.legs, key) for key in FIELDS}

    def in_members(self) -> Iterator[Sailed]:
        """The legs in each member in turn, so that only one is held at a time."""
        return (Sailed(member, self.given) for member in self.costing.members)

    @cached_property
    def members(self) -> list[Sailed]:
        """The legs in all the members at once, for the few legs of a track."""
        return list(self.in_members())

    def flatten_sea(self, legs: Bools) -> None:
        """Spare the work of the vessel's motions on some legs, whose values will not be read."""
        if self._varying is None:  # a boat has none, and her waves may never be sampled
            self.state.wave_height_m[np.repeat(legs, self.counts)] = 0

    def mean(self, values: Floats) -> Floats:
        """The mean over each leg's time."""
        if self._varying is not None:
            return self._varying.mean(values)
        return leg_kernels.means(values, self.counts)

    def most(self, values: Floats) -> Floats:
        """The maximum over each leg's samples."""
        return leg_kernels.maxima(values, self.counts)

    def anywhere(self, flags: Bools) -> Bools:
        """The legs that have a sample so flagged."""
        return self.most(1.0 * flags) > 0 if flags.any() else np.zeros(len(self.counts), dtype=bool)

    @property
    def under_way(self) -> Bools:
        """Which legs go somewhere."""
        return self.costing.under_way(self.nmi, self.nmi / self.hours)

    def costs(self, first: Ints | None = None) -> Floats:
        """A row for each criterion: the leg's sum, largest, least or mean.

        Legs that follow one another, in runs that begin at ``first``, pay for the turns between.
        """
        if self.costing.members:
            total: Floats = np.asarray(sum(member.costs(first) for member in self.in_members()))
            return total / len(self.costing.members)
        criteria, drive = self.costing.criteria, self.costing.vessel.drive
        if drive.fixed and not drive.under_sail:
            off = (self.load < _AT_SETTING[0]) | (self.load > _AT_SETTING[1])
            self.state.off_setting = np.repeat(off, self.counts)
        charged = {zone.name: zone for zone in self.costing.zones if zone.charge}
        rows = {TIME: self.hours, DISTANCE: self.nmi}
        for risk in self.costing.risks:
            if any(criterion.name == risk.name for criterion in criteria):
                rows[risk.name] = self.legs.lines.risk(risk)[self.legs.line]
        for criterion in criteria:
            if criterion.name not in rows and criterion.name not in charged:
                rows[criterion.name] = self._cost(criterion)
        if COURSE_CHANGE in rows and first is not None:
            turns = turns_deg(self.legs.lines, self.legs.line, self.under_way, first)
            rows[COURSE_CHANGE] = rows[COURSE_CHANGE] + turns
        for name, zone in charged.items():
            rows[name] = rows[zone.charge or FUEL] * self._share_charged(zone)
            if "money" in rows:
                rows["money"] = rows["money"] + zone.usd * rows[name]
        if "money" in rows and self.legs.lines.toll_usd is not None:
            rows["money"] = rows["money"] + self.legs.lines.toll_usd[self.legs.line]
        return np.array([rows[criterion.name] for criterion in criteria])

    def _share_charged(self, zone: Zone) -> Floats:
        """The share of each leg's total of a zone's charge that falls inside it."""
        if self._varying is None or zone.charge == TIME:
            return self.legs.share_inside(zone)
        charged = next(each for each in self.costing.criteria if each.name == zone.charge)
        rate = self.values_of(charged, least=0)
        whole, inside = self.mean(rate), self.mean(rate * self._varying.steps_inside(zone))
        return np.asarray(inside / np.where(whole > 0, whole, 1))

    def worst(self, limit: Constraint) -> Worst:
        """The value that is furthest beyond a limit, or nearest to it.

        In an ensemble it is that of the worst member, once those that are tolerated are set aside.
        """
        if self.costing.members:
            values, fractions = np.array([each.worst(limit) for each in self.members]).swapaxes(
                0, 1
            )
            member = np.argsort(-limit.excess(values), axis=0)[self.costing.tolerated]
            leg = np.arange(len(member))
            return Worst(values[member, leg], fractions[member, leg])
        if limit.name in FIELDS:
            return self.peaks[limit.name]
        excess, first = self.excess(limit), group_starts(self.counts)
        most = self.most(excess)
        at_worst = np.flatnonzero(excess == np.repeat(most, self.counts))
        sample = at_worst[np.searchsorted(at_worst, first)]
        fraction = (sample - first + 0.5) / self.counts
        if self._varying is not None:
            fraction = (self.state.time[sample] - self.legs.depart) / (self.hours * HOUR)
        return Worst(limit.bound + (most if limit.at_least is None else -most), fraction)

    def excess(self, limit: Constraint) -> Floats:
        """How far each sample is beyond a limit. No limit applies in port."""
        excess = limit.excess(self.values_of(limit, least=-np.inf))
        if self.legs.in_port is None:
            return excess
        return np.where(self.state.in_port, -np.inf, excess)

    def _cost(self, criterion: Criterion) -> Floats:
        if criterion.function == BREACHES.values:
            beyond = [self.excess(limit) > 0 for limit in self.costing.constraints]
            values = 1.0 * np.any([np.zeros(len(self.state)), *beyond], axis=0)
        else:
            values = self.values_of(criterion, least=0)
        if criterion.aggregation == "max":
            return self.most(values)
        if criterion.aggregation == "min":
            return -self.most(-values)
        if criterion.aggregation == "sum":
            return self.mean(values) * self.hours
        return self.mean(values)

    def values_of(self, owner: Criterion | Constraint, least: float) -> Floats:
        """A function's value at each sample. A user's must be finite, and ``least`` or more."""
        assert owner.function is not None
        values = owner.function(self.state)
        if not self.costing.custom:
            return values  # type: ignore[no-any-return]
        try:
            checked = np.array(np.broadcast_to(values, len(self.state)), dtype=float)
        except (TypeError, ValueError):
            raise InputError(
                f"the function of {owner.name} must return a number for each point of the state"
            ) from None
        if not (np.isfinite(checked).all() and checked.min(initial=np.inf) >= least):
            at = np.argmin(np.isfinite(checked) & (checked >= least))
            wanted = "finite, and 0 or more" if least == 0 else "finite"
            raise InputError(
                f"the function of {owner.name} returns {checked[at]:g} at "
                f"{Position(self.state.lat[at], self.state.lon[at])}; make it {wanted}"
            )
        return checked
