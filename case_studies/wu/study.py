"""Wu's five experiments on speed and acceptable risk, beside the seaman's rules."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

import seaweigh as sw
from case_studies.running import BaseFindings, load_voyage, warnings_of
from seaweigh.costing.avoidance import CostRatio, rule_1_2_3, rule_34_knot, rule_sector
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.weather.cyclones.best_track import read_storm
from seaweigh.weather.cyclones.storm import Storm

# The paper lets the ship pass only on the storm's left; "either" lifts that.
VOYAGES = ("left", "either")
# Table 3: the speed in knots, and the acceptable probability of capsizing, here in an hour.
EXPERIMENTS = {1: (15, 1e-3), 2: (16, 1e-3), 3: (17, 1e-3), 4: (17, 2e-3), 5: (17, 7e-4)}
VALUE_USD = 23.8e6 + 34.9e6
FORMATS = {
    "kn": ".0f",
    "accepted risk": ".4f",
    "worst risk": ".1e",
    "max wind m/s": ".1f",
    "max wave m": ".1f",
    "nmi": ".0f",
    "h": ".1f",
    "safety": ".4f",
    "k$": ".2f",
    "lg Ra": ".3f",
    "waypoints": ".0f",
    "thinned": ".0f",
}

_FOLDER = Path(__file__).parent
_COARSE = {"stages": 5, "lanes": 13, "fan": 6, "slots": 10}


@dataclass
class Findings(BaseFindings):
    """``routes`` holds the evaluation of each thinned route, and ``unthinned`` its source."""

    scenario: sw.Scenario
    storm: Storm
    routes: dict[str, sw.Evaluation]
    unthinned: dict[str, sw.Route]


def scenario(voyage: str, coarse: bool = False, weather: Sequence[Path] = ()) -> sw.Scenario:
    """Experiment 3. Weather files take the place of the storm's generated fields."""
    base = load_voyage(_FOLDER / "nock-ten.toml", weather, **(_COARSE if coarse else {}))
    side = [_keep_south(read_storm(_FOLDER / "nock-ten.csv"))] if voyage == "left" else []
    return replace(base, limits=sw.Limits(defaults=False, custom=side, **base.limits.settings))


def _keep_south(storm: Storm) -> sw.Constraint:
    """Nock-ten runs west, so its left is the south: close a strip from its centre northward."""
    fixes = storm.to_frame()

    def north_of_centre(state: sw.State) -> np.ndarray:
        lat, lon = (np.interp(state.time, storm.seconds, fixes[key]) for key in ("lat", "lon"))
        return (np.abs(state.lon - lon) < 0.5) & (state.lat > lat)

    return sw.Constraint("left side", north_of_centre, at_most=0)


def run(voyage: str, coarse: bool = False, weather: Sequence[Path] = ()) -> Findings:
    """Find the cheapest route of each experiment and under each rule, and thin its waypoints."""
    base, storm = scenario(voyage, coarse, weather), read_storm(_FOLDER / "nock-ten.csv")
    base = replace(base, criteria=["money", "capsizing", "max_capsizing"])
    side = base.limits.custom
    ship = tomllib.loads((_FOLDER / "ship.toml").read_text(encoding="utf-8"))
    cases = {
        f"experiment {number}": (
            knots,
            sw.Limits(
                defaults=False, custom=side, **base.limits.settings | {"capsizing_per_h": risk}
            ),
        )
        for number, (knots, risk) in EXPERIMENTS.items()
    }
    for name, rules in {
        "sector method": [rule_sector(storm, base.depart)],
        "34-knot rule": [rule_34_knot(storm)],
        "1-2-3 rule": [rule_1_2_3(storm, base.depart)],
        "no limit": [],
    }.items():
        cases[name] = (
            17,
            sw.Limits(
                defaults=False,
                custom=[*side, *rules],
                **base.limits.settings | {"capsizing_per_h": False},
            ),
        )

    routes, unthinned, rows, closed = {}, {}, {}, []
    for name, (knots, limits) in cases.items():
        vessel = sw.MotorShip(**ship | {"fixed_speed_kn": knots})
        problem = replace(base, vessel=vessel, limits=limits, name=name)
        rows[name] = [knots, limits.settings.get("capsizing_per_h") or None]
        try:
            network = problem.build_network()
        except sw.NoRouteError as error:
            closed.append(str(error))
            rows[name] += [None] * (len(FORMATS) - 2)
            continue
        route = unthinned[name] = problem.best_route(network)
        sailed = routes[name] = problem.evaluate(sw.thin_track(route, network))
        ratio = CostRatio.of(sailed, VALUE_USD)
        rows[name] += [
            sailed.totals["max_capsizing"],
            sailed.legs["wind_speed_kn"].max() * KNOT_MS,
            sailed.legs["wave_height_m"].max(),
            sailed.totals["distance"],
            sailed.totals["time"],
            ratio.safety_probability,
            ratio.cost_usd / 1000,
            ratio.log10_ra,
            len(route.track),
            len(sailed.track),
        ]
    if not routes:
        raise sw.NoRouteError(closed[-1])
    table = pd.DataFrame.from_dict(rows, "index", columns=list(FORMATS)).rename_axis("route")
    best = table["lg Ra"][[name for name in routes if name.startswith("experiment")]]
    summary = f"Of the experiments, {best.idxmin()} has the best Ra." if len(best) else ""
    notes = [*closed, *warnings_of(routes.values())]
    return Findings(base, storm, routes, unthinned, table=table, summary=summary, warnings=notes)
