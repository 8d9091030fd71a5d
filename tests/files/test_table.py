import contextlib
import csv
import tempfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, strategies as st

import seaweigh as sw
from seaweigh.files.inputs import protecting_inputs
from seaweigh.files.output import write_csv
from seaweigh.files.table import read_cells, read_table

CLEAN = "name,time,fuel\nØresund,1.5,1200.25\nb,2,30\n"
ROWS = [["name", "time", "fuel"], ["Øresund", 1.5, 1200.25], ["b", 2, 30]]


def saved(folder, content):
    path = Path(folder) / "table.csv"
    if isinstance(content, list):
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        book.save(path)
    else:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("wanted", [{}, {"time": ["time"]}])
@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("1200.25", '"1,200.25"'),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n\r\n"),
        "Bunkers\n\n" + CLEAN.replace("fuel\n", "fuel\n,h,t\n"),
        ROWS,
        [["Bunkers"], [], ROWS[0], [None, "h", "t"], *ROWS[1:]],
    ],
)
def test_an_ordinary_table_reads_like_a_clean_one(tmp_path, content, wanted):
    table = read_table(saved(tmp_path, content), wanted, others=True)
    assert table.columns["name"] == ["Øresund", "b"]
    assert [*table.numbers("time"), *table.numbers("fuel")] == [1.5, 2, 1200.25, 30]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('a,b\n"1,234",2\n', "line 2.*decimals or thousands"),
        ("a;b\n1.234;2,5\n", "line 2.*decimals or thousands"),
        ("a,b\nn/a,n/a\n1,2\n", "line 2.*give a number"),
        ('a,b\n1,"2\n3,4\n', "quote"),
        (b"PK\x03\x04cut", "not a whole"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
    ],
)
def test_what_is_doubtful_is_named(tmp_path, content, words):
    with pytest.raises(sw.InputError, match=words):
        read_table(saved(tmp_path, content), {"a": ["a"]}, others=True).numbers("a")


def test_cells_keep_their_lines(tmp_path):
    path = saved(tmp_path, ";a;b\n\na;1;0,5\nb;2;1\n")
    assert read_cells(path) == [(1, ["", "a", "b"]), (3, ["a", "1", "0,5"]), (4, ["b", "2", "1"])]


def test_text_stays_text(tmp_path):
    names = ["=1+1", "@x", "-a", "+a", "'=b", "# 1", "<b>&", 'a"b,c', "x;=1", "'t Zand"]
    write_csv(path := tmp_path / "out.csv", ["=name", "n"], [[name, -0.1] for name in names])
    with path.open() as file:
        assert not any(row[0][0] in "=+-@" for row in csv.reader(file))
    table = read_table(path, others=True)
    assert (table.columns["=name"], set(table.numbers("n"))) == (names, {-0.1})


def test_an_input_is_protected_only_on_request(tmp_path):
    path = saved(tmp_path, CLEAN)
    (tmp_path / "link").symlink_to(tmp_path)
    with protecting_inputs():
        read_cells(path)
        with pytest.raises(sw.InputError, match="is an input"):
            write_csv(tmp_path / "link" / path.name, ["a"], [])
    assert path.read_text(encoding="utf-8") == CLEAN
    write_csv(path, ["a"], [])
    assert path.read_text() == "a\n"


def test_the_size_limit_names_its_setting(tmp_path, monkeypatch):
    monkeypatch.setenv("SEAWEIGH_MAX_TABLE_MB", "0.00001")
    with pytest.raises(sw.InputError, match="SEAWEIGH_MAX_TABLE_MB"):
        read_cells(saved(tmp_path, CLEAN))


@given(st.binary() | st.text("ab12,;.\t\n\"'#-e ") | st.text().map(CLEAN.__add__))
def test_only_the_packages_errors_are_raised(content):
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(sw.InputError):
        table = read_table(saved(folder, content), others=True)
        assert all(len(table.numbers(name)) == len(table.lines) for name in table.columns)
