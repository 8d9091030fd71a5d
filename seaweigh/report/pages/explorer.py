"""What the front's page needs to pick points and draw their routes: see templates/explorer.js."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from jinja2.utils import htmlsafe_json_dumps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from seaweigh.arrays import Bools, Floats
from seaweigh.criteria import FUEL
from seaweigh.geo.times import HOUR
from seaweigh.geo.zones import Zone
from seaweigh.lattice.chart import voyage_of
from seaweigh.models.pareto.front import Front
from seaweigh.network.network import Network
from seaweigh.report.figures.chart import Frame, coast, degrees, lines_of
from seaweigh.report.figures.map import LAND, NO_DATA, SEA, SHORE, WAVES, scale_m, zone_rings
from seaweigh.report.pages.page import packed
from seaweigh.report.phrases import one
from seaweigh.report.thinning import Thinned, thin
from seaweigh.report.words import criterion_label
from seaweigh.weather.weather import WAVE_HEIGHT, Sampler
from seaweigh.weighting.alternatives import as_alternatives

# These keep a page under 5 MB, whatever the front.
_USUAL_POINTS, _MOST_POINTS, _MOST_VALUES = 1000, 5000, 25_000
_ROUTE_BYTES, _WAVE_CELLS = 1_600_000, 450_000
_WIDTH = 640
_PIECES = 30
_UINT16_MAX = 65535


def explorer(
    front: Front, network: Network, supported: Bools | None
) -> tuple[dict[str, Any], Thinned]:
    """The template's values, and the points that they hold."""
    n_supported = 0 if supported is None else int(supported.sum())
    capacity = min(_MOST_POINTS, _MOST_VALUES // len(front.criteria))
    most = _USUAL_POINTS
    if n_supported <= 0.8 * capacity:  # then all of them can be kept, with some others
        most = max(most, int(1.3 * n_supported))
    most = min(most, capacity)
    while True:
        kept = thin(front, most, supported)
        routes, size = _routes(front, network, kept)
        if size <= _ROUTE_BYTES or len(kept.points) <= 2 * len(front.criteria):
            break
        most = max(int(0.9 * len(kept.points) * _ROUTE_BYTES / size), 2 * len(front.criteria))

    merits = as_alternatives(front).merits("minmax")[kept.points]
    low, high = front.values.min(axis=0), front.values.max(axis=0)
    digits = [decimals(column) for column in front.values.T]
    magnitude = np.where(high == 0, 1, np.abs(high))
    margin = 0.04 * np.where(high > low, high - low, magnitude)
    limits = np.column_stack([low - margin, high + margin]).tolist()
    data = {
        "names": front.names,
        "points": kept.points.tolist(),
        "values": front.values[kept.points].tolist(),
        "digits": digits,
        "rates": _rates(front, high - low),
        "merits": merits.tolist(),
        "tieOrder": np.lexsort((kept.points.astype(str), -merits.sum(axis=1).round(12))).tolist(),
        "supported": None if kept.supported is None else kept.supported.astype(int).tolist(),
        "winners": kept.all_supported,
        "limits": limits,
        "ticks": [[(at, f"{at:z,.6g}") for at in _ticks(a, b, 5)] for a, b in limits],
        "nodes": None if network.geography else routes,
    }
    chart = None
    if network.geography:
        chart, moving = _voyage(network, routes)
        data |= moving
    more = [each.maximise for each in front.criteria]
    ends = {"best": np.where(more, high, low), "worst": np.where(more, low, high)}
    return {
        "data": data,
        "chart": chart,
        "labels": [criterion_label(c.name, c.unit) for c in front.criteria],
        **{key: list(map(_fixed, values, digits)) for key, values in ends.items()},
    }, kept


def _rates(front: Front, ranges: Floats) -> dict[str, Any] | None:
    """What the page needs to state the weights as exchange rates in fuel, if they are any."""
    if FUEL not in front.names or not ranges[base := front.names.index(FUEL)]:
        return None
    fuel = front.criteria[base]
    others = [
        {"at": at, "one": one(each.name, each.unit), "ratio": ranges[base] / ranges[at]}
        for at, each in enumerate(front.criteria)
        if at != base and ranges[at] and each.weighable and fuel.weighable
    ]
    return (
        {"base": base, "unit": f"{fuel.unit} of fuel".strip(), "others": others} if others else None
    )


def _routes(front: Front, network: Network, kept: Thinned) -> tuple[list[Any], int]:
    """Each point's line, or else its nodes in words; and about how many bytes they take."""
    points = kept.points.tolist()
    if network.geography:
        lines = lines_of([front.track(point) for point in points], _PIECES)
        return lines, 8 * sum(map(len, lines))
    if not (front.paths or front.ways):
        return [], 0
    words = [
        f"Nodes: {' → '.join(map(str, route.nodes))}\n"
        f"Arcs, counted from 0: {' '.join(map(str, route.arcs))}"
        for route in map(front.route, points)
    ]
    return words, len(htmlsafe_json_dumps(words))


@dataclass(frozen=True)
class SeaChart:
    """The frame of a map in a page, which is ``_WIDTH`` units across; see templates/sea.html."""

    frame: Frame
    zones: Sequence[Zone]

    @classmethod
    def around(cls, network: Network, lines: list[Floats]) -> SeaChart:
        """With room for some routes of a network."""
        voyage = voyage_of(network)
        return cls(Frame.around(np.vstack(lines)[:, :2]), voyage.zones if voyage else ())

    @property
    def height(self) -> int:
        """In the same units."""
        return round(_WIDTH * self.frame.shape)

    def placed(self, lon: Any, lat: Any) -> Floats:
        """Rows of x and y."""
        frame = self.frame
        x = (lon - frame.west) / (frame.east - frame.west) * _WIDTH
        return np.column_stack([x, (frame.north - lat) / (frame.north - frame.south) * self.height])

    def fixed_parts(self) -> dict[str, Any]:
        """The coast, the zones and the graticule."""
        frame = self.frame
        margin = 0.05 * (frame.east - frame.west), 0.08 * (frame.north - frame.south)
        return {
            "width": _WIDTH,
            "height": self.height,
            "background": SEA,
            "land": LAND,
            "shore": SHORE,
            "coast": self._path(coast(frame, _WIDTH)),
            "zones": [(each.name, self._path(zone_rings(each, frame))) for each in self.zones],
            "meridians": [
                (round(self.placed(lon, 0)[0, 0], 1), degrees(lon, "EW"))
                for lon in _ticks(frame.west + margin[0], frame.east - margin[0], 7)
            ],
            "parallels": [
                (round(self.placed(0, lat)[0, 1], 1), degrees(lat, "NS"))
                for lat in _ticks(frame.south + margin[1], frame.north - margin[1] / 2, 5)
            ],
        }

    def _path(self, rings: Sequence[Floats]) -> str:
        return "".join(
            "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in self.placed(*ring.T)) + "Z"
            for ring in rings
        )


def _voyage(network: Network, lines: list[Floats]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The map's fixed parts, and the routes and waves that move on it."""
    voyage, every, sea = voyage_of(network), np.vstack(lines), SeaChart.around(network, lines)
    depart = float(every[:, 2].min())
    hours = float(every[:, 2].max() - depart) / HOUR
    units = np.array([_WIDTH, sea.height, hours]) / _UINT16_MAX
    rows = np.column_stack([sea.placed(every[:, 1], every[:, 0]), (every[:, 2] - depart) / HOUR])
    weather = Sampler.of(voyage.weather, depart) if voyage else Sampler({})
    waves = _waves(weather, sea.frame, depart, hours) if WAVE_HEIGHT in weather.fields else None
    chart = sea.fixed_parts() | {
        "background": NO_DATA if waves else SEA,
        "colours": [to_hex(WAVES(part)) for part in np.linspace(0, 1, 6)],
        "generated": any("is generated" in note for note in weather.warnings),
    }
    routes = {
        "packed": packed((rows / units).round().clip(0, _UINT16_MAX).astype("<u2").tobytes()),
        "starts": np.cumsum([0, *map(len, lines)]).tolist(),
        "units": units.tolist(),
    }
    return chart, {"routes": routes, "waves": waves, "depart": depart, "hours": hours}


def _waves(weather: Sampler, frame: Frame, depart: float, hours: float) -> dict[str, Any]:
    """A byte for each cell of evenly timed frames, north first; 255 is no data."""
    lat, lon = (each[::-1] for each in frame.pixels(round(70 / frame.shape**0.5)))
    wanted = np.ceil(2 * hours * HOUR / weather.spacing[0]) + 1
    times = depart + HOUR * np.linspace(0, hours, int(np.clip(wanted, 2, _WAVE_CELLS // lat.size)))
    field, places = weather.fields[WAVE_HEIGHT], (lat.ravel(), lon.ravel())
    heights = np.array([field.at(np.full(lat.size, time), *places)[0] for time in times])
    low, top = scale_m(heights)
    levels = np.nan_to_num(254 * (heights - low) / (top - low) + 0.5, nan=255)
    return {
        "packed": packed(levels.astype("u1").tobytes()),
        "frames": len(times),
        "down": lat.shape[0],
        "across": lat.shape[1],
        "scale": [f"{low:g}", f"{top:g}"],
        "colours": WAVES(np.linspace(0, 1, 255), bytes=True).tolist(),
    }


def _ticks(low: float, high: float, most: int) -> list[float]:
    ticks = MaxNLocator(most + 1, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [float(tick) for tick in ticks if low <= tick <= high]


def decimals(column: Floats) -> int:
    """Enough decimals for four figures of the range; none for whole numbers."""
    if np.all(column == column.round()):
        return 0
    return max(3 - int(np.floor(np.log10(np.ptp(column) or np.abs(column).max()))), 0)


def _fixed(value: float, digits: int) -> str:
    return f"{value:.4g}" if digits > 8 else f"{value:,.{digits}f}"
