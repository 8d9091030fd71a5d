from .config.choices_file import read_choices as read_choices
from .config.comparison_file import load_comparison as load_comparison
from .config.scenario_file import load_scenario as load_scenario
from .config.study_file import load_study as load_study
from .config.vessel_file import load_vessel as load_vessel
from .costing.avoidance import (
    CostRatio as CostRatio,
    rule_1_2_3 as rule_1_2_3,
    rule_34_knot as rule_34_knot,
    rule_sector as rule_sector,
)
from .costing.breaches import Breach as Breach
from .costing.checks import Check as Check, Stretch as Stretch
from .costing.evaluation import Evaluation as Evaluation
from .costing.limits import Limits as Limits
from .costing.resolution import Lattice as Lattice
from .costing.spread import Spread as Spread
from .criteria import Constraint as Constraint, Criterion as Criterion
from .errors import (
    InputError as InputError,
    NoRouteError as NoRouteError,
    SeaweighError as SeaweighError,
    SolverError as SolverError,
)
from .geo.depth import Depth as Depth, read_depth as read_depth
from .geo.schemes import Schemes as Schemes
from .geo.zones import Zone as Zone
from .inverse.prior import Prior as Prior
from .lattice.network_file import load_network as load_network
from .models.acceptability import Acceptability as Acceptability, acceptability as acceptability
from .models.best import best_route as best_route
from .models.constrained.route import (
    Relaxation as Relaxation,
    constrained_route as constrained_route,
    relaxed_bound as relaxed_bound,
)
from .models.flow import flow_model as flow_model, solve_flow_model as solve_flow_model
from .models.pareto.epsilon import relaxed_front as relaxed_front
from .models.pareto.front import Front as Front
from .models.pareto.front_file import load_front as load_front
from .models.pareto.methods import pareto_front as pareto_front
from .models.pareto.score import Score as Score, score_front as score_front
from .models.pricing import default_scales as default_scales
from .models.programme import Decision as Decision, Programme as Programme
from .network.arc_files import read_arcs as read_arcs
from .network.network import Network as Network
from .network.route import Refinement as Refinement, Route as Route
from .performance.check import LogCheck as LogCheck, check_ship as check_ship
from .performance.fit import ShipFit as ShipFit, fit_ship as fit_ship
from .planning.clearance import Clearance as Clearance, clearance_front as clearance_front
from .planning.replanning import Replay as Replay, replay as replay
from .planning.scenario import Scenario as Scenario
from .planning.thinning import thin_track as thin_track
from .report.tables.comparison import save_comparison as save_comparison
from .sea.hazards import Hazards as Hazards, Incidents as Incidents
from .study.calibration.caps import Cap as Cap
from .study.calibration.certificate import (
    certify as certify,
    check_certificate as check_certificate,
)
from .study.calibration.estimator import InverseWeights as InverseWeights
from .study.calibration.kinds import Expert as Expert, MasterGroup as MasterGroup
from .study.calibration.kkt_programme import (
    kkt_model as kkt_model,
    solve_kkt_model as solve_kkt_model,
)
from .study.choices import Choices as Choices
from .study.cluster import Cluster as Cluster
from .study.comparing import compare_weights as compare_weights
from .study.comparison import Comparison as Comparison
from .study.fleet import build_networks as build_networks
from .study.hindsight import VoyageScore as VoyageScore
from .study.interview import Interview as Interview, Question as Question
from .study.masters.experts import generate_experts as generate_experts
from .study.precision import Trial as Trial
from .study.scorecard import Scorecard as Scorecard, scorecard as scorecard
from .study.study import Fleet as Fleet, Study as Study
from .study.trial import run_trial as run_trial
from .tracks.ais import read_voyages as read_voyages
from .tracks.track import Track as Track, read_track as read_track
from .vessel.base import Drive as Drive, Measure as Measure, Vessel as Vessel
from .vessel.motor_ship import MotorShip as MotorShip
from .vessel.sailing_boat import SailingBoat as SailingBoat
from .vessel.state import State as State
from .weather.cyclones.best_track import read_storm as read_storm
from .weather.cyclones.fields import storm_weather as storm_weather
from .weather.cyclones.storm import Storm as Storm
from .weather.ensembles import ensemble as ensemble, generate_ensemble as generate_ensemble
from .weather.generated import generate_weather as generate_weather
from .weather.io.reading import read_weather as read_weather
from .weather.weather import Weather as Weather
from .weighting.effects import Effect as Effect
from .weighting.weights import Weights as Weights
from .weighting.weights_file import load_weights as load_weights

__version__: str
