"""Generated masters who are more like real ones: each kind is allowed for, and named."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.geo.times import parse_time
from seaweigh.lattice.build import build_network
from seaweigh.study.calibration.kernels import misjudged_paths
from tests.seas import DEPART, dataset, hill, voyage

pytestmark = pytest.mark.slow

NAMES = ["time", "fuel", "wind_risk"]
PRICES = {"time": 3.0, "fuel": 1.0, "wind_risk": 12.0}
LATTICES = [sw.Lattice(stages=n, lanes=2 * n + 1, slots=n, width_nmi=400) for n in (6, 7)]
SHIP = sw.MotorShip.preset("s175", speed_loss="zhao")


def gale(rng):
    """A patch of wind and sea that drifts north or south across the way."""
    lat, lon, drift = rng.uniform(-0.9, 0.9), rng.uniform(-31, -25), rng.uniform(-0.02, 0.02)
    peak, towards = rng.uniform(14, 21), rng.uniform(0, 2 * np.pi)

    def wind(t, y, x):
        return 3 + hill(peak, lon=lon, radius=1.4)(t, y - lat - drift * (t - 30), x)

    return dataset(
        hours=(0, 120),
        step=0.5,
        u10=lambda *at: wind(*at) * np.sin(towards),
        v10=lambda *at: wind(*at) * np.cos(towards),
        swh=lambda *at: wind(*at) / 5,
        mwd=(np.degrees(towards) + 180) % 360,
        pp1d=10,
    )


def crossing(sea, **changes):
    keys = {"start": (0, -37), "end": (0, -19), "vessel": SHIP, "lattice": LATTICES[0]}
    keys |= {"criteria": [*NAMES, "roll"], "limits": sw.Limits(defaults=False)}
    return voyage(weather=sw.read_weather(sea), **keys | changes)


@pytest.fixture(scope="module")
def networks():
    """The analyst's, and the masters' own."""
    rng = np.random.default_rng(4)
    voyages = [crossing(gale(rng)) for _ in range(16)]
    return [[replace(each, lattice=at).build_network() for each in voyages] for at in LATTICES]


def fitted(networks, prices=PRICES, **kind):
    experts = sw.generate_experts(networks[1], prices, **{"sample_h": 1} | kind)
    model = sw.InverseWeights(NAMES, folds=0, n_resamples=100)
    return model.fit(networks[0], experts.routes), experts


def risk_error(model, prices=PRICES):
    return abs(np.log(model.rates_["wind_risk"] / prices["wind_risk"]))


def covers(model, prices=PRICES):
    return all(low <= prices[k] <= high for k, (low, high) in model.rate_intervals_.items())


def test_plain_masters_get_no_finding(networks):
    model, _ = fitted(networks)
    assert set(model.findings_) == {"not_validated"}
    assert model.master_groups_ == []
    assert risk_error(model) < 0.2
    assert covers(model)


@pytest.mark.parametrize(
    ("kind", "finding"),
    [
        ({"sample_h": 24}, "sparse_fixes"),
        # A steady setting hides little unless the risk is dear enough to slow down for.
        ({"setting_noise": 0.05, "prices": PRICES | {"wind_risk": 30.0}}, "steady_setting"),
        ({"forecast_error": 1.0}, "forecast_error"),
    ],
)
def test_a_cause_that_lowers_the_price_of_risk_is_allowed_for(networks, kind, finding):
    model, experts = fitted(networks, **kind)
    others = {"sparse_fixes", "steady_setting", "forecast_error"} - {finding}
    naive = sw.InverseWeights(NAMES, corrections=list(others), folds=0)
    naive.fit(networks[0], experts.routes)
    prices = kind.get("prices", PRICES)
    assert naive.rates_["wind_risk"] < prices["wind_risk"]
    assert model.rates_["wind_risk"] > naive.rates_["wind_risk"]
    assert risk_error(model, prices) < risk_error(naive, prices)
    assert risk_error(model, prices) < np.log(2.2 if finding == "forecast_error" else 1.3)
    assert covers(model, prices)
    assert finding in model.findings_


def test_a_fix_a_day_tells_no_price_of_turns():
    rng, names = np.random.default_rng(2), [*NAMES, "course_change"]
    some = [crossing(gale(rng), criteria=names).build_network() for _ in range(4)]
    routes = sw.generate_experts(some, PRICES | {"course_change": 0.05}, sample_h=24).routes
    model = sw.InverseWeights(names, folds=0, n_resamples=0).fit(some, routes)
    assert "hide most turns" in model.not_identified_["course_change"]


def test_masters_who_ignore_the_weather_are_unsupported(networks):
    model, _ = fitted(networks, shortest_way=1.0)
    assert "no_better_than_great_circle" in model.findings_
    assert model.verdict_ == "unsupported"


def test_two_groups_are_told_apart(networks):
    model, experts = fitted(networks, second_prices={"time": 1.3})
    slow, fast = sorted(model.master_groups_, key=lambda g: g.weights.exchange_rate("time", "fuel"))
    assert len(set(slow.members) ^ set(experts.second_group)) <= 1
    assert slow.weights.exchange_rate("time", "fuel") == pytest.approx(1.3, rel=0.2)
    assert fast.weights.exchange_rate("time", "fuel") == pytest.approx(3.0, rel=0.2)
    assert "2 groups" in model.findings_["two_groups"]


def test_a_criterion_that_is_left_out_is_named_even_if_the_networks_lack_it(networks):
    model, experts = fitted(networks, PRICES | {"roll": 4.0})
    assert "Add roll" in model.findings_["missing_criterion"]
    without = [
        build_network(replace(each.geography.voyage, criteria=NAMES)) for each in networks[0]
    ]
    again = sw.InverseWeights(NAMES, folds=0, n_resamples=0).fit(without, experts.routes)
    assert "Add roll" in again.findings_["missing_criterion"]


def test_the_rates_take_in_the_error_of_the_fuel_curve(networks):
    routes = sw.generate_experts(networks[1], PRICES, fuel_factor=1.15, sample_h=1).routes

    def interval(**settings):
        model = sw.InverseWeights(NAMES, folds=0, **settings).fit(networks[0], routes)
        return np.log(np.array(model.rate_intervals_["time"]) / model.rates_["time"])

    alone, usual = interval(fuel_uncertainty=0), interval()
    assert usual**2 == pytest.approx(alone**2 + (1.6449 * 0.15) ** 2, rel=1e-3)
    with pytest.raises(sw.InputError, match="fuel_uncertainty is 15"):
        interval(fuel_uncertainty=15)


def test_a_study_judges_each_master_in_the_forecast_of_his_day(run, tmp_path):
    rng, ship = np.random.default_rng(1), {"vessel": sw.MotorShip.preset("s175")}
    (tmp_path / "runs").mkdir()
    for number in range(4):
        days, told = timedelta(days=10 * number), gale(rng)
        told["time"] = told.time + np.timedelta64(days)
        came = told.roll(latitude=4)
        told.to_netcdf(f"runs/{number}.nc")
        came.to_netcdf(f"came_{number}.nc")
        keys = ship | {"depart": parse_time(DEPART) + days, "criteria": NAMES}
        plan, real = crossing(told, **keys), crossing(came, **keys)
        track = sw.best_route(plan.build_network(), PRICES).track
        settings = plan.evaluate(track).legs["engine_kn"]
        for _ in range(5):  # she keeps her settings, and the real sea sets her times
            seconds = np.diff(track.seconds) * real.evaluate(track).legs["engine_kn"] / settings
            times = [track.times[0] + timedelta(seconds=round(s)) for s in (0, *seconds.cumsum())]
            track = sw.Track(times, *track.points.T)
        track.to_csv(f"track_{number}.csv")
    text = f"""
        tracks = "track_*.csv"
        criteria = {NAMES}
        vessel = "s175"
        weather = "came_*.nc"
        limits = {{defaults = false}}
        lattice = {{stages = 6, lanes = 11, slots = 6, width_nmi = 400}}
    """
    results = {}
    for name, more in (("blind", ""), ("told", 'forecasts = "runs/*.nc"')):
        (tmp_path / "study.toml").write_text(text + more)
        results[name] = run("calibrate", "study.toml", "--json", "--folds", 0)
    gaps = {name: max(each["gap"] for each in got["voyages"]) for name, got in results.items()}
    assert gaps["told"] < 1e-3 < 1e-2 < gaps["blind"]
    low, high = results["told"]["rate_intervals"]["wind_risk"]
    assert low < PRICES["wind_risk"] < (high or np.inf)

    (tmp_path / "runs" / "3.nc").unlink()
    warnings = run("calibrate", "study.toml", "--json", "--folds", 0)["warnings"]
    assert any("track_3.csv: No forecast was issued" in note for note in warnings)
    told.isel(time=[0]).to_netcdf("runs/3.nc")
    assert "only one time" in " ".join(run("calibrate", "study.toml", status=2).split())


def test_the_kernel_finds_the_cheapest_paths():
    network = voyage().build_network()
    prices = np.random.default_rng(0).uniform(0.5, 4, (5, 2))
    paths = misjudged_paths(network.tail, network.head, network.costs, prices, np.zeros(3))
    for row, arcs in zip(prices, paths, strict=True):
        best = sw.best_route(network, dict(zip(network.names, row, strict=False)))
        assert network.route(arcs=arcs, prices=best.prices).cost == pytest.approx(best.cost)
