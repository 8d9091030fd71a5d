"""A scorecard as plain values, and as sentences and tables."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import PurePath
from typing import TYPE_CHECKING

from seaweigh.criteria import DISTANCE, FUEL
from seaweigh.report.phrases import amount, counted, in_words, one
from seaweigh.report.tables.content import Content, Result, Table
from seaweigh.report.words import criterion_label, criterion_words, unit_words
from seaweigh.study.hindsight import SAVED

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights
    from seaweigh.study.scorecard import Level, Scorecard
    from seaweigh.study.study import Study

LEVELS: tuple[Level, ...] = ("group", "ship", "voyage")
_MOST_ROWS = 10


def scorecard_result(card: Scorecard, study: Study, model: InverseWeights | None) -> Result:
    """The object that ``scorecard --json`` prints. A rate with no bound is None."""
    tables = {
        f"{by}s": card.table(by).sort_values("fuel_saving", ascending=False, kind="stable")
        for by in LEVELS
    }
    names = {each.name for each in card.voyages}
    vessels = {
        study.vessel_of(each).name for each in study.tracks if each.name in names or not each.name
    }
    return {
        "upper_bound": True,
        "totals": tables["groups"]
        .sum(numeric_only=True)
        .filter(regex="^(?!rate_)")
        .drop("fuel_saving_pct")
        .to_dict(),
        **{
            key: [
                {
                    k: None if isinstance(v, float) and not math.isfinite(v) else v
                    for k, v in row.items()
                }
                for row in table.to_dict("records")
            ]
            for key, table in tables.items()
        },
        "units": {name: unit for each in card.voyages for name, unit in each.units.items()}
        | (model.units_ if model else {}),
        "risks": [name for name in card.voyages[0].totals if name not in SAVED],
        "vessels": sorted(vessels),
        "verdict": model and model.verdict_,
        "rate_base": model and model.rate_base_,
        "warnings": list(card.warnings),
    }


def headline(result: Result) -> Iterator[str]:
    """What could be saved, where, and how far that can be trusted."""
    totals, count = result["totals"], len(result["voyages"])
    voyages, claimed = counted(count, "voyage"), round(totals["claimed"])
    if not claimed:
        yield f"No saving of fuel can be shown on these {voyages}."
        yield (
            "Each was set beside the best route with the same arrival, and any difference is "
            "within the model's error."
        )
        return
    saving = totals["fuel_saving"]
    yield (
        f"Up to {amount(saving, 't')} of fuel could have been saved on these {voyages}, with the "
        f"same arrivals: {saving / totals[FUEL]:.1%} of the {amount(totals[FUEL], 't')} burnt."
    )
    yield (
        f"That is {amount(totals['co2_saving'], 't')} of CO₂, and {amount(totals['money_saving'])} "
        f"US dollars. Better routes would give {amount(totals['fuel_by_route'], 't')}, and better "
        f"speeds on the same routes {amount(totals['fuel_by_speed'], 't')}."
    )
    ships = [each for each in result["ships"] if each["fuel_saving"] > 0]
    if len(result["ships"]) > 1:
        first = [
            f"{short(each['ship'])} ({amount(each['fuel_saving'], 't')})" for each in ships[:3]
        ]
        yield f"The ships with the most to save are {in_words(first)}."
    rest = f" On {count - claimed} of the voyages any gain is within the model's error, and is "
    rest += "not counted."
    yield (
        "This is an upper bound: the better routes were found in hindsight, with no traffic and no "
        f"orders to obey.{rest * (claimed < count)}"
    )


def basis(result: Result) -> str:
    """Where the tonnes come from."""
    vessels = result["vessels"]
    whose = f"the model of {vessels[0]}" if len(vessels) == 1 else "each ship's model"
    return f"Tonnes and dollars are estimates from {whose}, and not measured."


def scorecard_tables(result: Result) -> Iterator[Content]:
    """For a terminal: the headline, the groups and the ships with the most to save."""
    yield from headline(result)
    yield basis(result)
    if len(result["groups"]) > 1:
        yield level_table(result, "group", brief=True)
    if len(result["ships"]) > _MOST_ROWS:
        yield f"The {_MOST_ROWS} ships with the most to save; --json and --out list them all:"
    yield level_table(result | {"ships": result["ships"][:_MOST_ROWS]}, "ship", brief=True)
    yield from about_rates(result)


def about_rates(result: Result) -> Iterator[str]:
    """What the columns of prices mean."""
    if base := result["rate_base"]:
        trust = (
            ""
            if result["verdict"] == "supported"
            else f" Their verdict is {result['verdict']}, so do not plan with them."
        )
        for name in _priced(result):
            yield (
                f"A price of {criterion_words(name)} is what those routes show "
                f"{one(name, result['units'][name])} to be worth, in "
                f"{unit_words(result['units'][base])} of {criterion_words(base)}."
            )
        yield f"The savings do not depend on the prices.{trust}"


def level_table(result: Result, by: Level, brief: bool = False) -> Table:
    """A row for each voyage, ship or group, the largest saving first."""
    rows = result[f"{by}s"]
    columns = {} if by == "voyage" else {"voyages": "voyages"}
    columns |= {FUEL: "burnt\nt", "fuel_saving": "saving\nt", "fuel_saving_pct": "saving\n%"}
    columns |= {"fuel_by_route": "by route\nt", "fuel_by_speed": "by speed\nt"}
    if not brief:
        columns |= {f"{DISTANCE}_saving": "miles\nsaved", "co2_saving": "CO₂\nsaved, t"}
        columns |= {"money_saving": "dollars\nsaved"}
        for name in result["risks"]:
            words = criterion_label(name, result["units"][name])
            columns |= {name: f"{words}\nas sailed", f"{name}_saving": f"{words}\nsaved"}
    if by == "voyage":
        columns |= {"fuel_found": "gain\nfound, t", "fuel_error": "model's\nerror, t"}
    else:
        columns |= {
            f"rate_{name}": f"price of\n{criterion_words(name)}" for name in _priced(result)
        }
    return Table(
        [by, *columns.values()],
        [[short(row[by]), *(_cell(key, row.get(key)) for key in columns)] for row in rows],
        sortable=True,
    )


def short(name: str) -> str:
    """A track's file without its folder."""
    return PurePath(name).stem if PurePath(name).suffix[1:].isalpha() else name


def _priced(result: Result) -> list[str]:
    return [key.removeprefix("rate_") for key in result["ships"][0] if key.startswith("rate_")]


def _cell(key: str, value: float | None) -> str:
    if value is None:
        return "no limit" if key.startswith("rate_") else ""
    if key.startswith("rate_"):
        return amount(value)
    whole = key == "voyages" or key.startswith((DISTANCE, "money"))
    return f"{value:z,.{0 if whole else 1}f}"
