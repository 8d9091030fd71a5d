import numpy as np
import pytest

import seaweigh as sw
from seaweigh.cli import demo_fleet, demo_inputs as demo
from seaweigh.config.comparison_file import load_comparison


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Of a demo of two ships."""
    folder = tmp_path_factory.mktemp("demo")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(demo_fleet, "SHIPS", {200_000_001: 0, 200_000_002: 1})
        demo.write_study(folder, 1)
    return folder


def test_the_tracks_are_cut_from_the_ais_and_each_ship_has_two(folder):
    study = sw.load_study(folder / demo.STUDY)
    heard = sw.read_voyages(folder / demo.AIS).tracks
    assert len(study.tracks) == len(heard) == 4
    assert len(set(study.who_and_when()["experts"])) == 2
    for track, fixes in zip(study.tracks, heard, strict=True):
        assert np.isin(track.seconds, fixes.seconds).all()


def test_the_masters_meet_heavy_seas_and_keep_their_cap(folder):
    study = sw.load_study(folder / demo.STUDY)
    weather = sw.read_weather(folder / "generated_weather.nc")

    def highest(times, points):
        return max(weather.at(p, t)["wave_height_m"] for p, t in zip(points, times, strict=True))

    for track in study.tracks:
        assert 5 < highest(track.times, track.points.tolist()) < demo_fleet.CAP_M + 0.05


def test_the_judgements_load_and_are_called_made_up(folder):
    demo.write_methods(folder, ["generated_tracks/*.csv"], {}, demo_fleet.PRICES[0])
    plan = load_comparison(folder / demo.METHODS)
    assert "made up" in plan.note
    assert plan.known.exchange_rate("time", "fuel") == pytest.approx(5)
    assert not any(weights.notes for weights in plan.methods.values())
    assert len(list(folder.glob("made_up_judgements/*.csv"))) == len(plan.methods)
