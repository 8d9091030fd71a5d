"""``seaweigh demo``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from seaweigh.cli import terminal
from seaweigh.cli.compare import reported
from seaweigh.cli.route import plan
from seaweigh.errors import NoRouteError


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

    Imperfect masters cross the Atlantic with hidden weights, and are seen only through AIS. Their
    weights are recovered, and a voyage between two ports is planned with them. Last, other
    weighting methods are compared with that one, on made-up judgements.
    """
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
    from seaweigh.cli import demo_inputs, demo_story
    from seaweigh.cli.reporting import REPORT, write_report
    from seaweigh.config.comparison_file import load_comparison
    from seaweigh.report.pages.calibration import calibration_page
    from seaweigh.report.tables.calibration import calibration_result
    from seaweigh.weighting.weights import Weights

    study_file, scenario_file = out / demo_inputs.STUDY, out / demo_inputs.SCENARIO
    with terminal.progress("Generating the masters' voyages") as advance:
        demo_inputs.write_study(out, seed, advance)
    with terminal.progress("Building a network for each track") as advance:
        comparing = load_comparison(study_file)
        study, networks = (
            comparing.study,
            comparing.study.build(advance, cache=False, strict=True).networks,
        )
    with terminal.progress("Recovering their weights"):
        model = study.calibrate(networks)
        result = calibration_result(model, networks)
    route = _new_voyage(out, result["prices_in_fuel"] or result["prices"])
    with terminal.progress("Comparing weighting methods") as advance:
        compared = comparing.run(networks, advance)
    with terminal.progress("Writing the reports"):
        comparison = reported(compared, networks, study, study_file, out / "comparison")
        page = calibration_page(result, model, networks, study)
        page.finding.append("The masters are generated, from hidden weights.")
        files: dict[str, Any] = {"files": [str(study_file), str(scenario_file)]}
        write_report(page, files, out / "calibration", [study_file])
        model.weights_.save(out / "calibration" / "weights.toml")

        hidden = Weights.from_prices(demo_inputs.HIDDEN_PRICES, model.weights_.scales)
        written = [*files["files"], *route.pop("files"), *comparison.pop("files")]
        result |= {
            "hidden": {"shares": hidden.shares, "prices_in_fuel": demo_inputs.HIDDEN_PRICES},
            "route": route,
            "comparison": comparison,
            "warnings": list(dict.fromkeys(result["warnings"] + route["warnings"])),
            "files": [*written, str(out / "calibration" / "weights.toml")],
        }
        # The route's report makes way for the page that leads to all three.
        result["files"].append(str((out / REPORT).replace(out / demo_story.ROUTE_REPORT)))
        write_report(demo_story.page(result, model, out / "route.png"), {}, out, [study_file])
    return result


def _new_voyage(out: Path, prices: dict[str, float]) -> dict[str, Any]:
    """The route on the first day that has one."""
    from seaweigh.cli import demo_inputs

    *days, last = demo_inputs.DEPARTURES
    for day in days:
        demo_inputs.write_scenario(out, prices, day)
        try:
            return plan(out / demo_inputs.SCENARIO, "search", out)
        except NoRouteError:
            continue
    demo_inputs.write_scenario(out, prices, last)
    return plan(out / demo_inputs.SCENARIO, "search", out)
