import pytest

from case_studies.sharif import front, study

pytestmark = pytest.mark.slow


def test_more_voyages_recover_the_weights_better_and_noise_hurts():
    found = study.run(coarse=True)
    error = found.table.loc["recovered"].set_index(["noise", "voyages"])["share error"]
    regret = found.table.loc["recovered"].set_index(["noise", "voyages"])["regret"]
    assert error[0, 16] < 0.1
    assert error[0, 16] < min(error[0, 2], error[0.2, 16])
    assert regret[0.2, 16] < found.table.loc["equal", "regret"] / 4
    assert len(study.draw({"fleet": found}).axes) == 2


def test_every_methods_choice_is_within_the_guarantee_of_the_five_criteria_front():
    found = front.run(coarse=True)
    assert {"inverse", "AHP", "entropy"} <= set(found.table.index)
    assert 0 < found.table["nearest point"].max() <= found.front.tolerance <= 0.1
    assert len(front.draw({"front": found}).axes) == 4
