"""Weights on criteria, from judgements, panels and data; and ranking by them.

Every method returns ``Weights``. Importing this loads NumPy and no other large library.
"""

from seaweigh.weighting.analytic_hierarchy import ahp, ahp_group
from seaweigh.weighting.best_worst_method import best_worst
from seaweigh.weighting.dispersion import critic, entropy, standard_deviation, variance
from seaweigh.weighting.judgement import (
    direct_rating,
    linguistic,
    point_allocation,
    rank_centroid,
    rank_exponent,
    rank_reciprocal,
    rank_sum,
    swing,
)
from seaweigh.weighting.panels import delphi, nominal_group
from seaweigh.weighting.ranking import Ranking, rank

__all__ = [
    "Ranking",
    "ahp",
    "ahp_group",
    "best_worst",
    "critic",
    "delphi",
    "direct_rating",
    "entropy",
    "linguistic",
    "nominal_group",
    "point_allocation",
    "rank",
    "rank_centroid",
    "rank_exponent",
    "rank_reciprocal",
    "rank_sum",
    "standard_deviation",
    "swing",
    "variance",
]
