"""Real choices between two routes (Axhausen et al. 2008), against established software.

The first two log likelihoods, the last, and the interval are those of a public run of Apollo.
"""

import pytest

import seaweigh as sw

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def fit(real_data):
    def fit(experts="ID", covariates=(), **settings):
        file, criteria = real_data / "choices/swiss_routes.csv", ["tc", "tt", "hw", "ch"]
        choices = sw.read_choices(file, criteria, experts=experts, covariates=covariates)
        return choices.calibrate(**{"folds": 0} | settings)

    return fit


def hour(weights):
    return 60 * weights.exchange_rate("tt", "tc")


def test_one_set_of_weights(fit):
    model = fit(estimator="logit", confidence=0.95)
    assert model.log_likelihood_ == pytest.approx(-1665.69, abs=0.01)
    assert list(model.coefficients_.values()) == pytest.approx(
        [0.13182, 0.05977, 0.03745, 1.15207], rel=1e-3
    )
    assert [60 * end for end in model.rate_intervals_["tt"]] == pytest.approx(
        [20.67, 33.74], rel=0.1
    )


@pytest.mark.parametrize("seed", range(2))
def test_two_latent_classes(fit, seed):
    model = fit(estimator="logit", n_groups=2, random_state=seed)
    assert model.log_likelihood_ == pytest.approx(-1552.53, abs=0.1)
    assert [each.size for each in model.master_groups_] == pytest.approx([0.695, 0.305], abs=0.005)
    assert [hour(each.weights) for each in model.master_groups_] == pytest.approx(
        [43, 8.8], rel=0.01
    )


def test_every_weight_depends_on_business(fit):
    model = fit(covariates=["business"], estimator="logit")
    assert model.log_likelihood_ == pytest.approx(-1626.48, abs=0.1)
    hours = [hour(model.weights_.given({"business": value})) for value in (1, 0)]
    assert hours == pytest.approx([52.9, 21.5], rel=0.01)


def test_lognormal_weights(fit):
    by_traveller = fit(estimator="mixed_logit", n_groups=1, folds=5)
    assert by_traveller.log_likelihood_ == pytest.approx(-1443.67, abs=6)
    assert by_traveller.verdict_ == "supported"
    for model in (by_traveller, fit(None, estimator="mixed_logit", n_groups=1, n_resamples=0)):
        assert 17 < hour(model.weights_) < 30
