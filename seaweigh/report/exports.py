"""A planned route in every format that chart plotters, maps and spreadsheets take."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

from seaweigh.costing.checks import KEPT
from seaweigh.costing.evaluation import Evaluation
from seaweigh.files.output import write_csv
from seaweigh.report.tables.content import Result
from seaweigh.tracks import writers

_FILES = ("route.csv", "route.geojson", "route.gpx", "route.rtz", "days.csv")
_LEG_COLUMNS = ("course_deg", "speed_kn", "engine_kn", "fuel", "wave_height_m", "wind_speed_kn")


def write_route(folder: Path, evaluation: Evaluation, result: Result, name: str) -> list[Path]:
    """Write the route in each format and its table by day."""
    csv, geojson, gpx, rtz, days = paths = [folder / each for each in _FILES]
    track, note = evaluation.track, result["headline"]
    plan = writers.Planned(track.waypoints(), note, _leg_notes(evaluation), name)
    route = (track.seconds, track.points, name)
    about = {"totals": result["totals"], "checks": result["checks"]}
    writers.write_geojson(geojson, *route, about, plan)
    writers.write_gpx(gpx, *route, plan)
    writers.write_rtz(
        rtz, track.seconds, track.points, rtz.stem, "1.1", track.turning_radius_nmi, plan
    )
    _write_schedule(csv, result, plan)
    write_csv(days, list(result["days"][0]), [list(day.values()) for day in result["days"]])
    return paths


def _write_schedule(path: Path, result: Result, plan: writers.Planned) -> None:
    """Each waypoint and each change of speed, with the leg from it."""
    numbers = {at: number for number, at in enumerate(plan.waypoints, 1)}
    points = result["schedule"]
    columns = [key for key in _LEG_COLUMNS if key in points[0]["leg"]]
    rows = [
        [point["time"], point["lat"], point["lon"], numbers.get(at, "")]
        + [_rounded((point["leg"] or {}).get(key)) for key in columns]
        + [note]
        for at, (point, note) in enumerate(zip(points, [*plan.leg_notes, ""], strict=True))
    ]
    headings = (f"leg_{key}" + "_t" * (key == "fuel") for key in columns)
    write_csv(path, ["time", "lat", "lon", "waypoint", *headings, "checks"], rows)


def _rounded(value: float | None) -> float | str:
    return "" if value is None else round(value, 2)


def _leg_notes(evaluation: Evaluation) -> list[str]:
    """The limits that are broken or not checked on each leg."""
    notes = []
    for leaves, arrives in pairwise(evaluation.track.times):
        keys: dict[str, dict[str, None]] = {}
        for check in (each for each in evaluation.checks if each.status != KEPT):
            if any(each.start < arrives and each.end >= leaves for each in check.stretches):
                keys.setdefault(check.status, {})[check.limit] = None
        notes.append("; ".join(f"{status}: {' '.join(each)}" for status, each in keys.items()))
    return notes
