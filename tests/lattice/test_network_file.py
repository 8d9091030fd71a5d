import json
import zipfile

import networkx as nx
import numpy as np
import pytest

import seaweigh as sw
from tests.graphs import random_network
from tests.seas import voyage


@pytest.mark.parametrize("mapped", [False, True])
def test_a_voyage_reloads_with_its_routes_and_tracks(tmp_path, storms, mapped):
    scenario = voyage(start=(37.2, -26.5), end=(38.2, -24), weather=storms, criteria=["max_risk"])
    network = scenario.build_network()
    network.save(tmp_path / "network.npz")
    again = sw.load_network(tmp_path / "network.npz", mapped=mapped)
    first, second = (sw.best_route(each, {"time": 2, "fuel": 1}) for each in (network, again))
    assert (second.arcs, second.totals, again.removed) == (
        first.arcs,
        first.totals,
        network.removed,
    )
    assert second.track.to_frame().equals(first.track.to_frame())
    assert any("generated" in warning for warning in second.warnings)
    assert again.costs.flags.aligned
    with np.load(tmp_path / "network.npz", allow_pickle=False) as plain:
        assert np.array_equal(plain["costs"], network.costs)


def test_labels_keep_their_types(tmp_path):
    graph = nx.path_graph([(0, "a"), "1", 1, 2.5])
    nx.set_edge_attributes(graph, 1, "time")
    sw.Network.from_networkx(graph, (0, "a"), 2.5, ["time"]).save(tmp_path / "graph.npz")
    assert sw.best_route(sw.load_network(tmp_path / "graph.npz"), {"time": 1}).nodes == list(graph)


def test_no_damage_goes_unnoticed(tmp_path):
    network, path = random_network(0, whole=False), tmp_path / "network.npz"
    network.save(path)
    whole, refused = path.read_bytes(), 0
    flipped = [whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1 :] for at in range(len(whole))]
    for damaged in (b"", b"text", whole[:-30], *flipped[::3]):
        path.write_bytes(damaged)
        try:
            again = sw.load_network(path)
        except sw.InputError:
            refused += 1
        else:  # the byte was padding
            assert (again.nodes, again.names) == (network.nodes, network.names)
            assert np.array_equal(again.costs, network.costs)
    assert refused > len(whole) / 6


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    with zipfile.ZipFile(tmp_path / "network.npz", "w") as archive:
        archive.writestr("header.json", json.dumps({"format_version": 2}))
    with pytest.raises(sw.InputError, match=r"network\.npz: .*upgrade"):
        sw.load_network(tmp_path / "network.npz")
