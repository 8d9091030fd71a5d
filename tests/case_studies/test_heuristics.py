from dataclasses import replace

import pytest

pytest.importorskip("pymoo")

from case_studies.heuristics import study
from seaweigh import heuristics

pytestmark = pytest.mark.slow

VOYAGES = ("zhao", "szlapczynska", "sobecka-3")


@pytest.fixture(scope="module")
def found():
    return {voyage: study.run(voyage, coarse=True) for voyage in VOYAGES}


@pytest.mark.parametrize("voyage", VOYAGES)
def test_on_the_network_every_method_falls_short_of_the_exact_front(found, voyage):
    runs = found[voyage].runs.query("space == 'network'")
    assert set(runs["method"]) == set(study.METHODS)
    assert runs["hypervolume ratio"].between(0, 1, inclusive="neither").all()
    assert (runs["IGD+"] > 0).all()
    assert (runs["points beating it"] == 0).all()


@pytest.mark.parametrize("voyage", VOYAGES)
def test_a_finer_lattice_gains_and_the_baselines_come_near_the_least_time(found, voyage):
    each = found[voyage]
    assert 1 < each.finer.hypervolume_ratio < 1.3
    for method in ("isochrone", "wu"):
        assert each.least_h[method] == pytest.approx(each.least_h["exact"], rel=0.03)


def test_each_curve_ends_at_the_score_in_the_table(found):
    for each in found.values():
        last = each.curves.groupby(["space", "method"])["ratio"].last()
        for (space, method), ratio in last.items():
            assert each.table.loc[f"{method}, {space}", "hypervolume ratio"] == pytest.approx(ratio)
    titles = [ax.get_title() for ax in study.draw(found).axes if len(ax.lines) > 1]
    assert len(set(titles)) == 6


@pytest.mark.parametrize("beat", ["sobecka-3", "sobecka-4"])
def test_to_windward_a_refined_route_is_as_fast_as_the_isochrones(beat):
    scenario = replace(study.problem(beat, coarse=True)[0], prices={"time": 1}, weights=None)
    isochrones = heuristics.run_heuristic(scenario, ["time"], "isochrone").front.values.min()
    route = scenario.best_route()
    assert route.cost <= 1.01 * isochrones
    assert scenario.evaluate(route.track).breaches == []
