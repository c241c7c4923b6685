"""A problem's depth-first forest as arrays, at any degree, with a bridge and a cut vertex.

A subtree's *reach* is the earliest place in the preorder that an edge from it leads to, its own
edge to the parent aside. Source: Hopcroft and Tarjan, 1973.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Ints

from cubictsp._model.problem import IntArray, Problem


class Forest(NamedTuple):
    """The trees and the subtrees are ranges of `order`."""

    order: IntArray  # the vertices, in preorder
    trees: list[tuple[int, int]]  # where each component starts and stops
    bridge: tuple[int, int] | None  # the subtree below some bridge
    # A subtree that is joined only to its parent, and is not all the rest of its tree.
    lobe: tuple[int, int] | None
    colours: IntArray  # for each vertex, the parity of its depth
    # By place in the preorder: the place of the parent or -1, the subtree's size, and its reach.
    parent: IntArray
    size: IntArray
    reach: IntArray


def depth_first_forest(problem: Problem) -> Forest:
    order, parent, size, reach, colours = np.zeros((5, problem.n), np.int32)
    parents: Ints = parent
    sizes: Ints = size
    reaches: Ints = reach
    _search(problem, order, parents, sizes, reaches, colours)
    trees, bridge, lobe = [], None, None
    root: cython.int = 0
    at: cython.int
    for at in range(parents.shape[0]):
        if parents[at] < 0:
            root = at
            trees.append((at, at + sizes[at]))
            continue
        if bridge is None and reaches[at] >= at:
            bridge = at, at + sizes[at]
        if lobe is None and reaches[at] >= parents[at] and sizes[at] < sizes[root] - 1:
            lobe = at, at + sizes[at]
    return Forest(order, trees, bridge, lobe, colours, parent, size, reach)


def components(problem: Problem) -> IntArray:
    """For each vertex, the number of its component."""
    forest, numbers = depth_first_forest(problem), np.empty(problem.n, np.int32)
    numbers[forest.order] = np.cumsum(forest.parent < 0) - 1
    return numbers


@cython.cfunc
def _search(
    problem: Problem, order: Ints, parent: Ints, size: Ints, reach: Ints, colours: Ints
) -> cython.void:
    """All but `colours` are indexed by place in the preorder, and `parent` holds places."""
    ends: Ints = problem.ends
    starts: Ints
    halves: Ints
    starts, halves = problem.neighbourhoods
    cursor: Ints = starts.copy()
    place_of: Ints = starts.copy()
    way_back: Ints = starts.copy()  # by vertex: the half-edge to its parent
    place_of[:] = -1
    way_back[:] = -1
    count: cython.int = 0
    root: cython.int
    with cython.nogil:
        for root in range(order.shape[0]):
            if place_of[root] >= 0:
                continue
            at: cython.int = count
            order[at], parent[at], reach[at], place_of[root] = root, -1, at, at
            count += 1
            while at >= 0:
                vertex: cython.int = order[at]
                if cursor[vertex] == starts[vertex + 1]:
                    size[at] = count - at
                    if parent[at] >= 0:
                        reach[parent[at]] = min(reach[parent[at]], reach[at])
                    at = parent[at]
                    continue
                half: cython.int = halves[cursor[vertex]]
                cursor[vertex] += 1
                other: cython.int = ends[half]
                if place_of[other] < 0:
                    order[count], parent[count], reach[count] = other, at, count
                    place_of[other], way_back[other] = count, half ^ 1
                    colours[other] = 1 - colours[vertex]
                    at = count
                    count += 1
                elif half != way_back[vertex]:
                    reach[at] = min(reach[at], place_of[other])
