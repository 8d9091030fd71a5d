"""A voyage's network, and the way back from its nodes to places and times."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import located
from seaweigh.network.evaluation import Evaluation, evaluate, mismatches
from seaweigh.network.expansion import Progress, expand_in_time, require_room
from seaweigh.network.lattice import Lattice, Spine, Stage, lay_out
from seaweigh.network.legs import Limits, Sailing
from seaweigh.network.network import Network
from seaweigh.network.removals import NO_WEATHER
from seaweigh.network.schedule import Schedule
from seaweigh.network.track import Track
from seaweigh.sea.geodesy import densify, distance_nmi
from seaweigh.sea.land import nearest_water
from seaweigh.sea.positions import Position
from seaweigh.sea.times import HOUR, to_datetime
from seaweigh.sea.weather import Sampler, Weather
from seaweigh.vessel.criteria import SHIP_CRITERIA
from seaweigh.vessel.motor_ship import MotorShip

# A way by sea this much longer than the direct line may be going round a canal.
_LONG_WAY_ROUND = 1.6, 1000.0


@dataclass(frozen=True, eq=False)
class Voyage:
    """What a network was built from. ``lane`` and ``time`` have an entry for each node."""

    ship: MotorShip
    weather: Weather
    limits: Limits
    spine: Spine
    stages: list[Stage]
    lane: Ints
    time: Floats

    def track(self, nodes: Ints) -> Track:
        """The places and times of a path from the source to the sink."""
        points, seconds = [self.spine.corners[:1]], [self.time[:1]]
        for stage, (tail, head) in zip(self.stages, pairwise(nodes[:-1]), strict=True):
            leg = (stage.from_lane == self.lane[tail]) & (stage.to_lane == self.lane[head])
            legs, _ = stage.timed(np.flatnonzero(leg), self.time[[tail]], self.time[[head]])
            points.append(legs.end)
            seconds.append(legs.arrive)
        return Track(map(to_datetime, np.concatenate(seconds)), *np.vstack(points).T)

    def evaluate(self, track: Track) -> Evaluation:
        """Sail a track with this voyage's ship, weather and limits."""
        return evaluate(track, self.ship, self.weather, self.limits)

    def mismatches(self, track: Track) -> list[str]:
        """Warnings for a track that is not of this voyage."""
        return mismatches(track, self.spine.corners[[0, -1]], float(self.time[0]))

    def along_edge(self, nodes: Ints) -> bool:
        """Whether a path uses an outermost lane, so that a wider lattice might improve on it."""
        middle = self.lane[0]
        return bool(middle and np.any(np.abs(self.lane[nodes[:-1]] - middle) == middle))


def build_network(
    places: Mapping[str, Position],
    depart: float,
    ship: MotorShip,
    weather: Weather,
    limits: Limits,
    lattice: Lattice,
    progress: Progress | None = None,
) -> Network:
    """The time-expanded network through some places, each under the name that messages use."""
    afloat, warnings = [], []
    for name, place in places.items():
        with located(name):
            afloat.append(nearest_water(place))
        if afloat[-1] != place:
            moved = distance_nmi(np.array(place), np.array(afloat[-1]))[0]
            warnings.append(
                f"The point '{name}' ({place}) is not in open water on the land mask; it is moved "
                f"{moved:.1f} nmi, to {afloat[-1]}."
            )
    sailing = Sailing(ship, Sampler.of(weather, depart), limits)
    spine = Spine.through(afloat)
    way = densify(spine.corners, 2.0)
    sailing.weather.require_cover(np.full(len(way), depart), *way.T.copy())
    direct = distance_nmi(np.array(afloat[:-1]), np.array(afloat[1:])).sum()
    if spine.nmi > max(_LONG_WAY_ROUND[0] * direct, direct + _LONG_WAY_ROUND[1]):
        warnings.append(
            f"The way by sea is {spine.nmi:,.0f} nmi, against {direct:,.0f} direct. Canals, such "
            "as Suez and Panama, count as land."
        )

    count = lattice.stages_for(spine.nmi)
    schedule = Schedule.of(sailing, spine.nmi / count, lattice.slots_for(count))
    spread = spine.nmi / count * (1 / schedule.slowest_kn - 1 / ship.top_speed_kn) * HOUR
    require_room(count, lattice.lanes, lattice.fan, spread / schedule.slot, lattice.max_arcs)
    stages = lay_out(spine, lattice)
    built = expand_in_time(stages, lattice.lanes, sailing, schedule, depart, progress)
    if NO_WEATHER in built.removed:
        warnings.append("Part of the lattice has no weather, and is not searched.")
    return Network(
        tail=built.tail,
        head=built.head,
        costs=built.costs,
        criteria=SHIP_CRITERIA,
        nodes=range(len(built.time)),
        source=0,
        sink=len(built.time) - 1,
        removed=built.removed,
        warnings=warnings,
        _voyage=Voyage(ship, weather, limits, spine, stages, built.lane, built.time),
    )
