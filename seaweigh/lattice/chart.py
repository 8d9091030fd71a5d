"""A network's chart: the way back from its nodes to positions and times.

A network is only a graph. The ``Chart`` that it carries as its geography turns a path into a track,
and is stored in the network's file.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.compliance import Planned, broken_limits
from seaweigh.costing.costing import Costing
from seaweigh.costing.dense_log import joined
from seaweigh.costing.evaluation import Evaluation, as_logged, evaluate, mismatches, near_nmi
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.limits import upper_limit
from seaweigh.costing.settings import point_risks
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.errors import Alert, InputError
from seaweigh.geo.geodesy import distance_nmi, walk
from seaweigh.geo.times import to_datetime
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.stage import Stage, Way
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.sea.lines import Lines
from seaweigh.tracks.track import Track

AT_EDGE = (
    "The route reaches the edge of the lattice; a larger [lattice] width_nmi may find a better one."
)
HURRIED = Alert(
    "She arrives about as late as the forecast allows, so a slower route may be better. Add later "
    "weather."
)
_NEARLY, _ARCS_AT_ONCE = 0.01, 20_000
_STAGE_ARRAYS = ("near", "far", "from_lane", "to_lane", "at_sea", "pieces", "done")
_LINE_ARRAYS = ("start", "end", "nmi")
# Each field's name in a file. These are part of the stored format, and cannot change.
_OWN_ARRAYS = {"base_route": "spine", "row": "row", "lane": "lane", "time": "time"}


@dataclass(frozen=True, eq=False)
class Chart:
    """Where and when each node is. ``way``, ``row``, ``lane`` and ``time`` are by node.

    ``base_route`` is the shortest way by sea. The ``ways`` share only the departure and the sink.
    A network from a file has no ``voyage``, and only ``notes`` to warn with. With ``steady_kn``,
    every route is sailed at that speed, whatever the times of its nodes.
    """

    voyage: Voyage | None
    windows: Windows
    base_route: Floats
    ways: list[Way]
    way: Ints
    row: Ints
    lane: Ints
    time: Floats
    notes: list[str] = field(default_factory=list)
    steady_kn: float | None = None
    turning_radius_nmi: float | None = None
    usual_prices: Mapping[str, float] = field(default_factory=dict)

    @property
    def stages(self) -> list[Stage]:
        """The stages of the first way, which is the shortest that is open."""
        return self.ways[0].stages

    def way_of(self, nodes: Ints) -> Way:
        """The way that a path from the source to the sink takes."""
        return self.ways[int(self.way[nodes[1]])]

    def ways_of_arcs(self, network: Network) -> Ints:
        """The number of each arc's way."""
        ways: Ints = np.maximum(self.way[network.tail], self.way[network.head])
        return ways

    def leg(self, tail: int, head: int) -> tuple[Stage, Ints]:
        """The stage of an arc between two rows, and the number of its leg in an array."""
        way = self.ways[int(self.way[head])]
        stage, lane = way.stages[self.row[tail]], self.lane[tail] if tail else way.middle
        return stage, stage.legs_between(int(lane), self.lane[[head]])

    def guide(self, nodes: Ints) -> Guide:
        """A path from the source to the sink, as the guide of a corridor."""
        points, arrive, leave, rows = [self.base_route[0]], [self.time[0]], [self.time[0]], [0]
        for tail, head in pairwise(nodes[:-1]):
            if self.row[tail] == self.row[head]:
                leave[-1] = self.time[head]
                continue
            stage, leg = self.leg(tail, head)
            legs = self._timed(stage, leg, self.time[[tail]], self.time[[head]])
            points.extend(legs.lines.end[legs.line])
            arrive.extend(legs.arrive)
            leave.extend(legs.arrive)
            rows.append(len(points) - 1)
        vias = self.way_of(nodes).vias
        return Guide(np.array(points), np.array(arrive), np.array(leave), np.array(rows), vias)

    def at_edge(self, nodes: Ints) -> bool:
        """Whether a path touches an outermost lane."""
        return self.way_of(nodes).at_edge(self.lane[nodes[1:-1]])

    def track(self, nodes: Ints) -> Track:
        """The track of a path from the source to the sink."""
        points, seconds = [self.base_route[:1]], [self.time[:1]]
        # A wait in port is one leg, however many slots it takes.
        leaves = int(np.count_nonzero(self.row[nodes] == 0)) - 1
        path = list(nodes[leaves:-1])
        if leaves > 0:
            path.insert(0, 0)
        for tail, head in pairwise(path):
            if self.row[tail] == self.row[head]:
                points.append(points[-1][-1:])
                seconds.append(self.time[[head]])
                continue
            stage, leg = self.leg(tail, head)
            depart, arrive = self.time[[tail]], self.time[[head]]
            if self.steady_kn:
                depart = seconds[-1][-1:]
                arrive = depart + stage.seconds(self.steady_kn)[leg]
            legs = self._timed(stage, leg, depart, arrive)
            points.append(legs.lines.end[legs.line])
            seconds.append(legs.arrive)
        track = Track(map(to_datetime, np.concatenate(seconds)), *np.vstack(points).T)
        track.turning_radius_nmi = self.turning_radius_nmi
        return track

    def _timed(self, stage: Stage, leg: Ints, depart: Floats, arrive: Floats) -> Legs:
        """The great circles of one arc, with the times at which it was costed."""
        legs, first = stage.timed(leg, depart, arrive)
        if len(legs) > 1 and self.voyage and self.voyage.vessel.drive.under_sail:
            return self.voyage.costing.round_corners(legs, first)  # a lull may delay her at one
        return legs

    def evaluate(self, track: Track) -> Evaluation:
        """Sail a track with this voyage's vessel, weather and limits."""
        if self.voyage is None:
            raise InputError("a saved network has no weather; evaluate the track with its scenario")
        return evaluate(track, self.voyage)

    def evaluate_plan(self, track: Track) -> Evaluation:
        """The same for a route that is given out, which is checked on its dense log too."""
        evaluation = self.evaluate(track)
        return evaluation if self.steady_kn else as_logged(evaluation)

    def warnings(self, track: Track, nodes: Ints) -> list[str]:
        """Warnings for the route through some nodes, whose track is given."""
        notes = self.evaluate_plan(track).warnings if self.voyage else list(self.notes)
        if self.voyage:
            depart, arrive = track.seconds[[0, -1]]
            last = self.voyage.last_arrival(self.voyage.costing.weather, depart)
            notes = [*notes, HURRIED] if last - arrive < _NEARLY * (arrive - depart) else notes
        return [*notes, AT_EDGE] if self.at_edge(nodes) else notes

    def maxima(self, network: Network, keys: Sequence[str]) -> Floats:
        """For each of some limits' keys, a row of the worst at each arc's samples; 0 in port."""
        worst = np.zeros((len(keys), network.n_arcs), np.float32)
        for arcs, sailed in self._arcs_at_sea(network):
            for row, key in zip(worst, keys, strict=True):
                values = sailed.excess(upper_limit(key, sailed.costing.vessel, 0.0))
                np.maximum.at(row, arcs, sailed.most(values).astype(np.float32))
        return worst

    def keeping(self, network: Network, caps: Mapping[str, float]) -> Bools:
        """The arcs that the network would have kept, had it been built with some more limits."""
        kept = np.ones(network.n_arcs, dtype=bool)
        for arcs, sailed in self._arcs_at_sea(network):
            limits = [upper_limit(key, sailed.costing.vessel, cap) for key, cap in caps.items()]
            kept[arcs[~broken_limits(sailed, Planned(limits, any_speed=True)).kept]] = False
        return kept

    def _arcs_at_sea(self, network: Network) -> Iterator[tuple[Ints, Sailed]]:
        """In batches: their great circles as they are sailed, and each one's arc."""
        if self.voyage is None:
            raise InputError(
                "a saved network has no weather, so it cannot keep the weights' limits; plan from "
                "its scenario"
            )
        costing, head = self.voyage.costing, network.head
        at_sea = np.flatnonzero((self.row[head] > 0) & np.isfinite(self.time[head]))
        for some in np.array_split(at_sea, len(at_sea) // _ARCS_AT_ONCE + 1):
            legs, owner = legs_of(self, costing, network.tail[some], head[some])
            yield some[owner], Sailed(costing, legs)

    def lasting_notes(self) -> list[str]:
        """What holds for every route, to be kept with the network in a file."""
        if self.voyage is None:
            return self.notes
        return [
            *self.voyage.weather.warnings,
            *self.voyage.vessel.notes(),
            *(note for risk in point_risks(self.voyage) for note in risk.warnings),
            "This network is from a file, without its weather. To learn what was estimated or held "
            "along a route, evaluate it with the scenario.",
        ]

    def mismatches(self, track: Track) -> list[str]:
        """Warnings for a track that is not of this voyage."""
        return mismatches(track, self.base_route[[0, -1]], self.windows)

    def passes_vias(self, track: Track) -> bool:
        """Whether a track comes to each via point in turn."""
        near, vias = near_nmi(self.base_route[[0, -1]]), self.ways[0].vias
        if not len(vias):
            return True
        ahead = np.column_stack(walk(track.points[:-1], track.points[1:], near / 4)[:2])
        for via in vias:
            there = np.flatnonzero(distance_nmi(ahead, np.broadcast_to(via, ahead.shape)) <= near)
            if not len(there):
                return False
            ahead = ahead[there[0] :]
        return True

    def stored(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """A file's header and arrays: the lattice, and so each route's track, but no weather."""
        times = (self.windows.depart, self.windows.depart_by, *self.windows.arrival)
        stages = [stage for way in self.ways for stage in way.stages]
        header = {
            "windows": [time if math.isfinite(time) else None for time in times],
            "main_legs": [stage.main for stage in stages],
            "ways": [
                {"stages": len(way.stages), "vias": way.vias.tolist(), "corridor": way.corridor}
                for way in self.ways
            ],
            "notes": self.lasting_notes(),
            "steady_kn": self.steady_kn,
            "usual_prices": dict(self.usual_prices),
            "turning_radius_nmi": self.turning_radius_nmi,
        }
        arrays = {key: getattr(self, name) for name, key in _OWN_ARRAYS.items()}
        arrays["way"] = self.way
        for number, stage in enumerate(stages):
            if stage.lines.set_s is not None:
                arrays[f"stage_{number}_set_s"] = stage.lines.set_s
            for owner, names in ((stage, _STAGE_ARRAYS), (stage.lines, _LINE_ARRAYS)):
                arrays |= {f"stage_{number}_{name}": getattr(owner, name) for name in names}
        return header, arrays

    @classmethod
    def restored(cls, header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Chart:
        """The chart whose header and arrays ``stored`` gave."""

        def part(number: int, names: tuple[str, ...]) -> dict[str, Any]:
            return {name: arrays[f"stage_{number}_{name}"] for name in names}

        depart, depart_by, opens, closes = (
            blank if time is None else time
            for time, blank in zip(
                header["windows"], (0, -math.inf, -math.inf, math.inf), strict=True
            )
        )
        stages = (
            Stage(
                main=main,
                lines=Lines(
                    **part(n, _LINE_ARRAYS), spans={}, set_s=arrays.get(f"stage_{n}_set_s")
                ),
                **part(n, _STAGE_ARRAYS),
            )
            for n, main in enumerate(header["main_legs"])
        )
        # A file that lists no ways has one.
        only = {"stages": len(header["main_legs"]), "vias": [], "corridor": False}
        return cls(
            voyage=None,
            windows=Windows(depart, depart_by, (opens, closes)),
            ways=[
                Way(
                    list(islice(stages, way["stages"])),
                    np.reshape(way["vias"], (-1, 2)),
                    way["corridor"],
                )
                for way in header.get("ways", [only])
            ],
            way=arrays.get("way", np.zeros(len(arrays["row"]), dtype=np.int8)),
            notes=header["notes"],
            steady_kn=header.get("steady_kn"),
            usual_prices=header.get("usual_prices", {}),
            turning_radius_nmi=header.get("turning_radius_nmi"),
            **{name: arrays[key] for name, key in _OWN_ARRAYS.items()},
        )


def chart_of(owner: Network | Route) -> Chart:
    """That of a network which was built from a voyage, or of one of its routes."""
    assert isinstance(owner.geography, Chart)
    return owner.geography


def voyage_of(owner: Network | Route | None) -> Voyage | None:
    """For a function that users give only a network. None on a plain graph, or one from a file."""
    return chart_of(owner).voyage if owner and owner.geography else None


def legs_of(chart: Chart, costing: Costing, tail: Ints, head: Ints) -> tuple[Legs, Ints]:
    """The great circles of some arcs, and the place of each one's arc among them."""
    steps = np.column_stack([chart.way[head], chart.row[tail], chart.row[head]])
    kinds, kind = np.unique(steps, axis=0, return_inverse=True)
    parts, owners = [], []
    for number, (way, row, onward) in enumerate(kinds.tolist()):
        some = np.flatnonzero(kind.ravel() == number)
        stage, lanes = chart.ways[way].stages[onward - 1], chart.lane[head[some]]
        times = chart.time[tail[some]], chart.time[head[some]]
        if row == onward:
            legs = Legs(costing.lines(stage.far, stage.far), lanes, *times)
            first: Ints = np.arange(len(some))
        else:
            left = chart.lane[tail[some]] if row else chart.ways[way].middle
            legs, first = stage.timed(stage.legs_between(left, lanes), *times)
            legs = costing.round_corners(legs, first)
        parts.append(legs)
        owners.append(np.repeat(some, np.diff(first, append=len(legs))))
    return joined(parts), np.concatenate(owners)
