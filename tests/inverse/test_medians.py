"""The posterior median of a share, against a likelihood whose posterior has a closed form."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import beta

from seaweigh.inverse.estimators.medians import at_medians, loosely_told

POINT = np.array([0.3, 0.2, 0.1, 0.4, np.log(100), 0, 0, 0])


class Likelihood:
    """The last share s has the likelihood s² (1 − s)³, whose maximum is at 0.4."""

    outliers = SimpleNamespace(weights=np.ones(4))

    def __init__(self, rules=()):
        self.rules = np.reshape(rules, (-1, 4))

    def __call__(self, point):
        share = np.clip(point[3], 1e-9, 1)
        return -2 * np.log(share) - 3 * np.log1p(-share), None


def test_a_uniform_prior_on_four_shares_makes_it_a_beta_distribution():
    moved = at_medians(Likelihood(), POINT, {3: 0.2})
    assert moved[3] == pytest.approx(beta(3, 6).median(), abs=0.01)
    assert moved[:3] / moved[0] == pytest.approx(POINT[:3] / POINT[0])


def test_a_rule_of_the_prior_cuts_the_posterior():
    at_least_three_tenths = [0.3, 0.3, 0.3, -0.7]
    assert at_medians(Likelihood(at_least_three_tenths), POINT, {3: 0.2})[3] > 0.4


def test_only_loosely_told_shares_are_moved():
    line = np.eye(4)[3] - np.append(POINT[:3] / 0.6, 0)
    covariance = 0.2**2 * np.outer(line, line) + 1e-6 * (np.eye(4) - 1 / 4)
    assert loosely_told(POINT, covariance) == {3: pytest.approx(0.2, rel=0.01)}
