import numpy as np
import pytest

import seaweigh as sw
from seaweigh.cli import demo_inputs as demo
from seaweigh.config.comparison_file import load_comparison


def ignore(done, total):
    pass


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The folder of a demo of four voyages, and the networks that its masters planned on."""
    folder = tmp_path_factory.mktemp("demo")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(demo, "_VOYAGES", 4)
        demo.write_study(folder, 1, ignore)
        weather = sw.read_weather(folder / "generated_weather.nc")
        return folder, demo.masters_networks(weather, np.random.default_rng(1), ignore)


@pytest.mark.parametrize("name", demo.HIDDEN_PRICES)
@pytest.mark.slow
def test_each_hidden_price_changes_routes(written, name):
    doubled = demo.HIDDEN_PRICES | {name: 2 * demo.HIDDEN_PRICES[name]}
    assert any(
        sw.best_route(network, demo.HIDDEN_PRICES).arcs != sw.best_route(network, doubled).arcs
        for network in written[1]
    )


def test_the_tracks_are_cut_from_the_ais(written):
    study = sw.load_study(written[0] / demo.STUDY)
    heard = sw.read_voyages(written[0] / demo.AIS).tracks
    assert len(study.tracks) == len(heard) == 4
    for track, fixes in zip(study.tracks, heard, strict=True):
        assert np.isin(track.seconds, fixes.seconds).all()
        assert np.diff(fixes.seconds).max() >= 3600  # some reports are lost


def test_the_judgements_load_and_are_called_made_up(written):
    plan = load_comparison(written[0] / demo.STUDY)
    assert "made up" in plan.note
    assert plan.known.exchange_rate("time", "fuel") == pytest.approx(3)
    assert not any(weights.notes for weights in plan.methods.values())
    files = list(written[0].glob("made_up_judgements/*.csv"))
    assert len(files) == len(plan.methods)
