import contextlib
import csv
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, strategies as st

import seaweigh as sw
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.ports import find_port, port_notes
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import parse_time

MAINE, OREGON = (43.7, -70.3), (45.5, -122.7)
NEWFOUNDLAND, ROTTERDAM = (47.6, -52.7), (51.9, 4.4)
VOYAGE = """
from = "Naples"
to = [40.0, 12.5]
depart = 2025-01-06T00:00:00Z
vessel = "feeder"
weather = "calm"
"""


def is_at(text, place):
    return parse_position(text) == pytest.approx(place, abs=0.2)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("rotterdam", ROTTERDAM),
        ("JP YOK", (35.4, 139.6)),
        ("nlrtm", ROTTERDAM),
        ("Göteborg", (57.7, 11.9)),
        ("Busan", (35.1, 129.0)),
        ("Sydney, Canada", (46.1, -60.2)),
        ("USPWM", MAINE),
        ("USPDX", OREGON),
        ("Naples", (40.8, 14.3)),
        ("CASJF", NEWFOUNDLAND),
        ("Seattle", (47.6, -122.3)),
        ("Odesa", (46.5, 30.7)),
        ("Port Klang", (3.0, 101.4)),
        ("Tanger Med", (35.9, -5.5)),
        ("Baltimore, USA", (39.3, -76.6)),
    ],
)
def test_a_port_by_name_or_code(text, place):
    assert is_at(text, place)


@pytest.mark.parametrize(
    ("place", "texts"),
    [
        (OREGON, ["Portland, Oregon", "Portland, OR", "portland or usa", "Portland (Oregon)"]),
        (MAINE, ["Portland, ME", "Portland, Maine, U.S.A."]),
        ((50.6, -2.4), ["Portland, UK", "Portland, England", "Portland, GB", "Portland, GBR"]),
        (NEWFOUNDLAND, ["St. John's, Newfoundland", "Saint John’s, NL", "St Johns, Canada"]),
        ((45.3, -66.1), ["Saint John, NB", "St John, New Brunswick"]),
        (ROTTERDAM, ["Port of Rotterdam", "Rotterdam, The Netherlands", "Rotterdam, Holland"]),
        ((57.7, 11.9), ["Goteborg", "Goeteborg", "Gothenburg, Sweden", "GÖTEBORG, Schweden"]),
        ((35.1, 129.0), ["Pusan, Korea", "Busan, South Korea", "Busan, Republic of Korea"]),
        ((18.5, -66.1), ["San Juan, Puerto Rico", "San Juan, USA"]),
        ((22.3, 114.2), ["Hong Kong", "Hongkong, China"]),
        ((22.5, 88.3), ["Kolkata", "Calcutta"]),
        ((55.0, -1.4), ["Newcastle upon Tyne", "Newcastle, UK"]),
        ((26.1, -81.8), ["Naples, Florida"]),
        ((10.0, 76.2), ["Kochi, India", "Cochin"]),
    ],
)
def test_names_as_people_write_them(place, texts):
    assert [text for text in texts if not is_at(text, place)] == []


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Visby", (57.6, 18.3)),
        ("Haikou", (20.0, 110.3)),
        ("Wakkanai", (45.4, 141.7)),
        ("Lanshan", (35.1, 119.4)),
        ("DKNBG", (55.3, 10.8)),
    ],
)
def test_a_port_that_one_list_misplaces_is_where_the_other_has_it(text, place):
    assert is_at(text, place)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sydney", "AUSYD.*CASYD"),
        ("Kochi", "(?=.*INCOK)(?=.*JPKCZ).*add the state or country"),
        ("Portland, USA", "Oregon.*Maine"),
        ("Panama City", "Balboa.*Florida"),
        ("Bathurst", "could be.*Banjul"),
        ("Roterdam", "did you mean NLRTM"),
        ("Rotterdam, Germany", "no port 'Rotterdam' is known in 'Germany'; did you mean NLRTM"),
        ("Cape Horn", "give its latitude and longitude"),
    ],
)
def test_candidates_are_listed(text, words):
    with pytest.raises(sw.InputError, match=words):
        parse_position(text)


@pytest.mark.parametrize(
    ("text", "code", "namesake"),
    [("Hamburg", "DEHAM", "New Jersey"), ("Colon", "PAONX", "Argentina")],
)
def test_a_major_port_wins_over_minor_namesakes_and_says_so(text, code, namesake):
    (note,) = port_notes([text, (47.0, -52.0), "47N 52W"])
    taken, passed_over = note.split("and not as the lesser")
    assert code in taken
    assert namesake in passed_over
    assert "not as" not in port_notes([code])[0]


def test_the_choice_is_told_by_the_route_and_by_the_command(run, tmp_path):
    (tmp_path / "voyage.toml").write_text(VOYAGE)
    told = "and not as the lesser USAPF"
    route = sw.load_scenario(tmp_path / "voyage.toml").best_route()
    assert any(told in warning for warning in route.warnings)
    assert told in " ".join(run("route", "voyage.toml").split())


def test_a_port_that_the_index_lacks_is_to_be_checked():
    assert "check its position" in port_notes(["Colon, Michigan"])[0]
    assert "check its position" not in port_notes(["Seattle"])[0]


@pytest.mark.parametrize("size", ["Large", "Medium"])
def test_the_world_port_index_is_found_by_name_and_country(real_data, size):
    with (real_data / "ports/world_port_index.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["Harbor Size"] == size]
    found, listed = [], []
    for row in rows:
        with contextlib.suppress(sw.InputError):
            found.append(parse_position(f"{row['Main Port Name']}, {row['Country Code']}"))
            listed.append((float(row["Latitude"]), float(row["Longitude"])))
    assert len(found) >= 0.95 * len(rows)
    assert distance_nmi(np.array(found), np.array(listed)).max() <= 30


def test_help_reads_no_list_of_ports():
    command = [sys.executable, "-X", "importtime", "-m", "seaweigh", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "calibrate" in done.stdout
    assert "seaweigh.cli" in done.stderr
    assert "seaweigh.geo.port_list" not in done.stderr


@given(st.lists(st.sampled_from(["Port", "of", "St", "John", "US", "the", ",", "(", "é", "City"])))
def test_any_words_are_a_port_or_refused(words):
    with contextlib.suppress(sw.InputError):
        assert find_port(" ".join(words)).name


@given(st.text() | st.text("0123456789 .,;°'-NSEW") | st.lists(st.floats() | st.integers()))
def test_any_position_is_in_range_or_refused(value):
    with contextlib.suppress(sw.InputError):
        lat, lon = parse_position(value)
        assert abs(lat) <= 90 >= abs(lon) / 2


@given(st.text() | st.from_regex(r"\d{1,4}[-/. ](\d\d?|Mar)[-/. ]\d{1,4}( \d\d:\d\d)?(Z|\+\d\d)?"))
def test_any_time_is_in_range_or_refused(text):
    with contextlib.suppress(sw.InputError):
        assert 1700 < parse_time(text).year < 2200
