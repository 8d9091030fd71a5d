"""Vessel routing with several objectives, and weights recovered from experts' routes.

The names here are the public interface; the modules beneath may change. Each is imported when it is
first used, so that a program pays only for what it needs.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seaweigh.errors import InputError, NoRouteError, SeaweighError, SolverError
    from seaweigh.inverse.estimator import InverseWeights
    from seaweigh.models.best import best_route
    from seaweigh.models.flow import flow_model, solve_flow_model
    from seaweigh.models.pricing import default_scales
    from seaweigh.network.evaluation import Breach, Evaluation
    from seaweigh.network.lattice import Lattice
    from seaweigh.network.legs import Limits
    from seaweigh.network.network import Network
    from seaweigh.network.route import Route
    from seaweigh.network.track import Track, read_track
    from seaweigh.sea.generated import generate_weather
    from seaweigh.sea.weather import Weather
    from seaweigh.sea.weather_files import read_weather
    from seaweigh.study.loading import load_scenario, load_study
    from seaweigh.study.scenario import Scenario
    from seaweigh.study.study import Study
    from seaweigh.vessel.motor_ship import MotorShip
    from seaweigh.weighting.weights import Weights

__version__ = "0.1.0"

__all__ = [
    "Breach",
    "Evaluation",
    "InputError",
    "InverseWeights",
    "Lattice",
    "Limits",
    "MotorShip",
    "Network",
    "NoRouteError",
    "Route",
    "Scenario",
    "SeaweighError",
    "SolverError",
    "Study",
    "Track",
    "Weather",
    "Weights",
    "best_route",
    "default_scales",
    "flow_model",
    "generate_weather",
    "load_scenario",
    "load_study",
    "read_track",
    "read_weather",
    "solve_flow_model",
]

_HOMES = {
    "InputError": "errors",
    "NoRouteError": "errors",
    "SeaweighError": "errors",
    "SolverError": "errors",
    "InverseWeights": "inverse.estimator",
    "best_route": "models.best",
    "flow_model": "models.flow",
    "solve_flow_model": "models.flow",
    "default_scales": "models.pricing",
    "Breach": "network.evaluation",
    "Evaluation": "network.evaluation",
    "Lattice": "network.lattice",
    "Limits": "network.legs",
    "Network": "network.network",
    "Route": "network.route",
    "Track": "network.track",
    "read_track": "network.track",
    "generate_weather": "sea.generated",
    "Weather": "sea.weather",
    "read_weather": "sea.weather_files",
    "load_scenario": "study.loading",
    "load_study": "study.loading",
    "Scenario": "study.scenario",
    "Study": "study.study",
    "MotorShip": "vessel.motor_ship",
    "Weights": "weighting.weights",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'seaweigh' has no attribute {name!r}")
        return getattr(import_module(f"seaweigh.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
