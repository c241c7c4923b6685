import numpy as np
from oracle import all_tours, tour_cost
from reduced import random_prices, reduced_problems

from cubictsp._model.cuts import Cuts, Kind
from cubictsp._model.prices import Prices


def slack_parts(prices, tour):
    for edge, reduced in enumerate(prices.reduced.tolist()):
        yield max(reduced if edge in tour else -reduced, 0)
    cuts = prices.cuts
    for cut, dual in enumerate(prices.cut_duals.tolist()):
        edges = set(cuts.edges[cuts.starts[cut] : cuts.starts[cut + 1]].tolist())
        is_blossom = cuts.kinds[cut] == Kind.BLOSSOM
        yield dual * (len(edges - tour) - 1 if is_blossom else len(edges & tour) - 2)


def test_every_tour_costs_the_base_plus_non_negative_parts():
    checked = 0
    for seed, problem in enumerate(reduced_problems(40, sizes=(12, 14))):
        prices = random_prices(problem, seed)
        for tour in all_tours(problem):
            parts, cost = list(slack_parts(prices, tour)), tour_cost(problem, tour)
            assert min(parts) >= 0
            assert prices.scale * cost == prices.base + sum(parts)
            assert prices.slack_below(cost) < sum(parts) <= prices.slack_below(cost + 1)
            assert prices.cost_at(sum(parts)) == cost
            checked += 1
    assert checked > 100


def test_duals_that_could_overflow_give_no_prices():
    [problem] = reduced_problems(1)
    huge = np.full(problem.n, 2**58)
    assert Prices.of(problem, 1, huge, Cuts.none(), np.zeros(0, np.int64)) is None
