"""Seeded questions that are hard to get right: small cuts, ties, extreme weights, side rules."""

import random
from dataclasses import dataclass
from itertools import product

import networkx as nx

from cubictsp._generators import generate
from cubictsp._model.problem import WEIGHT_LIMIT, Problem

Pair = tuple[int, int]


@dataclass(frozen=True)
class Question:
    """The library is given `unit` times each weight, which is exact also as a float."""

    family: str
    n: int
    pairs: list[Pair]
    weights: list[int]
    unit: int | float
    force: list[Pair]
    forbid: list[Pair]
    ends: Pair | None

    def graph(self) -> nx.MultiGraph:
        graph = nx.empty_graph(self.n, nx.MultiGraph)
        rows = zip(self.pairs, self.weights, strict=True)
        graph.add_weighted_edges_from((u, v, self.unit * weight) for (u, v), weight in rows)
        return graph

    def rules(self) -> dict[str, object]:
        return {"force": self.force, "forbid": self.forbid, "ends": self.ends}

    def problems(self) -> list[Problem]:
        """Problems that share out its tours, made without the library's own conversion.

        A path has one problem for each choice of its first and its last edge.
        """
        allowed = [e for e, pair in enumerate(self.pairs) if pair not in self.forbid]
        needed = {e for e in allowed if self.pairs[e] in self.force}
        if self.ends is None:
            return [self._problem(allowed, needed, [])]
        at_ends = [[e for e in allowed if end in self.pairs[e]] for end in self.ends]
        inner = [e for e in allowed if not set(self.ends) & set(self.pairs[e])]
        choices = [[*inner, *outer] for outer in product(*at_ends)]
        return [
            self._problem(edges, needed, [self.ends])
            for edges in choices
            if needed <= set(edges) and self.ends not in [self.pairs[e] for e in edges]
        ]

    def _problem(self, edges: list[int], needed: set[int], closing: list[Pair]) -> Problem:
        return Problem.of(
            self.n,
            [self.pairs[e] for e in edges] + closing,
            [self.weights[e] for e in edges] + [0] * len(closing),
            [e in needed for e in edges] + [True] * len(closing),
        )


def draw(seed: int, least: int, most: int) -> Question:
    """A question on about `least` to `most` vertices. A negative unit asks for the dearest tour."""
    rng = random.Random(seed)
    family = rng.choice(sorted(FAMILIES))
    pairs = FAMILIES[family](rng, rng.randint(least, most) // 4 * 4)
    n = 1 + max(map(max, pairs))
    names = rng.sample(range(n), n)
    pairs = [_pair(names[u], names[v]) for u, v in rng.sample(pairs, len(pairs))]
    lone = [pair for pair in pairs if pairs.count(pair) == 1]
    rng.shuffle(lone)
    return Question(
        family,
        n,
        pairs,
        _weights(rng, len(pairs)),
        unit=rng.choice([1, 1, 2.0**-20, 2.0**30]) * rng.choice([1, 1, -1]),
        force=[lone.pop() for _ in range(rng.choice([0, 0, 1, n // 12]))],
        forbid=[lone.pop() for _ in range(rng.choice([0, 0, 1, n // 24]))],
        ends=_pair(*rng.sample(range(n), 2)) if rng.random() < 0.25 else None,
    )


def _pair(u: int, v: int) -> Pair:
    return min(u, v), max(u, v)


def _weights(rng: random.Random, m: int) -> list[int]:
    huge = WEIGHT_LIMIT // m
    kinds = [
        lambda: 0,
        lambda: rng.randint(0, 1),
        lambda: rng.randint(-9, 9),
        lambda: rng.randint(1, 1000),
        lambda: rng.randint(1, 1000),
        lambda: rng.randint(-huge, huge),
        lambda: rng.randint(0, 1) * (huge - 9) + rng.randint(0, 9),
        lambda: rng.randint(0, 20) + (rng.random() < 0.05) * rng.choice([-1, 1]) * (huge - 20),
        lambda: int(2 ** rng.uniform(0, 40)),
    ]
    kind = rng.choice(kinds)
    return [kind() for _ in range(m)]


def _generated(family: str, rng: random.Random, n: int, step: int = 2) -> list[Pair]:
    return [(u, v) for u, v in generate(family, n, seed=rng.getrandbits(32), step=step).tolist()]


def _multigraph(rng: random.Random, n: int) -> list[Pair]:
    """A few edges are divided, and some of those get a double edge in the middle."""
    pairs = _generated("random", rng, n)
    for _ in range(rng.randint(1, 5)):
        u, v = pairs.pop(rng.randrange(len(pairs)))
        double = rng.random() < 0.6
        pairs += [(u, n), (n + double, v)] + [(n, n + 1)] * 2 * double
        n += 1 + double
    return pairs


def _small_cuts(rng: random.Random, n: int) -> list[Pair]:
    """Small cubic graphs, each joined to those before it by swapping the ends of a few edges."""
    pairs, size = [], 0
    while size < n:
        order = rng.choice([4, 6, 10, 14, 20])
        family = rng.choice(["petersen", "random"]) if order >= 10 else "random"
        piece = [(size + u, size + v) for u, v in _generated(family, rng, order)]
        swaps = rng.choice([1, 2, 2, 3]) if size else 0
        old, new = (
            [edges.pop(rng.randrange(len(edges))) for _ in range(swaps)] for edges in (pairs, piece)
        )
        for (a, b), (c, d) in zip(old, new, strict=True):
            pairs += [(a, c), (b, d)]
        pairs += piece
        size += order
    return pairs


def _gadgets(rng: random.Random, n: int) -> list[Pair]:
    """Some vertices become bipartite graphs with three edges to spare, all on one side."""
    pairs = _generated("random", rng, max(n // 6 * 2, 6))
    size = 1 + max(map(max, pairs))
    while size < n:
        order = rng.choice([8, 12, 18])
        piece = [(size + u, size + v) for u, v in _generated("torus", rng, order)]
        old, spare = rng.randrange(size), size + order - 1
        outside = [u + v - old for u, v in pairs if old in (u, v)]
        inside = [u + v - spare for u, v in piece if spare in (u, v)]
        pairs = [pair for pair in pairs + piece if old not in pair and spare not in pair]
        pairs += zip(outside, inside, strict=True)
        # The last vertex left takes the number that has become free.
        size += order - 2
        pairs = [(old if u == size else u, old if v == size else v) for u, v in pairs]
    return pairs


FAMILIES = {
    "random": lambda rng, n: _generated("random", rng, n),
    "sphere": lambda rng, n: _generated("sphere", rng, n),
    "torus": lambda rng, n: _generated("torus", rng, n),
    "petersen": lambda rng, n: _generated("petersen", rng, n + 2, rng.randint(2, n // 4)),
    "flower": lambda rng, n: _generated("flower", rng, n // 8 * 8 + 4),
    "multigraph": _multigraph,
    "small cuts": _small_cuts,
    "gadgets": _gadgets,
}
