import numpy as np
import pytest
from hypothesis import given, strategies as st

pytest.importorskip("pymoo")

from pymoo.algorithms.moo.spea2 import SPEA2Survival
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.indicators.igd import IGD
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.dominator import Dominator

from seaweigh.heuristics import MEWRA, PSOGA, RSPEA2
from seaweigh.heuristics.mewra import cluster_centres, spea_fitness
from seaweigh.heuristics.pso_ga import spaced
from seaweigh.heuristics.r_spea2 import r_dominates, spea2_survivors
from seaweigh.heuristics.selection import no_worse

SEEDS = st.integers(0, 10**6)


@given(SEEDS)
def test_constraint_dominance_is_pymoos(seed):
    chance = np.random.default_rng(seed)
    values, faults = chance.integers(0, 4, (9, 2)) * 1.0, chance.choice([0, 0, 1, 2.0], 9)
    covers = no_worse(values, faults)
    for i, j in np.ndindex(9, 9):
        if not faults[i] == faults[j] > 0:
            wins = Dominator.get_relation(values[i], values[j], faults[i], faults[j]) == 1
            assert (covers[i, j] and not covers[j, i]) == wins


@given(SEEDS, st.integers(3, 25))
def test_at_a_threshold_of_one_the_survivors_are_those_of_pymoos_spea2(seed, count):
    values = np.random.default_rng(seed).random((30, 3))
    beats = r_dominates(values, np.zeros(3), np.ones(3) / 3, 1.0)
    theirs = SPEA2Survival().do(
        Problem(n_obj=3), Population.new(F=values), n_survive=count, return_indices=True
    )
    fitness = (kept := spea2_survivors(beats, values, count))[1]
    # pymoo sums each row's own dominators' strengths too, so ties alone can differ.
    assert sorted(fitness[kept[0]]) == pytest.approx(sorted(fitness[theirs]))


def test_r_dominance_prefers_the_nearer_only_beyond_the_threshold_and_never_against_pareto():
    values = np.array([[0, 1], [0.5, 0.5], [1, 0], [0.6, 0.6]])
    beats = r_dominates(values, np.array([0.6, 0.6]), np.array([0.5, 0.5]), 0.3)
    assert np.argwhere(beats).tolist() == [[1, 0], [1, 2], [1, 3], [3, 0], [3, 2]]
    beats = r_dominates(values, np.array([0.6, 0.6]), np.array([0.5, 0.5]), 0.9)
    assert np.argwhere(beats).tolist() == [[1, 3], [3, 0], [3, 2]]


def test_spea_fitness_by_hand():
    covers = np.array([[1, 1, 0], [0, 1, 0]], dtype=bool)
    assert spea_fitness(covers).tolist() == [2 / 4, 1 / 4, 1 + 2 / 4, 1 + 3 / 4, 1]


def test_clustering_keeps_the_middle_of_each_cluster():
    points = np.array([[0], [1], [2], [50], [51], [53], [100.0]])
    assert cluster_centres(points, 3).tolist() == [1, 4, 6]


@given(SEEDS, st.integers(2, 12))
def test_spacing_keeps_the_ends_and_no_more_than_it_may(seed, most):
    risk = np.random.default_rng(seed).random(30)
    kept = spaced(np.column_stack([1 - risk, risk]), 1, most)
    assert len(kept) <= most
    assert (np.diff(risk[kept]) > 0).all()
    assert (kept[0], kept[-1]) == (risk.argmin(), risk.argmax())


@pytest.mark.parametrize("algorithm", [PSOGA(), MEWRA(40, 40), RSPEA2(40, threshold=1)])
def test_each_algorithm_nears_the_known_front_of_a_constrained_textbook_problem(algorithm):
    problem = get_problem("bnh")
    result = minimize(problem, algorithm, ("n_gen", 25), seed=1)
    assert (result.CV == 0).all()
    assert IGD(problem.pareto_front(), zero_to_one=True)(result.F) < 0.03
