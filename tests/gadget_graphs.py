"""Graphs built of gadgets, as reductions to degree 3 make them."""

from cubictsp._model.problem import Problem

# Vertices 0 to 5 and 6 to 10 are the two sides; 0 to 3 have an edge to spare.
GATE = [(6, 0), (6, 1), (6, 4), (7, 1), (7, 2), (7, 5), (8, 2), (8, 3), (8, 4), (9, 3), (9, 0)]
GATE += [(9, 5), (10, 4), (10, 5)]
GATE_VERTICES = 11


def with_gates(rng, gates, forcing=0.0):
    """A random loopless 4-regular multigraph with a gate for each vertex."""
    exits = [GATE_VERTICES * gate + spare for gate in range(gates) for spare in range(4)]
    while True:
        rng.shuffle(exits)
        pairs = list(zip(exits[::2], exits[1::2], strict=True))
        if all(u // GATE_VERTICES != v // GATE_VERTICES for u, v in pairs):
            break
    n = GATE_VERTICES * gates
    pairs += [(first + u, first + v) for first in range(0, n, GATE_VERTICES) for u, v in GATE]
    return Problem.of(n, pairs, forced=[rng.random() < forcing for _ in pairs])
