import json
from pathlib import Path

import numpy as np
import pytest

import seaweigh as sw
from tests.tracks.test_field_files import VOYAGE, at


def ring(*lons, south=-70, north=-50):
    return (
        [[lon, south] for lon in lons] + [[lon, north] for lon in lons[::-1]] + [[lons[0], south]]
    )


def holds(zone, *lons):
    return zone.contains(np.full(len(lons), -60.0), np.array(lons, dtype=float)).tolist()


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("lons", "inside", "outside", "words"),
    [
        ((-70, 150), 0, 179, "the long way, as RFC 7946"),
        ((-70, 40, 150), 0, 179, ""),
        ((170, 190), -175, 0, ""),
        ((-180, 10), -100, 100, ""),
        ((-180, 170), 0, 175, "the long way, as RFC 7946"),
    ],
)
def test_a_wide_edge_is_read_one_way_and_says_which(lons, inside, outside, words, way):
    zone = sw.Zone({"type": "Polygon", "coordinates": [ring(*lons)[::way]]})
    assert holds(zone, inside, outside) == [True, False]
    assert [words in each for each in zone.warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("lons", "inside", "outside"), [((300, 20), 0, 150), ((170, -170), 179, 0)]
)
def test_an_uncut_shape_goes_the_short_way_only_if_it_winds_so(lons, inside, outside):
    zone = sw.Zone({"type": "Polygon", "coordinates": [ring(*lons)]})
    assert holds(zone, inside, outside) == [True, False]
    assert ["the short way" in each for each in zone.warnings] == [True]
    with pytest.raises(sw.InputError, match="either way round"):
        sw.Zone({"type": "Polygon", "coordinates": [ring(*lons)[::-1]]})


def test_a_band_round_the_world_is_in_no_doubt():
    zone = sw.Zone({"type": "Polygon", "coordinates": [ring(-180, 180)]})
    assert (holds(zone, -179, 0, 179), zone.warnings) == ([True] * 3, [])


def test_a_hole_stays_in_a_wide_band():
    hole = ring(130, 140, south=-65, north=-55)
    zone = sw.Zone({"type": "Polygon", "coordinates": [ring(-70, 40, 150), hole]})
    assert holds(zone, 120, 135) == [True, False]


def test_the_doubt_reaches_the_result(run):
    Path("band.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring(-70, 150)]})
    )
    Path("voyage.toml").write_text(VOYAGE + '[[zones]]\nfile = "band.geojson"')
    Path("a.csv").write_text(f"time,lat,lon\n{at(0)},45,-30\n{at(5)},45,-28")
    assert "RFC 7946" in str(run("evaluate", "voyage.toml", "a.csv", "--json")["warnings"])
    assert "RFC 7946" in str(run("tracks", "a.csv", "--area", "band.geojson", "--json")["warnings"])
