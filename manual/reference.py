"""The manual's tables that are made from the code: python -m manual.reference

Each stands in a page between ``<!-- made: NAME -->`` and ``<!-- end -->``, so that the Markdown is
whole as it is. A test fails if one is out of date.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path

import click
from pydantic import BaseModel

from seaweigh.cli import main
from seaweigh.config.keys import ScenarioKeys, SharedKeys
from seaweigh.config.study_file import StudyKeys
from seaweigh.inverse.findings import FINDINGS
from seaweigh.report.words import unit_words
from seaweigh.vessel.motor_ship import MotorShip

DOCS = Path(__file__).parent.parent / "docs"
Rows = Iterator[Iterable[str]]

# Where to read more, and the commands, keys or findings that are explained there.
_PAGES = {
    "first-route.md": "demo",
    "scenario.md#results": "init route evaluate",
    "scenario.md#time": "depart_by heave_to_h arrive_after",
    "scenario.md#places": "depth zones",
    "tracks.md#ports": "from",
    "tracks.md#raw-ais": "tracks",
    "fronts.md": "front score",
    "calibration.md": "calibrate",
    "calibration.md#several-ships": "vessels draughts",
    "calibration.md#estimators": "estimator",
    "calibration.md#shapes-alone": "shape_only",
    "calibration.md#real-tracks": "keep_irregular",
    "calibration.md#prior-knowledge": "prior",
    "calibration.md#limits-from-routes": "caps private_limits",
    "calibration.md#required-arrivals": "deadline_shadow",
    "calibration.md#masters-as-they-are": "forecasts corrections steady_setting forecast_error "
    "sparse_fixes",
    "experts.md": "experts n_groups covariates two_groups experts_differ",
    "scorecard.md": "scorecard",
    "asking.md": "ask answers says_otherwise",
    "trials.md": "trial",
    "weighting.md": "compare rank",
    "concepts.md#shares-and-prices": "scales",
    "weather.md": "weather weather_variables past_forecast",
    "ship.md": "vessel",
    "limits.md": "criteria limits",
    "coast.md#traffic-separation": "schemes",
    "hazards.md": "incidents hazards",
    "ensembles.md": "ensemble limit_probability",
    "waterways.md": "canals",
    "cyclones.md": "storms",
    "network.md": "lattice",
}


def _linked(name: str, shown: str = "") -> str:
    code = f"`{shown or name}`"
    page = next((page for page, names in _PAGES.items() if name in names.split()), None)
    return f"[{code}]({page})" if page else code


def commands() -> Rows:
    yield "Command", "Does"
    context = click.Context(main)
    for name in main.list_commands(context):
        command = main.get_command(context, name)
        assert command is not None
        yield _linked(name), command.get_short_help_str(200)


def _keys(kind: type[BaseModel], own: Collection[str]) -> Rows:
    yield "Key", "Value"
    fields = [(name, field) for name, field in kind.model_fields.items() if name in own]
    for name, field in sorted(fields, key=lambda each: not each[1].is_required()):
        key = field.alias or name
        written = str(field.annotation)
        depth = written.startswith("dict") + 2 * written.startswith("list[dict")
        shown = "[" * depth + key + "]" * depth
        yield _linked(key, shown), f"{field.description}{'. Required' * field.is_required()}"


def scenario_keys() -> Rows:
    return _keys(ScenarioKeys, ScenarioKeys.model_fields)


def study_keys() -> Rows:
    shared = {name: field.description for name, field in SharedKeys.model_fields.items()}
    fields = StudyKeys.model_fields.items()
    return _keys(StudyKeys, [name for name, f in fields if shared.get(name) != f.description])


def criteria() -> Rows:
    yield "Unit", "Criteria"
    by_unit: dict[str, list[str]] = {}
    for measure in MotorShip.preset("s175").measures.values():
        each = measure.criterion()
        unit = "A mean over time, to maximise" if each.maximise else unit_words(each.unit)
        by_unit.setdefault(unit, []).append(f"`{each.name}`")
    yield from ((unit, ", ".join(names)) for unit, names in by_unit.items())


def findings() -> Rows:
    yield "Finding", "Verdict", "What it means", "What to do"
    for code, each in FINDINGS.items():
        lowered = "" if each.verdict == "supported" else each.verdict
        yield _linked(code), lowered, each.means, each.next_step


TABLES: dict[str, Callable[[], Rows]] = {
    each.__name__: each for each in (commands, scenario_keys, study_keys, criteria, findings)
}


def brought_up_to_date(page: str) -> str:
    def table(found: re.Match[str]) -> str:
        head, *rows = map(list, TABLES[found[1]]())
        lines = [f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows)]
        return "\n".join([f"<!-- made: {found[1]} -->", "", *lines, "", "<!-- end -->"])

    return re.sub(r"<!-- made: (\w+) -->.*?<!-- end -->", table, page, flags=re.S)


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(brought_up_to_date(path.read_text(encoding="utf-8")), encoding="utf-8")
