import pytest

from case_studies.weighting import study

pytestmark = pytest.mark.slow


def test_weights_from_the_routes_come_nearest_to_the_masters():
    found = study.run(coarse=True)
    assert {"AHP", "swing", "rank sum", "entropy", "critic", "equal"} <= set(found.table.index)
    assert found.table["regret"].idxmin() == "inverse"
    assert found.table.loc["inverse", "true regret"] < found.table.loc["equal", "true regret"] / 4
    assert "made up" in found.summary
    assert len(study.draw({"fleet": found}).axes) >= 2
