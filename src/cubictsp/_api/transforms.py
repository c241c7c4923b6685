"""Paths, arcs and forced parallel edges as plain tours.

Each change is a bijection of tours that keeps their costs. The old edges keep their numbers, and
those that are added come after them and weigh 0. A bipartite graph stays so where it can.
"""

import numpy as np
from numpy.typing import ArrayLike

from cubictsp._api.rules import Numbers
from cubictsp._model.problem import Problem


def closed(problem: Problem, first: int, last: int) -> Problem:
    """A path between given ends is a cycle through a forced edge between them."""
    return _extended(problem, problem.n, problem.ends, [first, last], True)


def with_hub(problem: Problem, given: list[int], possible: Numbers) -> Problem:
    """A path is a cycle through one more vertex, which is joined to all that may be an end."""
    ends = np.append(np.array(given, np.intp), possible)
    added = _pairs(problem.n, ends)
    return _extended(problem, problem.n + 1, problem.ends, added, np.arange(len(ends)) < len(given))


def with_directed_hub(problem: Problem, firsts: Numbers, lasts: Numbers) -> Problem:
    """The same for arcs. They lead to each possible first vertex, and from each last."""
    added = np.concatenate([_pairs(problem.n, firsts), _pairs(lasts, problem.n)])
    forced = np.repeat([len(firsts) == 1, len(lasts) == 1], [len(firsts), len(lasts)])
    return _extended(problem, problem.n + 1, problem.ends, added, forced)


def split(problem: Problem) -> Problem:
    """Read the edges as arcs. Vertex v becomes 2v, where arcs arrive, and 2v + 1, where they leave.

    A forced edge joins the two, so a tour alternates between these and arcs, all in one direction.
    """
    ends = 2 * problem.ends.reshape(-1, 2) + [1, 0]
    return _extended(problem, 2 * problem.n, ends, np.arange(2 * problem.n), True)


def with_one_of_each(problem: Problem, edges: Numbers, group: Numbers) -> Problem:
    """Demand one edge from each group of parallel ones.

    They are moved from one of their ends to the tip of a forced path of two edges from that end.
    """
    if not len(edges):
        return problem
    ends = problem.ends.reshape(-1, 2).copy()
    roots = np.zeros(group.max() + 1, np.intp)
    roots[group] = ends[edges].min(axis=1)
    middles = problem.n + 2 * np.arange(len(roots))
    ends[edges] = _pairs(middles[group] + 1, ends[edges].max(axis=1))
    added = np.concatenate([_pairs(roots, middles), _pairs(middles, middles + 1)])
    return _extended(problem, problem.n + 2 * len(roots), ends, added, True)


def _pairs(tails: ArrayLike, heads: ArrayLike) -> Numbers:
    return np.column_stack(np.broadcast_arrays(tails, heads))


def _extended(
    problem: Problem, n: int, ends: ArrayLike, added: ArrayLike, forced: ArrayLike
) -> Problem:
    count = np.size(added) // 2
    return Problem.of(
        n,
        np.concatenate([np.ravel(ends), np.ravel(added)], dtype=np.int32),
        np.append(problem.weights, np.zeros(count, np.int64)),
        np.append(problem.forced, np.broadcast_to(forced, count)),
    )
