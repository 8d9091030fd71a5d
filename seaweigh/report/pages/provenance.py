"""The sections that say how a result came about: estimates, removed arcs, settings and inputs."""

from __future__ import annotations

import hashlib
import os
import platform
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from importlib import metadata
from pathlib import Path

from seaweigh import __version__
from seaweigh.costing.limits import constraints_of, turning_radius_of
from seaweigh.costing.settings import Settings, point_risks
from seaweigh.criteria import Constraint
from seaweigh.errors import InputError
from seaweigh.files.text import find_files, read_text
from seaweigh.geo.zones import Zone
from seaweigh.lattice.chart import voyage_of
from seaweigh.network.network import Network
from seaweigh.report.pages.page import Block, Fold, Listing
from seaweigh.report.tables.content import Named, Table
from seaweigh.report.tables.vessel import particular_text, vessel_tables
from seaweigh.report.words import limit_label, limit_words
from seaweigh.sea.causes import CAUSE_WORDS
from seaweigh.vessel.base import Vessel
from seaweigh.weather.weather import ICE_CONCENTRATION

_MODELS = {"gz": "righting levers", "responses": "motions in waves"}
_LIBRARIES = (
    *("numpy", "scipy", "numba", "pandas", "pyomo", "highspy", "scikit-learn", "pyproj"),
    *("shapely", "xarray", "netCDF4", "eccodes", "matplotlib"),
)
# Reading more than this again would take longer than the rest of the report.
_HASHED_BYTES = 1_000_000_000
_FREE_TEXT = ("name", "note", "from", "to", "criteria")


def background(
    settings: Settings | None, networks: Sequence[Network] = ()
) -> dict[str, list[Block]]:
    """By heading: what was estimated, the arcs removed, and the settings in force."""
    owners: list[object] = [*filter(None, map(voyage_of, networks))] or [settings]
    vessels = [vessel for each in owners if (vessel := getattr(each, "vessel", None))]
    # One for each name and draught, with the number of voyages that she sailed.
    fleet = Counter((each.name, each.draught_m) for each in vessels)
    distinct = list({(each.name, each.draught_m): each for each in vessels}.values())
    return {
        "Vessels": _fleet(distinct, list(fleet.values())) if len(distinct) > 1 else [],
        "What was estimated": _estimates(distinct) if distinct else [],
        "Arcs removed": _removals(networks, settings.zones if settings else ()),
        "Settings": _settings(settings, distinct) if settings and distinct else [],
    }


def repeating(command: str, inputs: Sequence[Path]) -> list[Block]:
    """The command, each file that it read with its checksum, and the versions of the software."""
    files = list(dict.fromkeys(file for path in inputs for file in _with_named(path, 2)))
    rows, left = [], _HASHED_BYTES
    for path in files:
        size, digest = path.stat().st_size, "too large to check"
        if size <= left:
            left -= size
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
        rows.append([str(path), f"{size:,}", digest])
    table = Table(["file", "bytes", "SHA-256"], rows, left=(0, 2))
    versions = [f"seaweigh {__version__}", f"Python {platform.python_version()}"]
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{name} {metadata.version(name)}")
    return [
        Listing(command),
        table if len(rows) <= 6 else Fold(f"The {len(rows)} files read", [table]),
        *(Fold(str(path), [Listing(read_text(path))]) for path in files if _is_toml(path)),
        f"Versions, on {platform.system()} {platform.machine()}: {', '.join(versions)}.",
    ]


def _fleet(vessels: Sequence[Vessel], voyages: Sequence[int]) -> list[Block]:
    rows = [
        [each.name, f"{each.draught_m:.1f}", f"{each.drive.top_kn:.1f}", str(count)]
        for each, count in zip(vessels, voyages, strict=True)
    ]
    table = Table(["vessel", "deepest draught (m)", "top speed (kn)", "voyages"], rows)
    return [table if len(rows) <= 12 else Fold(f"The {len(rows)} vessels and loadings", [table])]


def _estimates(vessels: Sequence[Vessel]) -> list[Block]:
    vessel = vessels[0].describe()
    origins = vessel["origins"]
    rows = [
        [key, particular_text(value), origins[key]]
        for key, value in vessel["particulars"].items()
        if origins[key] not in ("given", "published")
    ]
    models = [
        [Named(key, _MODELS.get(key, key)), how]
        for key, how in vessel["models"].items()
        if "estimated" in how
    ]
    blocks: list[Block] = [
        "Speeds and risks come from models of the vessel, not from trials. Any estimate of missing "
        "weather along a route is among the warnings."
    ]
    if len(vessels) > 1:
        blocks.append(f"What follows is of the first vessel, {vessels[0].name}.")
    if models:
        blocks.append(Table(["model", "basis"], models, left=(0, 1)))
    if rows:
        summary = (
            f"{len(rows)} of {len(vessel['particulars'])} particulars are estimated or assumed"
        )
        blocks.append(Fold(summary, [Table(["key", "value", "origin"], rows, left=(0, 2))]))
    return blocks


def _removals(networks: Sequence[Network], zones: Sequence[Zone]) -> list[Block]:
    if not any(network.geography for network in networks):
        return []
    removed = sum((Counter(network.removed) for network in networks), Counter[str]())
    kept = sum(network.n_arcs for network in networks)
    whose = "The network keeps" if len(networks) == 1 else f"The {len(networks)} networks keep"
    if not removed:
        return [f"{whose} all {kept:,} arcs."]
    words = CAUSE_WORDS | {zone.name: f"the zone {zone.name}" for zone in zones}
    tried = kept + removed.total()
    rows = [
        [
            Named(cause, words.get(cause) or f"the limit on {limit_words(cause)}"),
            f"{count:,}",
            f"{count / tried:.2%}",
        ]
        for cause, count in removed.most_common()
    ]
    return [
        f"An arc is one leg, sailed between two times. {whose} {kept:,}, after "
        f"{removed.total():,} were removed, each under the first cause found.",
        Table(["removed by", "arcs", "of all tried"], rows),
    ]


def _settings(settings: Settings, vessels: Sequence[Vessel]) -> list[Block]:
    ice = any(each["quantity"] == ICE_CONCENTRATION for each in settings.weather.describe())
    limits = [_limit_in_words(each) for each in constraints_of(settings.limits, vessels[0], ice)]
    if radius := turning_radius_of(settings.limits, vessels[0]):
        limits.append(f"turning radius ≥ {radius:.3g} nmi")
    if settings.limit_probability:
        limits.append(f"each leg may break them in {settings.limit_probability:.0%} of an ensemble")
    lattice = [
        f"{key} = {value}" for key, value in asdict(settings.lattice).items() if value is not None
    ]
    fields = [
        "{quantity}: {source}; {start} to {end}, every {lat_step_deg:g}° of latitude".format(**each)
        for each in settings.weather.describe()
    ]
    first = vessels[0].name
    rows = [
        ["vessel", first + (", and others" if len(vessels) > 1 else "")],
        ["weather", "\n".join(fields) or "calm"],
        ["past the forecast", settings.past_forecast],
        ["limits", "; ".join(limits) or "none"],
        [
            "depths",
            settings.depth.name if settings.depth else "none: only land and banks are avoided",
        ],
        [
            "traffic schemes",
            "built in" + (f"; {settings.schemes.name}" if settings.schemes else ""),
        ],
        ["zones", ", ".join(zone.name for zone in settings.zones) or "none"],
        ["incidents and hazards", ", ".join(risk.name for risk in point_risks(settings)) or "none"],
        ["lattice", ", ".join([*lattice, "otherwise sized to the voyage"])],
    ]
    return [
        Table(["setting", "in force"], rows, left=(0, 1)),
        Fold(f"{first} in full", list(vessel_tables(vessels[0].describe()))),
    ]


def _limit_in_words(limit: Constraint) -> str:
    if limit.at_most == 0:
        return f"no {limit_words(limit.name)}"
    sign = "≥" if limit.at_most is None else "≤"
    return f"{limit_label(limit.name)} {sign} {limit.bound:.3g}"


def _is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _with_named(path: Path, depth: int) -> Iterator[Path]:
    """A file, then those that it names; or the saved front in a folder."""
    if path.is_dir():
        yield from filter(Path.is_file, (path / "front.json", path / "routes.csv"))
    elif path.is_file():
        yield path
        if depth and _is_toml(path):
            with suppress(tomllib.TOMLDecodeError):
                for text in _texts(tomllib.loads(read_text(path))):
                    for named in _files_named(text, path.parent):
                        yield from _with_named(Path(os.path.normpath(named)), depth - 1)


def _files_named(text: str, folder: Path) -> list[Path]:
    """Most texts, such as a preset's name, are no file."""
    try:
        return find_files([text], folder)
    except InputError:
        return []


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([each for key, each in value.items() if key not in _FREE_TEXT])
    elif isinstance(value, list):
        for each in value:
            yield from _texts(each)
