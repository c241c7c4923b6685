"""Routes on the arcs themselves, against Held and Karp's program and networkx's flows."""

import math
import random
from collections import Counter
from itertools import count

import networkx as nx
import numpy as np
import pytest
from small_routes import held_karp

from cubictsp import Graph, InputError, route, verify
from cubictsp._api import plan
from cubictsp._engines.linear.routes.formulation import passing_cuts
from cubictsp._engines.linear.routes.one_way_bound import exact_bound
from cubictsp._engines.linear.routes.thin_cuts import Boundaries
from cubictsp._generators import generate
from cubictsp._kernel.circulation import Circulation
from cubictsp._kernel.tour_check import is_tour
from cubictsp._model.route_problem import OneWayProblem
from cubictsp._running import monitor


def ring_with_arcs(seed):
    rng = random.Random(seed)
    n = rng.randint(3, 7)
    pairs = [(v, (v + 1) % n) for v in range(n)]
    pairs += [rng.sample(range(n), 2) for _ in range(rng.randint(0, 8))]
    weights = np.array([rng.randint(0, 9) for _ in pairs])
    forced = (np.arange(len(pairs)) == n - 1) * np.uint8(seed % 2)
    return OneWayProblem(
        n, np.array(pairs, np.int32).ravel(), weights, forced, np.ones(n, np.uint8)
    )


def cheapest_circulation(problem, demanded):
    flows = nx.MultiDiGraph()
    flows.add_nodes_from(range(problem.n), demand=0)
    for arc, (u, v) in enumerate(problem.ends.reshape(-1, 2).tolist()):
        flows.nodes[u]["demand"] += int(demanded[arc])
        flows.nodes[v]["demand"] -= int(demanded[arc])
        if not problem.forced[arc]:
            flows.add_edge(u, v, weight=int(problem.weights[arc]))
    try:
        return nx.min_cost_flow_cost(flows) + problem.weights[demanded].sum()
    except nx.NetworkXUnfeasible:
        return None


def test_circulations_are_the_cheapest_one_after_the_other():
    seen = Counter()
    for seed in range(100):
        problem, rng = ring_with_arcs(seed), np.random.default_rng(seed)
        circulation = Circulation(problem)
        for _ in range(4):
            circulation.demand(demanded := (rng.random(problem.m) < 0.4) | (problem.forced > 0))
            while (exists := circulation.advance(1)) is None:
                pass
            cost = circulation.passes() @ problem.weights if exists else None
            assert cost == cheapest_circulation(problem, demanded), seed
            seen[exists] += 1
    assert seen[True] > 100 and seen[False] > 10


def test_any_duals_give_a_true_bound():
    positive = 0
    for seed in range(200):
        problem, rng = ring_with_arcs(seed), np.random.default_rng(seed)
        arcs = np.column_stack([problem.ends.reshape(-1, 2), problem.weights])
        graph = Graph.from_edges(arcs[problem.forced == 0].tolist(), directed=True)
        ends = (0, problem.n - 1) if problem.forced.any() else None
        shortest = held_karp(graph, [*range(problem.n)], ends) + problem.weights @ problem.forced
        stars = passing_cuts(Boundaries(*problem.neighbourhoods))
        steps = exact_bound(
            problem, stars, rng.normal(0, 2, problem.n), rng.normal(3, 3, problem.n)
        )
        with pytest.raises(StopIteration) as end:
            while True:
                next(steps)
        assert end.value.value <= shortest, seed
        positive += end.value.value > 0
    assert positive > 100


def test_the_check_of_a_stored_route():
    ends = np.array([0, 1, 1, 0, 1, 2, 2, 1, 2, 3, 3, 2], np.int32)
    problem = OneWayProblem(
        4, ends, np.ones(6, np.int64), np.eye(6, dtype=np.uint8)[0], ends[:4] | 1
    )
    assert is_tour(problem, np.array([0, 1, 2, 3, 4, 5, 4, 5]))
    for wrong in ([0, 1, 4, 5], [0, 1, 2, 3], [0, 1, 2, 4, 5], [0, 1, 0, 1, 2, 3, 4, 5]):
        assert not is_tour(problem, np.array(wrong))


def streets(seed):
    """Some are open at the rim, so that only an open walk can visit the stops."""
    rng = random.Random(seed)
    n = rng.randint(5, 10)
    pairs = [(v, v + 1) for v in range(n - 1)] + [(n - 1, 0)] * (rng.random() < 0.5)
    for u in rng.choices(range(n), k=rng.randint(3, 14)):
        pairs.append((u, min(n - 1, max(0, u + rng.randint(-3, 2)))))
    draw = rng.choice([lambda: rng.randint(0, 2), lambda: rng.randint(1, 99), rng.random])
    stops = rng.sample(range(n), rng.randint(4, min(n, 7)))
    ends = rng.choice([None, (0, n - 1), (0, None), (None, n - 1), (None, None)])
    return Graph.from_edges([(u, v, draw()) for u, v in pairs], directed=True), stops, ends


def stopping_after(calls):
    made = count(1)
    return lambda progress: progress.cost is not None and next(made) >= calls


def test_routes_and_bounds_enclose_the_shortest(monkeypatch):
    monkeypatch.setattr(plan, "_suits_network", lambda pieces: pieces[0].network.directed)
    monkeypatch.setattr(plan, "FEW_STOPS", 2)
    monkeypatch.setattr(monitor, "PROGRESS_SECONDS", 0)
    seen = Counter()
    for seed in range(80):
        graph, stops, ends = streets(seed)
        if (shortest := held_karp(graph, stops, ends)) == math.inf:
            continue
        result = route(graph, stops=stops, ends=ends, gap=1e-6, progress=stopping_after(3))
        assert result.bound <= shortest + 1e-9 <= result.cost + 2e-9, seed
        assert result.status == "feasible" or result.cost == pytest.approx(shortest), seed
        assert verify(graph, result.tour, revisit=True, stops=stops, ends=ends) == result.cost
        seen.update(all=1, shortest=result.cost < shortest + 1e-9, tight=result.gap < 0.01)
    assert min(seen["shortest"], seen["tight"]) > 0.8 * seen["all"] > 50


def town(side):
    """Every other row and column runs backwards, and the rim both ways."""
    arcs = []
    for u, v, length in np.array(generate("grid", side**2, weights=(50, 99))).tolist():
        u, v = sorted((u, v))
        line = u // side if v == u + 1 else u % side
        arcs += [(u, v, length)] * (line % 2 == 0 or line == side - 1)
        arcs += [(v, u, length)] * (line % 2 == 1 or line in (0, side - 1))
    return Graph.from_edges(arcs, directed=True)


def test_more_stops_than_a_table_takes_get_a_gap_that_a_checkpoint_keeps(tmp_path):
    graph, path = town(46), tmp_path / "run.json"
    result = route(graph, gap=0.1, checkpoint=path)
    assert result.gap <= 0.1 and verify(graph, result.tour, revisit=True) == result.cost
    resumed = route(graph, gap=0.1, checkpoint=path)
    assert (resumed.cost, resumed.bound) == (result.cost, result.bound)


def test_a_run_that_may_not_end_says_so():
    with pytest.warns(UserWarning, match="give a gap or a time limit"):
        assert route(nx.cycle_graph(2500, nx.DiGraph)).cost == 2500


def test_integers_that_would_have_to_be_rounded_are_refused():
    """Rounded, the detour through vertex 700 tied with the arc that it is cheaper than."""
    n, large = 700, 2**43
    arcs = [(v, (v + 1) % n, large + (v == 5)) for v in range(1, n)]
    arcs += [(0, 1, large + 3), (0, n, large), (n, 1, 0)]
    with pytest.raises(InputError, match="too large to be exact with one-way streets"):
        route(Graph.from_edges(arcs, directed=True), stops=range(n), gap=1e-12)


def test_floats_may_be_rounded_for_many_stops():
    lengths = np.random.default_rng(0).random(49_000).tolist()
    arcs = [(v, (v + 1) % len(lengths), length) for v, length in enumerate(lengths)]
    result = route(Graph.from_edges(arcs, directed=True), time_limit=60)
    assert (result.status, result.cost) == ("optimal", pytest.approx(sum(lengths)))
