"""The dynamic program on arbitrary decompositions, joins included, against brute force."""

import random
import sys
from collections import Counter

import numpy as np
import pytest
from oracle import all_tours, is_tour, optimum, tour_cost
from reduced import parity_prices, reduced_problems
from samples import mixed_problem, outcome
from small_routes import all_routes, random_route

from cubictsp._engines.frontier import ancestry, sweep
from cubictsp._engines.frontier.decomposition import JOIN, Decomposition
from cubictsp._engines.frontier.elimination import by_elimination
from cubictsp._engines.frontier.loads import plain_loads
from cubictsp._engines.frontier.plan import Plan
from cubictsp._engines.frontier.tallies import Pricing
from cubictsp._engines.interface import Settings
from cubictsp._model.cuts import Cuts, Kind
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._model.route_problem import RouteProblem


@pytest.fixture(autouse=True)
def tiny_limits(monkeypatch):
    monkeypatch.setattr(sweep, "_BUCKET_ROWS", 16)
    monkeypatch.setattr(sweep, "_JOIN_WORK", 200)
    monkeypatch.setattr(ancestry, "_SMALL", 4)


def any_decomposition(problem, seed):
    """Edges in any order and joins anywhere, or else what elimination gives."""
    rng, loads = random.Random(seed), plain_loads(problem)
    if seed % 3 == 0:
        return outcome(by_elimination(problem, loads, rng))
    size = 2 if isinstance(problem, RouteProblem) else 1
    groups = np.reshape(range(problem.m), (-1, size)).tolist()
    groups.sort(key=lambda group: problem.ends[2 * group[0]] + 4 * rng.random())
    steps, begins, tables, chance = [], [], [0], rng.choice([0, 0.15, 0.4])
    for group in groups:
        if steps and rng.random() < chance:
            tables.append(len(steps))
        steps += group
        begins += tables[-1:] * size
        while len(tables) > 1 and (rng.random() < chance or group is groups[-1]):
            tables.pop()
            steps.append(JOIN)
            begins.append(tables[-1])
    return Decomposition(problem, np.int32(steps), np.int32(begins), loads)


def run(problem, seed, prices=None):
    plan = Plan(problem, any_decomposition(problem, seed), prices and Pricing.of(prices))
    return sweep.Sweep(plan, Settings(), Counter())


def cheapest(run, ceiling=INFINITY, beam=INFINITY):
    return outcome(run.cheapest(lambda _: ceiling, beam))


def mixed_problems(how_many, most=9, least=2):
    problems = ((seed, mixed_problem(seed, most, least)) for seed in range(how_many))
    return [(seed, problem) for seed, problem in problems if problem.degrees.min() > 0]


def slack_of(problem, prices, tour):
    return prices.scale * tour_cost(problem, tour) - prices.base


def prices_with_teeth(problem, seed):
    """Arbitrary duals on subtour cuts, and on blossoms with any odd set of teeth."""
    rng, cuts = np.random.default_rng(seed), Cuts.none()
    for _ in range(8):
        inside = rng.permutation(problem.n) < rng.integers(1, problem.n)
        edges = np.int32(np.flatnonzero(inside[problem.ends[::2]] != inside[problem.ends[1::2]]))
        teeth = rng.random(problem.m) < 0.5
        odd = teeth[edges].sum() % 2
        cuts += Cuts.blossoms([edges], teeth) if odd else Cuts.around([edges], Kind.SUBTOUR)
    return Prices.of(problem, 3, rng.integers(-50, 50, problem.n), cuts, rng.integers(0, 9, 8))


def priced_problems():
    for seed, problem in enumerate(reduced_problems(25, sizes=(12, 14))):
        if tours := list(all_tours(problem)):
            yield seed, problem, tours, parity_prices(problem, tours[0], seed)
    for seed, problem in mixed_problems(60, 8, 5):
        if tours := list(all_tours(problem)):
            yield seed, problem, tours, prices_with_teeth(problem, seed)


def test_counts_and_optima():
    joins = 0
    for seed, problem in mixed_problems(300):
        counter = run(problem, seed)
        assert outcome(counter.count()) == len(all_tours(problem))
        joins += counter._counters["joins"]
        tour, _ = cheapest(run(problem, seed))
        assert (None if tour is None else problem.cost(tour)) == optimum(problem)
        assert tour is None or is_tour(problem, tour)
    assert joins > 200


def test_a_join_multiplies_counts_of_several_words():
    """A ring of k tripled edges has 3**k tours."""
    k = 200
    ring = Problem.of(
        2 * k, [(v, (v + 1) % (2 * k)) for v in range(2 * k) for _ in "x" * (3 - v % 2 * 2)]
    )
    for middle in (4 * 50, 4 * 99):
        begins = np.int32([0] * middle + [middle] * (ring.m - middle) + [0])
        steps = Decomposition(ring, np.int32([*range(ring.m), JOIN]), begins, plain_loads(ring))
        assert outcome(sweep.Sweep(Plan(ring, steps, None), Settings(), Counter()).count()) == 3**k


def test_a_tour_is_charged_its_exact_slack():
    """With the tour forced and few enough tallies, it passes that ceiling and no lower one."""
    with_members = 0
    for seed, problem, tours, prices in priced_problems():
        if prices is None or not 0 < len(prices.cuts) < 25:
            continue
        with_members += any(recipe and len(recipe.members) for recipe in prices.cuts.recipes)
        for place, tour in enumerate(tours[:4]):
            slack, forced = slack_of(problem, prices, tour), problem.restricted(list(tour), [])[0]
            for ceiling in (slack - 1, slack):
                found, _ = cheapest(run(forced, seed + place, prices), ceiling)
                assert (found is not None) == (ceiling == slack)
    assert with_members >= 3


def test_a_beam_misses_no_tour_below_the_slack_that_it_reports():
    missed_some = 0
    for seed, problem, tours, prices in priced_problems():
        for beam in (1, 3, 10) if prices else ():
            least = min(slack_of(problem, prices, tour) for tour in tours)
            tour, missed = cheapest(run(problem, seed, prices), beam=beam)
            assert (
                min(missed, INFINITY if tour is None else slack_of(problem, prices, tour)) <= least
            )
            missed_some += 0 < missed < INFINITY
    assert missed_some > 50


def test_tallies_in_several_banks_are_charged_as_in_one():
    """Hundreds of long cuts are open at once, so parity cuts and their members lie far apart."""
    banks, rng = set(), np.random.default_rng(1)
    for seed, problem in enumerate(reduced_problems(12, sizes=(12, 14))):
        tours = list(all_tours(problem))
        if not tours or (few := parity_prices(problem, tours[0], seed)) is None:
            continue
        sides = [rng.permutation(problem.n) < rng.integers(2, problem.n - 1) for _ in range(250)]
        leaving = [side[problem.ends[::2]] != side[problem.ends[1::2]] for side in sides]
        more = Cuts.around([np.int32(np.flatnonzero(each)) for each in leaving], Kind.SUBTOUR)
        duals = rng.choice(few.cut_duals, len(more)) + rng.integers(0, 2, len(more))
        vertex_duals = np.zeros(problem.n, np.int64)
        prices = Prices.of(problem, 1, vertex_duals, few.cuts + more, np.r_[few.cut_duals, duals])
        for place, tour in enumerate(tours[:4]):
            slack, forced = slack_of(problem, prices, tour), problem.restricted(list(tour), [])[0]
            for ceiling in (slack - 1, slack):
                found, _ = cheapest(each := run(forced, seed + place, prices), ceiling)
                assert (found is not None) == (ceiling == slack)
            banks.add(each._plan.tally_layout.banks)
    assert min(banks) >= 3


def route_prices(problem, seed):
    """Arbitrary duals on the cuts that a route must cross, and on the parity of any cut."""
    rng, rows = np.random.default_rng(seed), []
    for _ in range(6):
        inside = rng.permutation(problem.n) < rng.integers(1, problem.n)
        edges = np.flatnonzero(inside[problem.ends[::2]] != inside[problem.ends[1::2]])
        signs = rng.choice([-1, 1], len(edges) // 2)
        if (signs < 0).sum() % 2:
            rows.append((edges[::2], signs, 1 - (signs < 0).sum(), Kind.BLOSSOM))
        elif problem.required[inside].any() and problem.required[~inside].any():
            rows.append((edges, 1 + edges % 2, 2, Kind.SUBTOUR))
    cuts = Cuts.none()
    for edges, coefficients, least, kind in rows:
        cells = (np.int32(each) for each in ([0, len(edges)], edges, coefficients, [least]))
        cuts += Cuts(*cells, np.uint8([kind]), [None])
    return Prices.of(problem, 2, np.zeros(problem.n, np.int64), cuts, rng.integers(0, 5, len(cuts)))


def test_routes_with_and_without_prices():
    for seed in range(90):
        problem = random_route(seed)
        routes = set(all_routes(problem))
        best = min(tour_cost(problem, route) for route in routes)
        prices = route_prices(problem, seed)
        slack = prices.slack_below(best + 1)
        for found, _ in (cheapest(run(problem, seed)), cheapest(run(problem, seed, prices), slack)):
            assert frozenset(found.tolist()) in routes and problem.cost(found) == best
        assert cheapest(run(problem, seed, prices), slack - prices.scale)[0] is None


def test_a_long_history_may_be_the_smaller_table_of_every_join(monkeypatch):
    """Each doubled edge of a ring is a table, with more states than the rest so far."""
    monkeypatch.setattr(ancestry, "_SMALL", 10**6)
    n = sys.getrecursionlimit() + 1
    weights = np.random.default_rng(0).integers(99, size=(n, 2))
    ring = Problem.of(n, [(v, (v + 1) % n) for v in range(n) for _ in "ab"], weights.reshape(-1))
    steps, begins = [0, 1], [0, 0]
    for v in range(1, n):
        begins += [len(steps), len(steps), 0]
        steps += [2 * v, 2 * v + 1, JOIN]
    plan = Plan(ring, Decomposition(ring, *np.int32([steps, begins]), plain_loads(ring)), None)
    tour, _ = cheapest(finished := sweep.Sweep(plan, Settings(), Counter()))
    assert is_tour(ring, tour) and ring.cost(tour) == weights.min(axis=1).sum()
    history, before = finished._ancestry, finished._ancestry.nbytes
    history._collect()
    assert history.nbytes < before
    assert sorted(np.int32(steps)[history.used_steps(0)]) == sorted(tour)
