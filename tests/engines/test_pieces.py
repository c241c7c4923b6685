"""Division at cuts of two edges, against trying all pairs of edges and against brute force."""

import random
from itertools import combinations
from math import prod

import networkx as nx
import numpy as np
from oracle import all_tours, is_tour
from scheduled import EAGER, scheduled

from cubictsp._engines.interface import Settings
from cubictsp._engines.pieces import PieceSearch
from cubictsp._generators import generate
from cubictsp._kernel.two_cuts import divide
from cubictsp._model.problem import Problem

AMPLE = 10**9


def joined(rng, graphs):
    """Each graph in turn is joined to those before by crossing an edge of each."""
    n, pairs = 0, []
    for size, more in graphs:
        more = [(n + u, n + v) for u, v in more]
        if pairs:
            (a, b), (c, d) = (each.pop(rng.randrange(len(each))) for each in (pairs, more))
            more += [(a, c), (b, d)]
        n, pairs = n + size, pairs + more
    names = rng.sample(range(n), n)
    return n, [(names[u], names[v]) for u, v in rng.sample(pairs, len(pairs))]


def small_problem(seed):
    rng = random.Random(seed)
    graphs = []
    for size in rng.choices(range(2, 6), k=rng.randint(1, 4)):
        ring = [(v, (v + 1) % size) for v in range(size)][rng.random() < 0.3 :]
        graphs.append((size, ring + [rng.sample(range(size), 2) for _ in range(rng.randint(0, 4))]))
    n, pairs = joined(rng, graphs)
    return Problem.of(n, pairs, forced=[rng.random() < 0.05 for _ in pairs])


def is_cut(problem, edges):
    graph = nx.empty_graph(problem.n)
    graph.add_edges_from(np.delete(problem.ends.reshape(-1, 2), edges, axis=0).tolist())
    return not nx.is_connected(graph)


def test_finds_every_cut_and_keeps_the_number_of_tours():
    with_tours = with_cut_vertex = 0
    for seed in range(150):
        problem = small_problem(seed)
        division = divide(problem, np.random.default_rng(seed))
        cuts = [pair for pair in combinations(range(problem.m), 2) if is_cut(problem, pair)]
        if not cuts or any(is_cut(problem, [edge]) for edge in range(problem.m)):
            assert division is None, seed
            continue
        assert set(division.cut_edges) == {edge for pair in cuts for edge in pair}, seed
        tours = len(all_tours(problem))
        if division.has_cut_vertex:
            with_cut_vertex += 1
            assert tours == 0, seed
        else:
            with_tours += tours > 0
            pieces = map(division.piece, np.flatnonzero(division.sizes > 1))
            assert prod(len(all_tours(piece.problem)) for piece in pieces) == tours, seed
    assert with_tours > 30
    assert with_cut_vertex > 3


class FewLabels:
    def __init__(self, seed):
        self._random = np.random.default_rng(seed)

    def integers(self, _, size):
        return self._random.integers(32, size=size)


def test_labels_that_are_equal_by_chance_give_no_false_cut():
    outcomes = set()
    for seed in range(300):
        problem = small_problem(seed)
        if (true := divide(problem, np.random.default_rng(0))) is not None:
            division = divide(problem, FewLabels(seed))
            assert division is None or set(division.cut_edges) == set(true.cut_edges), seed
            outcomes.add(division is None)
    assert outcomes == {False, True}


def test_agrees_with_the_oracle():
    answers = set()
    for seed in range(300):
        problem = small_problem(seed)
        report = PieceSearch(problem, Settings(seed, all_engines=scheduled)).advance(AMPLE)
        if not report.gave_up:
            tour = None if report.tour is None else frozenset(report.tour.tolist())
            assert tour in (all_tours(problem) or {None}), seed
            answers.add(tour is None)
    assert answers == {False, True}


def test_the_default_method_settles_a_chain_of_hard_pieces_or_its_one_without_a_tour():
    """Each edge of GP(k, 2) is on one of just three tours if k is 3 modulo 6. For 5 it has none."""
    for last, has_tour in [(66, True), (70, False)]:
        graphs = [(n, np.asarray(generate("petersen", n)).tolist()) for n in [66] * 12 + [last]]
        problem = Problem.of(*joined(random.Random(last), graphs))
        search = scheduled(problem, only=["pieces", "walk"], tuning=EAGER)
        report = search.advance(AMPLE)
        assert report.finished
        assert (search.name, search.counters()["pieces"]) == ("pieces", 13)
        assert is_tour(problem, report.tour) if has_tour else report.tour is None
