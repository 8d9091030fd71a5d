"""A fleet's scorecard: what each voyage, ship and group could have saved."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from seaweigh.costing.limits import capped
from seaweigh.costing.settings import own_criteria
from seaweigh.criteria import FUEL
from seaweigh.errors import InputError, NoRouteError, checked_choice, located
from seaweigh.lattice.expansion import Progress
from seaweigh.planning.scenario import Scenario
from seaweigh.study.calibration.notes import grouped
from seaweigh.study.fleet import in_parallel
from seaweigh.study.hindsight import VoyageScore, in_hindsight
from seaweigh.study.study import Study, left_out, regular, weighed_in
from seaweigh.tracks.track import Track

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights
    from seaweigh.study.calibration.kinds import Expert

Level = Literal["voyage", "ship", "group"]


@dataclass(frozen=True, eq=False)
class Scorecard:
    """Each voyage beside the best route with the same arrival: what ``scorecard`` returns.

    The best routes are found in hindsight, so every saving is an upper bound.

    Parameters
    ----------
    voyages : list of VoyageScore
        One for each track that could be scored.
    ships, groups : list of str
        Who sailed each, and the group that she is in; all are in one if there are no groups.
    rates : dict
        By ``"ship"`` and ``"group"``, and then by label: their own exchange rates, if a model was
        given.
    warnings : list of str
        The tracks that are left out, and what else to know.
    """

    voyages: list[VoyageScore]
    ships: list[str]
    groups: list[str]
    rates: dict[str, dict[str, dict[str, float]]]
    warnings: list[str]

    def table(self, by: Level = "voyage") -> pd.DataFrame:
        """Tabulate the totals and the savings.

        Parameters
        ----------
        by : {"voyage", "ship", "group"}, default "voyage"
            What a row is of.

        Returns
        -------
        DataFrame
            For each criterion, such as ``fuel``: that total, ``fuel_saving``, and its parts
            ``fuel_by_route`` and ``fuel_by_speed``. A voyage whose saving is not ``claimed`` has
            none; ``fuel_found`` and ``fuel_error`` say why. Sums have their ``voyages``, and a
            column such as ``rate_time`` for each of their own prices.

        Raises
        ------
        InputError
            If ``by`` is none of those.
        """
        rows = zip(self.voyages, self.ships, self.groups, strict=True)
        table = pd.DataFrame(
            {"voyage": each.name, "ship": ship, "group": group, **_row(each)}
            for each, ship, group in rows
        )
        if checked_choice("by", by, ("voyage", "ship", "group")) != "voyage":
            parts = table.drop(columns=["fuel_found", "fuel_error"]).groupby(by, sort=False)
            table = parts.sum(numeric_only=True)
            table.insert(0, "voyages", parts.size())
            rates = pd.DataFrame.from_dict(self.rates.get(by, {}), orient="index")
            table = table.join(rates.add_prefix("rate_")).reset_index()
        return table.assign(fuel_saving_pct=100 * table["fuel_saving"] / table[FUEL])


def _row(score: VoyageScore) -> dict[str, float]:
    row: dict[str, float] = {"claimed": score.claimed}
    for name, total in score.totals.items():
        route, speed = (
            part[name] if score.claimed else 0.0 for part in (score.by_route, score.by_speed)
        )
        row |= {name: total, f"{name}_saving": route + speed}
        row |= {f"{name}_by_route": route, f"{name}_by_speed": speed}
    found = score.by_route[FUEL] + score.by_speed[FUEL]
    return row | {"fuel_found": found, "fuel_error": score.error}


def scorecard(
    study: Study,
    model: InverseWeights | None = None,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Scorecard:
    """Set each of a study's voyages beside the best route with the same arrival.

    That route burns the least fuel, with no more of any other criterion that the study weighs. So
    it needs no weights, and holds whatever the verdict. See docs/scorecard.md.

    Parameters
    ----------
    study : Study
        Of motor ships. Its forecasts are not used.
    model : InverseWeights, optional
        Fitted to this study. It gives the groups and each one's prices, and the best routes keep
        the caps that it found.
    jobs : int, optional
        The number of processes; by default one for each core, in a large study.
    progress : callable, optional
        Called as ``progress(done, total)`` after each voyage.

    Returns
    -------
    Scorecard
        A track that is irregular, or cannot be costed, is left out with a warning.

    Raises
    ------
    InputError
        If no track can be scored, or the model was fitted to other tracks.

    Examples
    --------
    >>> import seaweigh as sw
    >>> dogleg = sw.Track(["2025-01-06", "2025-01-07", "2025-01-08"], [0, 2, 0], [-28, -22, -16])
    >>> keys = {"vessel": sw.MotorShip.preset("s175"), "lattice": sw.Lattice(stages=4, lanes=3)}
    >>> card = scorecard(sw.Study(tracks=[dogleg], criteria=["time", "fuel"], **keys))
    >>> card.table()[["distance_saving", "fuel_by_speed"]].round().to_numpy().tolist()
    [[38.0, 0.0]]
    """
    study, errors = regular(study)
    hindsight = replace(study, forecasts={}, arrive_by={}, fixed_arrival=True)
    caps, tasks = model.weights_.limits if model else {}, {}
    for at, track in enumerate(hindsight.tracks):
        try:
            each = hindsight.scenario(track)
            if FUEL not in each.vessel.measures:
                raise InputError(
                    f"{track.name}: she burns no fuel, so a scorecard has none to save"
                )
            limits = capped(each.limits, each.vessel, caps, own_criteria(each))
            tasks[at] = replace(each, limits=limits), track, weighed_in(study)
        except (InputError, NoRouteError) as error:
            errors.append(error.with_traceback(None))
    scores = {}
    found = in_parallel(_scored, list(tasks.values()), jobs, each_process=2)
    for done, (at, outcome) in enumerate(zip(tasks, found, strict=True), 1):
        if isinstance(outcome, VoyageScore):
            scores[at] = replace(outcome, name=outcome.name or f"voyage {at + 1}")
        else:
            errors.append(outcome)
        if progress:
            progress(done, len(tasks))
    if not scores:
        raise errors[-1]
    ships, groups, rates = _who(study, model)
    notes = [(each.name, note) for each in scores.values() for note in each.warnings]
    return Scorecard(
        list(scores.values()),
        [ships[at] for at in scores],
        [groups[at] for at in scores],
        rates,
        [*grouped(notes, len(scores)), *map(left_out, errors)],
    )


def _scored(scenario: Scenario, track: Track, weighed: list[str]) -> VoyageScore | InputError:
    try:
        with located(track.name):
            return in_hindsight(scenario, track, weighed)
    except InputError as error:
        return error.with_traceback(None)


def _who(
    study: Study, model: InverseWeights | None
) -> tuple[list[str], list[str], dict[str, dict[str, dict[str, float]]]]:
    """Each track's ship and group, and their rates. A known group has its median ship's."""
    names = [track.name or f"voyage {at + 1}" for at, track in enumerate(study.tracks)]
    ships: list[Hashable] = list(study.who_and_when()["experts"] or names)
    groups = list(map(str, study.groups or ["all"] * len(names)))
    if model is None:
        return list(map(str, ships)), groups, {}
    if len(model.fits_) != len(names):
        raise InputError("the model was fitted to other tracks; give study.calibrate()")
    experts = {v: each for each in model.experts_.values() for v in each.members}
    told = [name for name in model.rates_ if name not in model.not_identified_]
    own = [[_rate(model, experts[v], name) for name in told] for v in range(len(names))]
    by_group = {"all": [model.rates_[name] for name in told]}
    if study.groups:
        by_group = {
            label: np.median(np.array(own)[np.equal(groups, label)], axis=0).tolist()
            for label in groups
        }
    elif model.master_groups_:
        groups = [str((experts[v].group or 0) + 1) for v in range(len(names))]
        by_group = {
            str(number): [each.rates[name] for name in told]
            for number, each in enumerate(model.master_groups_, 1)
        }
    levels = {"ship": dict(zip(map(str, ships), own, strict=True)), "group": by_group}
    rates = {
        level: {label: dict(zip(told, row, strict=True)) for label, row in rows.items()}
        for level, rows in levels.items()
    }
    return list(map(str, ships)), groups, rates


def _rate(model: InverseWeights, expert: Expert, name: str) -> float:
    """One whose group gives the base no price has a rate that is only known to be very high."""
    unbounded = (
        expert.group is not None and model.master_groups_[expert.group].rates[name] == np.inf
    )
    return np.inf if unbounded else expert.rates[name]
