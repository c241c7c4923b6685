"""The account of a run: the best tour, and which tours are still to be looked at by whom.

Each alternative problem has one lane for each entry of the method. In a lane, every tour is at all
times in exactly one place: dealt with, in a waiting subproblem, or in what a job held when it was
last written down. A job's count joins the lane's only as the job is written down or ends, so an
engine can be lost at any moment, and a checkpoint taken, without a tour being doubled or dropped.

Only the caller's thread touches the ledger.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cubictsp._engines.interface import ROOT, Search, Subproblem
from cubictsp._kernel.obstacles import find_obstacle
from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._running.degree_bound import degree_bound
from cubictsp._running.methods import Entry, Method
from cubictsp._running.outcome import Outcome, Stop
from cubictsp._running.slices import Start, Step


class Part(NamedTuple):
    bound: int
    subproblem: Subproblem
    # What the engine that began at the root has kept for itself. It may run engines with large
    # tables on the whole problem, so it is taken up first and gets the most memory.
    main: bool = False


class Best(NamedTuple):
    cost: int
    tour: Tour
    alternative: int


class Job:
    """An engine at work on some of a lane's tours."""

    def __init__(self, lane: "Lane", part: Part, start: Start, budget: int) -> None:
        self.lane = lane
        self.start = start
        self.bound = part.bound
        self.main = part.main
        self.budget = budget  # of its next slice
        self.held = [start.subproblem]
        self.count = 0  # tours counted in `held`
        self.counters: Mapping[str, int] = {}
        self.steps = 0
        # Worth splitting: it has lasted a slice since it began or last gave work away.
        self.ripe = False
        self.busy = False
        self.engine: Search | None = None  # unless it lives on a cluster

    def parts(self) -> list[Part]:
        return [
            Part(self.bound, held, self.main and place == 0) for place, held in enumerate(self.held)
        ]

    def write_down(self, held: list[Subproblem]) -> None:
        self.held = held
        self.lane.count += self.count
        self.count = 0


class Lane:
    """One entry's pass over all tours of one alternative."""

    def __init__(self, alternative: int, problem: Problem, entry: Entry) -> None:
        self.alternative = alternative
        self.problem = problem
        self.entry = entry
        self.waiting = [Part(-INFINITY, ROOT, main=True)]
        self.jobs: list[Job] = []
        self.floor = -INFINITY  # a bound on all its parts at once
        self.engine: str | None = None  # the one that worked in it last
        self.count = 0
        self.work = 0
        self.memory = 0  # bytes for the tables of its engines
        self.losses = 0  # engines lost with their workers since one was last found again
        self.stalled = False  # its engine can do no more in this run

    def parts(self) -> list[Part]:
        return self.waiting + [part for job in self.jobs for part in job.parts()]

    def bound(self) -> int:
        bounds = [part.bound for part in self.waiting] + [job.bound for job in self.jobs]
        return max(self.floor, min(bounds, default=INFINITY))

    def counted(self) -> int:
        return self.count + sum(job.count for job in self.jobs)


class Ledger:
    def __init__(
        self, problems: Sequence[Problem], method: Method, tolerance: int, seed: int
    ) -> None:
        self.problems = problems
        self.method = method
        self.tolerance = tolerance
        self.seed = seed  # a resumed run keeps it, as subproblems may depend on it
        self.best: Best | None = None
        self.count = 0  # of the alternatives that are closed
        self.engine: str | None = None  # the one that closed an alternative last
        self.counters: dict[str, int] = {}  # of the jobs that have ended
        # Raised only when the books balance, so it holds wherever an interrupt strikes.
        self.bound = -INFINITY
        self._degree_bounds: dict[int, int] = {}
        self._obstacles = [find_obstacle(problem) for problem in problems]
        # The lanes of each alternative that is not yet decided.
        self.open = {
            index: [Lane(index, problem, entry) for entry in method.entries]
            for index, problem in enumerate(problems)
            if self._obstacles[index] is None
        }

    @property
    def cutoff(self) -> int:
        return INFINITY if self.best is None else self.best.cost - self.tolerance

    def jobs(self) -> Iterator[Job]:
        return (job for lanes in self.open.values() for lane in lanes for job in lane.jobs)

    def record(self, job: Job, step: Step) -> None:
        lane, report = job.lane, step.report
        lane.engine = step.engine
        job.counters = step.counters
        job.count += report.count
        if not self.method.counts:
            if report.tour is not None:
                self.offer(report.tour, lane.alternative)
            job.bound = max(job.bound, report.bound)
            lane.floor = max(lane.floor, report.whole_bound)
        if report.finished:
            job.write_down([])
            self.dismiss(job)
        elif step.held is not None:
            job.write_down(step.held)
            if step.given is not None:
                lane.waiting.append(Part(job.bound, step.given))
        self.balance(step.engine)

    def offer(self, tour: Tour, alternative: int) -> None:
        cost = self.problems[alternative].cost(tour)
        if self.best is None or cost < self.best.cost:
            self.best = Best(cost, tour, alternative)

    def dismiss(self, job: Job) -> None:
        """End a job. What it held when last written down waits for another."""
        job.lane.jobs.remove(job)
        job.engine = None
        job.lane.waiting += job.parts()
        _add(self.counters, job.counters)

    def balance(self, engine: str | None) -> None:
        """Close the alternatives that are decided, and raise the bound."""
        least = cutoff = self.cutoff
        for index, lanes in list(self.open.items()):
            furthest = max(lanes, key=Lane.bound)
            bound = furthest.bound()
            if bound < cutoff and not self.method.counts:
                bound = max(bound, self._degree_bound(index))
            if bound < cutoff:
                least = min(least, bound)
            else:
                self.count += furthest.count
                self.engine = self._prover(furthest, engine)
                for job in [job for lane in self.open.pop(index) for job in lane.jobs]:
                    self.dismiss(job)
        if self.open:
            self.bound = max(self.bound, least)

    def _prover(self, furthest: Lane, latest: str | None) -> str | None:
        """The engine with the bound, unless the latest one's tour is too cheap to need that."""
        if furthest.engine in (None, latest):
            return latest
        return (
            latest if self._degree_bound(furthest.alternative) >= self.cutoff else furthest.engine
        )

    def total_counters(self) -> dict[str, int]:
        totals = dict(self.counters)
        for job in self.jobs():
            _add(totals, job.counters)
        return totals

    def outcome(self, stop: Stop | None = None) -> Outcome:
        finished = stop is None and not self.open
        cost, tour, alternative = self.best or (None, None, 0)
        counted = sum(max(map(Lane.counted, lanes)) for lanes in self.open.values())
        return Outcome(
            finished=finished,
            stop=stop,
            tour=tour,
            alternative=alternative,
            cost=cost,
            bound=self.cutoff if finished else self._bound_so_far(),
            count=self.count + counted,
            engine=(self.engine or "obstacle") if finished else None,
            counters=self.total_counters(),
            obstacle=self._obstacles[0] if finished and len(self.problems) == 1 else None,
        )

    def _bound_so_far(self) -> int:
        return max(self.bound, min(map(self._degree_bound, range(len(self.problems))), default=0))

    def _degree_bound(self, alternative: int) -> int:
        if alternative not in self._degree_bounds:
            self._degree_bounds[alternative] = degree_bound(self.problems[alternative])
        return self._degree_bounds[alternative]


def _add(totals: dict[str, int], counters: Mapping[str, int]) -> None:
    for name, value in counters.items():
        totals[name] = totals.get(name, 0) + value
