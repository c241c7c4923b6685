"""Circuits and blocks against their definitions, worked out naively with networkx."""

import random
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
from samples import random_pairs

from cubictsp._kernel.circuits import list_circuits
from cubictsp._model.problem import Problem


def unforced_graph(problem, without=()):
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(problem.n))
    for edge, pair in enumerate(problem.ends.reshape(-1, 2).tolist()):
        if not problem.forced[edge] and edge not in without:
            graph.add_edge(*pair, key=edge)
    return graph


def pieces(problem, without=()):
    """The U-components once some edges are gone."""
    component = {v: frozenset([v]) for v in range(problem.n)}
    for edge, (u, v) in enumerate(problem.ends.reshape(-1, 2).tolist()):
        if not problem.forced[edge] and edge not in without:
            joined = component[u] | component[v]
            component.update(dict.fromkeys(joined, joined))
    return set(component.values())


def bridgeless_problems(count):
    """Subcubic multigraphs with forced edges, in which every U-component is 2-edge-connected."""
    for seed in range(count):
        rng = random.Random(seed)
        n = rng.randint(2, 18)
        pairs = [pair for pair in random_pairs(rng, n) if rng.random() < 0.95]
        forced = [rng.random() < 0.15 for _ in pairs]
        graph = unforced_graph(Problem.of(n, pairs, forced=forced))
        for u, v in nx.bridges(graph):
            forced[next(iter(graph[u][v]))] = True
        yield Problem.of(n, pairs, forced=forced)


def test_two_edges_share_a_circuit_exactly_when_they_form_a_cut():
    for problem in bridgeless_problems(120):
        unforced = [edge for edge in range(problem.m) if not problem.forced[edge]]
        whole = pieces(problem)
        cuts = {pair for pair in combinations(unforced, 2) if pieces(problem, pair) != whole}
        circuits = [sorted(edge for edge, _, _ in circuit) for circuit in list_circuits(problem)]
        assert sorted(pair for edges in circuits for pair in combinations(edges, 2)) == sorted(cuts)


def test_each_block_lies_between_an_edge_and_the_next():
    kinds = Counter()
    for problem in bridgeless_problems(200):
        graph = unforced_graph(problem)
        forced_vertices = set(problem.ends.reshape(-1, 2)[problem.forced == 1].ravel().tolist())
        for circuit in list_circuits(problem):
            edges = [edge for edge, _, _ in circuit]
            blocks = {frozenset(vertices) for _, vertices, _ in circuit}
            assert blocks == pieces(problem, edges) - pieces(problem)
            for (edge, vertices, kind), following in zip(
                circuit, edges[1:] + edges[:1], strict=True
            ):
                cut = {key for _, _, key in nx.edge_boundary(graph, vertices, keys=True)}
                assert cut == {edge, following}
                if len(vertices) == 1:
                    assert kind == ("trivial" if vertices[0] in forced_vertices else "reducible")
                kinds[kind] += 1
    assert min(kinds["trivial"], kinds["reducible"], kinds["normal"]) > 20


def theta(*lengths):
    """Two vertices joined by paths of these numbers of edges."""
    graph = nx.empty_graph(2)
    for length in lengths:
        nx.add_path(graph, [0, *range(len(graph), len(graph) + length - 1), 1])
    return graph


def kind_as_block(graph, seed, chord):
    """Hang a graph in a circuit by two vertices, and force an edge at its others of degree 2."""
    rng = random.Random(seed)
    n = len(graph)
    free = [v for v in graph if graph.degree[v] == 2]
    rng.shuffle(free)
    unforced = [*graph.edges, (free.pop(), n), (n, free.pop())]
    forced = [(free.pop(), free.pop())] if chord else []
    forced += [(v, n + 1 + i) for i, v in enumerate(free)]
    names = rng.sample(range(n + 1 + len(free)), n + 1 + len(free))
    pairs = [(names[u], names[v]) for u, v in unforced + forced]
    problem = Problem.of(len(names), pairs, forced=[0] * len(unforced) + [1] * len(forced))
    blocks = [block for circuit in list_circuits(problem) for block in circuit]
    [kind] = [kind for _, vertices, kind in blocks if sorted(vertices) == sorted(names[:n])]
    return kind


@pytest.mark.parametrize(
    "paths, kind",
    [
        ((3, 3), "critical"),  # the 6-cycle
        ((3, 1, 5), "critical"),  # its three extensions
        ((3, 2, 4), "critical"),
        ((3, 3, 3), "critical"),
        ((1, 4, 4), "normal"),  # the other graphs with their degrees
        ((2, 2, 5), "normal"),
        ((1, 2, 6), "normal"),
        ((2, 2), "normal"),  # other cycles
        ((4, 4), "normal"),
        ((1, 3, 3), "normal"),
    ],
)
def test_critical_blocks_are_6_cycles_and_their_extensions_without_a_chord(paths, kind):
    for seed in range(20):
        assert kind_as_block(theta(*paths), seed, chord=False) == kind
        assert kind_as_block(theta(*paths), seed, chord=True) == "normal"


def test_circuits_are_refused_where_a_u_component_has_a_bridge():
    with pytest.raises(ValueError, match="2-edge-connected"):
        list_circuits(Problem.of(2, [(0, 1)]))
