from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.lattice.build import build_network
from seaweigh.tracks.cleaning import steadied, under_way
from tests.seas import START, straight, voyage

PRICES = {"time": 2.5, "fuel": 1.0, "roll": 0.6}


@pytest.fixture(scope="module")
def networks(storms):
    rng = np.random.default_rng(0)
    return [
        voyage(
            **dict(zip(("start", "end")[:: (-1) ** v], ends.tolist(), strict=True)),
            depart=str(START + np.timedelta64(12 * v, "h"))[:19] + "Z",
            weather=storms,
            criteria=list(PRICES),
            limits=sw.Limits(defaults=False),
            lattice=sw.Lattice(stages=5, lanes=7, slots=6),
        ).build_network()
        for v, ends in enumerate(
            rng.uniform([[43, -40], [43, -26]], [[50, -37], [50, -23]], (14, 2, 2))
        )
    ]


def error(model):
    truth = sw.Weights.from_prices(PRICES, model.weights_.scales).shares
    return sum(abs(share - truth[name]) for name, share in model.weights_.shares.items())


def test_noisy_tracks_from_a_finer_lattice(networks):
    tracks = sw.generate_experts(
        networks, PRICES, finer=1.5, sample_h=1, position_noise_m=100
    ).routes
    model = sw.InverseWeights(list(PRICES), folds=0).fit(networks, tracks)
    assert model.estimator_ == "mixed_logit"
    assert error(model) < 0.1
    assert min(model.gaps_) < 0
    assert not any("beat the best route" in note for note in model.warnings_)
    for network, certificate, fit in zip(
        networks, model.certificates(networks), model.fits_, strict=True
    ):
        verdict = sw.check_certificate(network, certificate)
        assert verdict.gap / verdict.cost == pytest.approx(fit.gap)


@pytest.mark.parametrize("sample_h", [1 / 6, 1])
def test_logs_of_optimal_routes_bring_no_warning_about_any_voyage(storms, sample_h):
    networks = [
        voyage(
            start=(44 + v, -40),
            end=(49 - v, -24),
            depart=str(START + np.timedelta64(20 * v, "h"))[:19] + "Z",
            weather=storms,
            criteria=["time", "fuel"],
        ).build_network()
        for v in range(5)
    ]
    prices = {"time": 6, "fuel": 1}
    tracks = sw.generate_experts(networks, prices, sample_h=sample_h, position_noise_m=50).routes
    pairs = zip(networks, tracks, strict=True)
    assert any(network.evaluate(track).breaches for network, track in pairs)
    model = sw.InverseWeights(list(prices), folds=0).fit(networks, tracks)
    assert not [note for note in model.warnings_ if "breaks" in note or "beat" in note]


def test_tracks_that_clearly_beat_their_networks_are_warned_of_once():
    slow = voyage(arrive_after="2025-01-07T06:00Z").build_network()
    prior = sw.Prior(prices={"time": 9, "fuel": 1})
    model = sw.InverseWeights(["time", "fuel"], prior=prior).fit(
        [slow] * 3, [straight(hours=20)] * 3
    )
    assert sum("beat the best route" in note for note in model.warnings_) == 1


def test_noise_between_close_fixes_is_not_costed_as_fuel(networks):
    network = networks[0]
    route = sw.best_route(network, PRICES)
    (track,) = sw.generate_experts([network], PRICES, sample_h=1 / 60, position_noise_m=100).routes
    assert network.evaluate(track).totals["fuel"] > 1.05 * route.totals["fuel"]
    assert network.evaluate(steadied(track)).totals["fuel"] == pytest.approx(
        route.totals["fuel"], rel=0.003
    )
    assert steadied(route.track) is route.track


def test_the_distance_from_the_route_by_hand():
    network = voyage().build_network()
    times = [START + np.timedelta64(h, "h") for h in (0, 12, 24)]
    dogleg = sw.Track(times, [0, 1, 0], [-28, -25, -22])
    fit = sw.InverseWeights(["time", "fuel"]).fit([network], [dogleg]).fits_[0]
    assert (fit.mean_nmi, fit.farthest_nmi) == pytest.approx((30, 60), rel=0.02)


def test_a_track_that_breaks_a_limit_is_kept_and_named(networks):
    routes = [sw.best_route(network, PRICES).track for network in networks]
    worst = [
        n.evaluate(r).legs["wave_height_m"].max() for n, r in zip(networks, routes, strict=True)
    ]
    v = int(np.argmax(worst))
    limits = sw.Limits(defaults=False, wave_height_m=0.95 * worst[v])
    limited = list(networks)
    limited[v] = build_network(replace(networks[v].geography.voyage, limits=limits))
    model = sw.InverseWeights(list(PRICES)).fit(limited, routes)
    assert model.gaps_[v] < 0
    assert model.outliers_ == []
    assert any(note.startswith(f"voyage {v + 1}: The track breaks") for note in model.warnings_)
    assert error(model) < 0.03


def test_time_in_port_is_cut_off():
    times = [START + np.timedelta64(h, "h") for h in (0, 5, 29, 31)]
    cut = under_way(sw.Track(times, [0, 0.001, 0, 0], [-28, -28, -22, -22]))
    assert (cut.seconds[-1] - cut.seconds[0], len(cut)) == (24 * 3600, 2)
    assert "7.0 h" in cut.warnings[0]
    assert under_way(track := straight()) is track
