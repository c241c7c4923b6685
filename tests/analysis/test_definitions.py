"""The auditor's statement of the paper's definitions, against brute force and worked examples."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from blocks import DIAMOND, EXTENSION, HEXAGON, cycle, dot, reduced_assemblies, ring, skeleton
from oracle import all_tours
from samples import random_problem

from cubictsp._model.problem import Problem
from cubictsp.analysis._circuits import allowed_circuits, circuits_by_component
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._measure import measure
from cubictsp.analysis._reductions import applicable_rules, is_plainly_infeasible


def findings(problem):
    return applicable_rules(PlainInstance.of(problem))


def rules(problem):
    return {finding.rule for finding in findings(problem)}


def with_squares(shapes):
    return PlainInstance.of(next(reduced_assemblies(shapes)))


def from_networkx(graph, forced=()):
    pairs = list(nx.convert_node_labels_to_integers(graph, ordering="sorted").edges)
    return Problem.of(len(graph), pairs, forced=[pair in forced for pair in pairs])


def test_two_edges_share_a_circuit_exactly_when_they_cut_their_component():
    checked = 0
    for seed in range(150):
        instance = PlainInstance.of(random_problem(seed, most=12))
        for part, circuits in circuits_by_component(instance).items():
            edges = {e: (u, v) for e, (u, v, f) in instance.edges.items() if u in part and not f}

            def splits(*removed, edges=edges, part=part):
                rest = nx.Graph(ends for edge, ends in edges.items() if edge not in removed)
                return len(rest) < len(part) or not nx.is_connected(rest)

            if not any(map(splits, edges)):
                together = {pair for c in circuits for pair in combinations(sorted(c.edges), 2)}
                assert together == {pair for pair in combinations(edges, 2) if splits(*pair)}
                checked += len(together)
    assert checked > 50


def test_small_three_cuts_are_those_of_a_search_over_all_subsets():
    checked = 0
    for seed in range(60):
        problem = random_problem(seed, most=12, least=6)
        found = findings(problem)
        if any(finding.rule.startswith("infeasible") for finding in found):
            continue
        pairs = problem.ends.reshape(-1, 2).tolist()
        subsets = (set(s) for size in range(2, 11) for s in combinations(range(problem.n), size))
        sides = {frozenset(s) for s in subsets if sum((u in s) != (v in s) for u, v in pairs) == 3}
        assert {finding.vertices for finding in found if finding.rule == "3-cut"} == sides
        checked += len(sides)
    assert checked > 50


@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        (cycle(6, 1), "critical"),
        (HEXAGON, "critical"),
        (EXTENSION, "critical"),
        (ring([], [HEXAGON]), "critical"),
        (ring([dot, dot], [cycle(4)]), "normal"),
        (skeleton(DIAMOND, {0: [dot], 1: [dot], 2: [dot], 3: [dot]}), "normal"),
        (cycle(4), "normal"),
        (cycle(8), "normal"),
    ],
)
def test_kinds_of_block(shape, kind):
    instance = with_squares([shape, *[dot] * 4])
    circuit = next(
        c for c in circuits_by_component(instance)[instance.u_components[0]] if len(c.edges) == 5
    )
    assert sorted(block.kind for block in circuit.blocks) == [kind, *["trivial"] * 4]


@pytest.mark.parametrize(
    ("shapes", "expected"),
    [
        ([dot] * 4, 0),
        ([dot] * 6, Fraction(6, 3) + Fraction(4, 3)),
        ([dot] * 8, Fraction(8, 3) + Fraction("1.27")),
        ([HEXAGON, dot, dot], 2 + Fraction(6, 3) + Fraction(4, 3)),
        ([HEXAGON, HEXAGON], 4 + Fraction(8, 3) + Fraction("1.27")),
    ],
)
def test_measure(shapes, expected):
    assert measure(with_squares(shapes)) == expected


def test_the_rule_prefers_no_normal_block_and_then_a_minimal_one():
    def allowed(shapes):
        instance = with_squares(shapes)
        circuits = allowed_circuits(circuits_by_component(instance)[instance.u_components[0]])
        return sorted(sorted(len(block.vertices) for block in c.blocks) for c in circuits)

    assert allowed([HEXAGON, HEXAGON]) == [[6, 6]]
    assert allowed([cycle(4), cycle(4), cycle(4)]) == [[4, 4, 4]]


def test_each_rule_is_seen_where_it_applies():
    dodecahedron = nx.dodecahedral_graph()
    assert rules(from_networkx(dodecahedron)) == set()
    assert rules(from_networkx(dodecahedron, [(0, 1)])) == set()
    assert {"forced path", "eliminable edges"} <= rules(
        from_networkx(dodecahedron, [(0, 1), (1, 2)])
    )
    assert rules(from_networkx(nx.petersen_graph())) == {"3-cut"}
    assert rules(from_networkx(nx.cycle_graph(5))) == {"reducible edges"}
    assert rules(Problem.of(2, [(0, 1)] * 3)) == {"parallel edges"}
    assert rules(from_networkx(nx.path_graph(2))) == {"infeasible: bridge"}
    assert rules(from_networkx(nx.empty_graph(2))) == {"infeasible: disconnected"}
    rungs = [(i, i + 5) for i in range(5)]
    assert rules(from_networkx(nx.circular_ladder_graph(5), rungs)) == {
        "infeasible: odd U-component"
    }


def test_a_four_cut_is_reducible_only_if_a_pairing_is_infeasible():
    def four_cuts(inner, terminals, chords=()):
        """These vertices, forced to a 4-cycle."""
        n = max(map(max, inner)) + 1
        unforced = [*inner, *((n + i, n + (i + 1) % 4) for i in range(4))]
        forced = [*chords, *((terminal, n + i) for i, terminal in enumerate(terminals))]
        signs = [0] * len(unforced) + [1] * len(forced)
        found = findings(Problem.of(n + 4, unforced + forced, forced=signs))
        return [f for f in found if f.rule == "4-cut" and f.vertices == set(range(n))]

    assert four_cuts(list(nx.cycle_graph(6).edges), [1, 2, 4, 5], [(0, 3)])
    assert not four_cuts(list(nx.cycle_graph(4).edges), range(4))
    assert four_cuts([*nx.cycle_graph(8).edges, (0, 3), (1, 5)], [2, 4, 6, 7])
    assert not four_cuts([*nx.cycle_graph(8).edges, (0, 3), (1, 6)], [2, 4, 5, 7])


def test_a_three_cut_is_plainly_infeasible_if_every_path_through_it_omits_a_forced_edge():
    """The one path through all but 0, 1, 4, 7 and 9 leaves out the edge from 10 to 0."""
    forced = [(0, 10), (4, 9), (3, 5), (8, 11), (1, 7)]
    unforced = [(0, 1), (0, 9), (1, 4), (2, 6), (2, 8), (2, 10), (3, 8), (3, 4), (5, 10), (5, 11)]
    pairs = [*forced, *unforced, (6, 11), (6, 7), (7, 9)]
    for first in (True, False):
        problem = Problem.of(12, pairs, forced=[first] + [True] * 4 + [False] * 13)
        assert is_plainly_infeasible(PlainInstance.of(problem)) == first == (not all_tours(problem))
