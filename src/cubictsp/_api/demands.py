"""Which edges the forced pairs of vertices force."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.rules import Edges, Mask, Rules
from cubictsp._model.problem import Problem


class Demands(NamedTuple):
    forced: Mask  # by edge: every tour must use it
    # Forced pairs that parallel edges join: those edges, and for each the number of its pair.
    parallel: Edges
    pair: NDArray[np.intp]


def read_demands(rules: Rules) -> Demands:
    forced = np.zeros(len(rules.allowed), np.bool_)
    forced[rules.graph._fixed] = True
    if not len(rules.required):
        return Demands(forced, np.zeros(0, np.intp), np.zeros(0, np.intp))
    keys = rules.keys(rules.graph._ends)
    unmet = rules.required[~np.isin(rules.required, keys[forced])]
    edges = np.flatnonzero(np.isin(keys, unmet) & rules.allowed)
    _, pair, copies = np.unique(keys[edges], return_inverse=True, return_counts=True)
    forced[edges[copies[pair] == 1]] = True
    # With two vertices, every undirected tour joins them anyway, and a cycle does so twice.
    parallel = edges[(copies[pair] > 1) & (rules.n > 2 or rules.graph.directed)]
    return Demands(forced, parallel, np.unique(keys[parallel], return_inverse=True)[1])


def outline(rules: Rules) -> tuple[Problem, Edges]:
    """The graph without weights or directions, and the user's number of each edge.

    One edge of each forced pair is forced, which changes nothing about whether there is a tour.
    """
    forced, parallel, pair = read_demands(rules)
    forced[parallel[np.unique(pair, return_index=True)[1]]] = True
    kept = np.flatnonzero(rules.allowed)
    return Problem.of(rules.n, rules.graph._ends[kept], None, forced[kept]), kept


def joins_ends(rules: Rules) -> bool:
    """Whether the ends of a path are forced to follow each other, with other vertices to visit."""
    is_given = rules.n > 2 and len(rules.given_ends) == 2
    return is_given and bool(np.isin(rules.keys(rules.ends), rules.required).any())
