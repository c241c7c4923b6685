"""The engine: the first matching, then the exact search and the heuristic in turns."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from cubictsp._engines.bounded.deepening import Deepening
from cubictsp._engines.bounded.heuristic import Heuristic
from cubictsp._engines.bounded.regions import WorkAndTour
from cubictsp._engines.bounded.relaxation import Relaxation
from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Report, Search, Settings
from cubictsp._kernel.matching import cubic_size, has_low_degree
from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._model.subproblem import WHOLE, Subproblem, enclosing

# The arrays of the search and of the heuristic. The memory left goes to their two trails.
BYTES_PER_VERTEX = 1500

# The cycles of the first 2-factor foretell the size of the tree. With few, the search is likely
# to end soon and gets a head start. With many, it is unlikely to end at all.
FEW_CYCLES = 16
MANY_CYCLES = 64
HEAD_START = 50 * WORK_PER_MILLISECOND


class BoundedSearch(Search):
    """Finds the cheapest tour by branch and bound on the cheapest 2-factor."""

    name = "bounded"
    goals = Goal.CHEAPEST

    def __init__(
        self, problem: Problem, settings: Settings, subproblems: Sequence[Subproblem] = WHOLE
    ) -> None:
        self._problem = problem
        self._subproblems = subproblems
        self._root = enclosing(subproblems)
        self._seed = settings.seed % 2**64
        self._trail_memory = (settings.memory - BYTES_PER_VERTEX * cubic_size(problem)) // 2
        self._impossible = has_low_degree(problem)
        self._cutoff = INFINITY
        self._node: Relaxation | None = None
        self._search: Deepening | None = None
        self._heuristic: Heuristic | None = None
        self._heuristic_steps: Iterator[WorkAndTour] | None = None
        self._first_work = self._cycles = 0
        self._heuristic_work = self._heuristic_tours = 0
        self._search_due = 0  # the heuristic waits until the search has had this much work

    def advance(self, work: int, cutoff: int = INFINITY) -> Report:
        self._lower_cutoff(cutoff)
        began, best = self._work(), None
        while not self._is_finished() and not self._is_out_of_memory():
            tour = self._step(max(began + work - self._work(), 1))
            if tour is not None:
                best = tour
                self._lower_cutoff(self._problem.cost(tour))
            if self._work() - began >= work:
                break
        finished = self._is_finished()
        gave_up = not finished and self._is_out_of_memory()
        return Report(self._work() - began, best, self._bound(), finished=finished, gave_up=gave_up)

    def adopt(self, report: Report) -> None:
        """Let the heuristic build on a tour that another engine has found."""
        if self._heuristic is not None and report.tour is not None:
            self._heuristic.adopt(report.tour)

    def counters(self) -> Mapping[str, int]:
        if self._search is None:
            return {"nodes": 0, "leaves": 0}
        tree = self._search.tree
        return {
            "nodes": tree.nodes,
            "leaves": tree.leaves,
            "probes": tree.probes,
            "fixed_by_probing": tree.fixed,
            "passes": self._search.passes,
            "heuristic_tours": self._heuristic_tours,
        }

    def open_subproblems(self) -> list[Subproblem]:
        if self._search is not None:
            return self._search.open_subproblems()
        return [] if self._is_finished() else list(self._subproblems)

    def split(self) -> list[Subproblem]:
        # Whoever gets a subproblem must find the first matching again, so small work is not shared.
        if self._search is None or self._search_work() < self._first_work:
            return []
        given = self._search.split()
        return [] if given is None else [given]

    def _work(self) -> int:
        return 0 if self._node is None else self._node.matcher.work + self._heuristic_work

    def _search_work(self) -> int:
        return self._work() - self._heuristic_work - self._first_work

    def _bound(self) -> int:
        if self._search is not None:
            return min(self._search.bound(), self._cutoff)
        if self._impossible:
            return self._cutoff
        first = -INFINITY if self._node is None else self._node.matcher.lower_bound()
        return min(max(self._root.floor, first), self._cutoff)

    def _is_finished(self) -> bool:
        return self._bound() >= self._cutoff

    def _is_out_of_memory(self) -> bool:
        return self._trail_memory <= 0 if self._node is None else self._node.is_overrun()

    def _lower_cutoff(self, cutoff: int) -> None:
        self._cutoff = min(self._cutoff, cutoff)
        if self._search is not None:
            self._search.lower_cutoff(self._cutoff)

    def _step(self, work: int) -> Tour | None:
        """Give a turn to whoever is due. A tour returned is cheaper than the cutoff."""
        if self._search is None:
            self._match(work)
            return None
        if self._heuristic_steps is None:
            return self._search.advance(work)
        owed = self._search_due - self._search_work()
        if owed > 0:
            return self._search.advance(min(work, owed))
        return self._heuristic_step(self._heuristic_steps)

    def _match(self, work: int) -> None:
        if self._node is None:
            self._node = Relaxation(self._problem, self._trail_memory)
        solved = self._node.solve(work)
        if solved and self._node.start(self._root.decisions):
            self._begin_search(self._node)
        elif solved is not None:
            self._impossible = True

    def _begin_search(self, node: Relaxation) -> None:
        self._first_work = node.matcher.work
        self._cycles = node.first_cycles()
        self._search_due = HEAD_START if self._cycles <= FEW_CYCLES else self._first_work
        unit = node.unit()
        self._search = Deepening(node, self._subproblems, unit)
        self._search.lower_cutoff(self._cutoff)
        # What another engine split off is better spent on the proof, if one is in sight.
        if not self._root.decisions or self._cutoff == INFINITY or self._cycles > MANY_CYCLES:
            decided = replace(self._problem, forced=node.forced_edges())
            self._heuristic = Heuristic(decided, unit, self._seed, self._trail_memory)
            self._heuristic_steps = self._heuristic.steps()

    def _heuristic_step(self, steps: Iterator[WorkAndTour]) -> Tour | None:
        """The heuristic's share of the work grows with the cycles, and is large without a tour."""
        step = next(steps, None)
        if step is None:
            self._heuristic_steps = None
            return None
        work, tour = step
        cycles = self._cycles if self._cutoff < INFINITY else max(self._cycles, MANY_CYCLES)
        self._heuristic_work += work
        self._search_due += work * FEW_CYCLES // cycles
        if tour is None or self._problem.cost(tour) >= self._cutoff:
            return None
        self._heuristic_tours += 1
        return tour
