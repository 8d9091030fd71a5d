"""Vessel routing with several objectives, and weights recovered from experts' routes.

The names here are the public interface; the modules beneath may change. Each is imported when it is
first used, so that a program pays only for what it needs.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seaweigh.errors import InputError, NoRouteError, SeaweighError, SolverError
    from seaweigh.inverse.certificate import certify, check_certificate
    from seaweigh.inverse.estimator import InverseWeights
    from seaweigh.inverse.experts import generate_experts
    from seaweigh.inverse.prior import Prior
    from seaweigh.models.best import best_route
    from seaweigh.models.constrained import Relaxation, constrained_route, relaxed_bound
    from seaweigh.models.epsilon import relaxed_front
    from seaweigh.models.flow import flow_model, solve_flow_model
    from seaweigh.models.front import Front
    from seaweigh.models.front_file import load_front
    from seaweigh.models.pareto import pareto_front
    from seaweigh.models.pricing import default_scales
    from seaweigh.models.score import Score, score_front
    from seaweigh.network.ais import read_voyages
    from seaweigh.network.arc_files import read_arcs
    from seaweigh.network.evaluation import Breach, Evaluation
    from seaweigh.network.lattice import Lattice
    from seaweigh.network.limits import Limits
    from seaweigh.network.network import Network
    from seaweigh.network.network_file import load_network
    from seaweigh.network.route import Route
    from seaweigh.network.thinning import thin_track
    from seaweigh.network.track import Track, read_track
    from seaweigh.sea.depth import Depth, read_depth
    from seaweigh.sea.generated import generate_weather
    from seaweigh.sea.storm import Storm
    from seaweigh.sea.storm_fields import storm_weather
    from seaweigh.sea.storm_files import read_storm
    from seaweigh.sea.weather import Weather
    from seaweigh.sea.weather_files import read_weather
    from seaweigh.sea.zones import Zone
    from seaweigh.study.avoidance import CostRatio, rule_1_2_3, rule_34_knot, rule_sector
    from seaweigh.study.cluster import Cluster
    from seaweigh.study.comparing import compare_weights
    from seaweigh.study.comparison import Comparison
    from seaweigh.study.comparison_file import load_comparison
    from seaweigh.study.fleet import build_networks
    from seaweigh.study.loading import load_scenario
    from seaweigh.study.scenario import Scenario
    from seaweigh.study.study import Fleet, Study
    from seaweigh.study.study_file import load_study
    from seaweigh.study.vessel_file import load_vessel
    from seaweigh.vessel.criteria import Constraint, Criterion
    from seaweigh.vessel.motor_ship import MotorShip
    from seaweigh.vessel.sailing_boat import SailingBoat
    from seaweigh.vessel.state import State
    from seaweigh.weighting.weights import Weights
    from seaweigh.weighting.weights_file import load_weights

__version__ = "0.1.0"

__all__ = [
    "Breach",
    "Cluster",
    "Comparison",
    "Constraint",
    "CostRatio",
    "Criterion",
    "Depth",
    "Evaluation",
    "Fleet",
    "Front",
    "InputError",
    "InverseWeights",
    "Lattice",
    "Limits",
    "MotorShip",
    "Network",
    "NoRouteError",
    "Prior",
    "Relaxation",
    "Route",
    "SailingBoat",
    "Scenario",
    "Score",
    "SeaweighError",
    "SolverError",
    "State",
    "Storm",
    "Study",
    "Track",
    "Weather",
    "Weights",
    "Zone",
    "best_route",
    "build_networks",
    "certify",
    "check_certificate",
    "compare_weights",
    "constrained_route",
    "default_scales",
    "flow_model",
    "generate_experts",
    "generate_weather",
    "load_comparison",
    "load_front",
    "load_network",
    "load_scenario",
    "load_study",
    "load_vessel",
    "load_weights",
    "pareto_front",
    "read_arcs",
    "read_depth",
    "read_storm",
    "read_track",
    "read_voyages",
    "read_weather",
    "relaxed_bound",
    "relaxed_front",
    "rule_1_2_3",
    "rule_34_knot",
    "rule_sector",
    "score_front",
    "solve_flow_model",
    "storm_weather",
    "thin_track",
]

_HOMES = {
    "InputError": "errors",
    "NoRouteError": "errors",
    "SeaweighError": "errors",
    "SolverError": "errors",
    "certify": "inverse.certificate",
    "check_certificate": "inverse.certificate",
    "InverseWeights": "inverse.estimator",
    "generate_experts": "inverse.experts",
    "Prior": "inverse.prior",
    "best_route": "models.best",
    "Relaxation": "models.constrained",
    "constrained_route": "models.constrained",
    "relaxed_bound": "models.constrained",
    "relaxed_front": "models.epsilon",
    "flow_model": "models.flow",
    "solve_flow_model": "models.flow",
    "Front": "models.front",
    "load_front": "models.front_file",
    "pareto_front": "models.pareto",
    "default_scales": "models.pricing",
    "Score": "models.score",
    "score_front": "models.score",
    "read_voyages": "network.ais",
    "read_arcs": "network.arc_files",
    "Breach": "network.evaluation",
    "Evaluation": "network.evaluation",
    "Lattice": "network.lattice",
    "Limits": "network.limits",
    "Network": "network.network",
    "load_network": "network.network_file",
    "Route": "network.route",
    "thin_track": "network.thinning",
    "Track": "network.track",
    "read_track": "network.track",
    "Depth": "sea.depth",
    "read_depth": "sea.depth",
    "generate_weather": "sea.generated",
    "Storm": "sea.storm",
    "storm_weather": "sea.storm_fields",
    "read_storm": "sea.storm_files",
    "Weather": "sea.weather",
    "read_weather": "sea.weather_files",
    "Zone": "sea.zones",
    "CostRatio": "study.avoidance",
    "rule_1_2_3": "study.avoidance",
    "rule_34_knot": "study.avoidance",
    "rule_sector": "study.avoidance",
    "Cluster": "study.cluster",
    "compare_weights": "study.comparing",
    "Comparison": "study.comparison",
    "load_comparison": "study.comparison_file",
    "build_networks": "study.fleet",
    "load_scenario": "study.loading",
    "Scenario": "study.scenario",
    "Fleet": "study.study",
    "Study": "study.study",
    "load_study": "study.study_file",
    "load_vessel": "study.vessel_file",
    "Constraint": "vessel.criteria",
    "Criterion": "vessel.criteria",
    "MotorShip": "vessel.motor_ship",
    "SailingBoat": "vessel.sailing_boat",
    "State": "vessel.state",
    "Weights": "weighting.weights",
    "load_weights": "weighting.weights_file",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'seaweigh' has no attribute {name!r}")
        return getattr(import_module(f"seaweigh.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
