"""Presolved problems, and the relaxations that the engines work from."""

import random
from itertools import count, islice

import numpy as np
from samples import mixed_problem, outcome, random_pairs, random_weights

from cubictsp._engines.interface import Settings
from cubictsp._engines.linear import LinearSearch
from cubictsp._engines.linear.cut import with_recipes
from cubictsp._engines.linear.parity import ParitySeparator
from cubictsp._engines.linear.separation import Separator
from cubictsp._engines.paper import CircuitSearch
from cubictsp._generators import generate
from cubictsp._kernel.matching import TwoFactorSolver
from cubictsp._kernel.presolve import presolve
from cubictsp._model.cuts import Cuts, Kind
from cubictsp._model.prices import Prices
from cubictsp._model.problem import INFINITY, Problem


def _reduced(seed, sizes, keep_all_tours):
    rng = random.Random(seed)
    n = rng.choice(sizes)
    if rng.random() < 0.4:
        pairs = generate("sphere", n, seed=seed)
    else:
        pairs = random_pairs(rng, n, simple=True)
    forcing = rng.choice([0, 0, 0.1])
    forced = [rng.random() < forcing for _ in pairs]
    problem = Problem.of(n, pairs, random_weights(rng, len(pairs)), forced)
    presolved = presolve(problem, keep_all_tours=keep_all_tours)
    return presolved.problem if presolved and presolved.problem.n > 2 else None


def reduced_problems(how_many, sizes=(12, 14, 16, 18, 20), keep_all_tours=False):
    problems = (_reduced(seed, sizes, keep_all_tours) for seed in count())
    return list(islice(filter(None, problems), how_many))


def reduced_mixed_problems(how_many, most=11, least=6):
    presolved = (presolve(mixed_problem(seed, most, least)) for seed in count())
    return list(islice((r.problem for r in presolved if r and r.problem.n > 2), how_many))


def weighted(family, n, seed=0):
    rows = generate(family, n, seed=seed, weights=(1, 1000))
    return Problem.of(n, rows[:, :2], rows[:, 2])


def circuit_search(problem):
    return CircuitSearch(problem, Settings())


def cheapest_two_factor(problem):
    solver = TwoFactorSolver(problem)
    solver.advance(INFINITY)
    return solver.result()


def random_prices(problem, seed):
    """Prices from arbitrary duals on arbitrary cuts. They are valid, only weak."""
    rng = np.random.default_rng(seed)
    cuts = Cuts.none()
    for _ in range(rng.choice([0, 5, 90])):
        inside = np.zeros(problem.n, bool)
        inside[rng.choice(problem.n, rng.integers(1, problem.n), replace=False)] = True
        edges = np.flatnonzero(inside[problem.ends[::2]] != inside[problem.ends[1::2]])
        kind = Kind.BLOSSOM if inside.sum() % 2 and rng.integers(2) else Kind.SUBTOUR
        cuts += Cuts.around([np.int32(edges)], kind)
    vertex_duals, cut_duals = rng.integers(-50, 50, problem.n), rng.integers(-2, 9, len(cuts))
    return Prices.of(problem, 3, vertex_duals, cuts, cut_duals)


def all_linear_prices(problem):
    """The prices that the linear program reports at its root."""
    engine, found = LinearSearch(problem, Settings()), []
    while not engine.counters()["nodes"] and not (report := engine.advance(1)).finished:
        found += [report.prices] if report.prices else []
    return found


def linear_prices(problem):
    return next(reversed(all_linear_prices(problem)), None)


def cuts_near(problem, tour, seed, rounds=4):
    """Cuts of all kinds, each found at a blurred copy of a tour. Later ones build on earlier."""
    rng, cuts = np.random.default_rng(seed), []
    plain, parity = Separator(problem, seed), ParitySeparator(problem, seed)
    for _ in range(rounds):
        blur = rng.choice([0, 0, 0, 0.1, 0.2, 0.5], problem.m)
        values = np.abs(np.isin(np.arange(problem.m), list(tour)) - blur)
        cuts += plain.subtours(values)[:2] + plain.blossoms(values)[:2]
        cuts += outcome(parity.separate(values, cuts, 3))
    return cuts


def parity_prices(problem, tour, seed):
    """Random prices that include parity cuts."""
    rng, cuts = np.random.default_rng(seed), with_recipes(cuts_near(problem, tour, seed))
    duals = rng.integers(-4, 9, len(cuts))
    return Prices.of(problem, 3, rng.integers(-50, 50, problem.n), cuts, duals)
