"""Each rule fires on a graph made for it, and not on a near miss.

The graphs are small parts set into a large host, to which no rule applies. The rules are watched
through the search, up to its first branching.
"""

import random
from itertools import pairwise, takewhile

import networkx as nx
import numpy as np
import pytest
from oracle import all_tours, tour_cost
from samples import random_weights, run_engine

from cubictsp._engines.interface import Settings
from cubictsp._engines.paper import CircuitSearch
from cubictsp._model.problem import Problem

FORCED = True


def host(size=20):
    """The generalized Petersen graph GP(size / 2, 3). No cut under four edges is nontrivial."""
    half = size // 2
    return [
        pair
        for i in range(half)
        for pair in [(i, (i + 1) % half), (i, half + i), (half + i, half + (i + 3) % half)]
    ]


def problem_of(edges, seed=0):
    """Edges are (u, v) or (u, v, FORCED), with any names. Vertices are numbered at random."""
    rng = random.Random(seed)
    names = list(dict.fromkeys(v for edge in edges for v in edge[:2]))
    rng.shuffle(names)
    pairs = [(names.index(edge[0]), names.index(edge[1])) for edge in edges]
    weights = random_weights(rng, len(edges))
    return Problem.of(len(names), pairs, weights, [len(edge) == 3 for edge in edges])


def at_root(problem):
    """The rules that apply before the first branching, each with the instance that it leaves."""
    search = CircuitSearch(problem, Settings())
    events = takewhile(lambda event: event.kind != "branching", search.events())
    return [(event.rule, search.snapshot()) for event in events]


def rules(edges):
    return [rule for rule, _ in at_root(problem_of(edges))]


def forced_count(snapshot):
    return sum(forced for _, _, forced in snapshot.edges.values())


def assert_optimum_survives(edges):
    problem = problem_of(edges)
    tours = all_tours(problem)
    assert tours
    for seed in range(20):
        problem = problem.with_weights(np.array(random_weights(random.Random(seed), problem.m)))
        best = min(tour_cost(problem, tour) for tour in tours)
        assert run_engine(CircuitSearch(problem, Settings()), problem) == best


def forcing(edges, *pairs):
    chosen = [set(pair) for pair in pairs]
    return [(*edge, FORCED) if set(edge) in chosen else edge for edge in edges]


def renamed(edges):
    return [(f"x{u}", f"x{v}", *sign) for u, v, *sign in edges]


def in_an_edge(part, first, second, *sign):
    """The host, with a part set into its edge 0-1."""
    return [*host()[1:], *part, (0, first, *sign), (1, second, *sign)]


def in_a_vertex(cubic, size=20):
    """The host, with its vertex 0 replaced by all of a cubic graph but its own vertex 0."""
    outer = [edge for edge in host(size) if 0 in edge]
    inner = [edge for edge in cubic if 0 in edge]
    cut = [(sum(out), f"x{sum(into)}") for out, into in zip(outer, inner, strict=True)]
    kept = [edge for edge in cubic if edge not in inner]
    return [*(edge for edge in host(size) if edge not in outer), *renamed(kept), *cut]


def behind_four_forced_edges(part, terminals):
    """The host, with its edges 0-1 and 5-6 cut open and led into a part."""
    kept = [edge for edge in host() if edge not in [(0, 1), (5, 6)]]
    cut = [(v, f"x{x}", FORCED) for v, x in zip([0, 1, 5, 6], terminals, strict=True)]
    return kept + renamed(part) + cut


def cycle(*vertices):
    return list(pairwise([*vertices, vertices[0]]))


@pytest.mark.parametrize("size", [20, 200])
def test_the_host_is_reduced(size):
    assert rules(host(size)) == []
    assert rules(forcing(host(size), (0, 1), (2, 3))) == []


@pytest.mark.parametrize(
    "edges, rule",
    [
        (in_an_edge([], "a", "a"), "reducible_edge"),
        (in_an_edge([], "a", "a", FORCED), "forced_path"),
        (forcing(host(), (0, 1), (1, 2)), "eliminable_edge"),
        (in_an_edge([("a", "b"), ("a", "b")], "a", "b"), "parallel_edge"),
        (in_an_edge([("a", "b"), ("a", "b", FORCED)], "a", "b"), "parallel_edge"),
        ([("a", "b")] * 3, "parallel_edge"),
    ],
)
def test_the_rules_at_a_vertex(edges, rule):
    assert rules(edges)[0] == rule
    assert_optimum_survives(edges)


def test_a_cut_of_two_edges_is_reducible_unless_both_are_forced():
    part = renamed(host()[1:])
    [(rule, after)] = at_root(problem_of(in_an_edge(part, "x0", "x1")))
    assert (rule, forced_count(after)) == ("reducible_edge", 2)
    assert rules(in_an_edge(part, "x0", "x1", FORCED)) == []


def joined_hosts(signs):
    """Two hosts, each less two edges, and a cut of four edges of which some are forced."""
    half = [edge for edge in host() if edge not in [(0, 1), (5, 6)]]
    cut = [(v, f"x{v}", *[FORCED] * sign) for v, sign in zip([0, 1, 5, 6], signs, strict=True)]
    return half + renamed(half) + cut


def test_parity_decides_an_eliminable_edge():
    [(rule, after)] = at_root(problem_of(joined_hosts([1, 1, 1, 0])))
    assert (rule, forced_count(after)) == ("eliminable_edge", 4)
    assert rules(joined_hosts([1, 1, 0, 0])) == []
    edges = in_a_vertex(host())
    [(rule, after), *_] = at_root(problem_of(forcing(edges, *edges[-2:])))
    assert (rule, forced_count(after), len(after.edges)) == ("eliminable_edge", 2, len(edges) - 1)


def test_causes_of_infeasibility():
    loose = in_an_edge([], "a", "a")
    assert rules(host() + renamed(host())) == ["not_two_edge_connected"]
    assert rules([*loose, *renamed(loose), ("a", "xa")])[-1] == "not_two_edge_connected"
    assert rules([*loose, ("a", "b")]) == ["not_two_edge_connected"]
    across = in_a_vertex(host())
    assert rules(forcing(across, *across[-3:])) == ["parity"]
    assert rules(forcing(host(), (0, 1), (0, 9), (0, 10))) == ["parity"]
    assert rules([*host(), ("a", "b", FORCED), ("a", "b", FORCED)]) == ["forced_subtour"]


SIDES = {
    "triangle": nx.complete_graph(4),
    "K33": nx.complete_bipartite_graph(3, 3),
    "cube": nx.circular_ladder_graph(4),
    "Wagner": nx.circulant_graph(8, [1, 4]),
    "prism": nx.circular_ladder_graph(5),
    "Moebius": nx.circulant_graph(10, [1, 5]),
}


@pytest.mark.parametrize("size", [20, 200])  # with the screen and without
@pytest.mark.parametrize("name", SIDES)
def test_lemma_4_case_4_leaves_the_host_as_it_was(name, size):
    for seed in range(5):
        [(rule, after)] = at_root(problem_of(in_a_vertex(list(SIDES[name].edges), size), seed))
        assert (rule, len(after.vertices), forced_count(after)) == ("three_cut", size, 0)


@pytest.mark.parametrize("size", [20, 200])
def test_lemma_4_case_1_and_the_limit_of_ten_vertices(size):
    assert rules(in_a_vertex(list(nx.petersen_graph().edges), size)) == ["no_paths_through_cut"]
    assert rules(in_a_vertex(list(nx.circular_ladder_graph(6).edges), size)) == []


@pytest.mark.parametrize(
    "name, inner, forced",
    [("triangle", [(1, 2)], 1), ("Wagner", [(2, 6)], 2)],
    ids=["case 3", "case 2"],
)
def test_lemma_4_forces_the_edges_that_every_path_needs(name, inner, forced):
    edges = forcing(in_a_vertex(list(SIDES[name].edges)), *renamed(inner))
    [(rule, after), *_] = at_root(problem_of(edges))
    assert (rule, len(after.vertices), forced_count(after)) == ("three_cut", 20, forced)
    assert_optimum_survives(edges)


HEXAGON = cycle(*range(6))
SQUARES = [*cycle(0, 1, 2, 3), *cycle(4, 5, 6, 7)]


@pytest.mark.parametrize(
    "part, terminals, new_forced",
    [
        ([*HEXAGON, (0, 3, FORCED)], [1, 2, 4, 5], 2),
        ([*HEXAGON, (0, 3)], [1, 2, 4, 5], 0),
        ([*SQUARES, (0, 4, FORCED), (1, 5, FORCED)], [2, 3, 6, 7], 0),
    ],
    ids=["case 2", "case 3", "two components"],
)
def test_lemma_5(part, terminals, new_forced):
    edges = behind_four_forced_edges(part, terminals)
    [(rule, after), *_] = at_root(problem_of(edges))
    assert (rule, len(after.vertices), forced_count(after)) == ("four_cut", 24, 4 + new_forced)
    assert_optimum_survives(edges)


def test_lemma_5_leaves_a_4_cycle_and_a_part_with_three_ways():
    assert rules(behind_four_forced_edges(cycle(0, 1, 2, 3), range(4))) == []
    three_ways = [*cycle(0, 2, 3, 1, 7, 6, 5, 4), (0, 1), (2, 5, FORCED)]
    assert rules(behind_four_forced_edges(three_ways, [3, 4, 6, 7])) == []
