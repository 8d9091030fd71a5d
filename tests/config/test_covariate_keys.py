"""Who sailed a study's tracks and when, and settings that are retired."""

from pathlib import Path

import pytest

import seaweigh as sw

STUDY = """\
vessel = "s175"
weather = "calm"
criteria = ["time", "fuel"]
tracks = ["*_*.csv"]
lattice = { stages = 3, lanes = 3, slots = 9 }
"""
NAMES = [f"21900000{number % 3}_{number}" for number in range(9)]
USD = [400, 800, 500, 700, 450, 900, 600, 550, 750]
TABLE = "track,usd,master\n" + "".join(
    f"{n},{u},m{at % 2}\n" for at, (n, u) in enumerate(zip(NAMES, USD, strict=True))
)


@pytest.fixture
def study(run):
    for day, (name, usd) in enumerate(zip(NAMES, USD, strict=True), 1):
        minutes = round(60 * 13 * (usd / 600) ** (1 / 3))  # as if time were worth 1 / usd
        times = [f"2025-01-0{day}T00:00Z", f"2025-01-0{day}T{minutes // 60}:{minutes % 60:02}Z"]
        sw.Track(times, [45, 45], [-35, -30]).to_csv(Path(f"{name}.csv"))

    def load(lines, table=TABLE):
        Path("when.csv").write_text(table)
        Path("study.toml").write_text(STUDY + lines)
        return sw.load_study("study.toml")

    return load


def by_name(study, values):
    return dict(zip((Path(track.name).stem for track in study.tracks), values, strict=True))


def test_an_expert_is_a_ship_unless_the_study_says_otherwise(study):
    ships = study("")
    assert by_name(ships, ships.who_and_when()["experts"]) == {name: name[:9] for name in NAMES}
    assert study('experts = "voyage"').who_and_when()["experts"] is None
    masters = study('covariates = "when.csv"\nexperts = "master"')
    given = masters.who_and_when()
    assert by_name(masters, given["experts"]) == {n: f"m{at % 2}" for at, n in enumerate(NAMES)}
    assert by_name(masters, given["covariates"].to_numpy().tolist()) == {
        n: [u] for n, u in zip(NAMES, USD, strict=True)
    }


def test_a_ships_row_holds_until_her_next(study):
    rows = [f"21900000{ship},2024-12-01,laden" for ship in range(3)] + [
        "219000001,2025-01-04,ballast"
    ]
    found = study('covariates = "when.csv"', "\n".join(["mmsi,from,load", *rows]))
    loads = by_name(found, found.covariates["load"])
    assert {name for name in loads if loads[name] == "ballast"} == {"219000001_4", "219000001_7"}


def test_the_command_gives_the_effect_of_the_price_of_fuel(run, study):
    study('covariates = {file = "when.csv", columns = "usd"}\nlog_covariates = ["usd"]')
    result = run("calibrate", "study.toml", "--json", "--out", "fit")
    assert result["rate_effects"]["log usd"]["time"] == pytest.approx(-1, abs=0.25)
    assert [each["voyages"] for each in result["experts"]] == [3, 3, 3]
    assert sw.load_weights("fit/weights.toml").effects["usd"].seen == (400, 900)
    assert sw.load_weights("fit/calibration.json") == sw.load_weights("fit/weights.toml")


@pytest.mark.parametrize(
    ("lines", "table", "words"),
    [
        (
            'covariates = "when.csv"',
            TABLE.replace(f"{NAMES[4]},450,m0\n", ""),
            f"no row is of {NAMES[4]}",
        ),
        ('covariates = "when.csv"', TABLE.replace("450", ""), "usd is missing for .* on line 6"),
        ('covariates = {file = "when.csv", columns = ["ust"]}', TABLE, "did you mean 'usd'"),
        ('covariates = "when.csv"\nlog_covariates = ["ust"]', TABLE, "did you mean 'usd'"),
        ('experts = "master"', TABLE, "line 6, experts: 'master' does not say who sailed"),
        ('n_groups = "two"', TABLE, "n_groups is 'two'"),
    ],
)
def test_faults_are_named(study, lines, table, words):
    with pytest.raises(sw.InputError, match=words):
        study(lines, table)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("absolute", "kkt"),
        ("relative", "kkt"),
        ("robust", "kkt"),
        ("varying", "mixed_logit"),
        ("matching", "mixed_logit"),
        ("recursive_logit", "logit"),
        ("cascade", "auto"),
    ],
)
def test_a_stored_study_with_retired_settings_still_runs(study, old, new):
    found = study(f'estimator = "{old}"\norigin = "zero"')
    assert found.estimator == new
    warnings = " ".join(found.calibrate(folds=0, n_resamples=0).warnings_)
    assert warnings.count(f"'{old}' is retired; in its place stands \"{new}\"") == 1
    assert warnings.count("origin = 'zero' is retired") == 1
