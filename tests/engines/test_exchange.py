"""The local search and the crossover: their tours are tours, and mostly the best."""

import numpy as np
import pytest
from mixed_graphs import complete_problem, mixed_problem
from oracle import all_tours, is_tour, tour_cost
from samples import run_engine
from scheduled import scheduled

from cubictsp._engines.exchange import ExchangeSearch
from cubictsp._engines.exchange.costs import Costs
from cubictsp._engines.exchange.improver import Improver
from cubictsp._engines.exchange.population import Population
from cubictsp._engines.exchange.random_source import RandomSource
from cubictsp._engines.finder import TourFinder
from cubictsp._engines.interface import Report, Settings
from cubictsp._generators import generate
from cubictsp._model.problem import INFINITY, Problem


def least_found(problem, work, start=None, settings=None):
    engine, least = ExchangeSearch(problem, settings or Settings()), INFINITY
    if start is not None:
        engine.adopt(Report(0, start))
        least = problem.cost(start)
    while work > 0 and not (report := engine.advance(10_000, least)).gave_up:
        assert not report.finished and report.bound == -INFINITY
        work -= report.work
        if report.tour is not None:
            assert is_tour(problem, report.tour) and problem.cost(report.tour) < least
            least = problem.cost(report.tour)
    return least


def test_small_multigraphs_with_forced_edges_from_their_worst_tours():
    tried = missed = 0
    for seed in range(300):
        problem = mixed_problem(seed)
        costs = {tour: tour_cost(problem, tour) for tour in all_tours(problem)}
        if not costs:
            assert least_found(problem, 20_000) == INFINITY
        elif problem.n > 2:
            worst = np.array(sorted(max(costs, key=costs.get)), np.int32)
            tried += 1
            missed += least_found(problem, 100_000, worst) > min(costs.values())
    assert tried > 100 and missed < tried / 20


@pytest.mark.parametrize("directed", [False, True])
def test_complete_graphs(directed):
    for seed in range(3):
        problem = complete_problem(40, seed, directed)
        assert least_found(problem, 10**7) == run_engine(scheduled(problem), problem)


def test_a_grid_from_any_tour():
    rows = generate("grid", 144, weights=(1, 1000), seed=1)
    problem = Problem.of(144, rows[:, :2], rows[:, 2])
    start = TourFinder(problem, Settings()).advance(INFINITY).tour
    best = run_engine(scheduled(problem, only=["linear"]), problem)
    assert least_found(problem, 10**7, start) == best < problem.cost(start)


def test_children_keep_their_costs_in_step_and_beat_their_parents():
    problem, random = complete_problem(200, 0), RandomSource(0)
    costs = Costs(problem)
    costs.set(problem, problem.weights.copy(), problem.weights.copy())
    population = Population(costs, 12, random)
    for seed in range(12):
        order = np.random.default_rng(seed).permutation(200).astype(np.int32)
        improver = Improver(costs, order, random, shakes=0, kicks=0)
        improver.advance(INFINITY)
        population.add(improver.order)
    first = population.totals
    for _ in range(20):
        for pair in population.pairs():
            population.cross(*pair)
        tour = costs.tour_along(population.best_order())
        assert is_tour(problem, tour) and problem.cost(tour) == population.totals.min()
    assert (population.totals <= first).all() and population.totals.min() < first.min()


def test_it_does_with_what_memory_there_is():
    problem = complete_problem(40, 0)
    assert least_found(problem, 10**7, settings=Settings(memory=1000)) == INFINITY
    assert least_found(problem, 10**7, settings=Settings(memory=69_000)) < INFINITY
