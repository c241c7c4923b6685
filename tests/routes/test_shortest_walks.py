"""Routes against Held and Karp's program on shortest paths, and the cases with known answers."""

import math
import random
from itertools import count, pairwise

import networkx as nx
import numpy as np
import pytest
from samples import data_path
from small import k4
from small_routes import held_karp

from cubictsp import Graph, InputError, InvalidTour, read, route, solve, verify
from cubictsp._api import plan
from cubictsp._api.free_ends import Hub
from cubictsp._api.rules import read_rules
from cubictsp._api.witness import walk_through
from cubictsp._generators import generate
from cubictsp._model.network import Network

FREE = (None, None)
TRIANGLES = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (3, 4, 1), (4, 5, 1), (5, 3, 1)]


def random_network(seed):
    """A tree with a few more edges, so with dead ends, bridges and blocks; at times it is cut."""
    rng = random.Random(seed)
    n, directed = rng.randint(1, 13), seed % 3 == 0
    pairs = [(rng.randrange(max(0, v - 3), v), v) for v in range(1, n) if rng.random() < 0.99]
    for _ in range(rng.choice([0, 2, 4, 8])):
        u = rng.randrange(n)
        pairs.append((u, min(n - 1, u + rng.randint(0, 3))))
    if directed:
        pairs = [arc for pair in pairs for arc in (pair, pair[::-1]) if rng.random() < 0.9]
    draw = rng.choice([lambda: rng.randint(0, 2), lambda: rng.randint(1, 99), rng.random])
    names = rng.sample(range(n), n)
    edges = [(names[u], names[v], draw()) for u, v in pairs]
    stops = rng.sample(range(n), rng.randint(1, min(n, 7)))
    s, t = rng.sample(range(n), 2) if n > 1 else (0, None)
    ends = rng.choice([None, None, (s, t), (s, None), (None, t), FREE])
    return Graph.from_edges(edges, range(n), directed=directed), stops, ends


@pytest.mark.parametrize("few_stops", [plan.FEW_STOPS, 2])
@pytest.mark.parametrize(("first", "on_links"), [(0, False), (200, True), (400, True)])
def test_routes_agree_with_held_karp(first, on_links, few_stops, monkeypatch):
    monkeypatch.setattr(plan, "_suits_network", lambda p: on_links and not p[0].network.directed)
    monkeypatch.setattr(plan, "FEW_STOPS", few_stops)  # at 2, the pieces are joined in series
    for seed in range(first + 1000 * few_stops, first + 1000 * few_stops + 200):
        graph, stops, ends = random_network(seed)
        result, shortest = route(graph, stops=stops, ends=ends), held_karp(graph, stops, ends)
        if shortest == math.inf:
            assert result.status == "infeasible", seed
            continue
        assert result.status == "optimal", seed
        assert result.bound <= result.cost == pytest.approx(shortest, rel=1e-9), seed
        assert verify(graph, result.tour, revisit=True, stops=stops, ends=ends) == result.cost
        s, t = ends or (stops[0], None)
        assert s in (None, result.tour[0]) and t in (None, result.tour[-1])
        closing = result.tour[:1] if ends is None and len(stops) > 1 else []
        assert result.edges == list(pairwise(result.tour + closing))


@pytest.mark.parametrize(
    ("graph", "keywords", "cost"),
    [
        ([("a", "b", 5)], {}, 10),
        (nx.empty_graph(1), {}, 0),
        (nx.empty_graph(1), {"ends": FREE}, 0),
        (k4(), {}, 10),
        (k4(), {"stops": ["a", "c"]}, 6),
        (k4(), {"stops": ["c"]}, 0),
        (k4(), {"stops": ["c"], "start": "a"}, 6),
        (k4(), {"stops": [], "ends": ("b", "d")}, 5),
        (k4(), {"forbid": [("a", "d")]}, 12),
        (k4(), {"weight": None}, 4),
        (k4(ab=0), {}, 9),
        (k4(ab=math.inf), {}, 18),
        (k4(lambda w: w / 10), {}, 1.0),
        (k4(lambda w: w * 10**30), {}, 10**31),
        (k4(lambda w: w + 10**14), {}, 400000000000010),
        ([*TRIANGLES, (2, 3, 4)], {}, 14),
        (nx.petersen_graph(), {}, 11),
        (TRIANGLES, {"stops": [3, 4, 5]}, 3),
    ],
)
def test_known_lengths(graph, keywords, cost):
    result = route(graph, **keywords)
    assert (result.status, result.cost, result.bound) == ("optimal", cost, cost)
    assert type(result.cost) is type(cost)


def test_a_large_tree_is_walked_twice_less_its_longest_path():
    rng = np.random.default_rng(0)
    children = np.arange(1, 20_000)
    rows = np.column_stack([rng.integers(children), children, rng.integers(1, 99, len(children))])
    tree = nx.Graph()
    tree.add_weighted_edges_from(rows.tolist())
    depths = nx.single_source_dijkstra_path_length(tree, 5)
    longest = max(nx.single_source_dijkstra_path_length(tree, max(depths, key=depths.get)).values())
    twice = 2 * rows[:, 2].sum()
    assert route(rows).cost == twice
    assert route(rows, ends=FREE).cost == twice - longest
    assert route(rows, ends=(5, None)).cost == twice - max(depths.values())
    assert route(rows, ends=(5, 77)).cost == twice - depths[77]


@pytest.mark.parametrize("seed", range(12))
def test_the_network_and_the_table_of_distances_agree(seed, monkeypatch):
    """On a grid with streets missing, which has chains, dead ends and several blocks."""
    rng = np.random.default_rng(seed)
    grid = nx.Graph(generate("grid", 81)[:, :2].tolist())
    grid.remove_edges_from([edge for edge in grid.edges if rng.random() < 0.25])
    grid = grid.subgraph(max(nx.connected_components(grid), key=len))
    edges = [(u, v, rng.random() if seed % 3 else int(rng.integers(99))) for u, v in grid.edges]
    stops = rng.permutation(list(grid))[: 25 if seed % 2 else 45].tolist()
    ends = [None, tuple(stops[:2]), (None, stops[0]), FREE][seed // 3]
    results = []
    for on_links in (False, True):
        monkeypatch.setattr(plan, "_suits_network", lambda _, answer=on_links: answer)
        results.append(route(edges, stops=stops, ends=ends))
    assert [result.status for result in results] == ["optimal", "optimal"]
    assert results[1].bound <= results[1].cost == pytest.approx(results[0].cost, rel=1e-9)


@pytest.mark.parametrize("ends", [FREE, (1, None)])
def test_a_short_cut_through_the_free_end_is_made_a_walk(ends):
    line = np.array([(0, 1), (1, 2), (2, 3)], np.int32)
    hub = Hub(Network(4, line, np.array([1, 2, 4]), False, np.arange(4), ends))
    spokes = [3, 4, 5, 6] if ends == FREE else [3, 5, 6]
    edges = hub.removed_from(np.array([0, 2, *spokes]))
    walk = walk_through(read_rules(line.tolist(), ends=ends), np.array([1, 0, 2, 3]), edges)
    assert len(walk.edges) <= 5


def test_stops_in_a_network_that_is_renumbered_for_speed():
    rows = generate("grid", 250**2)
    names = np.random.default_rng(0).permutation(250**2)
    corners = names[[0, 249, 250 * 100, 250 * 100 + 249, 7]].tolist()
    assert route(names[rows[:, :2]], stops=corners).cost == 2 * (249 + 100)


def test_the_start_comes_first():
    assert route(k4(), start="c").tour[0] == route(k4(), stops=["c", "a"]).tour[0] == "c"
    assert route(k4(), stops=[], ends=("a", "c"), start="c").tour == list("cba")


def test_stops_that_cannot_reach_one_another_are_named():
    assert "from the stop 0 to the stop 3" in route(TRIANGLES).reason
    assert route([]).status == "infeasible"
    one_way = Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)], directed=True)
    reason = route(one_way).reason
    assert "vertex 3 cannot be left again" in reason
    assert "fewer stops" in reason and "--undirected" in reason
    assert route(one_way, ends=FREE).cost == 3


@pytest.mark.parametrize(
    ("graph", "keywords", "message"),
    [
        (k4(ab=-1), {}, "'a'-'b' has the weight -1; a route takes no negative"),
        (k4(), {"stops": ["a", "z"]}, "stops: there is no vertex 'z'"),
        (k4(), {"stops": "ab"}, "stops: expected a list"),
        (k4(), {"stops": []}, "stops: there is none"),
        (k4(), {"gap": -1}, "gap must be"),
        (k4(ab=2**62), {}, r"limit .* 2\*\*53"),
        (nx.Graph([(0, 1, {"fixed_edge": True})]), {}, "is fixed"),
        ([(v, (v + 1) % 64, 2**46 + v) for v in range(64)], {"ends": FREE}, "with a free end"),
    ],
)
def test_refusals(graph, keywords, message):
    with pytest.raises(InputError, match=message):
        route(graph, **keywords)


@pytest.mark.parametrize(
    ("walk", "keywords", "message"),
    [
        ("abcb", {}, "vertex 'd' is never visited: the tour has 3 of the 4 stops"),
        ("ab", {"stops": ["a", "c"]}, "vertex 'c' is never visited"),
        ("abbcd", {}, "step 2 of the tour, 'b'-'b', is not an edge"),
        ("abcdc", {"forbid": [("a", "c")]}, "step 5 of the tour, 'c'-'a', is forbidden"),
        ("abcdc", {"ends": ("a", "d")}, "runs from 'a' to 'c'"),
    ],
)
def test_verify_says_where_a_route_goes_wrong(walk, keywords, message):
    with pytest.raises(InvalidTour, match=message):
        verify(k4(), list(walk), revisit=True, **keywords)


def test_verify_takes_repeats_and_stops_only_for_a_route():
    assert verify(k4(), list("abcdcba"), revisit=True) == 12
    with pytest.raises(InvalidTour, match="visited twice"):
        verify(k4(), list("abcdcb"))
    with pytest.raises(InputError, match="only a route has stops"):
        verify(k4(), list("abcd"), stops=["a"])


@pytest.mark.parametrize(
    ("edges", "fault"), [([0, 0], "misses a stop"), ([0, 1], "is no walk"), ([0, 0, 3, 3], "wrong")]
)
def test_a_wrong_walk_is_caught(edges, fault):
    with pytest.raises(RuntimeError, match=fault):
        walk_through(read_rules(TRIANGLES), np.arange(3), np.array(edges))


def town():
    """Two large blocks and a small one, on a path."""
    blocks = [generate("grid", n, weights=(10, 99), seed=n) for n in (36, 35, 9)]
    shifts = [[first, first, 0] for first in (0, 35, 69)]
    return np.concatenate(
        [block + shift for block, shift in zip(blocks, shifts, strict=True)]
    ), blocks


def test_limits_progress_workers_and_checkpoints(tmp_path):
    graph, blocks = town()
    shortest = sum(route(block).cost for block in blocks)
    assert route(graph, time_limit=0).status == "unknown"
    near = route(graph, gap=0.2)
    assert near.bound <= shortest <= near.cost and near.gap <= 0.2
    seen = []
    saved = tmp_path / "run.json"
    early = route(graph, checkpoint=saved, progress=lambda now: seen.append(now) or now.cost)
    assert early.cost == seen[-1].cost >= shortest >= early.bound
    assert route(graph, checkpoint=saved, workers=2).cost == shortest
    assert route(graph, checkpoint=saved, progress=lambda now: now.cost).status == "optimal"


def test_an_interrupt_carries_the_best_route_so_far():
    def interrupt(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    graph, _ = town()
    with pytest.raises(KeyboardInterrupt) as caught:
        route(graph, progress=interrupt)
    assert verify(graph, caught.value.result.tour, revisit=True) == caught.value.result.cost


def test_the_search_for_shortest_paths_can_be_stopped(monkeypatch):
    monkeypatch.setattr("cubictsp._api.route.PROGRESS_SECONDS", 0)
    calls = count()
    grid = generate("grid", 90_000)
    result = route(grid, stops=range(0, 90_000, 1000), progress=lambda _: next(calls) > 3)
    assert (result.status, result.bound, next(calls)) == ("unknown", 0, 5)


def test_a_network_of_trails():
    assert route(data_path("data/networks/sleeping_giant.edg")).cost == 29625


@pytest.mark.parametrize("name", ["piedmont", "lisbon_campolide"])
def test_real_one_way_streets(name):
    graph = read(data_path(f"data/networks/original/{name}.graphml"))
    assert "--undirected" in route(graph).reason
    stops = sorted(max(nx.strongly_connected_components(graph.to_networkx()), key=len))[::25]
    result = route(graph, stops=stops)
    assert verify(graph, result.tour, revisit=True, stops=stops) == result.cost
    assert route(graph.undirected(), stops=stops).cost <= result.cost


def test_a_complete_graph_goes_to_the_engines_of_tours(caplog):
    points = np.random.default_rng(0).integers(0, 1000, (40, 2))
    distances = abs(points[:, None] - points).sum(axis=2)
    with caplog.at_level("INFO", "cubictsp"):
        assert route(distances).cost == solve(distances).cost
    assert "40 vertices, on distances" in caplog.text
