"""Whatever is added to any kind of table, it is used or it is named."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.cli import main
from seaweigh.config.covariate_keys import covariates_of
from seaweigh.config.keys import Document
from seaweigh.config.ship_keys import draughts_of
from seaweigh.performance.log import read_log
from seaweigh.vessel.measured import read_responses
from seaweigh.weighting.alternatives_file import read_alternatives
from seaweigh.weighting.methods import weights_from_file

FIXES = [[f"2024-03-14T{hour:02}:00Z", 46, -30 + hour / 4] for hour in range(12)]


def track(path):
    found = sw.read_track(path)
    return found.points.tolist(), found.warnings


def ais(path):
    found = sw.read_voyages(path)
    return (found.rows, found.dropped, found[0].points.tolist()), found.warnings


def hazards(path):
    found = sw.Hazards(path, stand_off_nmi=1)
    return found.points.tolist(), found.warnings


def arcs(path):
    found = sw.read_arcs(path, "a", "z")
    return found.costs.tolist(), found.warnings


def alternatives(path):
    found = read_alternatives(path)
    return found.values.tolist(), found.notes


def weights(method):
    def read(path):
        found = weights_from_file(method, path)
        return found.shares, found.notes

    return read


def log(path):
    found = read_log(path, None, False)
    return len(found), [*found.notes, *found.passed_over()]


def choices(path):
    found = sw.read_choices(path, ["time", "fuel"])
    return [each.costs.tolist() for each in found.networks], found.warnings


def storm(path):
    found = sw.read_storm(path)
    return repr(found), found.warnings


def polar(path):
    found = sw.SailingBoat(polar=path).describe()
    return found["models"], found["warnings"]


def responses(path):
    found = read_responses(path)
    return found.heave.tolist(), found.passed_over


def of_a_study(key, reader):
    def read(path):
        (study := path.with_name("study.toml")).write_text(f'{key} = "{path.name}"')
        tracks = [sw.Track(*zip(*FIXES, strict=True), name=f"{name}.csv") for name in "abcd"]
        return str(reader(Document.read(study), tracks, [])), tracks[0].warnings

    return read


def score(path):
    (exact := path.with_name("exact.csv")).write_text("time,fuel\n1,9\n5,1\n")
    ran = CliRunner().invoke(main, ["score", str(path), str(exact)], catch_exceptions=False)
    if ran.exit_code:
        raise sw.InputError(ran.output)
    return ran.output.partition("Warning")[0], [ran.output]


PAIRS = ["time vs fuel", "time vs risk", "fuel vs risk"]
RESPONSES = "speed_kn off_bow_deg omega_rad_s heave_m_m heave_phase_deg pitch_deg_m pitch_phase_deg"
KINDS = {
    "track": (track, [["time", "lat", "lon"], *FIXES]),
    "ais": (ais, [["mmsi", "time", "lat", "lon"], *([219000001, *fix] for fix in FIXES)]),
    "hazards": (hazards, [["name", "lat", "lon"], ["a", 45, -30], ["b", 46, -30], ["c", 47, -31]]),
    "arcs": (
        arcs,
        [["id", "tail", "head", "time"], [1, "a", "m", 1], [2, "m", "z", 2], [3, "a", "z", 9]],
    ),
    "alternatives": (
        alternatives,
        [["name", "time", "fuel"], ["a", 1, 9], ["b", 4, 4], ["c", 9, 2]],
    ),
    "points": (weights("points"), [["criterion", "points"], ["time", 5], ["fuel", 3], ["risk", 2]]),
    "votes": (weights("nominal-group"), [["member", "time", "fuel"], ["A", 70, 30], ["B", 40, 60]]),
    "ahp": (weights("ahp"), [["", "time", "fuel"], ["time", 1, 3], ["fuel", "1/3", 1]]),
    "pairs": (weights("ahp-group"), [["respondent", *PAIRS], ["A", 2, 4, 2], ["B", 1, 3, 3]]),
    "log": (log, [["time", "speed (kn)", "fuel (t/day)"], *([fix[0], 12, 20] for fix in FIXES)]),
    "choices": (
        choices,
        [["time1", "fuel1", "time2", "fuel2", "choice"], [4, 9, 5, 6, 2], [6, 5, 9, 4, 1]],
    ),
    "storm": (storm, [["time", "lat", "lon", "wind_kn"], *([*fix, 80] for fix in FIXES[::3])]),
    "polar": (polar, [["TWA\\TWS", 6, 12], [45, 4, 6], [90, 5, 8], [150, 4, 7]]),
    "responses": (
        responses,
        [RESPONSES.split(), *([10, a, w, 1, 0, 1, 0] for a in (0, 180) for w in (0.5, 1))],
    ),
    "draughts": (of_a_study("draughts", draughts_of), [["track", "draught"], ["a", 8], ["b", 9]]),
    "covariates": (
        of_a_study("covariates", covariates_of),
        [["track", "price"], *map(list, zip("abcd", (5, 7, 6, 9), strict=True))],
    ),
    "score": (score, [["time", "fuel"], [2, 9], [3, 5], [6, 2]]),
}
LABELS = ["#7", "# 7", "#x", "# a note", "Total", "Mean", "Source: the office", "", "x"]


def read(kind, rows, suffix):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"table{suffix}")
        if suffix == ".csv":
            path.write_text("\n".join(",".join(map(str, row)) for row in rows))
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        try:
            result, notes = KINDS[kind][0](path)
        except sw.InputError as error:
            return None, str(error)
        return str(result).replace(folder, ""), " ".join(" ".join(notes).split())


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(data=st.data(), suffix=st.sampled_from([".csv", ".csv", ".xlsx"]))
def test_an_added_row_is_used_or_named(kind, data, suffix):
    rows = KINDS[kind][1]
    like = data.draw(st.sampled_from(rows[1:]))
    cells = [cell + 0.5 if isinstance(cell, int | float) else cell for cell in like]
    added = [data.draw(st.sampled_from(LABELS)), *cells[1 : data.draw(st.integers(1, len(cells)))]]
    at = data.draw(st.integers(0, len(rows)))
    clean, _ = read(kind, rows, suffix)
    result, said = read(kind, [*rows[:at], added, *rows[at:]], suffix)
    assert clean is not None
    assert not any(added) or result != clean or f"line {at + 1}" in said


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15)
@given(data=st.data(), suffix=st.sampled_from([".csv", ".csv", ".xlsx"]))
def test_an_added_column_is_used_or_named(kind, data, suffix):
    rows = KINDS[kind][1]
    heading = data.draw(st.sampled_from(["quux", "remarks", "Total", "my flag", "age"]))
    values = data.draw(st.sampled_from([range(3, 99), "xy" * 50, [0] * 99, "S" * 99]))
    at = data.draw(st.integers(1, len(rows[0])))
    wider = [
        [*row[:at], cell, *row[at:]] for row, cell in zip(rows, [heading, *values], strict=False)
    ]
    result, said = read(kind, wider, suffix)
    assert result != read(kind, rows, suffix)[0] or heading in said


def test_other_sheets_and_cells_with_no_heading_are_named(tmp_path):
    book = openpyxl.Workbook()
    for row in [["time", "lat", "lon"], *FIXES[:3], [*FIXES[3], None, "aground"]]:
        book.active.append(row)
    book.create_sheet("Second leg").append([1, 2])
    book["Second leg"].sheet_state = "hidden"
    book.save(tmp_path / "track.xlsx")
    found = sw.read_track(tmp_path / "track.xlsx")
    assert np.ptp(found.seconds) == 3 * 3600
    assert found.warnings == [
        "The column 'number 5, with no heading' is not used.",
        "The sheet 'Second leg' is not used.",
    ]
