"""Caps, planning again and the scorecard, on generated masters: figures in docs/validation.md.

    python -m benchmarks.habits caps --weather wind.nc

The masters plan on a lattice of their own, and the analyst sees only their hourly tracks.
"""

import argparse
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import islice

import numpy as np
from scipy.optimize import brentq

import seaweigh as sw
from benchmarks.calibration import LATTICE
from benchmarks.masters import HOUR_T, OWN_LATTICE, THREE, VOYAGES
from seaweigh.costing.logs import positions_at
from seaweigh.weather.forecast_error import ForecastError

START = datetime(2026, 3, 24, 12, tzinfo=UTC)
POOL = 72
PRICES = {"time": HOUR_T, "fuel": 1.0, "wind_risk": 2.0}
WARY = PRICES | {"wind_risk": 12.0}
NOISY = {"weight_noise": 0.2, "cost_noise": 0.1, "position_noise_m": 100}


def voyages(weather, rng):
    """Crossings of the North Atlantic, both ways, on days that are drawn from five weeks."""
    shared = {"vessel": sw.MotorShip.preset("s175"), "weather": weather, "criteria": THREE}
    while True:
        ends = rng.uniform([[42, -46], [42, -20]], [[51, -41], [51, -15]]).round(1).tolist()
        start, end = ends[:: rng.choice([1, -1])]
        depart = START + timedelta(hours=6 * int(rng.integers(4 * 35)))
        yield sw.Scenario(**shared, start=start, end=end, depart=depart, prices=PRICES)


def highest(scenario, track, key):
    """The greatest value of a limit's measure on a track."""
    return replace(scenario, limits=sw.Limits(**{key: 99})).evaluate(track).limits[key]["worst"]


def pool(weather, seed):
    """Voyages to draw fleets from: each with its scenario, the analyst's network and her own."""
    rows = []
    for each in islice(voyages(weather, np.random.default_rng(seed)), POOL):
        with suppress(sw.NoRouteError):
            rows.append(
                [
                    each,
                    *(replace(each, lattice=it).build_network() for it in (LATTICE, OWN_LATTICE)),
                ]
            )
    return rows


def within(rows, key):
    """A cap that half of the free routes pass, and the voyages that have a route within it."""
    free = [highest(each, sw.best_route(own, PRICES).track, key) for each, _, own in rows]
    cap, kept = float(f"{np.median(free):.3g}"), []
    for (each, seen, _), met in zip(rows, free, strict=True):
        with suppress(sw.NoRouteError):
            own = replace(each, lattice=OWN_LATTICE, limits=sw.Limits(**{key: cap})).build_network()
            kept.append([each, seen, own, met > cap])
    return cap, kept


def capped_fit(rows, seed, key=None, cap=None):
    """Whether a cap is found, and is in its interval; and how many plans of how many pass it."""
    rng = np.random.default_rng(seed)
    rows = [rows[at] for at in rng.permutation(len(rows))]
    while key and np.mean([each[3] for each in rows[:VOYAGES]]) < 1 / 4:
        rows = [rows[at] for at in rng.permutation(len(rows))]
    seen, own = ([each[at] for each in rows[:VOYAGES]] for at in (1, 2))
    noise = NOISY if seed % 2 else {}
    tracks = sw.generate_experts(own, PRICES, sample_h=1, random_state=seed, **noise).routes
    model = sw.InverseWeights(THREE, folds=0, n_resamples=0, n_groups=1).fit(seen, tracks)
    found, met = model.limits_, []
    for scenario, network, *_ in rows[VOYAGES : VOYAGES + 6] if key else ():
        with suppress(sw.NoRouteError):
            met.append(highest(scenario, model.predict([network])[0].track, key))
    said = {
        name: f"{each.value:g} ({each.low:.3g} to {each.high:.3g})" for name, each in found.items()
    }
    passed = sum(each > cap for each in met)
    kind = "noisy" if noise else "exact"
    print(seed, kind, key, cap, said, f"{passed} plans pass it", *model.findings_, flush=True)
    if key is None:
        return bool(found), False, 0, 0
    return key in found, key in found and found[key].low <= cap <= found[key].high, passed, len(met)


def caps(weather, seeds):
    """Masters with no cap, and with one on the sea or on her roll. Odd seeds are noisy."""
    rows, half = pool(weather, seeds[0]), len(seeds) // 2
    given = sum(capped_fit(rows, seed)[0] for seed in seeds)
    fits = []
    for key, some in (("wave_height_m", seeds[:half]), ("roll_deg", seeds[half:])):
        cap, kept = within(rows, key)
        fits += [capped_fit(kept, seed, key, cap) for seed in some]
    found, covered, passed, planned = np.sum(fits, axis=0)
    print(f"Masters with no cap are given one in {given} of {len(seeds)} fits.")
    print(f"A cap is found in {found} of {len(seeds)}, and lies in its interval in {covered}.")
    print(f"Of {planned} routes that are planned on other voyages, {passed} pass it.")


def replayed(weather, seed):
    """Twenty voyages with a generated forecast a day: their costs, and a study of each."""
    rng, costs, studies = np.random.default_rng(seed), [], []
    keys = {"weather": weather, "criteria": THREE, "lattice": LATTICE}
    for each in voyages(weather, rng):
        each = replace(each, prices=WARY, lattice=replace(OWN_LATTICE, refine=False))
        runs = {}
        for issue in (each.depart + timedelta(days=day) for day in range(4)):
            at = issue.timestamp()
            runs[issue] = ForecastError.drawn(2, rng).forecast(weather, at, at + 7 * 86400, 46)
        with suppress(sw.NoRouteError):
            once, anew = (sw.replay(each, runs, plan_again=it) for it in (False, True))
            foreseen = sw.replay(each, dict.fromkeys(runs, weather))
            costs.append([once.cost, anew.cost, foreseen.cost])
            tracks = [anew.evaluation.track]
            studies.append(sw.Study(vessel=each.vessel, tracks=tracks, forecasts=runs, **keys))
        if len(costs) == 20:
            break
    return np.mean(costs, axis=0), studies


def recovered(studies, **keys):
    """The L1 error of the shares, and the risk's price."""
    networks = [replace(each, **keys).build(cache=False).networks[0] for each in studies]
    model = sw.InverseWeights(THREE, folds=0, n_resamples=0)
    weights = model.fit(networks, [each.tracks[0] for each in studies]).weights_
    truth = sw.Weights.from_prices(WARY, weights.scales).shares
    return sum(abs(truth[k] - share) for k, share in weights.shares.items()), model.rates_[
        "wind_risk"
    ]


def again(weather, seeds):
    """What planning again saves, and how its masters are recovered with their runs and without."""
    rows = []
    for seed in seeds:
        costs, studies = replayed(weather, seed)
        rows.append([*costs, *recovered(studies), *recovered(studies, plan_again=False)])
        print(seed, np.round(rows[-1], 3), flush=True)
    means = np.mean(rows, axis=0)
    print(
        "Planned once, again and with foresight, they cost {:.1f}, {:.1f} and {:.1f}.".format(
            *means
        )
    )
    print("With their runs, the L1 error is {:.3f} and the risk's price {:.1f};".format(*means[3:]))
    print("with the departure's alone, {:.3f} and {:.1f}.".format(*means[5:]))


def scorecards(weather, seeds):
    """For each seed an optimal master, and one whose detour or uneven speeds waste 5%."""
    errors, claimed = [], 0
    for seed in seeds:
        # A detour may lower a risk, and is then no waste; so these masters weigh none.
        prices = {"time": HOUR_T, "fuel": 1}
        each = replace(next(voyages(weather, np.random.default_rng(seed))), prices=prices)
        best = each.best_route().track
        keys = {"vessel": each.vessel, "weather": weather, "criteria": list(prices)}
        study = sw.Study(tracks=[best, wasting(each, best, by_speed=seed % 2)], **keys)
        optimal, planted = sw.scorecard(study).table().itertuples()
        errors.append(planted.fuel_saving_pct - 5)
        claimed += optimal.claimed
        print(
            f"{seed}: optimal {optimal.fuel_found / optimal.fuel:.2%};",
            f"planted {planted.fuel_saving_pct:.2f}%, {planted.fuel_by_route:.1f} t by route",
            f"and {planted.fuel_by_speed:.1f} by speed",
            flush=True,
        )
    print(f"The planted 5% is missed by {np.abs(errors).max():.2f} points at most.")
    print(f"A saving is claimed on {claimed} optimal voyages of {len(seeds)}.")


def wasting(scenario, best, by_speed):
    """A track with the same ends and arrival, of whose fuel 5% is waste."""
    least = scenario.evaluate(best).totals["fuel"]

    def beyond(size):
        return 0.95 * scenario.evaluate(spoilt(best, by_speed, size)).totals["fuel"] - least

    return spoilt(best, by_speed, brentq(beyond, 0, 1, xtol=1e-3))


def spoilt(track, by_speed, size):
    """With its first half hurried and its second slowed, or else bowed to either side."""
    times = np.union1d(track.seconds, np.linspace(*track.seconds[[0, -1]], 25).round())
    done, (lat, lon) = (
        (times - times[0]) / np.ptp(times),
        positions_at(track.seconds, track.points, times).T,
    )
    if by_speed:
        times = times - size * np.sin(np.pi * done) * np.ptp(times) / 8
    else:
        lat = lat + 3 * size * np.sin(2 * np.pi * done)
    return sw.Track([datetime.fromtimestamp(each, UTC) for each in times], lat, lon)


if __name__ == "__main__":
    parts = {"caps": caps, "again": again, "scorecard": scorecards}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument(
        "--weather", help="wind over the North Atlantic for six weeks from 24 March 2026"
    )
    given = parser.parse_args()
    wind = sw.read_weather(
        given.weather
        or sw.generate_weather((30, -60), (60, -5), START, 24 * 44, step_deg=1.5, step_h=6)
    )
    parts[given.part](wind, range(given.first_seed, given.first_seed + given.seeds))
