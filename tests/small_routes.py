"""Small problems of routes, and their answers by brute force."""

import math
import random
from collections import Counter
from itertools import product

import networkx as nx
import numpy as np

from cubictsp._model.route_problem import RouteProblem


def random_route(seed):
    rng = random.Random(seed)
    n = rng.randint(2, 6)
    pairs = [(rng.randrange(v), v) for v in range(1, n)]
    pairs += [rng.sample(range(n), 2) for _ in range(rng.randint(0, 7 - len(pairs)))]
    required = [v < 2 or rng.random() < 0.6 for v in rng.sample(range(n), n)]
    inner = [required[u] and required[v] for u, v in pairs]
    weights = [(rng.randint(-5 * is_inner, 9), rng.randint(0, 12)) for is_inner in inner]
    forced = [len(pairs) - 1] * (len(pairs) >= n and inner[-1] and seed % 2)
    return RouteProblem.of_links(pairs, weights, required, forced)


def all_routes(problem):
    pairs = problem.ends.reshape(-1, 2).tolist()
    for choices in product((None, 0, 1), repeat=problem.m // 2):
        edges = {2 * link + choice for link, choice in enumerate(choices) if choice is not None}
        odd = Counter(v for edge in edges if edge % 2 == 0 for v in pairs[edge])
        if any(count % 2 for count in odd.values()) or set(np.flatnonzero(problem.forced)) - edges:
            continue
        graph = nx.Graph([pairs[edge] for edge in edges])
        graph.add_nodes_from(np.flatnonzero(problem.required).tolist())
        if nx.is_connected(graph):
            yield frozenset(edges)


def held_karp(graph, stops, ends):
    """The length of the shortest walk, or inf. It shares no code with the solver."""
    vertices = list(graph.vertices)
    far = {(u, v): 0 if u == v else math.inf for u in vertices for v in vertices}
    for (u, v), weight in zip(graph.edges, graph.weights(), strict=True):
        for pair in [(u, v)] if graph.directed else [(u, v), (v, u)]:
            far[pair] = min(far[pair], weight)
    for via in vertices:
        far = {(u, v): min(d, far[u, via] + far[via, v]) for (u, v), d in far.items()}
    first, last = ends or (stops[0], stops[0])
    stops = list({*stops, first, last} - {None})
    layer = {(frozenset([s]), s): 0 if first is None else far[first, s] for s in stops}
    for _ in stops[1:]:
        earlier, layer = layer, {}
        for (seen, at), cost in earlier.items():
            for s in set(stops) - seen:
                key = seen | {s}, s
                layer[key] = min(layer.get(key, math.inf), cost + far[at, s])
    return min(cost + (0 if last is None else far[at, last]) for (_, at), cost in layer.items())
