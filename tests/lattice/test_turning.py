"""The turning radius, against plane geometry."""

from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest

import seaweigh as sw
from tests.seas import DEPART, voyage

MINE = sw.Hazards([(0, -25)], stand_off_nmi=0.8)
SHORT = {"start": (0, -25.05), "end": (0, -24.95), "hazards": [MINE], "prices": {"distance": 1}}


def flat(points):
    """Miles east and north of 0°N 25°W, as complex numbers."""
    return (points[:, 1] + 25) * 60.108 + 1j * points[:, 0] * 59.705


def tangents_and_legs(points):
    steps = np.diff(flat(points))
    turns = np.abs(np.angle(steps[1:] / steps[:-1]))
    return np.concatenate([[0], np.tan(turns / 2), [0]]), np.abs(steps)


def widest_radius(points):
    tangents, legs = tangents_and_legs(points)
    return (legs / (tangents[:-1] + tangents[1:] + 1e-12)).min()


def test_a_right_angle_between_legs_of_three_miles_takes_a_radius_of_three():
    times = [DEPART, "2025-01-06T00:06Z", "2025-01-06T00:12Z", "2025-01-06T00:24Z"]
    track = sw.Track(times, [0, 0, 0, 0.05], [-25.05, -25.025, -25, -25])
    found = voyage(limits=sw.Limits(turning_radius_nmi=4)).evaluate(track)
    assert found.limits["turning_radius_nmi"]["worst"] == pytest.approx(0.05 * 59.705, rel=1e-3)
    (breach,) = found.breaches
    assert (breach.cause, breach.lat, breach.lon) == ("turning_radius_nmi", 0, pytest.approx(-25))
    assert not voyage(limits=sw.Limits(turning_radius_nmi=2.9)).evaluate(track).breaches


@pytest.mark.parametrize("radius", [0.5, 1.5, 3])
def test_the_network_has_just_the_shapes_whose_turns_fit(radius):
    keys = {"start": (0, -25.05), "end": (0, -24.95)}
    keys["lattice"] = sw.Lattice(stages=4, lanes=5, width_nmi=3, fan=2, slots=2)
    network = voyage(**keys, limits=sw.Limits(turning_radius_nmi=radius)).build_network()
    free = voyage(**keys).build_network()

    def shapes(network):
        lane, found, paths = network.geography.lane, set(), {(0, ())}
        while paths:
            heads = (
                (h, lanes) for node, lanes in paths for h in network.head[network.tail == node]
            )
            paths = {(h, lanes if h == network.sink else (*lanes, lane[h])) for h, lanes in heads}
            found |= {lanes[:-1] for node, lanes in paths if node == network.sink}
        return found

    rows, fitting = [stage.far for stage in free.geography.stages], set()
    for lanes in set(product(range(5), repeat=3)) & shapes(free):
        points = np.array(
            [keys["start"], *(r[n] for r, n in zip(rows, lanes, strict=False)), keys["end"]]
        )
        tangents, legs = tangents_and_legs(points)
        room = legs * [1, 0.5, 0.5, 1]
        if np.all(radius * np.maximum(tangents[:-1], tangents[1:]) <= room):
            fitting.add(lanes)
    assert shapes(network) == fitting
    assert radius < 1 or network.removed["turning_radius_nmi"] > 0


def test_a_wide_radius_changes_the_route_and_rtz_carries_it(tmp_path):
    keys = SHORT | {"lattice": sw.Lattice(stages=8, lanes=61, fan=9, slots=2)}
    nimble = voyage(**keys).best_route()
    scenario = voyage(**keys, limits=sw.Limits(turning_radius_nmi=3.5))
    wide = scenario.best_route()
    assert widest_radius(nimble.track.points) < 3.5 <= widest_radius(wide.track.points)
    assert not scenario.evaluate(wide.track).breaches
    wide.track.save(tmp_path / "a.rtz")
    waypoints = ElementTree.parse(tmp_path / "a.rtz").findall(".//{*}waypoint")
    assert [each.get("radius") for each in waypoints] == [
        None,
        *["3.500"] * (len(wide.track) - 2),
        None,
    ]


def test_an_ocean_crossing_pays_nothing_for_the_usual_radius(tmp_path):
    network = voyage(limits=sw.Limits(turning_radius_nmi=True)).build_network()
    assert network.n_arcs == voyage().build_network().n_arcs
    network.save(tmp_path / "a.npz")
    track = sw.best_route(sw.load_network(tmp_path / "a.npz"), {"time": 1}).track
    assert track.turning_radius_nmi == pytest.approx(2.5 * 175 / 1852)


def test_a_radius_that_no_route_keeps_is_named():
    with pytest.raises(sw.NoRouteError, match="turning_radius_nmi"):
        voyage(**SHORT, limits=sw.Limits(turning_radius_nmi=50)).build_network()
