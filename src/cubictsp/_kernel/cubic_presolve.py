"""The paper's reductions, for presolving a cubic problem.

They run to the end, with two exceptions: the 4-cut rule is left to the search, and a large graph
is surveyed as a whole only a few times, which keeps the time linear.

What is left is a cubic graph with at most one forced edge at a vertex, or else the solved problem
of two vertices and two forced edges. Its forced edges weigh 0. Neither the sum of its absolute
weights nor the absolute offset exceeds the input's sum. It has parallel edges only if all tours are
to be kept.
"""

from functools import partial

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.rebuilding import Replacements
from cython.cimports.cubictsp._kernel.records import FORCED, REDUCED, Deduction, Edge
from cython.cimports.cubictsp._kernel.reductions import Reducer
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Longs

from cubictsp._model.problem import (
    INFINITY,
    ByteArray,
    CubicProblem,
    IntArray,
    Tour,
    cubic,
)
from cubictsp._model.reduced import Reduced

# The surveys may visit each vertex so many times, and this many vertices more.
SURVEYS_PER_VERTEX = 3
EXTRA_SURVEYED = 200_000


def presolve_cubic(problem: CubicProblem, keep_all_tours: bool) -> Reduced | None:
    instance: Instance = Instance(problem.n, undoable=False)
    if not reduce_problem(cubic(problem), instance, keep_all_tours):
        return None
    certain = np.empty(problem.m, np.uint8)
    flags: Bytes = certain
    instance.flag_certain_edges(cython.address(flags[0]))
    reduced, origin = remaining_problem(instance)
    lift = partial(_lift, certain, origin, instance.replacements)
    return Reduced(reduced, lift, origin, instance.offset)


def _lift(certain: ByteArray, origin: IntArray, replacements: Replacements, tour: Tour) -> Tour:
    used = certain.copy()
    used[origin[tour]] = 1
    flags: Bytes = used
    replacements.rebuild(cython.address(flags[0]))
    return np.flatnonzero(used).astype(np.int32)


@cython.cfunc
def reduce_problem(
    problem: CubicProblem, instance: Instance, keep_all_tours: cython.bint
) -> cython.bint:
    allowance = SURVEYS_PER_VERTEX * problem.n + EXTRA_SURVEYED
    reducer: Reducer = Reducer(
        instance, keep_all_tours, four_cuts=False, survey_allowance=allowance
    )
    reducer.load(problem)
    unlimited: cython.longlong = INFINITY
    with cython.nogil:
        verdict: Deduction = reducer.reduce(unlimited, unlimited)
    return verdict == REDUCED


@cython.cfunc
def remaining_problem(instance: Instance) -> tuple[CubicProblem, IntArray]:
    """What is left of an instance, with vertices and edges in their old order, and its edges."""
    e: cython.int
    v: cython.int
    n: cython.int = 0
    m: cython.int = 0
    renumbered: Ints = np.empty(instance.capacity, np.int32)
    for v in range(instance.capacity):
        renumbered[v] = n
        n += instance.has_vertex(v)
    for e in range(instance.edge_count):
        m += instance.edges[e].state <= FORCED
    arrays = np.empty(2 * m, np.int32), np.empty(m, np.int64), np.empty(m, np.uint8)
    origin = np.empty(m, np.int32)
    ends: Ints = arrays[0]
    weights: Longs = arrays[1]
    forced: Bytes = arrays[2]
    numbers: Ints = origin
    m = 0
    for e in range(instance.edge_count):
        edge: cython.pointer[Edge] = instance.edges + e
        if edge.state <= FORCED:
            ends[2 * m] = renumbered[edge.ends[0]]
            ends[2 * m + 1] = renumbered[edge.ends[1]]
            weights[m] = edge.weight
            forced[m] = edge.state == FORCED
            numbers[m] = e
            m += 1
    return CubicProblem(n, *arrays), origin
