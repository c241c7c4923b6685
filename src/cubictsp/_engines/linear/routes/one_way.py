"""A route with one-way streets: rounds of the linear program, and routes near its values."""

from cubictsp._engines.interface import Goal, Settings
from cubictsp._engines.linear.routes.one_way_bound import OneWayBound
from cubictsp._engines.linear.routes.one_way_walks import OneWayWalks
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._model.route_problem import OneWayProblem

_BYTES_PER_ARC = 1_200
# This gives the bound and the routes about the same work.
_ITERATIONS_PER_ROUTE = 40


class OneWaySearch(Stepwise):
    """It does not branch. So it goes on until it is stopped, unless a route meets its bound."""

    name = "linear"
    goals, graphs = Goal.ROUTE, OneWayProblem
    _problem: OneWayProblem

    def __init__(self, problem: OneWayProblem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings

    def _steps(self) -> Steps[bool]:
        problem, seed = self._problem, self._settings.seed
        walks = OneWayWalks(problem, seed)
        self._offer((yield from walks.first()))
        if self._settings.memory < _BYTES_PER_ARC * problem.m:
            return False
        program = OneWayBound(problem, seed)
        while True:
            if program.still_gains():
                self._raise_bound((yield from program.next_round()))
            for _ in range(program.iterations // _ITERATIONS_PER_ROUTE):
                self._offer((yield from walks.another(program.values)))
