"""The tracks and routes of a GPX or KML file, and the route of an RTZ file."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from seaweigh.errors import InputError
from seaweigh.tracks.raw import SPEED_CHANGE, Plan, RawTrack


def gpx_tracks(root: Element) -> list[RawTrack]:
    """The tracks that have points, and then the routes."""
    tracks = [_gpx_line(each, "trkpt") for each in root.findall("trk")]
    return [each for each in tracks if len(each)] + list(map(_gpx_route, root.findall("rte")))


def _gpx_line(line: Element, tag: str) -> RawTrack:
    points = list(line.iter(tag))
    return RawTrack(
        [point.get("lat") for point in points],
        [point.get("lon") for point in points],
        [point.findtext("time", "").strip() for point in points],
        route=tag == "rtept",
        name=line.findtext("name", "").strip(),
        changes=_changes(line),
    )


def _changes(route: Element) -> list[list[str]]:
    found = route.iter(SPEED_CHANGE)
    return [[each.get(key, "") for key in ("time", "lat", "lon")] for each in found]


def _gpx_route(line: Element) -> RawTrack:
    """In OpenCPN's routes, <time> is when the waypoint was drawn, and the plan is beside it.

    A router's export is the exception: its first <time> is the planned departure.
    """
    raw = _gpx_line(line, "rtept")
    departure = line.findtext("extensions/planned_departure", "").strip()
    speed = line.findtext("extensions/planned_speed", "").strip()
    legs = [point.find(".//rte_properties") for point in line.iter("rtept")]
    if not legs or not (departure or speed or any(leg is not None for leg in legs)):
        return raw
    planned = [{} if leg is None else leg.attrib for leg in legs]
    etds = [each.get("etd", "") for each in planned]
    routed = departure and raw.times[0] == departure and all(raw.times) and not any(etds)
    if not routed:
        if any(raw.times) and not all(etds[1:]):
            raw.notes.append("The route's plan is used, and not the times at which it was drawn.")
        raw.times = [etds[0] or departure, *etds[1:]]
    own = [each.get("planned_speed", "") for each in planned]
    raw.plans = [Plan(each if each.strip("0.,") else speed) for each in own]
    raw.scheduled = True
    return raw


def kml_tracks(root: Element) -> list[RawTrack]:
    """Each placemark's track; else the timed points of each folder; and each line, as a route."""
    tracks, routes = [], []
    for mark in root.iter("Placemark"):
        name = mark.findtext("name", "").strip()
        times = [each.text or "" for each in mark.iterfind(".//Track/when")]
        points = [(each.text or "").split() for each in mark.iterfind(".//Track/coord")]
        if len(times) != len(points):
            raise InputError(f"{len(times)} times for {len(points)} points; give one for each")
        if points:
            tracks.append(_kml_line(name, points, times))
        lines = " ".join(each.text or "" for each in mark.iterfind(".//LineString/coordinates"))
        if points := [each.split(",") for each in re.sub(r"\s*,\s*", ",", lines).split()]:
            routes.append(_kml_line(name, points, [""] * len(points), route=True))
    for folder in () if tracks else root.iter():
        marks = [
            (mark.findtext("Point/coordinates", "").split(","), time)
            for mark in folder.iterfind("Placemark[Point]")
            if (time := mark.findtext("TimeStamp/when") or mark.findtext("TimeSpan/begin"))
        ]
        if len(marks) > 1:
            points, times = map(list, zip(*marks, strict=True))
            tracks.append(_kml_line(folder.findtext("name", "").strip(), points, times))
    return tracks + routes


def _kml_line(
    name: str, points: list[list[str]], times: list[str], route: bool = False
) -> RawTrack:
    lons, lats = ([[*point, "", ""][at].strip() for point in points] for at in (0, 1))
    return RawTrack(lats, lons, [each.strip() for each in times], route, name=name)


def rtz_route(root: Element) -> RawTrack:
    """The waypoints, under the first schedule that has any entries."""
    schedules = []
    for schedule in root.iterfind("schedules/schedule"):
        elements = [*schedule.iterfind("manual/*"), *schedule.iterfind("calculated/*")]
        if elements:
            schedules.append(elements)
    entries: dict[str | None, dict[str, str]] = {}
    for each in schedules[0] if schedules else ():
        entries.setdefault(each.get("waypointId"), {}).update(each.attrib)
    default = root.find("waypoints/defaultWaypoint/leg[@geometryType]")
    waypoints = root.findall("waypoints/waypoint")
    positions, times, plans = [], [], []
    for waypoint in waypoints:
        entry, position = entries.get(waypoint.get("id"), {}), waypoint.find("position")
        if position is None:
            raise InputError(
                f"waypoint {waypoint.get('id')} has no position; export the route again"
            )
        leg = next(iter(waypoint.findall("leg[@geometryType]")), default)
        rhumb = leg is None or leg.get("geometryType") != "Orthodrome"
        positions.append(position)
        times.append(entry.get("eta", ""))
        plans.append(
            Plan(entry.get("speed", ""), entry.get("etd", ""), entry.get("stay", ""), rhumb)
        )
    about = root.find("routeInfo")
    return RawTrack(
        [each.get("lat") for each in positions],
        [each.get("lon") for each in positions],
        times,
        route=True,
        plans=plans,
        scheduled=True,
        noun="waypoint",
        labels=[each.get("id") for each in waypoints],
        name="" if about is None else about.get("routeName", ""),
        notes=[f"Of {len(schedules)} schedules, the first is used."] if schedules[1:] else [],
        changes=_changes(root),
    )
