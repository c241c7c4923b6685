"""Reductions as a step before any engine.

In what is left, every vertex has at least three edges and at most one that is forced, unless just
two vertices are left. Forced edges weigh 0. Neither the sum of the absolute weights nor the
absolute offset exceeds the input's sum.

A checkpoint's subproblems cover only the tours that presolve kept. So which tours it keeps is part
of the checkpoint format.
"""

from cubictsp._model.problem import CubicProblem, Problem
from cubictsp._model.reduced import Reduced
from cubictsp._model.route_problem import WalkProblem


def presolve(problem: Problem, *, keep_all_tours: bool = False) -> Reduced | None:
    """Reduce a problem, or return None if that proves it to have no tour.

    An optimal tour always survives. With `keep_all_tours`, `lift` is a bijection of tours.
    """
    if isinstance(problem, WalkProblem):  # it was reduced as it was made
        return Reduced.unchanged(problem)
    from cubictsp._kernel.cubic_presolve import presolve_cubic  # a small run ends without it

    if isinstance(problem, CubicProblem):
        return presolve_cubic(problem, keep_all_tours)
    from cubictsp._kernel.local_presolve import presolve_locally

    first = presolve_locally(problem, keep_all_tours)
    if first is None or not isinstance(first.problem, CubicProblem):
        return first
    second = presolve_cubic(first.problem, keep_all_tours)
    return second and first.then(second)
