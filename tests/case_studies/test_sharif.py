from case_studies.sharif import study


def test_more_voyages_recover_the_weights_better_and_noise_hurts():
    found = study.run(coarse=True)
    error = found.table.loc["recovered"].set_index(["noise", "voyages"])["share error"]
    regret = found.table.loc["recovered"].set_index(["noise", "voyages"])["regret"]
    assert error[0, 16] < 0.1
    assert error[0, 16] < min(error[0, 2], error[0.2, 16])
    assert regret[0.2, 16] < found.table.loc["equal", "regret"] / 4
    assert len(study.draw({"fleet": found}).axes) == 2
