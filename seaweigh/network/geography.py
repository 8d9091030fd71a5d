"""What a network knows of the sea, if it was built from a voyage."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from seaweigh.tracks.track import Track


class Geography(Protocol):
    """The way from a network's nodes back to places and times. A plain graph has none."""

    @property
    def usual_prices(self) -> Mapping[str, float]:
        """The vessel's own, which choose first among routes that tie."""

    def track(self, nodes: Ints) -> Track:
        """The places and times of a path from the source to the sink."""

    def evaluate(self, track: Track) -> Any:
        """The ``Evaluation`` of any track."""

    def warnings(self, track: Track, nodes: Ints) -> list[str]:
        """For the route through some nodes."""

    def maxima(self, network: Any, keys: Sequence[str]) -> Floats:
        """For each of some limits' keys, about the worst on each arc of this ``Network``."""

    def keeping(self, network: Any, caps: Mapping[str, float]) -> Bools:
        """The arcs of this ``Network`` that keep some more limits."""

    def lasting_notes(self) -> list[str]:
        """The warnings that hold for every route."""

    def stored(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """Plain values and named arrays, for a network's file."""


@runtime_checkable
class Refinable(Protocol):
    """A geography in which routes can be refined off the lattice."""

    def lattice_error(self, network: Any, ranges: Mapping[str, float]) -> float | None:
        """``Front.lattice_error``, on this ``Network`` and for these ranges of criteria."""

    def failing(self, network: Any, arcs: Ints) -> Bools | None:
        """Which of some arcs break a limit on a dense log; None if that cannot be tested."""
