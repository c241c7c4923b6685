"""Forced instances assembled from circuits and blocks, to reach each case of the paper's proof.

A shape is a function that adds a 2-pendent U-graph to a `Sketch` and returns its two endpoints.
"""

import random
from collections import Counter
from itertools import pairwise

from cubictsp._model.problem import Problem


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

    def problem(self, rng):
        degrees = Counter(end for pair in self.pairs for end in pair)
        loose = [vertex for vertex in range(self.n) if degrees[vertex] == 2]
        rng.shuffle(loose)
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


def assemble(circuit, seed=0, squares=0):
    """A U-component with these blocks along a circuit, and 4-cycles, under random forced edges."""
    sketch = Sketch()
    for shapes in [circuit, *[[dot] * 4] * squares]:
        ends = [shape(sketch) for shape in shapes]
        sketch.pairs += [(y, x) for (_, y), (x, _) in pairwise([*ends, ends[0]])]
    return sketch.problem(random.Random(seed))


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
