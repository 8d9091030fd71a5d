import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.models.search import cheapest_paths
from tests.graphs import random_network


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_trips_take_the_paths_of_networkx_alone_and_together(seed):
    town = random_network(seed)
    graph, prices = town.to_networkx(), np.array([1.0, 0, 0])
    trips = [town.between(a, b) for a in range(6) for b in range(a + 1, 7)]
    for trip, arcs in zip(trips, cheapest_paths(trips, prices), strict=True):
        alone = sw.best_route(trip, {"c0": 1})
        assert alone.cost == nx.shortest_path_length(graph, trip.source, trip.sink, "c0")
        assert trip.route(arcs=arcs).totals == alone.totals
        assert np.shares_memory(trip.costs, town.costs)
    assert (town.source, town.sink) == (0, 6)


@pytest.mark.parametrize(("ends", "words"), [((0, 9), "sink 9 is not a node"), ((2, 2), "both 2")])
def test_bad_ends(ends, words):
    with pytest.raises(sw.InputError, match=words):
        random_network(0).between(*ends)
