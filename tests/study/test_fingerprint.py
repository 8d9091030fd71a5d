import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import seaweigh as sw
from seaweigh.study import fingerprint
from tests.seas import voyage


@pytest.mark.slow
def test_no_module_that_builds_a_network_escapes_the_digest(tmp_path, monkeypatch):
    scenario = voyage()
    scenario.build_network()
    used = [Path(m.__file__) for name, m in sys.modules.items() if name.startswith("seaweigh.")]
    assert any(file.parent.name == "lattice" for file in used)
    copy = tmp_path / "seaweigh"
    shutil.copytree(fingerprint.PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    keys, edited = set(), [copy / file.relative_to(fingerprint.PACKAGE) for file in used]
    monkeypatch.setattr(fingerprint, "PACKAGE", copy)
    for file in [None, *edited]:
        if file:
            file.write_bytes(file.read_bytes() + b"# changed\n")
        fingerprint.code_digest.cache_clear()
        keys.add(fingerprint.Fingerprints().of(scenario))
    assert len(keys) == 1 + len(edited)


def test_a_class_from_outside_the_package_is_never_cached():
    class Tuned(sw.MotorShip):
        pass

    assert fingerprint.Fingerprints().of(voyage()) is not None
    assert fingerprint.Fingerprints().of(voyage(vessel=sw.SailingBoat.preset("yacht"))) is not None
    assert fingerprint.Fingerprints().of(voyage(vessel=Tuned.preset("s175"))) is None


@pytest.fixture
def tides(tmp_path):
    """A file of depths at two tides, and of another survey. One of each has a shoal in her way."""
    lat, lon = np.arange(-3, 3, 0.1), np.arange(-30, -20, 0.1)
    deep = np.full((len(lat), len(lon)), 100.0)
    shoal = np.where(np.hypot(lat[:, None], lon + 25) < 0.5, 2.0, deep)
    dims = ("tide", "lat", "lon")
    grids = {"depth": (dims, [deep, shoal]), "survey": (dims, [shoal, deep])}
    xr.Dataset(grids, {"lat": lat, "lon": lon}).to_netcdf(tmp_path / "tides.nc")
    with xr.open_dataset(tmp_path / "tides.nc", cache=False) as opened:
        yield opened


def test_selections_from_one_depth_file_have_their_own_networks(tides, tmp_path):
    chosen = [tides.isel(tide=0), tides.isel(tide=1), tides[["survey"]].isel(tide=0)]
    chosen[2] = chosen[2].rename(survey="depth")
    scenarios = [voyage(depth=sw.read_depth(each)) for each in chosen]
    keys = [fingerprint.Fingerprints().of(each) for each in scenarios]
    assert keys[0] not in (None, *keys[1:])
    for scenario in scenarios[:2]:
        (cached,) = sw.build_networks([scenario], cache=tmp_path / "cache")
        assert np.array_equal(cached.costs, scenario.build_network().costs)


def test_a_grid_too_large_to_digest_is_cached_only_by_its_file(tides, tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "_MOST_CELLS", 100)
    assert fingerprint.Fingerprints().of(voyage(depth=sw.read_depth(tides.isel(tide=0)))) is None
    keys = []
    for tide in (0, 1):
        tides.isel(tide=tide).to_netcdf(path := tmp_path / f"{tide}.nc")
        keys += [fingerprint.Fingerprints().of(voyage(depth=sw.read_depth(path))) for _ in "ab"]
    assert keys[0] == keys[1] != keys[2] == keys[3]
