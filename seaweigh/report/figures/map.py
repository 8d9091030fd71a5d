"""Maps of routes, with the coast and the waves that they meet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from seaweigh.arrays import Floats
from seaweigh.costing.checks import NOT_CHECKED, topic
from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.land import is_land
from seaweigh.geo.times import HOUR, parse_time, short_time, to_datetime, to_seconds
from seaweigh.geo.zones import Zone
from seaweigh.lattice.chart import voyage_of
from seaweigh.network.route import Route
from seaweigh.report.figures.chart import Frame, coast, degrees, line_of, lines_of
from seaweigh.report.figures.style import DASHES, HALO, RED, axes, legend, literal, panels
from seaweigh.sea.hazards import Hazards, PointRisk
from seaweigh.tracks.track import Track
from seaweigh.weather.weather import ICE_CONCENTRATION, ICE_EDGE, WAVE_HEIGHT, Sampler, Weather

Way = Route | Track | Evaluation
Ways = Way | Sequence[Way] | Mapping[str, Way | Sequence[Way]]

SEA, LAND, SHORE, NO_DATA = "#eaf3fa", "#d9d2bd", "#857d66", "#e4e4e4"
WAVES = LinearSegmentedColormap.from_list(
    "waves", ["#f7fbff", "#cfe5f2", "#8fc2de", "#4b93c3", "#3b5aa3", "#3a1f6b"]
)
# Blue is the sea's, so routes take the warm colours first.
ROUTE_COLOURS = (RED, "#000000", "#e69f00", "#cc79a7", "#009e73", "#0072b2")
_RISKS = ("#7b3294", "#8c510a", "#555555")
_ICE, _ICE_LINE = "#d3efe6", "#1b9e9e"
_BANDS = ("#bdbdbd", "#f6d89a", "#d9b8e0", "#b9dcc3")


def plot_map(
    routes: Ways,
    ax: Axes | None = None,
    *,
    weather: Weather | None = None,
    time: datetime | str | None = None,
) -> Axes:
    """Map routes, tracks or evaluations over the coast, the zones and the wave height.

    An evaluation's breaches of limits are marked.

    Parameters
    ----------
    routes : Route, Track, Evaluation, sequence or mapping
        One, a list, or a mapping from labels to one or to a list that shares a colour.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    weather : Weather, optional
        The waves to show. Routes and evaluations bring their own weather, and by default that of
        the first such is used. Tracks bring none.
    time : datetime or str, optional
        When to show the waves and the vessels; UTC unless it has a zone. By default, each place
        has the waves of the moment when the first route passes it.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If there is nothing to map, something is not a route, a track or an evaluation, a route has
        no positions, the time cannot be read, or the weather does not cover the departure.
    """
    scene = Scene.of(routes, weather)
    ax = axes(ax, scene.size)
    seconds = None if time is None else to_seconds(parse_time(time))
    image, entries = scene.draw(ax, seconds)
    if image:
        who = "vessel" if len(scene.lines) == 1 else "first route"
        when = f"as the {who} passes" if seconds is None else f"at {short_time(seconds)}"
        _colour_bar(image, [ax], f"wave height (m)\n{when}", scene)
    legend(ax, entries, below_pt=18)
    return ax


def plot_snapshots(
    routes: Ways, ax: Axes | Iterable[Axes] | None = None, *, weather: Weather | None = None
) -> list[Axes]:
    """Map the vessels and the wave height at evenly spaced times of the first route.

    Parameters
    ----------
    routes : Route, Track, Evaluation, sequence or mapping
        One, a list, or a mapping from labels to one or to a list that shares a colour.
    ax : matplotlib.axes.Axes or iterable of them, optional
        Several axes take one time each. One alone is replaced by a grid of four, which by default
        fills a new pyplot figure.
    weather : Weather, optional
        The waves to show. Routes and evaluations bring their own weather, and by default that of
        the first such is used. Tracks bring none.

    Returns
    -------
    list of matplotlib.axes.Axes
        The panels, in order of time.

    Raises
    ------
    InputError
        If there is nothing to map, something is not a route, a track or an evaluation, a route has
        no positions, the weather does not cover the departure, or axes to be divided are not a
        subplot.
    """
    return Scene.of(routes, weather).snapshots(ax)


def voyage_map(evaluation: Evaluation, base_route: Floats | None = None) -> Figure:
    """An evaluated track under a title, with the shortest way by sea if it was planned."""
    scene = Scene.of({"track" if base_route is None else "route": evaluation}, None, base_route)
    figure = Figure(figsize=scene.size, layout="compressed")
    ax = figure.add_subplot()
    image, entries = scene.draw(ax, None)
    if image:
        _colour_bar(image, [ax], "wave height (m)\nas the vessel passes", scene)
    legend(ax, entries, below_pt=18)
    totals, name = evaluation.totals, samples_of(evaluation).costing.vessel.name
    fuel = f", {totals['fuel']:,.1f} t of fuel" if "fuel" in totals else ""
    ax.set_title(
        f"{literal(name)}, leaving {short_time(evaluation.track.seconds[0])}\n"
        f"{totals['distance']:,.0f} nmi, {totals['time']:,.1f} h{fuel}"
    )
    return figure


@dataclass(frozen=True, eq=False)
class Scene:
    """What a map shows. ``groups`` gives, by label, the numbers of some ``lines``."""

    ways: list[Way]
    lines: list[Floats]
    groups: dict[str, list[int]]
    shortest: Floats | None
    frame: Frame
    shore: list[Floats]
    weather: Sampler
    zones: Sequence[Zone]
    risks: Sequence[PointRisk] = ()

    @classmethod
    def of(cls, routes: Ways, weather: Weather | None, base_route: Floats | None = None) -> Scene:
        """See ``plot_map``."""
        ways, groups = _grouped(routes)
        lines = lines_of([_track(way) for way in ways])
        shortest = None
        if base_route is not None:
            shortest = line_of(base_route, along_nmi(base_route), lines[0][0, 1])
        frame = Frame.around(np.vstack(lines if shortest is None else [*lines, shortest])[:, :2])
        sampler, zones, risks = _surroundings(ways)
        if weather is not None:
            sampler = Sampler.of(weather, lines[0][0, 2])
        return cls(ways, lines, groups, shortest, frame, coast(frame), sampler, zones, risks)

    @property
    def size(self) -> tuple[float, float]:
        """Of a figure that the map fills, in inches."""
        wide = min(7.6, 5.5 / self.frame.shape)
        return wide + 1.9, 1.5 + wide * self.frame.shape

    @property
    def generated(self) -> bool:
        """Whether the weather is generated."""
        return any("is generated" in note for note in self.weather.warnings)

    def heights(self, seconds: float | None, across: int = 220) -> Floats:
        """Wave heights over the frame: at a time, or at each place when the vessel is abreast."""
        lat, lon = self.frame.pixels(across)
        when = self._passing_times(lat, lon) if seconds is None else np.full(lat.size, seconds)
        field = self.weather.fields[WAVE_HEIGHT]
        heights: Floats = field.at(when, lat.ravel(), lon.ravel())[0].reshape(lat.shape)
        return heights

    def snapshots(self, ax: Axes | Iterable[Axes] | None) -> list[Axes]:
        """See ``plot_snapshots``."""
        grid = panels(ax, 2, 2, self.size)
        start, end = self.lines[0][[0, -1], 2]
        times = start + (np.arange(len(grid)) + 0.5) / len(grid) * (end - start)
        step = HOUR if end - start > 2 * HOUR * len(grid) else 60
        images = []
        for panel, seconds in zip(grid, np.round(times / step) * step, strict=True):
            image, entries = self.draw(panel, seconds, ticks=6)
            if image:
                images.append(image)
            panel.set_title(
                f"{short_time(seconds)}, hour {(seconds - start) / HOUR:.3g}", size="medium"
            )
            panel.tick_params(labelsize="small")
            panel.label_outer()
        if images:
            ends = [end for image in images for end in image.get_clim()]
            for image in images:
                image.set_clim(min(ends), max(ends))
            _colour_bar(images[0], grid, "wave height (m)", self)
        if len(self.groups) > 1:
            legend(grid[0], entries[: len(self.groups)], loc="best")
        return grid

    def draw(
        self, ax: Axes, seconds: float | None, ticks: int = 8
    ) -> tuple[AxesImage | None, list[tuple[Artist, str]]]:
        """Return the waves' image and the legend's entries."""
        frame, image = self.frame, None
        gaps: list[tuple[Artist, str]] = []
        ax.set_facecolor(SEA)
        if WAVE_HEIGHT in self.weather.fields:
            ax.set_facecolor(NO_DATA)
            heights = self.heights(seconds)
            image = ax.imshow(
                heights, WAVES, extent=frame, origin="lower", interpolation="bilinear"
            )
            image.set_clim(*scale_m(heights))
            if np.mean(np.isnan(heights) & ~is_land(*frame.pixels(heights.shape[1]))) > 0.003:
                gaps.append((Patch(fc=NO_DATA, ec="#999999", lw=0.4), "no wave data"))
        if self.shore:
            ax.add_patch(PathPatch(_outline(self.shore), fc=LAND, ec=SHORE, lw=0.4))
        entries = [*self._draw_routes(ax, seconds), *self._draw_marks(ax), *self._draw_zones(ax)]
        entries += [*self._draw_ice(ax, seconds), *self._draw_risks(ax)]
        if seconds is None and len(self.lines) == 1:
            _mark_times(ax, self.lines[0])
        ax.set(xlim=frame[:2], ylim=frame[2:], aspect=frame.aspect)
        for axis, most in ((ax.xaxis, ticks), (ax.yaxis, ticks - 1)):
            axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter(lambda lon, _: degrees(lon, "EW"))
        ax.yaxis.set_major_formatter(lambda lat, _: degrees(lat, "NS"))
        ax.grid(color="#777777", alpha=0.25, lw=0.5)
        return image, entries + gaps

    def _draw_routes(self, ax: Axes, seconds: float | None) -> list[tuple[Artist, str]]:
        entries: list[tuple[Artist, str]] = []
        for number, (label, members) in enumerate(self.groups.items()):
            colour, alone = ROUTE_COLOURS[number % len(ROUTE_COLOURS)], len(members) == 1
            # Later lines are broken, so that those beneath still show where they coincide.
            dash = DASHES[0] if number == 0 else DASHES[1 + (number - 1) % 3]
            for lat, lon, times in (self.lines[member].T for member in members):
                (drawn,) = ax.plot(lon, lat, color=colour, lw=0.9, alpha=0.6, zorder=2.1)
                if alone:
                    ax.plot(lon, lat, color="white", lw=3.2, zorder=2.5)
                    drawn.set(lw=1.8, alpha=1, zorder=3)
                    drawn.set_linestyle(dash)  # type: ignore[arg-type]
                if seconds is not None and times[0] <= seconds <= times[-1]:
                    here = (np.interp(seconds, times, axis) for axis in (lon, lat))
                    ax.plot(*here, "D", color=colour, mec="white", ms=7, zorder=5)
            entries.append((drawn, label))
        if self.shortest is not None:
            (drawn,) = ax.plot(*self.shortest.T[1::-1], "--", color="#333333", lw=1)
            entries.append((drawn, "shortest way by sea"))
        return entries

    def _draw_marks(self, ax: Axes) -> list[tuple[Artist, str]]:
        breaches = [b for way in self.ways if isinstance(way, Evaluation) for b in way.breaches]
        entries = self._draw_checks(ax) if len(self.ways) == 1 else []
        for label, marker, size, places in (
            ("start", "o", 7, [line[0, :2] for line in self.lines]),
            ("end", "s", 7, [line[-1, :2] for line in self.lines]),
            ("limit broken", "X", 10, [np.array([b.lat, b.lon]) for b in breaches]),
        ):
            if places:
                lat, lon = np.array(places).T
                style: dict[str, Any] = {"color": "black", "mec": "white", "ms": size, "zorder": 4}
                entries.append((ax.plot(self.frame.within(lon), lat, marker, **style)[0], label))
        return entries

    def _draw_checks(self, ax: Axes) -> list[tuple[Artist, str]]:
        """A band beside the stretches that are not checked, for each reason."""
        way, (lat, lon, times) = self.ways[0], self.lines[0].T
        checks = way.checks if isinstance(way, Evaluation) else []
        reasons = {topic(each): each for each in checks if each.status == NOT_CHECKED}
        entries: list[tuple[Artist, str]] = []
        for number, (label, check) in enumerate(reasons.items()):
            colour, width = _BANDS[number % len(_BANDS)], 2 + 4 * (len(reasons) - number)
            for stretch in check.stretches:
                when = np.unique(times.clip(stretch.start.timestamp(), stretch.end.timestamp()))
                along = (np.interp(when, times, axis) for axis in (lon, lat))
                (band,) = ax.plot(*along, color=colour, lw=width, zorder=2.2, solid_capstyle="butt")
            entries.append((band, f"not checked: {label}"))
        return entries

    def _draw_zones(self, ax: Axes) -> list[tuple[Artist, str]]:
        entries: list[tuple[Artist, str]] = []
        for zone in self.zones:
            if rings := zone_rings(zone, self.frame):
                hatch, kind = ("..", "charged") if zone.charge else ("///", "forbidden")
                patch = PathPatch(_outline(rings), fill=False, hatch=hatch, ec="#7b3294", lw=0.6)
                entries.append((ax.add_patch(patch), f"{zone.name} ({kind})"))
        return entries

    def _draw_ice(self, ax: Axes, seconds: float | None) -> list[tuple[Artist, str]]:
        if ICE_CONCENTRATION not in self.weather.ice:
            return []
        lat, lon = self.frame.pixels(220)
        when = self._passing_times(lat, lon) if seconds is None else np.full(lat.size, seconds)
        ice = self.weather.ice[ICE_CONCENTRATION].at(when, lat.ravel(), lon.ravel())[0]
        ice = np.nan_to_num(ice).reshape(lat.shape)
        if ice.max() <= ICE_EDGE:
            return []
        where: dict[str, Any] = {"extent": self.frame, "origin": "lower", "zorder": 0.5}
        ax.contourf(ice, [ICE_EDGE, 1.01], colors=_ICE, **where)
        ax.contour(ice, [ICE_EDGE], colors=_ICE_LINE, linewidths=0.8, **where)
        return [(Patch(fc=_ICE, ec=_ICE_LINE), f"ice, {ICE_EDGE:.0%} or more")]

    def _draw_risks(self, ax: Axes) -> list[tuple[Artist, str]]:
        entries: list[tuple[Artist, str]] = []
        for risk, colour in zip(self.risks, cycle(_RISKS), strict=False):
            marker, size = ("x", 5) if isinstance(risk, Hazards) else (".", 2)
            lat, lon = risk.points.T
            (drawn,) = ax.plot(self.frame.within(lon), lat, marker, color=colour, ms=size, zorder=2)
            drawn.set_rasterized(len(lat) > 500)
            entries.append((drawn, risk.name))
        return entries

    def _passing_times(self, lat: Floats, lon: Floats) -> Floats:
        """When she passes nearest to each place, which is the time whose weather is drawn."""
        from scipy.spatial import KDTree

        line, squeeze = self.lines[0], np.array([1, 1 / self.frame.aspect])
        sailed = along_nmi(line[:, :2])
        even = np.column_stack(
            [np.interp(np.linspace(0, sailed[-1], 200), sailed, c) for c in line.T]
        )
        places = np.column_stack([lat.ravel(), lon.ravel()]) * squeeze
        # A blend of the nearer points, because the nearest alone jumps on the inside of a turn.
        away, near = map(np.asarray, KDTree(even[:, :2] * squeeze).query(places, k=50))
        weight = ((away[:, :1] + 1e-9) / (away + 1e-9)) ** 12
        when: Floats = (even[near, 2] * weight).sum(axis=1) / weight.sum(axis=1)
        return when


def scale_m(heights: Floats) -> tuple[float, float]:
    """The ends of a colour scale for some wave heights, in whole metres."""
    known = heights[~np.isnan(heights)]
    low, high = (np.floor(known.min()), np.ceil(known.max())) if known.size else (0, 1)
    return float(low if high - low > 2 else 0), float(max(high, 1))


def zone_rings(zone: Zone, frame: Frame) -> list[Floats]:
    """The outline of as much of a zone as is in a frame."""
    import shapely
    from shapely.affinity import translate
    from shapely.geometry.polygon import orient

    box = (frame.west - 1, frame.south - 1, frame.east + 1, frame.north + 1)
    cuts = [shapely.clip_by_rect(translate(zone.area, turn), *box) for turn in (-360, 0, 360)]
    parts = shapely.get_parts(shapely.union_all(shapely.make_valid(cuts)))
    polygons = [orient(part) for part in parts if part.geom_type == "Polygon" and part.area]
    return [shapely.get_coordinates(ring) for each in polygons for ring in shapely.get_rings(each)]


def _grouped(routes: Ways) -> tuple[list[Way], dict[str, list[int]]]:
    if not isinstance(routes, Way | Iterable):
        raise InputError(f"a {type(routes).__name__} cannot be mapped; give routes or tracks")
    if not isinstance(routes, Mapping):
        listed = [routes] if isinstance(routes, Way) else list(routes)
        kind = "route" if listed and isinstance(listed[0], Route) else "track"
        routes = {f"{kind}s" if len(listed) > 1 else kind: listed}
    ways: list[Way] = []
    groups = {}
    for label, members in routes.items():
        members = [members] if isinstance(members, Way) else list(members)
        if members:
            groups[str(label)] = list(range(len(ways), len(ways) + len(members)))
            ways += members
    if not ways:
        raise InputError("there is nothing to map; give a route, a track or an evaluation")
    return ways, groups


def _track(way: Way) -> Track:
    if not isinstance(way, Way):
        raise InputError(f"a {type(way).__name__} cannot be mapped; give routes or tracks")
    track = way if isinstance(way, Track) else way.track
    if track is None:
        raise InputError("this route has no positions; only a voyage's routes can be mapped")
    return track


def _surroundings(ways: Sequence[Way]) -> tuple[Sampler, Sequence[Zone], Sequence[PointRisk]]:
    """The weather, zones and point risks of the first that knows its own."""
    for way in ways:
        if isinstance(way, Evaluation):
            costing = samples_of(way).costing
            return costing.weather, costing.zones, costing.risks
        if isinstance(way, Route) and (voyage := voyage_of(way)):
            costing = voyage.costing
            return costing.weather, costing.zones, costing.risks
    return Sampler({}), (), ()


def _outline(rings: Sequence[Floats]) -> Outline:
    return Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings))


def _colour_bar(image: AxesImage, grid: list[Axes], label: str, scene: Scene) -> None:
    if scene.generated:
        label = f"generated {label}"
    grid[0].figure.colorbar(image, ax=grid, pad=0.02, aspect=25, label=label)


def _mark_times(ax: Axes, line: Floats) -> None:
    lats, lons, seconds = line.T
    hours = (seconds[-1] - seconds[0]) / HOUR
    every = next((h for h in (1, 2, 3, 6, 12, 24, 48, 96) if hours / h <= 8), 240) * HOUR
    last, apart = line[0, :2], 0.05 * np.hypot(np.ptp(lats), np.ptp(lons))
    for mark in np.arange(np.ceil(seconds[0] / every + 0.3), seconds[-1] / every - 0.3) * every:
        lat, lon = (float(np.interp(mark, seconds, axis)) for axis in (lats, lons))
        if np.hypot(lat - last[0], lon - last[1]) < apart:  # she waits, and labels would pile up
            continue
        last = np.array([lat, lon])
        ax.plot(lon, lat, "o", color="white", mec=RED, ms=5, zorder=4)
        label = format(to_datetime(mark), "%d %b" if mark % (24 * HOUR) == 0 else "%HZ")
        north, east = (
            np.ptp(np.interp([mark - every / 4, mark + every / 4], seconds, axis))
            for axis in (lats, lons)
        )
        steep = north > east * np.cos(np.radians(lat))
        place: dict[str, Any] = (
            {"ha": "left", "va": "center"} if steep else {"ha": "center", "va": "bottom"}
        )
        ax.annotate(
            label,
            (lon, lat),
            (8, 0) if steep else (0, 7),
            textcoords="offset points",
            size=8,
            path_effects=HALO,
            **place,
        )
