"""From a study file to a ``Study``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from pydantic import Field

from seaweigh.config.choices_file import read_answers
from seaweigh.config.covariate_keys import covariates_of
from seaweigh.config.keys import Document, Keys, Names, SharedKeys, described
from seaweigh.config.scenario_file import shared_settings
from seaweigh.config.ship_keys import deadlines_of, draughts_of, vessels_of
from seaweigh.config.vessel_file import vessel_of
from seaweigh.errors import InputError, SetAsideError
from seaweigh.files.text import PathLike, find_files
from seaweigh.geo.times import AmbiguousDateError
from seaweigh.inverse.prior import Prior, check_prior
from seaweigh.study.ships import Ships
from seaweigh.study.study import EXPERTS, Study
from seaweigh.tracks.repeats import repeats
from seaweigh.tracks.track import Track, read_track
from seaweigh.vessel.base import Vessel
from seaweigh.weather.io.runs import forecast_runs
from seaweigh.weather.io.stores import find_sources
from seaweigh.weighting.weights_file import load_weights

_SEASONS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")


class PriorKeys(Keys):
    bounds: dict[str, list[float]] = Field(default_factory=dict)
    order: list[Any] = Field(default_factory=list)
    prices: dict[str, float] = Field(default_factory=dict)
    towards: Any = None
    doubt: float = Prior.doubt


class StudyKeys(SharedKeys):
    vessel: Any = described("The ship of each track that `[vessels]` leaves out", None)
    vessels: dict[str, Any] = described("Ships by MMSI, folder or glob", {})
    draughts: Any = described("Where each track's draught comes from", None)
    criteria: Names = described("Two or more to weigh")
    tracks: Names = described("Files or globs, with one voyage in each file")
    day_first: bool | None = described("Whether 02/01/2025 is in January", None)
    forecasts: Names | None = described(
        "Files or globs of the runs that the masters had. `weather` is then what came", None
    )
    fuel_uncertainty: float | None = described(
        "The fuel curve's error, as one standard deviation. By default that of each ship's "
        "fit, or 0.15",
        None,
    )
    estimator: str = described('`"auto"`, or the name of one', Study.estimator)
    fixed_arrival: Any = described(
        "`true`, or files or globs: voyages whose arrival a charter set. Time does not count "
        "on them",
        False,
    )
    broken_limits: str = described(
        '`"keep"`; or `"loosen"`, which moves a limit that a track breaks to 2% beyond what '
        "it met, for that voyage",
        Study.broken_limits,
    )
    groups: Any = described(
        '`"folder"`, `"season"`, `"vessel"`, or a table of names and their globs. Each is '
        "also fitted alone",
        None,
    )
    shape_only: bool | None = described(
        "`false` builds time-expanded networks even where no criterion depends on speed", None
    )
    experts: Any = described("Who sailed each track", Study.experts)
    covariates: Any = described("A table of each voyage's conditions", None)
    log_covariates: list[str] = described("Those that enter by their logarithm", [])
    n_groups: Any = described('The number of latent groups, or `"auto"`', None)
    corrections: list[str] | None = described(
        "The corrections to make for how masters sail and are logged", None
    )
    caps: list[str] | None = described("The maxima to try as the experts' own limits", None)
    arrive_by: Any = described(
        "Required arrivals: a CSV file with the columns `track` and `arrive_by`, or a table "
        "of globs and times",
        None,
    )
    answers: Names | None = described("Files or globs of what the experts said", None)
    plan_again: bool = described(
        "`false` if the masters kept the plan that they sailed with", Study.plan_again
    )
    keep_irregular: bool = described(
        "`true` uses tracks that drift, loiter or turn back", Study.keep_irregular
    )
    prior: dict[str, Any] = described("What is known of the weights already", {})


def load_study(path: PathLike) -> Study:
    """Read experts' voyages from a study file, with their vessel, weather and tracks.

    Of large weather files, only the area and times that the voyages can reach are loaded: in
    one box if that is small, and otherwise voyage by voyage, as each is needed.

    Parameters
    ----------
    path : str or path-like
        The TOML file. Paths in it are relative to the file.

    Returns
    -------
    Study
        The tracks and the settings for calibration. No network is yet built. The errors of track
        files that cannot be read, or that repeat a passage, are in ``unread``.

    Raises
    ------
    InputError
        If no track can be read; if the file or any other that it names cannot be read, or is of a
        later format; or if a key is missing, unknown or has a bad value. The message gives the
        file, and the line where it can.
    """
    return study_in(Document.read(Path(path)))


def study_in(document: Document) -> Study:
    """The study of a file that has been parsed."""
    keys, folder = document.check(StudyKeys), document.path.parent
    with document.at("tracks"):
        listed = find_files(keys.tracks, folder)
    read, unread = _read_tracks(listed, keys.day_first)
    repeated = repeats(list(read.values()))
    for file, track in list(read.items()):
        # Experts who are named may have been set one voyage, and have chosen alike.
        if track in repeated and ("mmsi" in track.ship or "experts" not in document.data):
            unread[file] = SetAsideError(
                f"{file}: this is the same passage as {repeated[read.pop(file)].name}, and counts "
                "once; remove one"
            )
    tracks = list(read.values())
    for track in tracks:
        track.warnings.extend(document.retired)
    own = keys.model_dump(
        include={"estimator", "broken_limits", "fixed_arrival", "shape_only", "n_groups"}
        | {
            "fuel_uncertainty",
            "log_covariates",
            "corrections",
            "caps",
            "plan_again",
            "keep_irregular",
        }
    )
    if not isinstance(keys.fixed_arrival, bool):
        with document.at("fixed_arrival"):
            fixed = _among(keys.fixed_arrival, listed, folder)
            own["fixed_arrival"] = [read[file].name for file in fixed if file in read]
    own["vessel"] = None if keys.vessel is None else vessel_of(document)
    own["vessels"] = vessels_of(document, tracks, list(unread))
    own["draughts"] = draughts_of(document, tracks, list(unread))
    own["arrive_by"] = deadlines_of(document, tracks, list(unread))
    ships = Ships(tracks, own["vessel"], own["vessels"], own["draughts"])
    with document.at():
        sailed = ships.with_vessels
    with document.at("groups"):
        own["groups"] = _groups(keys.groups, listed, read, folder, dict(sailed))
    own["covariates"], own["experts"] = covariates_of(document, tracks, list(unread))
    if own["experts"] is None:
        with document.at("experts"):
            if keys.experts not in (*EXPERTS, "folder", "vessel") and not isinstance(
                keys.experts, dict
            ):
                raise InputError(
                    f'{keys.experts!r} does not say who sailed; give "ship", "voyage", "folder", '
                    '"vessel", a column of the covariates, or a table of names and their globs'
                )
            named = keys.experts in EXPERTS
            own["experts"] = (
                keys.experts if named else _groups(keys.experts, listed, read, folder, dict(sailed))
            )
    own["prior"] = _prior(document, keys.criteria) if keys.prior else None
    shared = shared_settings(document, keys, sailed[0][1], sailed)
    if keys.answers:
        with document.at("answers"):
            own["answers"] = read_answers(find_files(keys.answers, folder), keys.criteria)
    if keys.forecasts:
        with document.at("forecasts"):
            runs = find_sources(keys.forecasts, folder)
            own["forecasts"] = forecast_runs(runs, keys.weather_variables)
    with document.at():
        return Study(tracks=tracks, unread=tuple(unread.values()), **shared | own)


def _read_tracks(
    files: list[Path], day_first: bool | None
) -> tuple[dict[Path, Track], dict[Path, InputError]]:
    """The tracks that can be read, of which there must be one; and the others' errors."""
    read, unread = {}, {}
    for file in files:
        try:
            read[file] = read_track(file, day_first=day_first)
        except InputError as error:
            ambiguous = isinstance(error, AmbiguousDateError)
            hint = ". In a study, set day_first = true or false" if ambiguous else ""
            unread[file] = InputError(f"{error}{hint}")
    if not read:
        raise unread[files[0]]
    return read, unread


def _prior(document: Document, criteria: list[str]) -> Prior:
    for key in document.data["prior"]:
        if key in StudyKeys.model_fields and key not in PriorKeys.model_fields:
            with document.at("prior", key):
                raise InputError(f"move {key} above the first [table]")
    given = document.check(PriorKeys, "prior").model_dump()
    if isinstance(given["towards"], str):
        with document.at("prior", "towards"):
            given["towards"] = load_weights(document.path.parent / given["towards"])
    if given["order"] and all(isinstance(name, str) for name in given["order"]):
        given["order"] = [given["order"]]
    with document.at("prior"):
        prior = Prior(**given)
        check_prior(prior, criteria)
    return prior


def _groups(
    given: Any,
    listed: list[Path],
    read: dict[Path, Track],
    folder: Path,
    vessels: dict[Track, Vessel],
) -> list[str] | None:
    if given is None:
        return None
    tracks = read.values()
    if given == "folder":
        return [file.resolve().parent.name for file in read]
    if given == "season":
        return [_SEASONS[track.times[0].month % 12 // 3] for track in tracks]
    if given == "vessel":
        return [vessels[track].name if track in vessels else "none" for track in tracks]
    if not isinstance(given, dict):
        raise InputError(
            f'{given!r} is no grouping; give "folder", "season", "vessel", or a table such as '
            '{early = "tracks/2023*.csv", late = "tracks/2024*.csv"}'
        )
    labels: dict[Path, str] = {}
    for label, patterns in given.items():
        for file in _among(patterns, listed, folder):
            other = labels.setdefault(file, label)
            if other != label:
                raise InputError(f"{file} is in both {other} and {label}; keep it in one")
    for file in read:
        if file not in labels:
            raise InputError(f"{file} is in no group; add it to one")
    return [labels[file] for file in read]


def _among(patterns: Any, files: list[Path], folder: Path) -> list[Path]:
    """Those of the study's files that some patterns match, which may match no others."""
    patterns = [patterns] if isinstance(patterns, str) else patterns
    if not isinstance(patterns, list) or not all(isinstance(each, str) for each in patterns):
        raise InputError(f'{patterns!r} names no files; give a list such as ["tracks/liner_*.csv"]')
    known = {file.resolve(): file for file in files}
    found = find_files(patterns, folder) if patterns else []
    for file in found:
        if file.resolve() not in known:
            raise InputError(f"{file} is not among the tracks; add it there, or remove it here")
    return [known[file.resolve()] for file in found]
