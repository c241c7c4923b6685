"""Small graphs as users give them, and a brute force that works on them as they are."""

import random
from fractions import Fraction
from itertools import pairwise

from samples import random_pairs

K = {"ab": 1, "bc": 2, "cd": 3, "da": 4, "ac": 10, "bd": 20}


def k4(change=lambda weight: weight, **weights):
    """The complete graph on a, b, c, d, whose tours cost 10, 34 and 36."""
    return [(u, v, weights.get(u + v, change(weight))) for (u, v), weight in K.items()]


def random_edges(seed, draw=lambda rng: rng.randint(-9, 9), most=10):
    """A subcubic multigraph as (u, v, weight), with u < v so that no edge reverses another."""
    rng = random.Random(seed)
    pairs = []
    while not pairs:
        pairs = random_pairs(rng, rng.randint(2, most))
    return [(*sorted(pair), draw(rng)) for pair in pairs]


def walks(edges, ends=None, force=(), forbid=()):
    """Each tour, or path between `ends`, as {set of edge numbers: (vertices, exact cost)}."""
    vertices = {vertex for edge in edges for vertex in edge[:2]}
    first, last = ends or [min(vertices)] * 2
    banned = set(map(frozenset, forbid))
    found = {}

    def extend(route, used):
        if len(used) == len(vertices) - bool(ends):
            steps = set(map(frozenset, pairwise(route)))
            if route[-1] == last and steps >= set(map(frozenset, force)):
                cost = sum(Fraction(edges[edge][2]) for edge in used)
                found[frozenset(used)] = route[: len(vertices)], cost
            return
        for edge, (u, v, _) in enumerate(edges):
            if edge not in used and route[-1] in (u, v) and frozenset((u, v)) not in banned:
                onward = v if route[-1] == u else u
                if onward not in route or len(route) == len(vertices):
                    extend([*route, onward], [*used, edge])

    extend([first], [])
    return found
