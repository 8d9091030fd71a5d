"""``seaweigh demo``."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import terminal
from seaweigh.cli.compare import reported
from seaweigh.cli.route import plan
from seaweigh.errors import NoRouteError
from seaweigh.progress import until

if TYPE_CHECKING:
    from seaweigh.lattice.expansion import Progress
    from seaweigh.study.calibration.estimator import InverseWeights
    from seaweigh.study.comparison import Comparison
    from seaweigh.study.study import Study


@click.command()
@click.option(
    "--seed",
    type=click.IntRange(0, 2**31),
    default=1,
    show_default=True,
    help="For the weather and the masters.",
)
@terminal.out_option("Write the generated input and the results here.", default="seaweigh-demo")
@terminal.json_option
def demo(seed: int, out: Path, as_json: bool) -> None:
    """Run the whole job on generated weather and masters.

    A fleet is seen only through its AIS. From that come its groups, its limit on the waves and
    what each ship could save. Then a new voyage is planned, and other weighting methods are
    compared with this one. The demo says whether it found what was hidden.
    """
    with terminal.progress("Starting"):
        from seaweigh.cli.warming import warm_beside

        warm_beside(fitting=True)
        from seaweigh.cli import demo_inputs, demo_story
        from seaweigh.cli.reporting import REPORT

    own = (demo_inputs.STUDY, demo_inputs.SCENARIO, REPORT)
    with terminal.reporting_errors(as_json), terminal.writing(out, *own) as delivery:
        assert delivery is not None
        with delivery.among_drafts():  # since it reads back what it writes
            result = _whole_job(seed, Path())
        result["files"] = [str(out / file) for file in result["files"]]
    terminal.show(result if as_json else {}, demo_story.screen(result, out / REPORT), as_json)


def _whole_job(seed: int, out: Path) -> dict[str, Any]:
    from seaweigh.cli import demo_fleet, demo_inputs, demo_story
    from seaweigh.cli.reporting import REPORT, write_report
    from seaweigh.config.study_file import load_study
    from seaweigh.report.pages.calibration import calibration_page
    from seaweigh.report.tables.calibration import calibration_result

    study_file = out / demo_inputs.STUDY
    with terminal.progress("1 of 5. Generating the fleet's voyages"):
        demo_inputs.write_study(out, seed)
    with terminal.progress("2 of 5. Recovering its weights and limits"):
        with until(0.1):
            fleet = load_study(study_file).build(cache=False, jobs=1, strict=True)
        study, networks = fleet.study, fleet.networks
        with until(0.9):
            model = study.calibrate(networks)
        result = calibration_result(model, networks)
        page = calibration_page(result, model, networks, study)
        page.finding.append("The masters are generated, from hidden weights.")
        write_report(page, result, out / "calibration", [study_file])
        model.weights_.save(out / "calibration" / "weights.toml")
    with terminal.progress("3 of 5. Finding what each ship could save") as advance:
        card = _scorecard(study, model, out / "scorecard", advance)

    # The rest is for the largest group, since a plan or a panel's judgement is one set of weights.
    largest = next(iter(model.master_groups_), None)
    prices = (largest.weights if largest else model.weights_).prices
    in_fuel = {name: price / (prices["fuel"] or 1) for name, price in prices.items()}
    route = _new_voyage(out, in_fuel, model)
    with terminal.progress("5 of 5. Comparing weighting methods") as advance:
        names = largest.names if largest else [each.name for each in study.tracks]
        names = [name for name in names if name not in result["outliers"]]
        known = demo_fleet.PRICES[demo_story.like(largest.rates)] if largest else {}
        compared, comparison = _comparison(out, names, known, model, advance)

    parts = {"scorecard": card, "route": route, "comparison": comparison}
    result["files"] += [name for each in parts.values() for name in each.pop("files")]
    result["files"] += [demo_inputs.STUDY, demo_inputs.SCENARIO, demo_inputs.METHODS]
    result["files"].append(str(out / "calibration" / "weights.toml"))
    result |= parts | {"warnings": list(dict.fromkeys(result["warnings"] + route["warnings"]))}
    result["hidden"] = demo_story.hidden_in(result)
    # The route's report makes way for the page that leads to all four.
    result["files"].append(str((out / REPORT).replace(out / demo_story.ROUTE_REPORT)))
    write_report(demo_story.page(result, model, compared, out / "route.png"), {}, out, [study_file])
    return result


def _scorecard(study: Study, model: InverseWeights, out: Path, advance: Progress) -> dict[str, Any]:
    from seaweigh.cli.scorecard import write_scorecard
    from seaweigh.report.tables.scorecard import scorecard_result
    from seaweigh.study.scorecard import scorecard

    card = scorecard(study, model, progress=advance)
    result = scorecard_result(card, study, model)
    write_scorecard(result, card, study, out)
    return result


def _new_voyage(out: Path, prices: dict[str, float], model: InverseWeights) -> dict[str, Any]:
    """The route on the first day that has one."""
    from seaweigh.cli import demo_inputs

    for day in demo_inputs.DEPARTURES:
        demo_inputs.write_scenario(out, prices, model.weights_.limits, day)
        try:
            return plan(out / demo_inputs.SCENARIO, "search", out)
        except NoRouteError as error:
            last = error
    raise last


def _comparison(
    out: Path, tracks: list[str], known: dict[str, float], model: InverseWeights, advance: Progress
) -> tuple[Comparison, dict[str, Any]]:
    from seaweigh.cli import demo_inputs
    from seaweigh.config.comparison_file import load_comparison

    # A cap's value is rounded down, and some of the tracks would break it.
    limits = {key: round(cap.high, 2) for key, cap in model.limits_.items() if cap.high < math.inf}
    demo_inputs.write_methods(out, tracks, limits, known)
    methods = load_comparison(out / demo_inputs.METHODS)
    networks = methods.study.build(cache=False, jobs=1, strict=True).networks
    compared = methods.run(networks, advance)
    file = out / demo_inputs.METHODS
    return compared, reported(compared, networks, methods.study, file, out / "comparison")
