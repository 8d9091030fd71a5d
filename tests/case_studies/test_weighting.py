import pytest

from case_studies.weighting import study

pytestmark = pytest.mark.slow


def test_weights_from_the_routes_come_nearest_to_the_masters():
    found = study.run(coarse=True)
    assert {"AHP", "swing", "rank sum", "entropy", "CRITIC", "equal shares"} <= set(
        found.table.index
    )
    regret = found.table["true regret, %"]
    assert regret["inverse optimisation"] < regret["equal shares"] / 3
    # With two seeds, Student's margin is 12.7 times half of their difference.
    both = found.by_seed.query("method == 'entropy'")["L1 error"]
    margin = 12.706 * (both.max() - both.min()) / 2
    assert found.table.loc["entropy", "L1 error ±"] == pytest.approx(margin, rel=1e-3)
    assert "made up" in found.summary
    assert len(study.draw({"fleet": found}).axes) >= 2
