"""Studies in which no criterion depends on speed."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import seaweigh as sw
from seaweigh.geo.geodesy import distance_nmi
from tests.seas import START

NORTH = {"type": "Polygon", "coordinates": [[[-35, 0], [-15, 0], [-15, 9], [-35, 9], [-35, 0]]]}


def refracted(start, end, price, knots):
    """The cheapest way across the equator if a mile north of it costs ``price``: Snell's law."""

    def legs(lon):
        return distance_nmi(np.array([start, (0, lon)]), np.array([(0, lon), end]))

    lon = minimize_scalar(lambda lon: legs(lon) @ [1, price], bounds=(-35, -15)).x
    seconds = np.cumsum([0, *legs(lon)]) / knots * 3600
    times = START + seconds.astype("timedelta64[s]")
    return sw.Track(times, [start[0], 0, end[0]], [start[1], lon, end[1]])


def study_of(price, count=10, **keys):
    rng = np.random.default_rng(0)
    ends = rng.uniform([[-2, -28], [0.7, -25]], [[-0.7, -27], [2, -23]], (count, 2, 2))
    tracks = [refracted(*each, price, rng.uniform(8, 24)) for each in ends]
    zone = sw.Zone(NORTH, name="north", charge="distance")
    keys = {"criteria": ["distance", "north"], "zones": [zone]} | keys
    return sw.Study(tracks=tracks, vessel=sw.MotorShip.preset("s175"), **keys)


@pytest.mark.parametrize("price", [1.1, 1.5])
@pytest.mark.slow
def test_snells_law_gives_back_the_price_at_any_speed(price):
    model = study_of(price).calibrate()
    low, high = model.rate_intervals_["north"]
    assert 0.9 * price < 1 + low < price < 1 + high < 1.1 * price
    assert (model.verdict_, model.warnings_) == ("supported", [])
    assert model.validation_.baseline == "the shortest way at a steady speed"


@pytest.mark.slow
def test_ships_on_the_great_circle_support_no_price():
    model = study_of(1.0).calibrate()
    assert model.verdict_ != "supported"
    assert model.rates_["north"] < 0.02


def test_a_steady_route_is_costed_as_its_track_and_survives_saving(tmp_path):
    (network,) = study_of(1.3, count=1).build(cache=False, strict=True).networks
    prices = {"distance": 1, "north": 0.3}
    route = sw.best_route(network, prices)
    sailed = network.evaluate(route.track)
    for name in prices:
        assert sailed.totals[name] == pytest.approx(route.totals[name], rel=1e-6)
    assert np.ptp(sailed.legs["speed_kn"]) < 0.02
    network.save(tmp_path / "steady.npz")
    again = sw.best_route(sw.load_network(tmp_path / "steady.npz"), prices)
    assert again.track.times == route.track.times


def test_time_expansion_can_be_asked_for_and_is_needed_by_fuel():
    lattice = sw.Lattice(stages=4, lanes=5, slots=4)
    steady, timed = (
        study_of(1.3, count=1, lattice=lattice, shape_only=only)
        .build(cache=False, strict=True)
        .networks[0]
        for only in (None, False)
    )
    assert steady.n_nodes <= 5 * 5 < timed.n_nodes
    with pytest.raises(sw.InputError, match="fuel depends on speed"):
        study_of(1.3, criteria=["fuel", "north"], shape_only=True)


@pytest.mark.slow
def test_the_verdict_leads_the_terminal_the_page_and_the_json(run):
    for number, track in enumerate(study_of(1.3, count=8).tracks):
        track.to_csv(f"tracks/{number}.csv")
    Path("north.geojson").write_text(json.dumps(NORTH))
    Path("study.toml").write_text("""
        tracks = ["tracks/*.csv"]
        criteria = ["distance", "north"]
        vessel = "s175"
        weather = "calm"
        zones = [{name = "north", file = "north.geojson", charge = "distance"}]
    """)
    shown = run("calibrate", "study.toml", "--out", "fit")
    assert shown.startswith("Verdict: supported.")
    page = Path("fit/report.html").read_text()
    assert page.index("Verdict: supported.") < page.index("These routes value a mile of north")
    result = json.loads(Path("fit/calibration.json").read_text())
    assert (result["verdict"], result["findings"]) == ("supported", {})
    assert (
        f"a mile inside north costs as much as {1 + result['rates']['north']:.3g} outside" in page
    )
    low, high = result["rate_intervals"]["north"]
    assert 0.2 < low <= result["rates"]["north"] <= high < 0.4
    saved = sw.load_weights("fit/weights.toml").details["rates"]["north"]
    assert saved == {"rate": result["rates"]["north"], "low": low, "high": high}
