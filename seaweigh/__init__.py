"""Vessel routing with several objectives, and weights recovered from experts' routes.

The names here are the public interface; the modules beneath may change. Each is imported when it is
first used, so that a program pays only for what it needs.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seaweigh.config.choices_file import read_choices
    from seaweigh.config.comparison_file import load_comparison
    from seaweigh.config.scenario_file import load_scenario
    from seaweigh.config.study_file import load_study
    from seaweigh.config.vessel_file import load_vessel
    from seaweigh.criteria import Constraint, Criterion
    from seaweigh.errors import InputError, NoRouteError, SeaweighError, SolverError
    from seaweigh.geo.depth import Depth, read_depth
    from seaweigh.geo.zones import Zone
    from seaweigh.inverse.prior import Prior
    from seaweigh.models.best import best_route
    from seaweigh.models.constrained.route import Relaxation, constrained_route, relaxed_bound
    from seaweigh.models.flow import flow_model, solve_flow_model
    from seaweigh.models.pareto.epsilon import relaxed_front
    from seaweigh.models.pareto.front import Front
    from seaweigh.models.pareto.front_file import load_front
    from seaweigh.models.pareto.methods import pareto_front
    from seaweigh.models.pareto.score import Score, score_front
    from seaweigh.models.pricing import default_scales
    from seaweigh.network.arc_files import read_arcs
    from seaweigh.network.network import Network
    from seaweigh.network.route import Refinement, Route
    from seaweigh.performance.check import LogCheck, check_ship
    from seaweigh.performance.fit import ShipFit, fit_ship
    from seaweigh.report.tables.comparison import save_comparison
    from seaweigh.study.calibration.certificate import certify, check_certificate
    from seaweigh.study.calibration.estimator import InverseWeights
    from seaweigh.study.calibration.kinds import Expert, MasterGroup
    from seaweigh.study.choices import Choices
    from seaweigh.study.cluster import Cluster
    from seaweigh.study.comparing import compare_weights
    from seaweigh.study.comparison import Comparison
    from seaweigh.study.fleet import build_networks
    from seaweigh.study.masters.experts import generate_experts
    from seaweigh.study.precision import Trial
    from seaweigh.study.study import Fleet, Study
    from seaweigh.study.trial import run_trial
    from seaweigh.tracks.ais import read_voyages
    from seaweigh.tracks.track import Track, read_track
    from seaweigh.vessel.base import Drive, Measure, Vessel
    from seaweigh.vessel.motor_ship import MotorShip
    from seaweigh.vessel.sailing_boat import SailingBoat
    from seaweigh.vessel.state import State
    from seaweigh.voyage.avoidance import CostRatio, rule_1_2_3, rule_34_knot, rule_sector
    from seaweigh.voyage.breach_finders import Breach
    from seaweigh.voyage.builder.lattice import Lattice
    from seaweigh.voyage.clearance import Clearance, clearance_front
    from seaweigh.voyage.evaluation import Evaluation
    from seaweigh.voyage.hazards import Hazards, Incidents
    from seaweigh.voyage.limits import Limits
    from seaweigh.voyage.network_file import load_network
    from seaweigh.voyage.scenario import Scenario
    from seaweigh.voyage.spread import Spread
    from seaweigh.voyage.thinning import thin_track
    from seaweigh.weather.cyclones.best_track import read_storm
    from seaweigh.weather.cyclones.fields import storm_weather
    from seaweigh.weather.cyclones.storm import Storm
    from seaweigh.weather.ensembles import ensemble, generate_ensemble
    from seaweigh.weather.generated import generate_weather
    from seaweigh.weather.io.reading import read_weather
    from seaweigh.weather.weather import Weather
    from seaweigh.weighting.effects import Effect
    from seaweigh.weighting.weights import Weights
    from seaweigh.weighting.weights_file import load_weights

__version__ = "0.1.0"

__all__ = [
    "Breach",
    "Choices",
    "Clearance",
    "Cluster",
    "Comparison",
    "Constraint",
    "CostRatio",
    "Criterion",
    "Depth",
    "Drive",
    "Effect",
    "Evaluation",
    "Expert",
    "Fleet",
    "Front",
    "Hazards",
    "Incidents",
    "InputError",
    "InverseWeights",
    "Lattice",
    "Limits",
    "LogCheck",
    "MasterGroup",
    "Measure",
    "MotorShip",
    "Network",
    "NoRouteError",
    "Prior",
    "Refinement",
    "Relaxation",
    "Route",
    "SailingBoat",
    "Scenario",
    "Score",
    "SeaweighError",
    "ShipFit",
    "SolverError",
    "Spread",
    "State",
    "Storm",
    "Study",
    "Track",
    "Trial",
    "Vessel",
    "Weather",
    "Weights",
    "Zone",
    "best_route",
    "build_networks",
    "certify",
    "check_certificate",
    "check_ship",
    "clearance_front",
    "compare_weights",
    "constrained_route",
    "default_scales",
    "ensemble",
    "fit_ship",
    "flow_model",
    "generate_ensemble",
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
    "read_choices",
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
    "run_trial",
    "save_comparison",
    "score_front",
    "solve_flow_model",
    "storm_weather",
    "thin_track",
]

_HOMES = {
    "LogCheck": "performance.check",
    "check_ship": "performance.check",
    "ShipFit": "performance.fit",
    "fit_ship": "performance.fit",
    "InputError": "errors",
    "NoRouteError": "errors",
    "SeaweighError": "errors",
    "SolverError": "errors",
    "certify": "study.calibration.certificate",
    "check_certificate": "study.calibration.certificate",
    "InverseWeights": "study.calibration.estimator",
    "generate_experts": "study.masters.experts",
    "Prior": "inverse.prior",
    "best_route": "models.best",
    "Relaxation": "models.constrained.route",
    "constrained_route": "models.constrained.route",
    "relaxed_bound": "models.constrained.route",
    "relaxed_front": "models.pareto.epsilon",
    "flow_model": "models.flow",
    "solve_flow_model": "models.flow",
    "Front": "models.pareto.front",
    "load_front": "models.pareto.front_file",
    "pareto_front": "models.pareto.methods",
    "default_scales": "models.pricing",
    "Score": "models.pareto.score",
    "score_front": "models.pareto.score",
    "read_voyages": "tracks.ais",
    "read_arcs": "network.arc_files",
    "Breach": "voyage.breach_finders",
    "Evaluation": "voyage.evaluation",
    "Lattice": "voyage.builder.lattice",
    "Limits": "voyage.limits",
    "Network": "network.network",
    "load_network": "voyage.network_file",
    "Refinement": "network.route",
    "Route": "network.route",
    "thin_track": "voyage.thinning",
    "Track": "tracks.track",
    "read_track": "tracks.track",
    "Depth": "geo.depth",
    "read_depth": "geo.depth",
    "generate_weather": "weather.generated",
    "Storm": "weather.cyclones.storm",
    "storm_weather": "weather.cyclones.fields",
    "read_storm": "weather.cyclones.best_track",
    "Weather": "weather.weather",
    "read_weather": "weather.io.reading",
    "Zone": "geo.zones",
    "Hazards": "voyage.hazards",
    "Incidents": "voyage.hazards",
    "Clearance": "voyage.clearance",
    "clearance_front": "voyage.clearance",
    "Spread": "voyage.spread",
    "ensemble": "weather.ensembles",
    "generate_ensemble": "weather.ensembles",
    "CostRatio": "voyage.avoidance",
    "rule_1_2_3": "voyage.avoidance",
    "rule_34_knot": "voyage.avoidance",
    "rule_sector": "voyage.avoidance",
    "Cluster": "study.cluster",
    "compare_weights": "study.comparing",
    "Comparison": "study.comparison",
    "load_comparison": "config.comparison_file",
    "build_networks": "study.fleet",
    "load_scenario": "config.scenario_file",
    "Scenario": "voyage.scenario",
    "Trial": "study.precision",
    "run_trial": "study.trial",
    "Fleet": "study.study",
    "Study": "study.study",
    "load_study": "config.study_file",
    "load_vessel": "config.vessel_file",
    "Constraint": "criteria",
    "Criterion": "criteria",
    "Drive": "vessel.base",
    "MasterGroup": "study.calibration.kinds",
    "Expert": "study.calibration.kinds",
    "Effect": "weighting.effects",
    "save_comparison": "report.tables.comparison",
    "Choices": "study.choices",
    "read_choices": "config.choices_file",
    "Measure": "vessel.base",
    "Vessel": "vessel.base",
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
