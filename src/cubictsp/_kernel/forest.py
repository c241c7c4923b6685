"""A problem's depth-first forest as arrays, for code that is not compiled."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import TreeNode
from cython.cimports.cubictsp._model.arrays import Ints

from cubictsp._model.problem import IntArray, Problem


class Forest(NamedTuple):
    """The trees and the subtrees are ranges of `order`."""

    order: IntArray  # the vertices, in preorder
    trees: list[tuple[int, int]]  # where each component starts and stops
    bridge: tuple[int, int] | None  # where the part below some bridge starts and stops
    colours: IntArray  # for each vertex, the parity of its depth


def depth_first_forest(problem: Problem) -> Forest:
    number: cython.int
    instance: Instance = Instance(problem.n, undoable=False)
    instance.load(problem)
    connectivity: Connectivity = Connectivity(instance, unforced_only=False)
    with cython.nogil:
        connectivity.survey()
    order, colours = np.empty(problem.n, np.int32), np.zeros(problem.n, np.int32)
    vertex_at: Ints = order
    colour_of: Ints = colours
    trees = []
    bridge = None
    for number in range(1, connectivity.node_count + 1):
        node: cython.pointer[TreeNode] = connectivity.nodes + number
        vertex_at[number - 1] = node.vertex
        if not node.parent:
            trees.append((number - 1, number - 1 + node.size))
            continue
        colour_of[node.vertex] = 1 - colour_of[vertex_at[node.parent - 1]]
        if not node.cover and bridge is None:
            bridge = (number - 1, number - 1 + node.size)
    return Forest(order, trees, bridge, colours)
