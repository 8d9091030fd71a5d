import pytest

import seaweigh as sw


def test_prices_keep_their_ratios_on_any_scales():
    weights = sw.Weights.from_prices({"time": 2.2, "fuel": 1}, {"time": 50, "fuel": 390})
    assert weights.shares == pytest.approx({"time": 0.22, "fuel": 0.78})
    assert weights.exchange_rate("time", "fuel") == pytest.approx(2.2)


@pytest.mark.parametrize(
    ("shares", "scales"),
    [({"a": -1, "b": 2}, {"a": 1, "b": 1}), ({"a": 0}, {"a": 1}), ({"a": 1, "b": 1}, {"a": 1})],
)
def test_impossible_weights_are_refused(shares, scales):
    with pytest.raises(sw.InputError):
        sw.Weights(shares, scales)
