"""A lower bound for runs whose engines offer none: each vertex pays for its two cheapest edges.

A tour leaves out one unforced edge at each vertex of degree 3, at best the dearest, and each of its
edges is paid for at both ends. Linear time.
"""

import numpy as np

from cubictsp._model.problem import INFINITY, Problem


def degree_bound(problem: Problem) -> int:
    dearest = np.full(problem.n, -INFINITY)
    optional = np.where(problem.forced, -INFINITY, problem.weights)
    np.maximum.at(dearest, problem.ends, optional.repeat(2))
    has_choice = (np.bincount(problem.ends, minlength=problem.n) == 3) & (dearest > -INFINITY)
    return int(problem.weights.sum()) - int(dearest[has_choice].sum()) // 2
