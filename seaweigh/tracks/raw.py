"""A track as a file gives it, before its times and positions are parsed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

# The element in which a GPX or RTZ route that seaweigh wrote keeps a change of speed.
SPEED_CHANGE = "speedChange"


class Plan(NamedTuple):
    """What a route says of one waypoint beside its arrival. What it does not say is empty.

    ``speed_kn`` and ``rhumb`` describe the leg that ends here.
    """

    speed_kn: str = ""
    leaves: str = ""
    stay: str = ""
    rhumb: bool = False


@dataclass
class RawTrack:
    """The points of a ``route``, which are in sailing order, or else of a log.

    Unknown times are empty. ``plans`` has an entry for each point, or none. The times are
    ``scheduled`` if the format says that they are those of sailing, and not perhaps of drawing.
    ``noun`` and ``labels`` locate a point in the file, which by default is by its number.
    ``changes`` has the time, latitude and longitude of each change of speed between waypoints.
    """

    lats: Sequence[object]
    lons: Sequence[object]
    times: list[str]
    route: bool = False
    plans: list[Plan] = field(default_factory=list)
    scheduled: bool = False
    noun: str = "point"
    labels: Sequence[object] = ()
    name: str = ""
    notes: list[str] = field(default_factory=list)
    day_first: bool | None = None
    ship: dict[str, Any] = field(default_factory=dict)
    changes: list[list[str]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.times)

    def where(self, at: int) -> str:
        """A point's place in the file, for a message."""
        return f"{self.noun} {self.labels[at] if self.labels else at + 1}"
