"""The cheapest 2-factor, against enumeration and against its own duals."""

import random

import pytest
from samples import random_pairs, random_problem, random_weights

from cubictsp._kernel.matching import TwoFactorSolver, cheapest_two_factor
from cubictsp._model.problem import WEIGHT_LIMIT, Problem


def two_factor_costs(problem):
    """The cost of every 2-factor through the forced edges."""
    pairs = problem.ends.reshape(-1, 2).tolist()
    surplus = [sum(pair.count(v) for pair in pairs) - 2 for v in range(problem.n)]

    def omit(uncovered, cost):
        if not uncovered:
            yield cost
            return
        vertex = min(uncovered)
        for edge, pair in enumerate(pairs):
            if vertex in pair and set(pair) <= uncovered and not problem.forced[edge]:
                yield from omit(uncovered - set(pair), cost - int(problem.weights[edge]))

    if min(surplus) < 0:
        return []
    return list(omit({v for v in range(problem.n) if surplus[v]}, int(problem.weights.sum())))


def assert_proved(problem, factor):
    """The 2-factor is one, and the duals are feasible and have the same value."""
    pairs = problem.ends.reshape(-1, 2).tolist()
    parents, duals = factor.parents.tolist(), factor.duals.tolist()
    assert sorted(v for edge in factor.edges for v in pairs[edge]) == sorted(
        2 * [*range(problem.n)]
    )
    assert set(problem.forced.nonzero()[0]) <= set(factor.edges)
    assert problem.cost(factor.edges) == factor.cost
    around = [set() for _ in range(problem.n)]
    sizes = [0] * len(parents)
    for vertex in range(problem.n):
        node = vertex
        while node >= 0:
            around[vertex].add(node)
            sizes[node] += 1
            node = parents[node]
    assert all(size % 2 == 1 for size in sizes)
    assert all(dual >= 0 for dual in duals[problem.n :])
    cubic = problem.incident[2::3] >= 0
    for edge, (u, v) in enumerate(pairs):
        slack = 0
        if cubic[u] and cubic[v] and not problem.forced[edge]:
            slack = -2 * int(problem.weights[edge]) - sum(duals[x] for x in around[u] ^ around[v])
        assert factor.slacks[edge] == slack >= 0
    assert 2 * factor.cost == 2 * int(problem.weights.sum()) + sum(duals)


def test_agrees_with_enumeration():
    feasible = with_blossoms = 0
    for seed in range(600):
        problem = random_problem(seed)
        factor = cheapest_two_factor(problem)
        costs = two_factor_costs(problem)
        assert (factor is None) == (not costs), seed
        if factor is not None:
            assert factor.cost == min(costs), seed
            assert_proved(problem, factor)
            feasible += 1
            with_blossoms += factor.duals[problem.n :].any()
    assert 200 < feasible < 600
    assert with_blossoms > 20


@pytest.mark.parametrize("seed", range(20))
def test_duals_prove_larger_answers(seed):
    rng = random.Random(seed)
    pairs = random_pairs(rng, 600, simple=True)
    problem = Problem.of(600, pairs, random_weights(rng, len(pairs)))
    assert_proved(problem, cheapest_two_factor(problem))


def test_weights_may_sum_to_sixteen_times_the_limit():
    for seed in range(200):
        rng = random.Random(seed)
        problem = random_problem(seed, least=6)
        shares = [rng.choice([-1, 1]) * rng.randint(1, 4) ** 9 for _ in range(problem.m)]
        unit = 16 * WEIGHT_LIMIT // sum(map(abs, shares))
        problem = Problem.of(problem.n, problem.ends, [unit * s for s in shares], problem.forced)
        factor = cheapest_two_factor(problem)
        assert (factor and factor.cost) == min(two_factor_costs(problem), default=None), seed


def test_pausing_changes_nothing():
    rng = random.Random(1)
    pairs = random_pairs(rng, 400, simple=True)
    problem = Problem.of(400, pairs, [rng.randint(1, 1000) for _ in pairs])
    solver, pauses = TwoFactorSolver(problem), 0
    while not solver.advance(50):
        pauses += 1
    assert pauses > 10
    assert solver.result().edges.tolist() == cheapest_two_factor(problem).edges.tolist()


@pytest.mark.parametrize("n", [0, 1, 2])
def test_a_graph_without_edges_has_none(n):
    assert cheapest_two_factor(Problem.of(n, [])) is None
