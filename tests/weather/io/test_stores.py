import shutil
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

import seaweigh as sw
from seaweigh.config import study_weather
from tests.loopback import serving
from tests.seas import DEPART, dataset, hill, straight

pytestmark = pytest.mark.filterwarnings("ignore:Consolidated metadata")
SEA = dataset((-40, 40), (-80, 40), (-480, 480), 2, 12, swh=lambda *at: 2 + hill(3, radius=2)(*at))
VOYAGE = f"""from = [0, -28]\nto = [0, -22]\ndepart = {DEPART}\nvessel = "s175"
lattice = {{stages = 3, lanes = 3, slots = 3}}\n"""


def store(path, data=SEA, **options):
    data.to_zarr(path, encoding={name: {"chunks": (27, 14, 21)} for name in data}, **options)


def costs(weather):
    Path("v.toml").write_text(f'{VOYAGE}weather = "{weather}"')
    return sw.load_scenario("v.toml").build_network().costs


@pytest.fixture
def web(run, monkeypatch):
    """Serves the test's folder, and lists none of it."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    web = SimpleNamespace(chunks=set(), failing=False)

    def answer(request):
        path = Path(request.path[1:])
        if "swh" in path.parts and path.name[0].isdigit():
            web.chunks.add(path)
            if web.failing:
                return 500, b""
        return (200, path.read_bytes()) if path.is_file() else (404, b"")

    with serving(answer) as web.url:
        yield web


@pytest.mark.parametrize("version", [2, 3])
def test_a_store_gives_the_network_of_a_file_from_few_of_its_chunks(web, run, version):
    store("sea.zarr", zarr_format=version)
    SEA.to_netcdf("sea.nc")
    assert run("weather", f"{web.url}/sea.zarr", "--json")["fields"][0]["times"] == 81
    assert not web.chunks
    for name in ("sea.zarr", "*.zarr", f"{web.url}/sea.zarr/"):
        assert costs(name) == pytest.approx(costs("sea.nc"))
    assert 0 < len(web.chunks) <= 4  # of 27
    here = run("weather", f"{web.url}/sea.zarr", "--at", f"0,-26,{DEPART}", "--json")
    assert here["wave_height_m"] == pytest.approx(
        sw.read_weather("sea.nc").at((0, -26), DEPART)["wave_height_m"]
    )


def test_a_study_reads_a_store_voyage_by_voyage(web, monkeypatch):
    monkeypatch.setattr(study_weather, "ONE_BOX_BYTES", 0)
    store("sea.zarr", zarr_format=2)
    straight().to_csv("a.csv")
    keys = f'tracks = "a.csv"\ncriteria = ["time", "fuel"]\nweather = "{web.url}/sea.zarr"\n'
    keys += 'past_forecast = "hold"\n'  # a mean would be that of the part that is loaded
    Path("study.toml").write_text(keys + VOYAGE[VOYAGE.index("vessel") :])
    study = sw.load_study("study.toml")
    assert not web.chunks
    (network,) = study.build(cache=False, strict=True).networks
    assert 0 < len(web.chunks) <= 4
    (whole,) = replace(study, weather=sw.read_weather(SEA)).build(cache=False, strict=True).networks
    assert network.costs == pytest.approx(whole.costs)


def test_era5s_long_names_are_known(run):
    long = "significant_height_of_combined_wind_waves_and_swell"
    store("era5", dataset(swh=2).rename(swh=long), consolidated=False)
    for variables in (None, {"wave_height": long}):
        sea = sw.read_weather("era5", variables=variables)
        assert sea.at((0, -20), DEPART)["wave_height_m"] == 2


def test_a_store_that_fails_is_an_error_and_never_a_calm(web, run, monkeypatch):
    store("sea.zarr", zarr_format=2)
    at = ("--at", f"0,-26,{DEPART}")
    secret = web.url.replace("://", "://me:secret@")
    printed = run("weather", f"{secret}/none.zarr", status=2)
    assert f"{web.url}/none.zarr: cannot be read as Zarr" in printed
    assert "secret" not in printed
    web.failing = True
    assert "500" in run("weather", f"{web.url}/sea.zarr", *at, status=2)
    shutil.copytree("sea.zarr", "damaged.zarr")
    Path("damaged.zarr/swh/1.1.1").write_bytes(b"cut short")
    assert "copy the store again" in run("weather", "damaged.zarr", *at, status=2)
    assert "https://" in run("weather", "madeup://bucket/sea.zarr", status=2)
    monkeypatch.setitem(sys.modules, "zarr", None)
    assert 'pip install ".[zarr]"' in run("weather", "sea.zarr", status=2)
