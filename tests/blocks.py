"""Forced instances assembled from circuits and blocks, to reach each case of the paper's proof.

A shape is a function that adds a 2-pendent U-graph to a `Sketch` and returns its two endpoints.
"""

import random
from collections import Counter
from itertools import pairwise

from cubictsp._model.problem import Problem
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._reductions import applicable_rules


class Sketch:
    """Unforced edges. Each vertex left with only two gets a forced edge in the end."""

    def __init__(self):
        self.n = 0
        self.pairs = []

    def chain(self, shapes, start, end):
        """Join two vertices by a row of blocks."""
        for shape in shapes:
            x, y = shape(self)
            self.pairs.append((start, x))
            start = y
        self.pairs.append((start, end))

    def close(self, shapes):
        """Add a U-component with these blocks along a circuit."""
        ends = [shape(self) for shape in shapes]
        self.pairs += [(y, x) for (_, y), (x, _) in pairwise([*ends, ends[0]])]

    def loose(self, first=0):
        degrees = Counter(end for pair in self.pairs for end in pair)
        return [vertex for vertex in range(first, self.n) if degrees[vertex] == 2]

    def problem(self, rng, spread=None):
        """With `spread`, a forced edge joins vertices whose numbers differ by about that much."""
        loose = self.loose()
        rng.shuffle(loose)
        if spread:
            loose.sort(key=lambda vertex: vertex + spread * rng.random())
        forced = list(zip(loose[::2], loose[1::2], strict=False))
        signs = [0] * len(self.pairs) + [1] * len(forced)
        return Problem.of(self.n, self.pairs + forced, forced=signs)


def dot(sketch):
    """A trivial block."""
    sketch.n += 1
    return sketch.n - 1, sketch.n - 1


def ring(upper, lower):
    """Endpoints x and y, joined by two rows of blocks."""

    def shape(sketch):
        x, y = dot(sketch)[0], dot(sketch)[0]
        sketch.chain(upper, x, y)
        sketch.chain(lower, x, y)
        return x, y

    return shape


def cycle(length, distance=2):
    return ring([dot] * (distance - 1), [dot] * (length - distance - 1))


def skeleton(pairs, rows):
    """A small graph with endpoints 0 and 1, whose edge i is replaced by the blocks `rows[i]`."""

    def shape(sketch):
        vertices = [dot(sketch)[0] for _ in range(max(map(max, pairs)) + 1)]
        for number, (u, v) in enumerate(pairs):
            sketch.chain(rows.get(number, []), vertices[u], vertices[v])
        return vertices[0], vertices[1]

    return shape


# In both, the circuits through the two endpoints are different.
DIAMOND = [(0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
UTILITY = [(0, 4), (0, 5), (2, 1), (2, 4), (2, 5), (3, 1), (3, 4), (3, 5)]

HEXAGON = cycle(6, 3)
EXTENSION = skeleton(DIAMOND, {0: [dot], 2: [dot], 3: [dot], 4: [dot]})
# The one extension that, with its endpoints joined by a forced edge, refutes Lemma 6.
LOPSIDED = skeleton([(2, 0), (0, 3), (2, 3), (2, 1), (1, 3)], {1: [dot], 3: [dot], 4: [dot, dot]})


def odd_hexagons(before):
    """An odd block on which Lemma 11 fails: a ring of one endpoint, the blocks `before`, a 6-cycle
    that holds the other endpoint, and a second 6-cycle."""
    pairs = [(1, 2), (1, 3), (2, 3), (0, 2), (0, 3)]
    return skeleton(pairs, {2: [dot] * 3, 3: before, 4: [HEXAGON]})


# An even one: two 6-cycles, joined by an edge and by a path through each endpoint.
EVEN_HEXAGONS = skeleton(
    [(2, 3), (3, 4), (4, 2), (5, 6), (6, 7), (7, 5), (0, 2), (0, 5), (1, 3), (1, 6), (4, 7)],
    {edge: [dot] for edge in range(6)},
)


def _with_each_kind_of_neighbour(block, case, critical, odd):
    return {
        f"9.2 case {case} {critical}": [block, HEXAGON, HEXAGON],
        f"9.2 case {case} {odd}": [block, block, dot, dot],
        f"9.2 case {case} beside a normal block": [block, block],
    }


_BRACED = skeleton(UTILITY, {0: [dot], 7: [dot]})
# For each case of the repaired proof, the blocks along a circuit that falls under it.
CASES = {
    "9.1 case 1 (8)": [dot] * 6,
    "9.1 case 1, longer cycle": [dot] * 8,
    "9.1 case 2 (9a)": [HEXAGON, dot, dot],
    "9.1 case 2 (9b)": [HEXAGON, dot, dot, dot, dot],
    "9.1 case 3 (10)": [HEXAGON, HEXAGON],
    "9.1 case 3, out of step": [HEXAGON, dot, HEXAGON, dot],
    "9.2 case 1 (11)": [skeleton(UTILITY, {edge: [dot] for edge in (0, 2, 3, 5, 7)}), dot],
    "9.2 case 1 (11b)": [cycle(7), cycle(7)],
    "9.2 case 2.1 (13')": [_BRACED, _BRACED, dot, dot],
    "9.2 case 2.2 (14')": [_BRACED, _BRACED],
    "9.2 case 2.2 (15')": [_BRACED, HEXAGON, HEXAGON],
    "9.2 case 3.1, short cycle": [cycle(4)] * 3,
    **_with_each_kind_of_neighbour(cycle(8), "3.1", "(20)", "(21)"),
    **_with_each_kind_of_neighbour(
        ring([], [EXTENSION]), "3.2", "beside critical blocks", "beside odd blocks"
    ),
    **_with_each_kind_of_neighbour(ring([dot, dot], [HEXAGON]), "3.3a", "(22)", "(23)"),
    **_with_each_kind_of_neighbour(ring([HEXAGON], [HEXAGON]), "3.3b", "(24)", "(25)"),
}


def assemble(circuit, seed=0, squares=0):
    """A U-component with these blocks along a circuit, and 4-cycles, under random forced edges."""
    sketch = Sketch()
    for shapes in [circuit, *[[dot] * 4] * squares]:
        sketch.close(shapes)
    return sketch.problem(random.Random(seed))


def reduced_assemblies(circuit, squares=3):
    """Instances with this circuit to which no reduction applies."""
    problems = (assemble(circuit, seed, squares) for seed in range(10_000))
    return (problem for problem in problems if not applicable_rules(PlainInstance.of(problem)))


def random_shape(rng, depth):
    def row(lengths):
        return [random_shape(rng, depth - 1) for _ in range(rng.choice(lengths))]

    kind = rng.choices(range(6), [8, 4, 1, 1, 5 * depth, 4 * depth])[0]
    if kind < 4:
        length = rng.choice([4, 5, 7, 8, 8])
        return [dot, cycle(6, rng.randint(1, 3)), EXTENSION, cycle(length)][kind]
    if kind == 4:
        return ring(row([0, 1, 2]), row([1, 2]))
    pairs = rng.choice([DIAMOND, UTILITY])
    return skeleton(pairs, {number: row([0, 0, 1, 1, 2]) for number in range(len(pairs))})


def random_assembly(seed, most=60):
    """A cubic instance of at most `most` vertices, rich in small and critical blocks."""
    rng = random.Random(seed)
    while True:
        circuit = [random_shape(rng, rng.randint(0, 1)) for _ in range(rng.randint(2, 4))]
        problem = assemble(circuit, rng.random(), squares=rng.randint(0, 3))
        if problem.n <= most and 2 * problem.m == 3 * problem.n:
            return problem


def random_patchwork(seed):
    """Small pieces joined at random by two or three unforced edges each, beside some 4-cycles."""
    rng = random.Random(seed)
    pieces = [dot, HEXAGON, EXTENSION, ring([], [HEXAGON]), ring([], [cycle(6, 1)]), cycle(8)]
    while True:
        sketch, ports = Sketch(), []
        for shape in rng.choices(pieces, [14, 5, 1, 1, 2, 1], k=rng.randint(3, 9)):
            first = sketch.n
            shape(sketch)
            degree = rng.choice([2, 2, 3])
            ports += [first] * degree if shape is dot else rng.sample(sketch.loose(first), degree)
        rng.shuffle(ports)
        sketch.pairs += zip(ports[::2], ports[1::2], strict=False)
        for _ in range(rng.randint(1, 4)):
            cycle(4)(sketch)
        if len(ports) % 2 == sketch.n % 2 == 0 and all(u != v for u, v in sketch.pairs):
            return sketch.problem(rng)


def random_critical_nest(seed, most=72):
    """Critical blocks in rings and along the edges of small graphs, nested two deep.

    Forced edges tend to join vertices that were made close together. That gives chords, and small
    cuts whose reductions change a block between two branchings.
    """
    rng = random.Random(seed)
    hexagons = [HEXAGON, cycle(6, 2), cycle(6, 1)]
    rings = [ring([], [LOPSIDED]), ring([], [EXTENSION]), ring([HEXAGON], [cycle(6, 2)])]
    pieces = [dot, *hexagons, EXTENSION, LOPSIDED, cycle(4), cycle(8), *rings]

    def row(depth, lengths):
        return [shape(depth) for _ in range(rng.choice(lengths))]

    def shape(depth):
        if not depth or rng.random() < 0.35:
            return rng.choices(pieces, [20, 10, 5, 3, 3, 3, 1, 1, 1, 1, 1])[0]
        if rng.random() < 0.5:
            return ring(row(depth - 1, [0, 1, 2]), row(depth - 1, [1, 2]))
        pairs = rng.choice([DIAMOND, DIAMOND, UTILITY])
        return skeleton(pairs, {i: row(depth - 1, [0, 0, 0, 1, 1]) for i in range(len(pairs))})

    while True:
        sketch = Sketch()
        sketch.close(row(rng.choice([1, 1, 2]), [2, 2, 3, 4]))
        for _ in range(rng.randint(0, 3)):
            sketch.close([dot] * 4)
        if 20 <= sketch.n <= most and sketch.n % 2 == 0:
            return sketch.problem(rng, spread=rng.choice([12, 40, 1000, 1000]))
