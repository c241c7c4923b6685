"""The paper's two searches: their answers, and how they pause, split and resume."""

import random
import shutil
import subprocess
from collections import Counter
from itertools import product

import networkx as nx
import pytest
from oracle import is_tour, optimum, tour_cost
from samples import bench_problem, random_pairs, random_problem, random_weights, run_engine

from cubictsp._engines.interface import Search, Settings
from cubictsp._engines.paper import CircuitSearch, SimpleSearch
from cubictsp._model.problem import INFINITY, Problem
from cubictsp._model.subproblem import WHOLE, Subproblem

SEARCHES = [CircuitSearch, SimpleSearch]
each_search = pytest.mark.parametrize("search", SEARCHES)


def assert_both_agree_with_the_oracle(problem):
    """Returns the counters of both."""
    best, counters = optimum(problem), Counter()
    for search in SEARCHES:
        engine = search(problem, Settings())
        assert run_engine(engine, problem, work=500) == best
        counters.update(engine.counters())
    return counters


def cubic_problem(n, seed=0):
    rng = random.Random(seed)
    pairs = random_pairs(rng, n, simple=True)
    return Problem.of(n, pairs, [rng.randint(1, 1000) for _ in pairs])


def linked_squares(count, seed):
    """4-cycles of unforced edges, whose corners are paired at random by forced edges."""
    rng = random.Random(seed)
    sides = [(v, v // 4 * 4 + (v + 1) % 4) for v in range(4 * count)]
    corners = rng.sample(range(4 * count), 4 * count)
    links = list(zip(corners[::2], corners[1::2], strict=True))
    forced = [0] * len(sides) + [1] * len(links)
    return Problem.of(4 * count, sides + links, random_weights(rng, 6 * count), forced)


def test_every_connected_cubic_graph_of_up_to_14_vertices():
    geng = shutil.which("nauty-geng") or shutil.which("geng") or pytest.skip("needs nauty")
    rng = random.Random(0)
    for n, count in [(4, 1), (6, 2), (8, 5), (10, 19), (12, 85), (14, 509)]:
        lines = subprocess.check_output([geng, "-cq", "-d3", "-D3", str(n)]).split()
        assert len(lines) == count
        for line in lines:
            pairs = list(nx.from_graph6_bytes(line).edges)
            assert_both_agree_with_the_oracle(Problem.of(n, pairs, random_weights(rng, len(pairs))))


def test_random_multigraphs_on_which_every_rule_fires():
    counters = Counter()
    for seed in range(2000):
        problem = random_problem(seed, most=14) if seed % 15 else random_problem(seed, 20, 18)
        counters.update(assert_both_agree_with_the_oracle(problem))
    assert {rule for rule, count in counters.items() if not count} <= {"polynomial_case"}


def test_the_polynomial_case_against_every_choice_of_pairs():
    count, reached = 7, 0
    links = list(range(4 * count, 6 * count))
    choices = [
        [4 * square + side + pair for square, pair in enumerate(pairs) for side in (0, 2)] + links
        for pairs in product((0, 1), repeat=count)
    ]
    for seed in range(70):
        problem = linked_squares(count, seed)
        costs = [tour_cost(problem, edges) for edges in choices if is_tour(problem, edges)]
        engine = CircuitSearch(problem, Settings())
        assert run_engine(engine, problem) == min(costs, default=None)
        assert engine.counters()["nodes"] == 1
        reached += engine.counters()["polynomial_case"]
    assert reached > 20


def test_the_polynomial_case_on_thousands_of_vertices():
    problem = linked_squares(2000, seed=1)
    engine = CircuitSearch(problem, Settings())
    assert run_engine(engine, problem) is not None
    assert engine.counters()["nodes"] == engine.counters()["polynomial_case"] == 1


@each_search
@pytest.mark.parametrize("name, cost", [("fullerene-60-bonds", 833229), ("flower-36-1", None)])
def test_known_answers(search, name, cost):
    problem = bench_problem(name)
    assert run_engine(search(problem, Settings()), problem) == cost


@each_search
@pytest.mark.parametrize("n, pairs", [(0, []), (1, []), (2, []), (2, [(0, 1)])])
def test_too_little_for_a_tour(search, n, pairs):
    problem = Problem.of(n, pairs)
    assert run_engine(search(problem, Settings()), problem) is None


def tree_size(engine):
    return engine.counters()["nodes"], engine.counters()["leaves"]


@each_search
def test_the_cutoff_hides_tours_and_ends_leaves_early_but_prunes_no_node(search):
    early = 0
    for seed in range(300):
        problem = random_problem(seed, 24, 8) if seed % 3 else cubic_problem(30, seed)
        watched = search(problem, Settings())  # under observation, it finishes every leaf
        assert list(watched.events()) and watched.counters()["dear_leaf"] == 0
        best = run_engine(search(problem, Settings()), problem)
        for cutoff in [-INFINITY] if best is None else [-INFINITY, best, best + 1]:
            capped = search(problem, Settings())
            report = capped.advance(INFINITY, cutoff)
            assert report.finished and tree_size(capped) == tree_size(watched)
            assert (report.tour is not None) == (best is not None and cutoff > best)
            early += capped.counters()["dear_leaf"]
    assert early > 1000


@each_search
@pytest.mark.parametrize("seed", range(4))
def test_splitting_and_resuming_visit_each_node_once(search, seed):
    problem, rng = cubic_problem(44, seed), random.Random(seed)
    whole = search(problem, Settings())
    assert isinstance(whole, Search)
    expected = run_engine(whole, problem)
    waiting, best, nodes, pieces = [*WHOLE], INFINITY, 0, 0
    while waiting:
        engine = search(problem, Settings(), [waiting.pop(rng.randrange(len(waiting)))])
        for _ in range(rng.randrange(4)):
            waiting += engine.split() if rng.random() < 0.5 else []
            if (tour := engine.advance(rng.randrange(4000), best).tour) is not None:
                best = problem.cost(tour)
        waiting += engine.open_subproblems()
        nodes += engine.counters()["nodes"]
        pieces += 1
    assert (best, nodes) == (expected, whole.counters()["nodes"])
    assert pieces > 10


@pytest.mark.parametrize("path", [(1,) * 40, (1,) * 1000])
def test_a_path_that_is_not_in_the_tree_is_refused(path):
    with pytest.raises(ValueError, match="no path in this search tree"):
        CircuitSearch(cubic_problem(20), Settings(), [Subproblem(decisions=path)]).advance(INFINITY)


def test_a_large_graph_keeps_to_the_budget():
    n = 20_000
    engine = CircuitSearch(Problem.of(n, random_pairs(random.Random(0), n)), Settings())
    reports = [engine.advance(1000) for _ in range(60)]
    assert max(report.work for report in reports) < 100 * n
    [path] = engine.open_subproblems()
    assert 0 < len(path.decisions) < 60


@each_search
def test_events_tell_the_same_search(search):
    problem = cubic_problem(30)
    plain, watched = search(problem, Settings()), search(problem, Settings())
    run_engine(plain, problem)
    kinds, rules = Counter(), Counter()
    for event in watched.events():
        kinds[event.kind] += 1
        rules[event.rule] += 1
        if event.kind == "branch":
            edges = watched.snapshot().edges
            assert event.included == tuple(edge for edge in event.circuit if edge in edges)
            assert all(edges[edge][2] for edge in event.included)
    counters = watched.counters()
    assert tree_size(watched) == tree_size(plain)
    assert kinds["solved"] + kinds["infeasible"] == counters["leaves"] == kinds["branching"] + 1
    assert kinds["branch"] == counters["nodes"] - 1
    assert rules["three_cut"] == counters["three_cut"] > 0
