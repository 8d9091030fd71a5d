"""A boat's motion along a leg, held against scipy's integration of the same equation."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod
from scipy.integrate import solve_ivp
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import brentq

import seaweigh as sw
from seaweigh.costing.evaluation import samples_of
from seaweigh.costing.headway_kernels import headway
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.heuristics.isochrones import isochrone
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.slots import Slots
from seaweigh.planning.scenario import bound
from seaweigh.vessel.polar import ANGLES_DEG, WINDS_KN
from seaweigh.vessel.sailing_boat import made_good_kn
from tests.graphs import all_paths
from tests.seas import START, dataset, straight, voyage

KNOT = 1852 / 3600
T0 = START.astype("datetime64[s]").astype(float)
TO_20 = "TWA\\TWS;6;12;20\n45;4;5.5;6\n90;5;7;8\n135;4.5;6.8;8.2\n180;3;5.5;7.5\n"
WEST, EAST = (45, -32), (45, -29)
GEOD = Geod(ellps="WGS84")
ONE_LEG = sw.Lattice(stages=1, lanes=1, ways=1)


@pytest.fixture
def boat(tmp_path):
    (tmp_path / "to20.pol").write_text(TO_20)
    return sw.SailingBoat(polar=tmp_path / "to20.pol")


def lull(wind_kn, first=6, last=18, **more):
    """A northerly of 12 kn, which drops between two hours."""

    def northerly(t, y, x):
        return -KNOT * np.where((first <= t) & (t <= last), wind_kn, 12)

    fields = {"u10": 0, "v10": northerly} | more
    return dataset(lats=(42, 48), lons=(-34, -27), hours=(0, 240), step_h=1, **fields)


def passage(vessel, data, **keys):
    keys = {"start": WEST, "end": EAST, "lattice": sw.Lattice()} | keys
    return voyage(vessel=vessel, weather=sw.read_weather(data), **keys)


def fastest(scenario, refined=False):
    """The fastest route, after checking that the evaluation of its track agrees with it."""
    scenario = replace(scenario, prices={"time": 1})
    route = scenario.best_route(None if refined else scenario.build_network())
    evaluation = scenario.evaluate(route.track)
    assert evaluation.breaches == []
    assert evaluation.totals == pytest.approx(route.totals, rel=1e-9)
    return route


def best_on_line(boat, share, wind, current):
    """Her greatest speed over the ground. A flow is along the line, plus 1j to starboard."""
    row, between = divmod(abs(wind) / WINDS_KN[1], 1)
    polar = [1 - between, between] @ made_good_kn(boat)[int(row) : int(row) + 2]

    def spare(ground):
        water = ground - current
        angle = np.abs(np.angle(-wind * np.conj(water + 1e-12), deg=True))
        return share * np.interp(angle, ANGLES_DEG, polar) - np.abs(water)

    trials = np.linspace(0, 25, 501)
    able = np.flatnonzero(spare(trials) > 0)
    return brentq(spare, *trials[able[-1] : able[-1] + 2]) if len(able) else 0.0


class Twin:
    """One great circle, sailed slowly: none of the package's geometry, weather or integration."""

    def __init__(self, boat, data, start=WEST, end=EAST):
        names = [name for name in ("u10", "v10", "uo", "vo") if name in data]
        hours = (data.time.values - START) / np.timedelta64(1, "h")
        axes = hours, data.latitude.values, data.longitude.values
        self.flow = RegularGridInterpolator(axes, np.stack([data[n] / KNOT for n in names], -1))
        self.boat, self.start = boat, start
        self.course, _, metres = GEOD.inv(*start[::-1], *end[::-1])
        self.nmi = metres / 1852

    def place(self, nmi):
        lon, lat, back = GEOD.fwd(*self.start[::-1], self.course, nmi * 1852)
        return lat, lon, np.radians(back + 180)

    def speed(self, hour, nmi, share):
        lat, lon, course = self.place(np.clip(nmi, 0, self.nmi))
        u, v, *current = self.flow([hour, lat, lon])[0]
        wind, current = v + 1j * u, complex(*current[::-1])
        wind, current = (each * np.exp(-1j * course) for each in (wind - current, current))
        return best_on_line(self.boat, share, wind, current)

    def sail(self, share=1.0):
        """The hours to the end, and the miles run as a function of the hour."""

        def arrives(hour, nmi):
            return nmi[0] - self.nmi

        arrives.terminal = True
        found = solve_ivp(
            lambda hour, nmi: [self.speed(hour, nmi[0], share)],
            (0, 200),
            [0.0],
            "RK23",
            events=arrives,
            dense_output=True,
            rtol=1e-5,
            atol=1e-5,
            max_step=0.5,
        )
        return found.t_events[0][0], lambda hour: found.sol(hour)[0]


def changeable(seed, current):
    """A wind that veers and varies in time and space, with a lull that moves; and a leg in it."""
    rng = np.random.default_rng(seed)

    def wave():
        rate, north, east, phase = rng.normal(0, [0.25, 2, 2, 3])
        return lambda t, y, x: np.sin(rate * t + north * y + east * x + phase)

    size, veer, set_east, set_north = (wave() for _ in range(4))
    way, when, lasts, drift = rng.uniform([0, 2, 1, -3], [7, 8, 8, 3])
    depth = rng.choice([0.5, 0.9, 1.0])

    def wind(t, y, x):
        calm = np.minimum(1.5 * np.exp(-(((t - when - drift * (x + 31)) / lasts) ** 2)), 1)
        knots = (12 + 6 * size(t, y, x)) * (1 - depth * calm)
        return KNOT * knots * np.exp(1j * (way + veer(t, y, x)))

    fields = {"u10": lambda *at: wind(*at).real, "v10": lambda *at: wind(*at).imag}
    if current:
        fields |= {"uo": lambda *at: 0.4 * set_east(*at), "vo": lambda *at: 0.4 * set_north(*at)}
    grid = {"step": rng.choice([0.25, 0.5, 1]), "step_h": rng.choice([1, 3, 6])}
    data = dataset(lats=(43, 47), lons=(-33, -29), hours=(0, 204), **grid, **fields)
    lon, lat, _ = GEOD.fwd(-31, 45, rng.uniform(0, 360), rng.uniform(25, 70) * 1852)
    return data, (45, -31), (round(lat, 4), round(lon, 4)), rng.uniform(0.6, 1.2)


@pytest.mark.parametrize("current", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_her_time_load_and_places_are_those_of_the_ode(boat, seed, current):
    data, start, end, share = changeable(seed, current)
    twin = Twin(boat, data, start, end)
    scenario = passage(boat, data, start=start, end=end, lattice=ONE_LEG)
    assert fastest(scenario).totals["time"] == pytest.approx(twin.sail()[0], rel=0.005)

    hours, run = twin.sail(share)
    sailed = samples_of(scenario.evaluate(straight(start, end, hours)))
    assert sailed.load[0] == pytest.approx(share, rel=0.01)
    state = sailed.state
    metres = GEOD.inv(*np.full((len(state), 2), start[::-1]).T, state.lon, state.lat)[2]
    assert metres / 1852 == pytest.approx(run((state.time - T0) / 3600), abs=0.01 * twin.nmi)


def test_her_headway_is_the_best_that_holds_the_line(boat):
    rng = np.random.default_rng(0)
    table = (
        made_good_kn(boat),
        made_good_kn(boat).max(axis=1),
        1 / WINDS_KN[1],
        1 / np.radians(ANGLES_DEG[1]),
    )
    for _ in range(500):
        wind, current = (complex(*rng.normal(0, knots, 2)) for knots in (8, 1))
        share = rng.uniform(0.5, 1)
        speed, _ = headway(table, share, -wind.real, wind.imag, current.real, current.imag)
        assert speed == pytest.approx(best_on_line(boat, share, wind, current), abs=0.02)


@pytest.mark.parametrize("refined", [False, True])
@pytest.mark.parametrize("wind_kn", [0.3, 0.1, 0.0])
def test_a_lull_delays_her_and_does_not_stop_her(boat, wind_kn, refined):
    hours = Twin(boat, lull(wind_kn)).sail()[0]
    if wind_kn == 0.3:
        assert hours == pytest.approx(30.6, abs=0.05)
    route = fastest(passage(boat, lull(wind_kn)), refined)
    assert route.totals["time"] == pytest.approx(hours, rel=0.002)


def test_a_lull_from_the_command_line(run):
    Path("to20.pol").write_text(TO_20)
    lull(0.1).to_netcdf("lull.nc")
    Path("voyage.toml").write_text(
        'from = "45N 32W"\nto = "45N 29W"\ndepart = 2025-01-06T00:00:00Z\nweather = "lull.nc"\n'
        '[vessel]\npolar = "to20.pol"\n'
    )
    planned = run("route", "voyage.toml", "--out", "out", "--json")
    sailed = run("evaluate", "voyage.toml", "out/route.gpx", "--json")
    assert planned["totals"]["time"] == pytest.approx(30.9, abs=0.05)
    assert sailed["totals"] == pytest.approx(planned["totals"])
    assert sailed["breaches"] == []


def test_she_sails_round_a_calm_that_stays(boat):
    def hole(t, y, x):
        return -12 * KNOT * ((y != 45) | (x != -31))

    lattice = sw.Lattice(stages=6, lanes=9, fan=3, slots=4)
    scenario = passage(boat, lull(12, v10=hole), lattice=lattice)
    coarse, fine = (fastest(scenario, refined) for refined in (False, True))
    assert fine.totals["time"] <= coarse.totals["time"] < 40
    assert np.abs(fine.track.points[:, 0] - 45).max() > 0.2


def test_a_lull_before_a_canal(boat):
    data = lull(0.1, 2, 14)
    data = data.assign_coords(latitude=data.latitude + 9, longitude=data.longitude + 40)
    ends = {"start": (54.1, 7.5), "end": (54.6, 11), "lattice": sw.Lattice(lanes=5, ways=1)}
    scenario = passage(boat, data, **ends)
    delayed = fastest(scenario)
    breezy = fastest(
        replace(scenario, weather=sw.read_weather(data.assign(v10=data.v10.min() + 0 * data.v10)))
    )
    assert scenario.evaluate(delayed.track).passages == ["Kiel Canal"]
    assert delayed.totals["time"] - breezy.totals["time"] == pytest.approx(12.7, abs=0.5)


@pytest.mark.parametrize("current", [False, True])
def test_remembering_a_leg_changes_no_arc(boat, monkeypatch, current):
    data, start, end, _ = changeable(1, current)
    scenario = passage(boat, data, start=start, end=end, lattice=sw.Lattice(stages=4, lanes=7))
    remembered = scenario.build_network()
    monkeypatch.setattr(Schedule, "for_batch", lambda schedule: schedule)
    afresh = scenario.build_network()
    assert remembered.n_arcs > 100
    assert np.array_equal(remembered.head, afresh.head)
    assert remembered.costs == pytest.approx(afresh.costs, rel=1e-9)


@pytest.mark.parametrize("setting", ["true", "false"])
def test_a_boats_file_with_steady_legs_opens(tmp_path, setting):
    (tmp_path / "boat.toml").write_text(f'preset = "yacht"\nsteady_legs = {setting}')
    notes = sw.load_vessel(tmp_path / "boat.toml").notes()
    assert ("steady_legs = True is retired" in notes[0]) == (setting == "true")


@pytest.mark.parametrize("first", [0, 2])
@pytest.mark.parametrize("current_ms", [0, 0.3])
def test_a_day_of_flat_calm_on_short_legs(boat, first, current_ms):
    """With ``first = 0`` her first leg is slower than a ship in port, and she is at sea."""
    data, end = lull(0, first, first + 24, uo=-current_ms, vo=current_ms), (45, -31.4)
    lattice = sw.Lattice(stages=20, lanes=3, width_nmi=0.2)
    scenario = passage(boat, data, end=end, lattice=lattice, criteria=["sea_time", "course_change"])
    route = fastest(scenario)
    assert route.totals["time"] == pytest.approx(Twin(boat, data, end=end).sail()[0], rel=0.002)
    assert np.diff(route.track.seconds).max() > 24 * 3600
    assert route.totals["sea_time"] == pytest.approx(route.totals["time"])
    assert any("hold her place" in each for each in route.warnings) == bool(current_ms)


@pytest.mark.parametrize("wind_kn", [2.0, 0.3])
def test_a_belt_of_light_air_is_crossed_in_the_time_that_it_takes(boat, wind_kn):
    data = lull(12, v10=lambda t, y, x: -KNOT * np.where(x == -31, wind_kn, 12))
    hours = Twin(boat, data).sail()[0]
    for stages in range(1, 12):
        scenario = passage(boat, data, lattice=sw.Lattice(stages=stages, lanes=1))
        assert fastest(scenario).totals["time"] == pytest.approx(hours, rel=0.005)


@pytest.mark.parametrize("wind_kn", [0.0, 0.1])
@pytest.mark.parametrize("first", [0, 6])
def test_a_calm_that_never_ends_is_no_route(boat, wind_kn, first):
    with pytest.raises(sw.NoRouteError, match="lack of wind"):
        passage(boat, lull(wind_kn, first, 240)).build_network()


def test_she_waits_three_days_for_wind_on_a_leg(boat):
    lattice = sw.Lattice(stages=20, lanes=1)
    assert fastest(passage(boat, lull(0, 6, 72), lattice=lattice)).totals["time"] > 66 + 18
    with pytest.raises(sw.NoRouteError, match="lack of wind"):
        passage(boat, lull(0, 6, 100), lattice=lattice).build_network()


def test_she_does_not_wait_head_to_wind_for_a_shift(boat, tmp_path):
    data = lull(0, 0, 3, u10=lambda t, y, x: np.where(t <= 3, -6, 0))
    no_tacks = sw.SailingBoat(polar=tmp_path / "to20.pol", short_tacks=False)
    scenario = passage(no_tacks, data, lattice=ONE_LEG)
    with pytest.raises(sw.NoRouteError):
        scenario.build_network()
    assert [each.cause for each in scenario.evaluate(straight(WEST, EAST, 40)).breaches] == [
        "polar"
    ]


def test_heel_is_met_while_she_sails(boat):
    """A mile of sailing in a day: even samples would all fall in the calm."""
    end, data = (45, -31.9), lull(0, 1, 24)
    data["v10"][0] *= 0.3
    scenario = passage(boat, data, end=end, lattice=ONE_LEG, criteria=["max_heel", "heel"])
    totals = fastest(scenario).totals
    hours = np.linspace(0, totals["time"], 20_001)
    wind_kn = np.interp(hours, np.arange(241), -data["v10"][:, 0, 0] / KNOT)
    heel = np.interp(wind_kn, WINDS_KN, boat._table[:, 180, 1])
    assert totals["max_heel"] == pytest.approx(heel.max(), rel=0.05)
    assert totals["heel"] == pytest.approx(np.trapezoid(heel, hours), rel=0.02)
    with pytest.raises(sw.NoRouteError, match="heel_deg"):
        replace(scenario, limits=sw.Limits(heel_deg=0.9 * heel.max())).build_network()


def test_she_heels_while_she_stems_a_current(boat):
    data = lull(12, uo=-6.2 * KNOT, vo=0)
    scenario = passage(boat, data, limits=sw.Limits(heel_deg=3))
    evaluation = scenario.evaluate(straight(WEST, (45, -31.98), hours=4))
    assert evaluation.legs["speed_kn"][0] < 0.5
    assert [each.cause for each in evaluation.breaches] == ["heel_deg"]


# She lies becalmed at 31.08°W from hour 6 to 18. At one speed she would be at 30.4°W by hour 17.
@pytest.mark.parametrize(("lon", "met"), [(-31, True), (-30, False)])
def test_a_sea_is_met_where_and_when_she_is(boat, lon, met):
    data = lull(0, swh=lambda t, y, x: 5.0 * ((t == 17) & (x == lon)))
    scenario = passage(boat, data, lattice=ONE_LEG, limits=sw.Limits(wave_height_m=2))
    twin = Twin(boat, data)
    hours, run = twin.sail()
    evaluation = scenario.evaluate(straight(WEST, EAST, hours))
    lat, at, _ = twin.place(run(17))
    height = 5 * max(1 - abs(at - lon), 0)
    assert evaluation.limits["wave_height_m"]["worst"] == pytest.approx(height, abs=0.03)
    if met:
        (breach,) = evaluation.breaches
        assert (breach.lat, breach.lon) == pytest.approx((lat, at), abs=0.01)
        assert breach.time.timestamp() == pytest.approx(T0 + 17 * 3600, abs=60)
        # Only the proof between the samples can find the very peak.
        between = float(samples_of(evaluation).state.wave_height_m.max() + 0.1)
        assert between < height
        with pytest.raises(sw.NoRouteError, match="wave_height_m"):
            replace(scenario, limits=sw.Limits(wave_height_m=between)).build_network()
    else:
        fastest(scenario)


def strip(west, east, **keys):
    ring = [(west, 44), (east, 44), (east, 46), (west, 46), (west, 44)]
    return sw.Zone({"type": "Polygon", "coordinates": [ring]}, name="strip", **keys)


def test_a_zone_is_met_where_and_when_she_is(boat):
    during = {"start": "2025-01-06T15:00Z", "end": "2025-01-06T17:00Z"}
    scenario = passage(boat, lull(0), lattice=ONE_LEG)
    track = fastest(replace(scenario, zones=[strip(-30.9, -30, **during)])).track
    closed = replace(scenario, zones=[strip(-31.2, -31, **during)])
    with pytest.raises(sw.NoRouteError, match="the zone strip"):
        closed.build_network()
    (breach,) = closed.evaluate(track).breaches
    assert (breach.time.hour, breach.time.minute) == (15, 0)
    assert -31.2 < breach.lon < -31


def test_a_zone_charges_the_hours_or_the_miles_inside_it(boat):
    twin = Twin(boat, lull(0))
    hours, run = twin.sail()
    times = np.linspace(0, hours, 3001)
    inside = np.mean([-31.5 < twin.place(nmi)[1] < -30.5 for nmi in run(times)])
    for charge, total in (("time", inside * hours), ("distance", twin.nmi / 3)):
        zone = strip(-31.5, -30.5, charge=charge)
        scenario = passage(boat, lull(0), lattice=ONE_LEG, zones=[zone])
        assert fastest(scenario).totals["strip"] == pytest.approx(total, rel=0.005)


def test_land_is_reported_where_and_when_she_meets_it(boat):
    ends, data = ((38.5, -29.6), (38.5, -28.2)), lull(0, 0, 12)
    data = data.assign_coords(latitude=data.latitude - 6)
    track = straight(*ends, hours=24)
    (breach,) = passage(boat, data).evaluate(track).breaches[:1]
    (steady,) = voyage(vessel=boat).evaluate(track).breaches[1:2]
    assert breach.cause == steady.cause == "land"
    assert (breach.lat, breach.lon) == pytest.approx((steady.lat, steady.lon), abs=1e-3)
    assert breach.time.hour > 18 > steady.time.hour


def test_a_track_that_outruns_a_lull_is_a_breach_and_one_that_drifts_is_not(boat):
    scenario = passage(boat, lull(0))
    (breach,) = scenario.evaluate(straight(WEST, EAST, hours=28)).breaches
    assert breach.cause == "polar"
    assert Twin(boat, lull(0)).sail(breach.value)[0] == pytest.approx(28, rel=0.002)
    drift = straight(WEST, (45, -31.95), hours=10)
    assert passage(boat, lull(0, 0, 240)).evaluate(drift).breaches == []


def test_a_track_slower_than_the_current_waits_at_its_end(boat):
    scenario = passage(boat, lull(12, uo=2 * KNOT, vo=0), criteria=["distance", "sea_time"])
    evaluation = scenario.evaluate(straight((45, -32), (45, -31.9), hours=6))
    assert evaluation.breaches == []
    assert samples_of(evaluation).state.hove_to[-1]
    assert samples_of(evaluation).sample_hours.sum() == pytest.approx(6)


@pytest.mark.parametrize("first", [0, 6])
@pytest.mark.parametrize("corners", [[-31.99], [-30.9], [-31.2, -31.1, -31, -29.1]])
def test_a_lull_costs_a_bent_leg_no_more_than_a_straight_one(boat, corners, first):
    data, via = lull(0, first), [(45, lon) for lon in corners]
    scenario = passage(boat, data, via=via, lattice=ONE_LEG)
    assert scenario.build_network().geography.stages[0].pieces.max() > len(corners)
    hours = Twin(boat, data).sail()[0]
    assert fastest(scenario).totals["time"] == pytest.approx(hours, rel=0.002)


def test_every_route_round_an_island_in_a_lull_is_that_of_its_track(boat):
    data = lull(0, 2, 9)
    data = data.assign_coords(latitude=data.latitude - 6)
    lattice = sw.Lattice(stages=3, lanes=5, slots=4, width_nmi=20)
    scenario = passage(boat, data, start=(38.6, -28.95), end=(38.4, -27.9), lattice=lattice)
    network = scenario.build_network()
    assert all(way.stages[0].pieces.max() > 1 for way in network.geography.ways)
    for path in all_paths(network):
        route = network.route(arcs=path)
        evaluation = scenario.evaluate(route.track)
        assert evaluation.breaches == []
        assert evaluation.totals == pytest.approx(route.totals, rel=1e-9)


def test_in_confined_water_she_keeps_a_steady_speed(boat):
    costing = bound(passage(boat, lull(0))).costing
    lines = costing.lines(np.array([WEST] * 2, float), np.array([EAST] * 2, float))
    lines = replace(lines, set_s=np.array([40 * 3600.0, 0]))
    sailed = Sailed(costing, Legs(lines, np.arange(2), np.full(2, T0), np.full(2, T0 + 40 * 3600)))
    canal, sea = np.split(sailed.state.ground_speed_kn, sailed.counts[:1])
    assert canal == pytest.approx(lines.nmi[0] / 40)
    assert sea.min() == 0
    assert sailed.load[0] == 0 < sailed.load[1]


def test_across_the_antimeridian(boat):
    def hours(lon):
        def wind(t, y, x):
            return -KNOT * (8 + 6 * np.sin(3 * (x - lon) + t))

        data = dataset(lats=(-2, 2), lons=(lon - 2, lon + 2), step=0.25, step_h=1, u10=0, v10=wind)
        ends = {"start": (0.1, lon - 0.7), "end": (0.1, (lon + 0.6 + 180) % 360 - 180)}
        return fastest(passage(boat, data, lattice=ONE_LEG, **ends)).totals["time"]

    assert hours(180) == pytest.approx(hours(-30), rel=1e-4)


class Barge(sw.Vessel):
    """She makes half the wind's speed on any heading, and less in a sea."""

    name, draught_m = "Barge", 2.0
    drive = sw.Drive(10, least=0, power=1, fixed=True, too_fast="polar")

    def load(self, state):
        best = np.minimum(state.wind_speed_ms / KNOT / 2, 10) / (1 + 0.1 * state.wave_height_m)
        return state.speed_kn / np.maximum(best, 1e-6)


@pytest.mark.parametrize("height_m", [0, 2])
def test_a_vessel_of_the_users_is_delayed_too_and_her_own_load_counts(height_m):
    scenario = passage(Barge(), lull(0, swh=height_m), lattice=sw.Lattice(stages=9, lanes=3))
    nmi = GEOD.inv(*WEST[::-1], *EAST[::-1])[2] / 1852
    # The lull costs its 12 hours, and half of each hour in which the wind changes.
    assert fastest(scenario).totals["time"] == pytest.approx(
        nmi / 6 * (1 + 0.1 * height_m) + 13, rel=0.005
    )
    with pytest.raises(sw.NoRouteError, match="lack of wind"):
        replace(scenario, weather=sw.read_weather(lull(0, 6, 240))).build_network()


def test_the_isochrones_outlast_a_lull(boat):
    front = isochrone(passage(boat, lull(0.1)), ["time", "distance"])
    hours = Twin(boat, lull(0.1)).sail()[0]
    assert front.table["time"].item() == pytest.approx(hours, rel=0.02)


def test_fewer_slots_far_behind_the_leader_lose_no_good_route(boat, monkeypatch):
    data, start, end, _ = changeable(2, False)
    scenario = passage(boat, data, start=start, end=end, lattice=sw.Lattice(stages=6, lanes=13))
    thinned = scenario.build_network()
    monkeypatch.setattr(Slots, "_leaders", lambda *_: None)
    whole = scenario.build_network()
    assert thinned.n_arcs < 0.9 * whole.n_arcs
    for price, within in ((0, 1e-12), (0.1, 5e-3), (1, 5e-3)):
        costs = [sw.best_route(n, {"time": 1, "distance": price}).cost for n in (thinned, whole)]
        assert costs[0] == pytest.approx(costs[1], rel=within)
