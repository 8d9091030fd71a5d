from .methods import METHODS as METHODS
from .mewra import MEWRA as MEWRA
from .problems import NetworkProblem as NetworkProblem, VoyageProblem as VoyageProblem
from .pso_ga import PSOGA as PSOGA
from .r_spea2 import RSPEA2 as RSPEA2
from .refinement import lattice_error as lattice_error
from .running import Run as Run, run_heuristic as run_heuristic
