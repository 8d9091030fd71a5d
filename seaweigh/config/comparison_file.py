"""The ``[compare]`` table of a study file: which judgements take part, and where they are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from seaweigh.config.choices_file import read_answers
from seaweigh.config.keys import Document
from seaweigh.config.study_file import load_study
from seaweigh.errors import InputError, checked_choice
from seaweigh.files.text import PathLike, find_files
from seaweigh.inverse.estimators import check_name
from seaweigh.lattice.expansion import Progress
from seaweigh.network.network import Network
from seaweigh.study.comparing import Entrant, compare_weights, on_common_scales
from seaweigh.study.comparison import EQUAL, INVERSE, Comparison
from seaweigh.study.study import Study, built_part, weighed_in
from seaweigh.weighting.alternatives import NORMALISATIONS
from seaweigh.weighting.methods import (
    FROM_DATA,
    METHODS,
    check_options,
    method_name,
    weights_from_file,
)
from seaweigh.weighting.weights import Weights
from seaweigh.weighting.weights_file import load_weights

_RANK_RULES = [name for name in METHODS if name.startswith("rank-")]
_SOURCES = ("file", "values", "shares", "prices")
_TABLE_OPTIONS, _LIST_OPTIONS = ("scale", "influence", "points"), ("criteria", "maximise")
_TAKE_VALUES = ("point-allocation", "direct-rating", *_RANK_RULES, "swing", "linguistic")


@dataclass(frozen=True)
class ComparisonPlan:
    """A study, and what its ``[compare]`` table asks for."""

    study: Study
    methods: Mapping[str, Entrant | None]
    known: Weights | None
    folds: int
    seed: int
    note: str
    estimators: Sequence[str] = ()

    def run(
        self, networks: list[Network] | None = None, progress: Progress | None = None
    ) -> Comparison:
        """Compare, on the study's networks if those are built."""
        networks = networks or self.study.build(cache=False, strict=True).networks
        study, aside = built_part(self.study, networks)
        given = study.who_and_when()
        comparison = compare_weights(
            networks,
            study.tracks,
            self.methods,
            estimator=self.study.model(),
            known=self.known,
            folds=self.folds,
            random_state=self.seed,
            progress=progress,
            estimators=self.estimators,
            experts=given["experts"],
        )
        comparison.warnings[:0] = aside
        if len(given["covariates"].columns):
            comparison.warnings.append(
                "Each method gives one set of weights, so no covariate is used."
            )
        return replace(comparison, note=self.note)


def load_comparison(path: PathLike) -> ComparisonPlan:
    """Read a study file, and the weighting methods that its ``[compare]`` table names.

    Every judgement is read and checked before any network is built.

    Parameters
    ----------
    path : str or path-like
        The TOML file of the study. Paths in it are relative to the file. The table is optional.

    Returns
    -------
    ComparisonPlan
        The ``study``, the ``methods``, any ``known`` weights, the ``folds`` (5 unless given), the
        ``seed`` (0), the ``note`` and further ``estimators``. Its ``run()`` makes the comparison.

    Raises
    ------
    InputError
        If the study cannot be read, as in ``load_study``; or if the table has an unknown method,
        option or criterion, a method entered twice, a bad value, or a judgement that cannot be
        read.
    NoRouteError
        As in ``load_study``.
    """
    document = Document.read(Path(path))
    table = document.data.get("compare", {})
    with document.at("compare"):
        if not isinstance(table, dict):
            raise InputError('write it as a line [compare], then lines such as ahp = "ahp.csv"')
    study = load_study(path)
    settings, known = {"folds": 5, "seed": 0}, None
    methods: dict[str, Entrant | None] = {}
    for key, value in table.items():
        with document.at("compare", key):
            if key == "note":
                if not isinstance(value, str):
                    raise InputError("give the note as text in quotes")
                continue
            if key == "estimators":
                if not isinstance(value, list):
                    raise InputError('give a list, such as ["kkt", "textbook"]')
                for name in value:
                    check_name(name)
                continue
            if key in settings:
                least = 2 if key == "folds" else 0
                if type(value) is not int or value < least:
                    raise InputError(f"give a whole number, {least} or more, not {value!r}")
                settings[key] = value
                continue
            if key == "asking":
                answers = read_answers(_files(value, document.path.parent), weighed_in(study))
                methods[key] = replace(answers.stated_weights(), notes=tuple(answers.warnings))
                continue
            entries = _entries(key, value, document.path.parent)
            for each in entries.values():
                if isinstance(each, Weights):  # a misspelt criterion should not wait for networks
                    on_common_scales(each, dict.fromkeys(weighed_in(study), 1.0))
            if key != "known":
                if repeated := methods.keys() & entries.keys():
                    raise InputError(f"{min(repeated)} is entered twice; rename one")
                methods |= entries
            else:
                entry = entries[key]
                if not isinstance(entry, Weights):
                    raise InputError("give a weights file, or {prices = {time = 3, fuel = 1}}")
                known = entry
    return ComparisonPlan(
        study,
        methods,
        known,
        settings["folds"],
        settings["seed"],
        table.get("note", ""),
        table.get("estimators", ()),
    )


def _entries(key: str, value: Any, folder: Path) -> dict[str, Entrant | None]:
    if key == INVERSE:
        raise InputError("inverse optimisation always takes part; remove or rename this")
    if isinstance(value, bool):
        name = key if key == EQUAL else method_name(key)
        if value and name not in (EQUAL, *FROM_DATA):
            raise InputError(f'name the file of judgements, as in {key} = "{key}.csv"')
        return {} if value else {name: None}
    entry = dict(value) if isinstance(value, dict) else {"file": value}
    if key == "ranks" and "method" not in entry:
        power = {"exponent": entry.pop("exponent")} if "exponent" in entry else {}
        return {
            rule: _entrant(rule, entry | (power if rule == "rank-exponent" else {}), folder)
            for rule in _RANK_RULES
        }
    return {key: _entrant(key, entry, folder)}


def _entrant(key: str, entry: dict[str, Any], folder: Path) -> Entrant:
    options = {name.replace("-", "_"): value for name, value in entry.items()}
    given = {name: options.pop(name) for name in _SOURCES if name in options}
    if len(given) > 1:
        raise InputError(f"give only one of {' and '.join(given)}")
    if "shares" in given or "prices" in given:
        if options:
            raise InputError(f"{min(options)} has no meaning beside {min(given)}; remove it")
        if "shares" in given:
            return Weights(given["shares"])
        prices = Weights(given["prices"]).shares
        return Weights(prices, dict.fromkeys(prices, 1.0))
    files = _files(given["file"], folder) if "file" in given else []
    if not options and len(files) == 1 and _holds_weights(key, files[0]):
        return load_weights(files[0])

    try:
        method = method_name(options.pop("method", key))
    except InputError as error:
        hint = "" if "method" in entry else '; under a name of your own, add method = "…"'
        raise InputError(f"{error}{hint}") from None
    check_options(method, options)
    for name, value in options.items():
        if name in _TABLE_OPTIONS and not isinstance(value, dict):
            raise InputError(f"give {name} as a table, such as {{a = 2, b = 1}}")
        if name in _LIST_OPTIONS and not isinstance(value, list):
            raise InputError(f'give {name} as a list, such as ["time"]')
    if "front" in options:
        options["front"] = _files(options["front"], folder)[0]
    if files:
        return weights_from_file(method, files, **options)
    if "values" in given and method in _TAKE_VALUES and not options.keys() & {"points", "criteria"}:
        return METHODS[method].function(given["values"], **options)
    if not given and method in FROM_DATA and options.keys() <= {"normalisation"}:
        if options:
            checked_choice("normalisation", options["normalisation"], NORMALISATIONS)
        return partial(METHODS[method].function, **options)
    inline = " or values = {time = …}" if method in _TAKE_VALUES else ""
    raise InputError(f'{method} needs file = "….csv"{inline}')


def _holds_weights(key: str, path: Path) -> bool:
    """JSON under the name of a method from data, or of swing, is a front."""
    reads_fronts = key.lower().replace("_", "-") in (*FROM_DATA, "std", "swing")
    return path.suffix.lower() == ".toml" or (path.suffix.lower() == ".json" and not reads_fronts)


def _files(value: Any, folder: Path) -> list[Path]:
    names = value if isinstance(value, list) else [value]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f"give a file's name in quotes, not {value!r}")
    return find_files(names, folder)
