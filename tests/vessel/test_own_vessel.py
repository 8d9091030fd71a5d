"""A vessel of a new kind, made outside the package from public names alone."""

from dataclasses import replace

import pytest

import seaweigh as sw

DEPART = "2025-01-06T00:00:00Z"
NMI = 120.215  # two degrees of the equator
KW_PER_KN3, HOTEL_KW = 0.5, 100.0
LATTICE = sw.Lattice(stages=4, lanes=3, slots=24)


def power_kw(state):
    return KW_PER_KN3 * state["setting"] ** 3 + HOTEL_KW


class Ferry(sw.Vessel):
    """A battery ferry, whose cells can deliver only so much power."""

    name = "Battery ferry"
    draught_m = 3.0
    drive = sw.Drive(top_kn=18, least=0.3)
    required_criteria = ("time", "energy", "distance")
    own_measures = (
        sw.Measure("setting", "kn", lambda state: state.speed_kn + 0.5 * state.wave_height_m),
        sw.Measure(
            "energy",
            "kW",
            power_kw,
            total="kWh",
            key="discharge_kw",
            usual=lambda ferry: ferry.most_kw,
            standard=True,
        ),
    )

    def __init__(self, most_kw=5000.0):
        self.most_kw = most_kw

    def load(self, state):
        return state["setting"] / self.drive.top_kn


def crossing(**changes):
    keys = {"start": (0, -30), "end": (0, -28), "depart": DEPART, "lattice": LATTICE}
    return sw.Scenario(**keys | {"vessel": Ferry()} | changes)


def energy_kwh(hours):
    return (KW_PER_KN3 * (NMI / hours) ** 3 + HOTEL_KW) * hours


def best_speed_kn(kwh_an_hour):
    """It minimises (price + hotel load + k·v³) / v, the cost of a mile."""
    return ((kwh_an_hour + HOTEL_KW) / (2 * KW_PER_KN3)) ** (1 / 3)


@pytest.fixture(scope="module")
def network():
    return crossing().build_network()


@pytest.mark.parametrize("price", [400, 900, 2000])
@pytest.mark.parametrize("solver", ["search", "highs"])
@pytest.mark.slow
def test_her_best_route_is_that_of_the_closed_form(network, price, solver):
    totals = sw.best_route(network, {"time": price, "energy": 1}, solver=solver).totals
    hours = NMI / best_speed_kn(price)
    assert totals["distance"] == pytest.approx(NMI, rel=1e-4)
    assert totals["time"] == pytest.approx(hours, rel=0.03)
    cost = price * totals["time"] + totals["energy"]
    assert cost == pytest.approx(price * hours + energy_kwh(hours), rel=1e-3)


def test_her_front_follows_the_curve_of_energy_against_time(network):
    front = sw.pareto_front(network, ["time", "energy"])
    hours, energy = front.values.T
    assert len(front) > 10
    assert energy == pytest.approx(energy_kwh(hours), rel=0.01)


def test_without_prices_she_goes_as_fast_as_her_own_limit_allows():
    scenario = crossing(vessel=Ferry(most_kw=KW_PER_KN3 * 12**3 + HOTEL_KW))
    network = scenario.build_network()
    route = scenario.best_route(network)
    assert network.removed["discharge_kw"] > 0
    assert 11.5 < NMI / route.totals["time"] <= 12
    assert "No prices are given, so this is the fastest route." in route.warnings
    lifted = replace(scenario, limits=sw.Limits(defaults=False)).best_route()
    assert NMI / lifted.totals["time"] == pytest.approx(18, rel=0.05)


@pytest.mark.parametrize(("setting", "knots"), [(KW_PER_KN3 * 14**3 + HOTEL_KW, 14), (False, 18)])
def test_her_own_limit_is_set_and_lifted_by_its_key(setting, knots):
    limits = sw.Limits(discharge_kw=setting)
    route = crossing(vessel=Ferry(most_kw=1000), limits=limits).best_route()
    assert NMI / route.totals["time"] == pytest.approx(knots, rel=0.05)


def test_her_limit_is_refused_for_another_kind_of_vessel():
    with pytest.raises(sw.InputError, match="does not apply"):
        crossing(vessel=sw.MotorShip.preset("s175"), limits=sw.Limits(discharge_kw=1))


def test_a_track_is_costed_and_checked_against_her_limit():
    track = sw.Track([DEPART, "2025-01-06T08:00:00Z"], [0, 0], [-30, -28])
    evaluation = crossing().evaluate(track)
    assert evaluation.totals["energy"] == pytest.approx(energy_kwh(8), rel=1e-4)
    assert not evaluation.breaches
    (breach,) = crossing(vessel=Ferry(most_kw=1000)).evaluate(track).breaches
    assert (breach.cause, breach.limit) == ("discharge_kw", 1000)
    assert breach.value == pytest.approx(energy_kwh(8) / 8, rel=1e-4)


def test_she_has_the_measures_and_limits_of_every_vessel():
    weather = sw.read_weather(sw.generate_weather((-3, -33), (3, -25), DEPART, 48))
    prices = {"time": 900, "energy": 1}
    rough = crossing(weather=weather, prices=prices, criteria=["max_wave_height", "max_energy"])
    totals = rough.best_route().totals
    assert totals["max_wave_height"] >= 1.5
    assert totals["energy"] > 1.05 * energy_kwh(totals["time"])
    with pytest.raises(sw.NoRouteError, match="wave_height_m"):
        replace(rough, limits=sw.Limits(wave_height_m=1)).build_network()


def test_a_study_recovers_her_master_s_price_of_time():
    prices = {"time": 900, "energy": 1}
    tracks = [crossing(end=(0, east), prices=prices).best_route().track for east in (-28, -27.3)]
    study = sw.Study(tracks=tracks, criteria=["time", "energy"], vessel=Ferry(), lattice=LATTICE)
    assert study.calibrate().weights_.exchange_rate("time", "energy") == pytest.approx(
        900, rel=0.15
    )


def test_she_describes_herself():
    described = Ferry().describe()
    assert described["name"] == "Battery ferry"
    assert described["particulars"] == pytest.approx(
        {"draught_m": 3, "min_speed_kn": 5.4, "top_speed_kn": 18}
    )


def test_a_subclass_adds_to_the_measures_that_it_inherits():
    class Noisy(sw.MotorShip):
        own_measures = (sw.Measure("noise", "kn²", lambda state: state.speed_kn**2),)

    assert list(Noisy.measures) == [*sw.MotorShip.measures, "noise"]
    assert "noise" not in sw.Vessel.measures


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sw.Drive(0), "top_kn is 0"),
        (lambda: sw.Drive(10, least=0), "least is 0"),
        (lambda: sw.Drive(10, least=5), "a share of top_kn"),
        (lambda: sw.Drive(10, power=2), "give 1 or 3"),
        (lambda: sw.Drive(10, too_fast="battery"), "too_fast"),
        (lambda: sw.Measure("wash", "m", power_kw, standard=True), "give it key and usual"),
        (lambda: type("Barge", (sw.Vessel,), {"measures": []}), "own_measures"),
    ],
)
def test_a_mistake_in_her_definition_is_named(make, message):
    with pytest.raises(sw.InputError, match=message):
        make()


def test_a_refused_definition_leaves_other_vessels_limits_working():
    with pytest.raises(sw.InputError) as refusal:
        type("Barge", (sw.Vessel,), {"measures": []})
    # The traceback keeps the class alive, as a notebook's last error does.
    assert "Barge" in [kind.__name__ for kind in sw.Vessel.__subclasses__()]
    assert sw.Limits(roll_deg=3).settings == {"roll_deg": 3}
    assert "own_measures" in str(refusal.value)
