"""The search for a 2-factor, as steps of an engine."""

from cubictsp._engines.interface import WORK_PER_MILLISECOND
from cubictsp._engines.stepwise import Steps
from cubictsp._kernel.augmenting import seek_any_two_factor
from cubictsp._kernel.matching import TwoFactor, TwoFactorSolver
from cubictsp._model.problem import CubicProblem, IntArray, Problem


def seek_two_factor(problem: Problem) -> Steps[TwoFactor | None]:
    solver = TwoFactorSolver(problem)
    ready = False
    while not ready:
        before = solver.work
        ready = solver.advance(WORK_PER_MILLISECOND)
        yield solver.work - before
    return solver.result()


def seek_start(problem: Problem) -> Steps[tuple[IntArray, int] | None]:
    """The edges of a 2-factor and a bound on all tours. Only at degree 3 is the cheapest quick."""
    if isinstance(problem, CubicProblem):
        cheapest = yield from seek_two_factor(problem)
        return None if cheapest is None else (cheapest.edges, cheapest.cost)
    edges = yield from seek_any_two_factor(problem)
    return None if edges is None else (edges, problem.n * int(problem.weights.min()))
