import gzip

import pandas as pd
import pytest

import seaweigh as sw
from seaweigh.network.arc_files import read_arcs

DIMACS = "c two ways\np sp 3 3\na 1 2 {}\na 2 3 {}\na 1 3 {}\n"


@pytest.fixture
def write(tmp_path):
    def write(text, name="arcs.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "tail,head,time (h),fuel [t]\na,z,1.5,9\na,m,2,1\nm,z,2,1\n",
        "\ufeffArcs\r\nid;From;To;Time (h);fuel (t)\r\n1;a;z;1,5;9\r\n2;a;m;2;1\r\n3;m;z;2;1\r\n",
    ],
)
def test_a_table_with_named_nodes(write, text):
    network = read_arcs(write(text), "a", "z")
    assert [(each.name, each.unit) for each in network.criteria] == [("time", "h"), ("fuel", "t")]
    assert network.costs.tolist() == [[1.5, 9], [2, 1], [2, 1]]
    assert network.route(arcs=[1, 2]).nodes == ["a", "m", "z"]


def test_numbered_nodes_are_numbers_unless_they_are_padded(write):
    assert read_arcs(write("tail,head,c\n1,2.0,5\n2,3,5\n"), "1", 3).nodes == [1, 2, 3]
    assert read_arcs(write("tail,head,c\n1,01,5\n"), 1, "01").nodes == ["1", "01"]


def test_nodes_that_look_alike_are_joined_or_pointed_out(write):
    network = read_arcs(
        write("tail,head,c\nGijo\u0301n,Brest,1\nGijón,BREST,2\n"), "Gijón", "Brest"
    )
    assert network.nodes == ["Gijón", "Brest", "BREST"]
    assert "'BREST' and 'Brest' are different nodes" in network.warnings[0]


def test_named_criteria_pass_over_other_columns(write):
    peak = sw.Criterion("wave", aggregation="max")
    network = read_arcs(write("tail,head,note,wave\n1,2,rough,5\n"), 1, 2, [peak])
    assert network.criteria == (peak,)


def test_dimacs_files_give_a_criterion_each(write):
    packed = gzip.compress(DIMACS.format(4, 5, 6).encode())
    network = read_arcs([write(DIMACS.format(1, 2, 7), "d.txt"), write(packed, "t.gr.gz")], 1, "3")
    assert network.names == ["c1", "c2"]
    assert sw.pareto_front(network).values.tolist() == [[3, 9], [7, 6]]
    other = write(DIMACS.format(1, 1, 1).replace("a 1 3", "a 3 1"), "x.gr")
    with pytest.raises(sw.InputError, match=r"x\.gr: its arcs are not those of"):
        read_arcs([write(packed, "t.gr.gz"), other], 1, 3)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "tail,head,c\n1,3,1\n1,2,-1\n", "line 3: c is -1"),
        ("a.csv", "tail,head,c\n1,3,1\n1,2,\n", "line 3"),
        ("a.csv", "tail,head,c\n1,3,1\n,2,4\n", "line 3: the arc lacks"),
        ("a.csv", "tail,head\n1,3\n", "no costs"),
        ("a.csv", "tail,head,c\n", "no arcs"),
        ("a.csv", "tail,head,c\n1,2,1\n", "the sink 3 is not a node"),
        ("a.gr", DIMACS.format(1, 2, 3)[:-8], "promises 3 arcs, but there are 2"),
        ("a.gr", DIMACS.format(1, "2 2", 3), "line 4"),
        ("a.gr", DIMACS.format(1, 2, "x"), "line 5"),
        ("a.gr", DIMACS.format(1, 2, "nan"), "line 5"),
        ("a.gr", "a 1.5 3 1\n", "line 1"),
        ("a.gr", "e 1 3\n", "line 1: 'e 1 3' is not DIMACS"),
        ("a.gr.gz", gzip.compress(b"a 1 3 1\n", mtime=0)[:-6], "cannot be unpacked"),
    ],
)
def test_bad_files(write, name, text, message):
    with pytest.raises(sw.InputError, match=f"{name}.*{message}"):
        read_arcs(write(text, name), 1, 3)


def test_the_netmaker_queries_have_their_published_sizes(real_data):
    for source, sink, *sizes in pd.read_csv(real_data / "graphs/netmaker_fronts.csv").to_numpy():
        network = read_arcs(real_data / "graphs/netmaker_3_criteria.gr", source, sink)
        assert [len(sw.pareto_front(network, network.names[:n])) for n in (3, 2)] == sizes
