"""Experts' voyages to learn weights from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Literal

from seaweigh.errors import InputError
from seaweigh.network.expansion import Progress
from seaweigh.network.network import Network
from seaweigh.network.setup import Setup
from seaweigh.network.track import Track
from seaweigh.study.scenario import Scenario

if TYPE_CHECKING:
    from seaweigh.inverse.estimator import InverseWeights


@dataclass(frozen=True, kw_only=True)
class Study(Setup):
    """Tracks that share a vessel, weather and limits; each brings its own ends and departure."""

    tracks: Sequence[Track]
    scales: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self._names) < 2 or len(set(self._names)) < len(self._names):
            raise InputError("criteria must name two or more, each once")
        for criterion in self._criteria():
            if criterion.name in self._names:
                criterion.require_weighable()

    @property
    def _names(self) -> list[str]:
        return [each if isinstance(each, str) else each.name for each in self.criteria or ()]

    def build_networks(self, progress: Progress | None = None) -> list[Network]:
        """A network for each track. ``progress(done, total)`` is called after each."""
        scenarios = [self._scenario(track) for track in self.tracks]
        # A fault in the last track should not wait for every network before it.
        for scenario, track in zip(scenarios, self.tracks, strict=True):
            scenario.evaluate(track)
        networks = []
        for scenario in scenarios:
            networks.append(scenario.build_network())
            if progress:
                progress(len(networks), len(scenarios))
        return networks

    def calibrate(
        self, networks: Sequence[Network] | None = None, method: Literal["cuts", "kkt"] = "cuts"
    ) -> InverseWeights:
        """The fitted estimator, on the study's networks if those are built."""
        from seaweigh.inverse.estimator import InverseWeights

        model = InverseWeights(self._names, method=method, scales=self.scales)
        return model.fit(networks or self.build_networks(), self.tracks)

    def _scenario(self, track: Track) -> Scenario:
        return Scenario(
            start=track.points[0].tolist(),
            end=track.points[-1].tolist(),
            depart=track.times[0],
            name=track.name,
            **{each.name: getattr(self, each.name) for each in fields(Setup)},
        )
