"""Writing a track as GeoJSON, GPX or RTZ. Each reads back with no digit lost."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import checked_choice
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.markup import write_xml
from seaweigh.files.output import write_text
from seaweigh.geo.geodesy import densify, distance_nmi
from seaweigh.geo.times import HOUR, iso_time
from seaweigh.tracks.raw import SPEED_CHANGE

_DRAWN_STEP_NMI = 25.0
_WIDEST_RTZ_NMI = 5.0
_NAMESPACE = "urn:seaweigh:route:1"


class Planned(NamedTuple):
    """What a planned route adds: its ``waypoints`` among the points, and notes on its checks.

    ``note`` is on the whole route, and ``leg_notes`` on the way from each point to the next.
    """

    waypoints: Sequence[int]
    note: str
    leg_notes: Sequence[str]
    vessel: str


def _note(plan: Planned | None) -> str:
    return f"Not for navigation. {plan.note if plan else 'No limit is vouched for in this file.'}"


def write_geojson(
    path: Path,
    seconds: Floats,
    points: Floats,
    name: str,
    about: Mapping[str, object],
    plan: Planned | None = None,
) -> None:
    """A line to draw, cut at the antimeridian as RFC 7946 asks, and a point for each waypoint."""
    parts = _cut(densify(points, _DRAWN_STEP_NMI))
    about = {"note": _note(plan), **about}
    shapes: list[tuple[str, object, dict[str, object]]] = [
        ("LineString", parts[0], {"name": name, **about})
        if len(parts) == 1
        else ("MultiLineString", parts, {"name": name, **about})
    ]
    for at, (time, (lat, lon)) in enumerate(zip(seconds, points.tolist(), strict=True)):
        kind = {"kind": "waypoint" if at in plan.waypoints else "change of speed"} if plan else {}
        shapes.append(("Point", [lon, lat], {"time": iso_time(time), **kind}))
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": coords}}
        for kind, coords, own in shapes
    ]
    data = {"type": "FeatureCollection", "format_version": FORMAT_VERSION, "features": features}
    write_text(path, json.dumps(data) + "\n")


def write_gpx(
    path: Path, seconds: Floats, points: Floats, name: str, plan: Planned | None = None
) -> None:
    """A GPX 1.1 route."""
    root = Element(
        "gpx", version="1.1", creator="seaweigh", xmlns="http://www.topografix.com/GPX/1/1"
    )
    route = SubElement(root, "rte")
    SubElement(route, "name").text = name
    SubElement(route, "desc").text = _note(plan)
    if plan:
        _add_changes(SubElement(route, "extensions"), seconds, points, plan)
        seconds, points = seconds[plan.waypoints], points[plan.waypoints]
    for number, (time, point) in enumerate(zip(seconds, points, strict=True), 1):
        waypoint = SubElement(route, "rtept", _position(point))
        SubElement(waypoint, "time").text = iso_time(time)
        SubElement(waypoint, "name").text = f"WP{number:03}"
    write_xml(path, root)


def write_rtz(
    path: Path,
    seconds: Floats,
    points: Floats,
    name: str,
    version: str,
    radius_nmi: float | None,
    plan: Planned | None = None,
) -> None:
    """Great-circle legs and a schedule. A wait is one waypoint, with an arrival and a departure.

    A wait at the end is two, since a departure from the last waypoint belongs to the next voyage.
    Each waypoint between the ends has the turning radius, up to the most that the schema takes.
    """
    checked_choice("rtz_version", version, ("1.0", "1.1", "1.2"))
    root = Element("route", xmlns=f"http://www.cirm.org/RTZ/1/{version[-1]}", version=version)
    SubElement(
        root, "routeInfo", {"routeName": name} | ({"vesselName": plan.vessel} if plan else {})
    )
    waypoints = SubElement(root, "waypoints")
    schedule = SubElement(SubElement(root, "schedules"), "schedule", id="1")
    calculated = SubElement(schedule, "calculated")
    tag = "sheduleElement" if version == "1.0" else "scheduleElement"  # as the schema spells it
    notes = [""] * len(points)
    own = SubElement(
        SubElement(root, "extensions"), "extension", manufacturer="seaweigh", name="plan"
    )
    SubElement(own, "note", xmlns=_NAMESPACE).text = _note(plan)
    if plan:
        _add_changes(own, seconds, points, plan)
        legs = (plan.leg_notes[first:last] for first, last in pairwise(plan.waypoints))
        notes = ["", *(max(each, key=len) for each in legs)]
        seconds, points = seconds[plan.waypoints], points[plan.waypoints]
    speeds = distance_nmi(points[:-1], points[1:]) / np.diff(seconds) * HOUR
    at = 0
    while at < len(points):
        waits = at + 2 < len(points) and bool((points[at] == points[at + 1]).all())
        leaves = at + 1 if waits else at
        number = len(waypoints) + 1
        waypoint = SubElement(
            waypoints, "waypoint", id=str(number), revision="0", name=f"WP{number:03}"
        )
        if radius_nmi and at and leaves < len(points) - 1:
            waypoint.set("radius", f"{min(radius_nmi, _WIDEST_RTZ_NMI):.3f}")
        SubElement(waypoint, "position", _position(points[at]))
        entry = SubElement(calculated, tag, waypointId=str(number))
        if at:
            leg = SubElement(waypoint, "leg", geometryType="Orthodrome")
            if len(waypoints) == 2:  # a chart plotter shows a leg's notes, and no extension
                leg.set("legNote2", _note(plan))
            if notes[at]:
                leg.set("legNote1", notes[at])
            entry.set("speed", f"{speeds[at - 1]:.2f}")
        if at or waits:
            entry.set("eta", iso_time(seconds[at]))
        if waits or not at:
            entry.set("etd", iso_time(seconds[leaves]))
        at = leaves + 1
    write_xml(path, root)


def _add_changes(parent: Element, seconds: Floats, points: Floats, plan: Planned) -> None:
    """A chart plotter passes over these, and so shows only the waypoints."""
    for at in np.setdiff1d(np.arange(len(points)), plan.waypoints):
        SubElement(
            parent,
            SPEED_CHANGE,
            _position(points[at]),
            xmlns=_NAMESPACE,
            time=iso_time(seconds[at]),
        )


def _position(point: Floats) -> dict[str, str]:
    """Both schemas want plain decimals, and a longitude below 180."""
    values = {"lat": point[0], "lon": -180.0 if point[1] == 180 else point[1]}
    return {key: np.format_float_positional(value, trim="0") for key, value in values.items()}


def _cut(points: Floats) -> list[list[list[float]]]:
    """Runs of (longitude, latitude), none of which crosses the antimeridian."""
    lon_lat = points[:, ::-1].round(6).tolist()
    parts = [[lon_lat[0]]]
    for (lon0, lat0), (lon1, lat1) in pairwise(lon_lat):
        if abs(lon1 - lon0) > 180:
            edge = 180.0 if lon0 > 0 else -180.0
            share = (edge - lon0) / (lon1 + 2 * edge - lon0 or 1)
            lat = round(lat0 + share * (lat1 - lat0), 6)
            parts[-1].append([edge, lat])
            parts.append([[-edge, lat]])
        parts[-1].append([lon1, lat1])
    return [part for part in parts if any(point != part[0] for point in part)] or [lon_lat]
