import networkx as nx
import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from tests.graphs import options, random_network


def test_a_round_trip_through_networkx_keeps_every_arc():
    network = random_network(4, whole=False)
    again = sw.Network.from_networkx(network.to_networkx(), 0, network.sink, network.names)

    def arcs(n):
        rows = zip(n.tail, n.head, n.costs.tolist(), strict=True)
        return sorted((n.nodes[tail], n.nodes[head], *costs) for tail, head, costs in rows)

    assert arcs(again) == arcs(network)


def test_undirected_edges_go_both_ways_and_labels_are_kept():
    graph = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(graph, 1.5, "time")
    route = sw.best_route(sw.Network.from_networkx(graph, (2, 2), (0, 0), ["time"]), {"time": 1})
    assert (route.cost, route.nodes[0], route.nodes[-1]) == (6, (2, 2), (0, 0))


@pytest.mark.parametrize("cost", [np.nan, -1, np.inf, "slow"])
def test_a_bad_cost_names_its_arc_and_criterion(cost):
    with pytest.raises(sw.InputError, match=r"arc 1 .*fuel"):
        options(time=[1, 2], fuel=[1, cost])


def test_missing_parts_are_named():
    arcs = pd.DataFrame({"tail": [0], "head": [1], "time": [1]})
    with pytest.raises(sw.InputError, match="the sink 9 is not a node"):
        sw.Network.from_arcs(arcs, 0, 9)
    with pytest.raises(sw.InputError, match="'tail'"):
        sw.Network.from_arcs(arcs.rename(columns={"tail": "from"}), 0, 1, ["time"])
    with pytest.raises(sw.InputError, match="has no 'fuel'"):
        sw.Network.from_networkx(nx.DiGraph([(0, 1, {"time": 1})]), 0, 1, ["time", "fuel"])


def test_nodes_do_not_choose_between_parallel_arcs():
    assert options(time=[2, 1], fuel=[2, 1]).route([0, 1]).arcs == [1]
    with pytest.raises(sw.InputError, match="say which was taken"):
        options(time=[1, 2], fuel=[2, 1]).route([0, 1])
