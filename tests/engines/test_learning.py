"""Clause learning, dominators and gadgets, each against a naive account."""

import random
from itertools import combinations

import numpy as np
import pytest
from gadget_graphs import with_gates
from mixed_graphs import from_arcs, mixed_problem
from oracle import all_tours, is_tour, optimum
from reduced import cheapest_two_factor
from samples import random_pairs, random_problem

from cubictsp._engines.interface import Settings
from cubictsp._engines.learning import LearningSearch
from cubictsp._engines.learning.dominators import dominator_tree
from cubictsp._engines.learning.gadgets import find_gadgets
from cubictsp._engines.learning.solver import Satisfiability, Solver
from cubictsp._engines.walk import TourSearch, list_tours
from cubictsp._generators import generate
from cubictsp._model.problem import Problem

AMPLE = 10**9


def random_dense(rng, n, m):
    """A loopless multigraph of any degrees."""
    pairs = [rng.sample(range(n), 2) for _ in range(m)]
    return Problem.of(n, pairs, forced=[rng.random() < 0.05 for _ in pairs])


def solved(solver):
    while (verdict := solver.solve(AMPLE)) == Satisfiability.OPEN:
        pass
    return frozenset(solver.tour().tolist()) if verdict == Satisfiability.TOUR else None


def gadgets_of(problem, seed=0):
    steps = find_gadgets(problem, cheapest_two_factor(problem).edges, np.random.default_rng(seed))
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("draw", [random_problem, mixed_problem])
def test_agrees_with_the_oracle(draw):
    for seed in range(400):
        problem = draw(seed)
        best = optimum(problem)
        report = LearningSearch(problem, Settings(seed)).advance(AMPLE)
        if best is None:
            assert report.finished and report.tour is None, seed
        else:
            assert is_tour(problem, report.tour), seed
            assert report.bound <= best
            assert report.gave_up or problem.cost(report.tour) == best


def test_solver_heeds_assumed_and_forbidden_pairs_at_any_degrees():
    answers = set()
    for seed in range(120):
        rng = random.Random(seed)
        n = rng.randint(2, 7)
        problem = random_dense(rng, n, rng.randint(n, 3 * n))
        tours = all_tours(problem)
        solver = Solver(problem, np.random.default_rng(seed))
        for _ in range(12):
            pair = rng.sample(range(problem.m), 2)
            solver.assume_pair(*pair)
            fitting = {tour for tour in tours if tour >= set(pair)}
            assert solved(solver) in (fitting or {None}), seed
            answers.add(bool(fitting))
            if rng.random() < 0.5:
                solver.forbid_together(*pair)
                tours -= fitting
    assert answers == {False, True}


def cubic_graph(rng):
    return Problem.of(50, random_pairs(rng, 50, simple=True))


def two_arcs_each_way(rng):
    arcs = [arc for _ in range(2) for arc in enumerate(rng.sample(range(50), 50))]
    arcs += [rng.sample(range(50), 2) for _ in range(25)]
    return from_arcs(50, [(u, v) for u, v in arcs if u != v])


@pytest.mark.parametrize("draw", [cubic_graph, two_arcs_each_way])
def test_no_learned_clause_loses_a_tour(draw):
    """Tours are ruled out bit by bit, and the solver must find one while the listing has any."""
    conflicts = 0
    for seed in range(25):
        rng = random.Random(seed)
        problem = draw(rng)
        tours = {frozenset(tour.tolist()) for tour in list_tours(problem)}
        solver = Solver(problem, np.random.default_rng(seed))
        while (tour := solved(solver)) is not None:
            assert tour in tours, seed
            pair = rng.sample([edge for edge in sorted(tour) if not problem.forced[edge]], 2)
            solver.forbid_together(*pair)
            tours = {other for other in tours if not other >= set(pair)}
        assert not tours, seed
        conflicts += solver.conflicts
    assert conflicts > 300


@pytest.mark.parametrize(("k", "has_tour"), [(59, False), (63, True)])
def test_long_runs_thin_out_clauses_and_stay_right(k, has_tour):
    """GP(k, 2) has a tour unless k is 5 modulo 6, and only three if k is 3 modulo 6."""
    problem = Problem.of(2 * k, generate("petersen", 2 * k))
    search = LearningSearch(problem, Settings())
    report = search.advance(AMPLE)
    assert report.finished
    assert is_tour(problem, report.tour) if has_tour else report.tour is None
    assert has_tour or search.counters()["conflicts"] > 2500


def test_gives_up_when_the_clauses_outgrow_the_memory():
    problem = Problem.of(202, generate("petersen", 202))
    report = LearningSearch(problem, Settings(memory=200_000)).advance(AMPLE)
    assert report.gave_up and not report.finished
    assert report.work > 100_000


def reached(heads, root, without):
    seen, stack = {root}, [root]
    while stack:
        fresh = set(heads[stack.pop()]) - seen - {without}
        seen |= fresh
        stack += fresh
    return seen


def test_dominators_match_their_definition():
    for seed in range(150):
        rng = random.Random(seed)
        n = rng.randint(1, 25)
        arcs = np.array([rng.choices(range(n), k=2) for _ in range(2 * n)], np.int32)
        heads = [arcs[arcs[:, 0] == tail, 1].tolist() for tail in range(n)]
        preorder, sizes = dominator_tree(n, arcs[:, 0], arcs[:, 1], 0)
        everything = reached(heads, 0, None)
        assert set(preorder) == everything and sizes[0] == len(everything)
        for at in range(1, len(preorder)):
            dominated = everything - reached(heads, 0, preorder[at])
            assert set(preorder[at : at + sizes[at]]) == dominated, seed


def test_every_tour_enters_every_gadget_once(monkeypatch):
    monkeypatch.setattr("cubictsp._engines.learning.gadgets.VERTICES_PER_EXIT", 1)
    checked = 0
    for seed in range(400):
        problem = random_problem(seed, most=18, least=14)
        tours = all_tours(problem)
        gadgets = gadgets_of(problem, seed) if tours else []
        for gadget in gadgets:
            exits = set(gadget.edges[gadget.exits].tolist())
            assert {len(tour & exits) for tour in tours} == {2}, seed
            checked += 1
        for one, other in combinations(gadgets, 2):
            assert set(one.vertices).isdisjoint(other.vertices)
    assert checked > 20


def test_gated_graphs_get_the_answer_of_the_plain_search():
    answers, blocked = set(), 0
    for seed in range(40):
        problem = with_gates(random.Random(seed), 8, forcing=0.03)
        expected = TourSearch(problem, Settings()).advance(AMPLE)
        search = LearningSearch(problem, Settings(seed))
        report = search.advance(AMPLE)
        assert report.finished
        assert report.tour is None if expected.tour is None else is_tour(problem, report.tour)
        answers.add(report.tour is None)
        blocked += search.counters().get("blocked_pairs", 0)
    assert answers == {False, True}
    assert blocked > 0


def test_gates_are_found():
    problem = with_gates(random.Random(1), 30)
    assert sum(len(gadget.vertices) == 11 for gadget in gadgets_of(problem)) >= 25
