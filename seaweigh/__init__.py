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
    from seaweigh.network.limits import Limits
    from seaweigh.network.network import Network
    from seaweigh.network.route import Route
    from seaweigh.network.track import Track, read_track
    from seaweigh.sea.depth import Depth, read_depth
    from seaweigh.sea.generated import generate_weather
    from seaweigh.sea.weather import Weather
    from seaweigh.sea.weather_files import read_weather
    from seaweigh.sea.zones import Zone
    from seaweigh.study.loading import load_scenario
    from seaweigh.study.scenario import Scenario
    from seaweigh.study.study import Study
    from seaweigh.study.study_file import load_study
    from seaweigh.study.vessel_file import load_vessel
    from seaweigh.vessel.criteria import Constraint, Criterion
    from seaweigh.vessel.motor_ship import MotorShip
    from seaweigh.vessel.state import State
    from seaweigh.weighting.weights import Weights

__version__ = "0.1.0"

__all__ = [
    "Breach",
    "Constraint",
    "Criterion",
    "Depth",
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
    "State",
    "Study",
    "Track",
    "Weather",
    "Weights",
    "Zone",
    "best_route",
    "default_scales",
    "flow_model",
    "generate_weather",
    "load_scenario",
    "load_study",
    "load_vessel",
    "read_depth",
    "read_track",
    "read_weather",
    "solve_flow_model",
]

_HOMES = {
    "load_comparison": "study.comparison_file",
    "relaxed_bound": "models.constrained",
    "Relaxation": "models.constrained",
    "relaxed_front": "models.epsilon",
    "Score": "models.score",
    "read_arcs": "network.arc_files",
    "compare_weights": "study.comparing",
    "Comparison": "study.comparison",
    "build_networks": "study.fleet",
    "load_network": "network.network_file",
    "SailingBoat": "vessel.sailing_boat",
    "pareto_front": "models.pareto",
    "Front": "models.front",
    "score_front": "models.score",
    "constrained_route": "models.constrained",
    "load_front": "models.front_file",
    "load_weights": "weighting.weights_file",
    "generate_experts": "inverse.experts",
    "Prior": "inverse.prior",
    "check_certificate": "inverse.certificate",
    "read_voyages": "network.ais",
    "thin_track": "network.thinning",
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
    "Limits": "network.limits",
    "Network": "network.network",
    "Route": "network.route",
    "Track": "network.track",
    "read_track": "network.track",
    "Depth": "sea.depth",
    "read_depth": "sea.depth",
    "generate_weather": "sea.generated",
    "Weather": "sea.weather",
    "read_weather": "sea.weather_files",
    "Zone": "sea.zones",
    "load_scenario": "study.loading",
    "Scenario": "study.scenario",
    "Study": "study.study",
    "load_study": "study.study_file",
    "load_vessel": "study.vessel_file",
    "Constraint": "vessel.criteria",
    "Criterion": "vessel.criteria",
    "MotorShip": "vessel.motor_ship",
    "State": "vessel.state",
    "Weights": "weighting.weights",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'seaweigh' has no attribute {name!r}")
        return getattr(import_module(f"seaweigh.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
