import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from tests import seas
from tests.graphs import options, random_network
from tests.models.fronts import ladder, mixed_network


def test_an_approximate_front_keeps_the_tracks_of_its_undominated_points():
    tracks = [seas.straight(hours=hours) for hours in (30, 20, 25)]
    safety = sw.Criterion("safety", maximise=True)
    front = sw.Front.approximate(["time", safety], [[30, 0.9], [20, 0.5], [25, 0.4]], tracks)
    assert front.table.to_dict("list") == {"time": [20, 30], "safety": [0.5, 0.9]}
    assert [front.track(0), front.track(1)] == [tracks[1], tracks[0]]
    assert (front.status, front.exact, front.spread(1).status) == (
        "approximate",
        False,
        "approximate",
    )
    with pytest.raises(sw.InputError, match="use track"):
        front.route(0)
    with pytest.raises(sw.InputError, match="from 0 to 1"):
        front.track(2)


def test_a_spread_is_even_keeps_its_routes_and_is_not_exact():
    front = sw.pareto_front(sw.Network.from_arcs(ladder(8, 2), 0, 8))
    few = front.spread(5)
    assert few.values[:, 0] == pytest.approx(np.linspace(0, 255, 5), abs=1)
    assert list(few.route(2).totals.values()) == few.values[2].tolist()
    assert (few.exact, few.complete, few.error_bound) == (False, False, None)
    assert front.spread(256).exact


@pytest.mark.parametrize(
    "arguments", [{}, {"method": "supported"}, {"tolerance": 0.2}, {"time_limit_s": 1e-9}]
)
def test_a_saved_front_is_read_back(tmp_path, arguments):
    network = random_network(4, whole=False, arcs=40)
    front = sw.pareto_front(network, **arguments)
    front.save(tmp_path)
    again = sw.load_front(tmp_path, network)
    for key in ("criteria", "status", "complete", "reason", "error_bound", "tolerance", "scales"):
        assert getattr(again, key) == getattr(front, key)
    np.testing.assert_equal([again.values, again.regions], [front.values, front.regions])
    assert again.route(-1).arcs == front.route(-1).arcs
    table = pd.read_csv(tmp_path / "front.csv", index_col="point")
    pd.testing.assert_frame_equal(table, front.table, check_index_type=False, rtol=1e-14)


def test_routes_need_the_network_that_made_them(tmp_path):
    network = mixed_network(2, [("mean", True)])
    sw.pareto_front(network).save(tmp_path)
    with pytest.raises(sw.InputError, match="pass its network"):
        sw.load_front(tmp_path / "front.json").route(0)
    with pytest.raises(sw.InputError, match="do not give the saved front's points"):
        sw.load_front(tmp_path, replace(network, costs=network.costs * 1.01))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "upgrade"),
        ({"points": [{"a": 1}]}, "it has no 'b'"),
        ({"points": []}, "one or more"),
        ({"points": [{"a": None, "b": 1}]}, "finite"),
        ({"exact": "no"}, "true or false"),
        ({"criteria": 3}, "not a saved front"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    file, *_ = sw.pareto_front(options(a=[1, 2], b=[2, 1])).save(tmp_path)
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(sw.InputError, match=rf"front\.json: .*{message}"):
        sw.load_front(file)


def test_a_saved_front_of_rounded_costs_keeps_its_points_and_its_bound(tmp_path):
    sw.Front.approximate(["time", "fuel"], [[10, 9], [12, 4]]).save(tmp_path)
    record = json.loads((tmp_path / "front.json").read_text())
    record |= {"status": "rounded", "complete": True, "reason": None, "method": "labels"}
    record |= {"resolution": {"fuel": 0.5}, "error_bound": {"time": 0, "fuel": 1.5}}
    (tmp_path / "front.json").write_text(json.dumps(record))
    front = sw.load_front(tmp_path)
    assert (front.status, front.error_bound["fuel"], len(front)) == ("guaranteed", 1.5, 2)
    assert "resolution = {'fuel': 0.5} is retired" in front.warnings[0]
