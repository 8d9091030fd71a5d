"""Experts' voyages to learn weights from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from seaweigh.network.expansion import Progress
from seaweigh.network.lattice import Lattice
from seaweigh.network.legs import Limits
from seaweigh.network.network import Network
from seaweigh.network.track import Track
from seaweigh.sea.weather import Weather
from seaweigh.study.scenario import Place, Scenario
from seaweigh.vessel.motor_ship import MotorShip

if TYPE_CHECKING:
    from seaweigh.inverse.estimator import InverseWeights


@dataclass(frozen=True, kw_only=True)
class Study:
    """Tracks that share a ship, weather and limits; each brings its own ends and departure."""

    tracks: Sequence[Track]
    criteria: Sequence[str]
    vessel: MotorShip
    weather: Weather = field(default_factory=Weather)
    via: Sequence[Place] = ()
    limits: Limits = field(default_factory=Limits)
    lattice: Lattice = field(default_factory=Lattice)
    scales: Mapping[str, float] | None = None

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

        model = InverseWeights(self.criteria, method=method, scales=self.scales)
        return model.fit(networks or self.build_networks(), self.tracks)

    def _scenario(self, track: Track) -> Scenario:
        return Scenario(
            start=track.points[0].tolist(),
            end=track.points[-1].tolist(),
            depart=track.times[0],
            vessel=self.vessel,
            weather=self.weather,
            via=self.via,
            limits=self.limits,
            lattice=self.lattice,
            name=track.name,
        )
