"""Routes in an ensemble, against the same routes in each member alone."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest

import seaweigh as sw
from seaweigh.costing.compliance import Logged, broken_limits
from seaweigh.costing.evaluation import samples_of
from tests.seas import DEPART, dataset, hill, straight, voyage, weather

LIMIT = sw.Limits(defaults=False, wave_height_m=5)
PRICES = {"time": 2.2, "fuel": 1}


def sea(height, **place):
    return weather(lats=(-4, 4), lons=(-30, -20), step=0.25, swh=hill(height, **place), mwd=90)


def farthest_off(route):
    return np.abs(route.track.points[:, 0]).max()


@pytest.fixture(scope="module")
def one_storm_in_five():
    return sw.ensemble([sea(height) for height in (1, 2, 3, 2, 8)])


def test_the_route_avoids_a_storm_only_if_it_is_likelier_than_allowed(one_storm_in_five):
    def best(sea, share):
        scenario = voyage(weather=sea, limits=LIMIT, limit_probability=share)
        return sw.best_route(scenario.build_network(), {"distance": 1})

    assert farthest_off(best(one_storm_in_five, 0.1)) > 0.58  # where the hill falls to 5 m
    assert farthest_off(best(one_storm_in_five, 0.2)) == 0
    assert farthest_off(best(one_storm_in_five.mean(), 0)) == 0


@pytest.mark.parametrize("share", [0, 0.25, 0.5])
def test_arcs_are_those_that_few_members_break_at_their_mean_costs(share):
    """Each arc is sailed in each member alone. Two limits, broken by different members, add up."""
    members = [sea(7, lat=0.4), sea(7, lat=-0.4, lon=-26), sea(6), sea(1)]
    narrow = sw.Constraint("narrow", lambda s: s.wave_height_m * (s.lat < 0), at_most=3.5)
    limits = sw.Limits(defaults=False, wave_height_m=5, custom=[narrow])
    keys = {
        "weather": sw.ensemble(members),
        "lattice": sw.Lattice(stages=2, lanes=7, slots=2, fan=3, width_nmi=300),
    }
    # With some constraint of its own, the unlimited voyage is sampled as finely.
    nothing = sw.Constraint("nothing", lambda s: 0 * s.lat, at_most=1)
    free = voyage(**keys, limits=sw.Limits(defaults=False, custom=[nothing])).build_network()
    limited = voyage(**keys, limits=limits, limit_probability=share).build_network()

    def routes(network):
        for first in np.flatnonzero(network.tail == 0):
            for second in np.flatnonzero(network.tail == network.head[first]):
                (last,) = np.flatnonzero(network.tail == network.head[second])
                yield network.route(arcs=[first, second, last])

    def key(route):
        return route.track.points.tobytes(), route.track.seconds.tobytes()

    kept, verdicts = {key(route): route for route in routes(limited)}, set()
    for route in list(routes(free))[::3]:
        alone = [voyage(weather=each, limits=limits).evaluate(route.track) for each in members]
        tests = [
            broken_limits(samples_of(e), Logged(samples_of(e).costing.constraints)) for e in alone
        ]
        broken = np.mean([~each.kept for each in tests], axis=0)
        verdicts.add(key(route) in kept)
        assert (key(route) in kept) == (broken.max() <= share)
        if key(route) in kept:
            mean = np.mean([each.totals["fuel"] for each in alone])
            assert kept[key(route)].totals["fuel"] == pytest.approx(mean)
    assert verdicts == {True, False}


def test_every_member_has_the_tracks_turns(one_storm_in_five):
    track = sw.Track([DEPART, "2025-01-06T12:00Z", "2025-01-07T00:00Z"], [0, 3, 0], [-28, -25, -22])
    scenario = voyage(weather=one_storm_in_five, criteria=["course_change"])
    assert scenario.evaluate(track).spread.totals["course_change"] == pytest.approx([90] * 5, abs=1)


def test_the_whole_voyage_breaks_a_limit_more_often_than_any_leg():
    members = [sea(7, lon=lon, radius=0.3) for lon in (-27.5, -26.5, -23.5)] + [sea(1)] * 7
    scenario = voyage(weather=sw.ensemble(members), limits=LIMIT, limit_probability=0.1)
    hourly = [f"2025-01-06T{3 * n:02}:00Z" for n in range(7)]
    evaluation = scenario.evaluate(sw.Track(hourly, [0] * 7, range(-28, -21)))
    assert evaluation.limits["limit_probability"] == {"limit": 0.1, "worst": 0.1}
    assert "wave_height_m" not in {each.cause for each in evaluation.breaches}
    assert evaluation.spread.breach_share == pytest.approx(0.3)
    wilson = binomtest(3, 10).proportion_ci(0.9, "wilson")
    assert evaluation.spread.breach_interval == pytest.approx(tuple(wilson), abs=1e-3)
    causes = {
        each.cause
        for each in replace(scenario, limit_probability=0).evaluate(evaluation.track).breaches
    }
    assert {"wave_height_m", "limit_probability"} <= causes


def test_the_spread_at_planned_settings_in_currents_has_a_closed_form():
    knots = np.array([-2.0, 0.0, 2.0])
    members = [weather(uo=each * 1852 / 3600, vo=0) for each in knots]
    ship = sw.MotorShip.preset("s175", speed_loss="none")
    scenario = voyage(weather=sw.ensemble(members), vessel=ship, arrive_by="2025-01-07T01:00Z")
    evaluation = scenario.evaluate(straight(hours=24))
    nmi, spread = evaluation.totals["distance"], evaluation.spread
    # The mean of opposed currents has no direction, so it is the planned setting that is read.
    setting = evaluation.legs["engine_kn"][0]
    assert spread.totals["time"] == pytest.approx(nmi / (setting + knots), rel=1e-3)
    assert spread.totals["fuel"] == pytest.approx(
        ship.engine.fuel_t_h(setting) * nmi / (setting + knots), rel=1e-3
    )
    assert spread.late.tolist() == [True, False, False]
    assert setting == pytest.approx(nmi / 24, rel=1e-3)
    assert voyage().evaluate(straight()).spread is None


def test_the_chance_of_a_breach_is_a_criterion(one_storm_in_five):
    names = ["breach_chance", "max_breach_chance"]
    scenario = voyage(
        weather=one_storm_in_five, limits=LIMIT, limit_probability=0.5, criteria=names
    )
    totals = scenario.evaluate(straight(hours=24)).totals
    stormy_deg = 2 * 0.6 * np.sqrt(2 * np.log(8 / 5))
    assert totals["breach_chance"] == pytest.approx(0.2 * 24 * stormy_deg / 6, rel=0.15)
    assert totals["max_breach_chance"] == pytest.approx(0.2)
    front = sw.pareto_front(scenario.build_network(), ["distance", "max_breach_chance"])
    assert front.values[:, 1].tolist() == pytest.approx([0.2, 0])


def test_a_refined_route_keeps_the_chance_on_every_leg(one_storm_in_five):
    scenario = voyage(weather=one_storm_in_five, prices=PRICES, limits=sw.Limits(wave_height_m=5))
    route = scenario.best_route()
    for member in one_storm_in_five.members:
        found = replace(scenario, weather=member).evaluate(route.track).breaches
        assert {each.cause for each in found} <= {"engine_max", "engine_min"}


def test_a_boat_sails_in_an_ensemble():
    members = [weather(u10=0, v10=wind) for wind in (4, 6, 8)]
    boat = sw.SailingBoat.preset("yacht")
    lattice = sw.Lattice(stages=3, lanes=3, refine=False)
    scenario = voyage(weather=sw.ensemble(members), vessel=boat, end=(0, -26), lattice=lattice)
    spread = scenario.evaluate(scenario.best_route().track).spread
    alone = [replace(scenario, weather=each).best_route().totals["time"] for each in members]
    assert spread.totals["time"] == pytest.approx(alone, rel=0.02)


SCENARIO = f"""from = [0, -28]
to = [0, -22]
depart = {DEPART}
vessel = "s175"
limit_probability = 0.4
prices = {{time = 2.2, fuel = 1}}
lattice = {{stages = 4, lanes = 5, slots = 3, refine = false}}
limits = {{wave_height_m = 5}}
"""


def test_route_and_evaluate_give_the_spread_of_files_that_number_no_member(run, tmp_path):
    for number, height in enumerate((1, 2, 6)):
        dataset(swh=height, mwd=90).to_netcdf(tmp_path / f"member_{number}.nc")
    (tmp_path / "v.toml").write_text(SCENARIO + '[ensemble]\nfiles = "member_*.nc"\n')
    planned = run("route", "v.toml", "--out", "plan", "--json")["ensemble"]
    assert (planned["members"], planned["breach_share"]) == (3, pytest.approx(1 / 3))
    assert planned["totals"]["fuel"]["p05"] < planned["totals"]["fuel"]["p95"]
    assert run("evaluate", "v.toml", "plan/route.csv", "--json")["ensemble"] == planned
    assert "breaks a limit in 1 of the 3" in (tmp_path / "plan/report.html").read_text()
    (tmp_path / "v.toml").write_text(
        SCENARIO.replace("0.4", "0.1") + '[ensemble]\nfiles = "member_*.nc"\n'
    )
    assert "a higher limit_probability" in " ".join(run("route", "v.toml", status=3).split())


def test_a_single_forecast_is_given_an_error(run, tmp_path):
    dataset(swh=hill(4), mwd=90).to_netcdf(tmp_path / "sea.nc")
    (tmp_path / "v.toml").write_text(
        SCENARIO + 'weather = "sea.nc"\n[ensemble]\nerror = 2\nmembers = 4\n'
    )
    result = run("route", "v.toml", "--json")
    assert result["ensemble"]["members"] == 4
    assert any("80 nmi" in each for each in result["warnings"])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("members = 5", "give files"),
        ("error = 1", "needs a forecast of wind or waves"),
        ('files = "v.toml"\nerror = 1', "remove the other keys"),
        ("eror = 1", "did you mean 'error'"),
    ],
)
def test_a_bad_table_says_what_to_change(tmp_path, table, words):
    (tmp_path / "v.toml").write_text(f'{SCENARIO}weather = "calm"\n[ensemble]\n{table}\n')
    with pytest.raises(sw.InputError, match=rf"v\.toml, line \d+.*{words}"):
        sw.load_scenario(tmp_path / "v.toml")
