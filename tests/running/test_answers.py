"""Whatever the number of workers and alternatives, the answer is the oracle's."""

import naive
import pytest
from oracle import all_tours, is_tour, optimum
from samples import random_problem

from cubictsp._model.obstacle import ObstacleKind
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._running import Options
from cubictsp._running.run import run


def alternatives(seed):
    return [random_problem(4 * seed + index, most=10) for index in range(seed % 5)]


@pytest.mark.parametrize("workers", [1, 3])
def test_the_cheapest_tour_of_all_alternatives(workers):
    for seed in range(30):
        problems = alternatives(seed)
        costs = [cost for cost in map(optimum, problems) if cost is not None]
        outcome = run(problems, naive.SOLVE, Options(workers=workers))
        assert outcome.finished and outcome.stop is None
        assert outcome.cost == min(costs, default=None)
        assert outcome.bound == min(costs, default=INFINITY)
        if costs:
            assert is_tour(problems[outcome.alternative], outcome.tour)
            assert problems[outcome.alternative].cost(outcome.tour) == outcome.cost
            assert outcome.engine == "naive"


@pytest.mark.parametrize("workers", [1, 3])
def test_the_count_of_all_alternatives(workers):
    for seed in range(30):
        problems = alternatives(seed)
        outcome = run(problems, naive.COUNT, Options(workers=workers))
        assert outcome.finished
        assert outcome.count == sum(len(all_tours(problem)) for problem in problems)


def test_an_obstacle_is_the_reason_only_if_there_is_no_other_alternative():
    path = Problem.of(3, [(0, 1), (1, 2)])
    alone = run([path], naive.SOLVE, Options())
    assert (alone.finished, alone.obstacle.kind) == (True, ObstacleKind.LOW_DEGREE)
    assert alone.counters == {}
    assert run([path, naive.weighted_graph(8)], naive.SOLVE, Options()).obstacle is None
