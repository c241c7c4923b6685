"""The record of a run: the best tour, and which tours are still to be looked at by whom.

Each alternative problem has one account for each strategy of the method. In an account, every tour
is at all times in exactly one place: dealt with, in a waiting bundle, or in what a job held when it
was last written down. A job's count joins the account's only as the job is written down or ends, so
a search can be lost at any moment, and a checkpoint taken, without a tour being doubled or dropped.

Only the caller's thread touches the ledger.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from cubictsp._engines.interface import Search
from cubictsp._kernel.degree_bound import degree_bound
from cubictsp._kernel.obstacles import find_obstacle
from cubictsp._model.problem import INFINITY, Problem, Tour
from cubictsp._model.route_problem import WalkProblem
from cubictsp._model.subproblem import WHOLE, Subproblem
from cubictsp._portfolio.methods import Method, Strategy
from cubictsp._running.outcome import Outcome, Stop
from cubictsp._running.slices import SearchSpec, SliceResult


class Bundle(NamedTuple):
    """Subproblems that one search takes together."""

    bound: int
    subproblems: Sequence[Subproblem]
    # What the search that began at the root has kept for itself. It may run engines with large
    # tables on the whole problem, so it is taken up first and gets the most memory.
    is_main: bool = False


class Best(NamedTuple):
    cost: int
    tour: Tour
    alternative: int
    engine: str | None


class Job:
    """A search at work on some of an account's tours."""

    def __init__(self, account: "Account", bundle: Bundle, spec: SearchSpec, budget: int) -> None:
        self.account = account
        self.spec = spec
        self.held = bundle  # as last written down, but with the latest bound
        self.budget = budget  # of its next slice
        self.count = 0  # tours counted in `held`
        self.counters: Mapping[str, int] = {}
        self.slices = 0
        # Worth splitting: it has lasted a slice since it began or last gave work away.
        self.can_split = False
        self.search: Search | None = None  # unless it lives on a cluster

    def write_down(self, subproblems: Sequence[Subproblem]) -> None:
        self.held = self.held._replace(subproblems=subproblems)
        self.account.count += self.count
        self.count = 0


class Account:
    """One strategy's pass over all tours of one alternative."""

    def __init__(self, alternative: int, problem: Problem, strategy: Strategy) -> None:
        self.alternative = alternative
        self.problem = problem
        self.strategy = strategy
        self.waiting = [Bundle(-INFINITY, WHOLE, is_main=True)]
        self.jobs: list[Job] = []
        self.floor = -INFINITY  # a bound on all its bundles at once
        self.engine: str | None = None  # the one that worked in it last
        self.count = 0
        self.work = 0
        self.memory = 0  # bytes for the tables of its engines
        self.losses = 0  # engines lost with their workers since one was last found again
        self.stalled = False  # its engine can do no more in this run

    def bundles(self) -> list[Bundle]:
        return self.waiting + [job.held for job in self.jobs if job.held.subproblems]

    def bound(self) -> int:
        bounds = [bundle.bound for bundle in self.waiting] + [job.held.bound for job in self.jobs]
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
        self.counters: Counter[str] = Counter()  # of the jobs that have ended
        self.work: Counter[str] = Counter()  # by engine, in this run
        # Raised only when the books balance, so it holds wherever an interrupt strikes.
        self.bound = -INFINITY
        self._degree_bound = cache(lambda alternative: degree_bound(problems[alternative]))
        self._obstacles = [
            None if isinstance(problem, WalkProblem) else find_obstacle(problem)
            for problem in problems
        ]
        # The accounts of each alternative that is not yet decided.
        self.open = {
            index: [
                Account(index, problem, strategy)
                for strategy in method.strategies
                if isinstance(problem, strategy.graphs)
            ]
            for index, problem in enumerate(problems)
            if self._obstacles[index] is None
        }

    @property
    def cutoff(self) -> int:
        return INFINITY if self.best is None else self.best.cost - self.tolerance

    def accounts(self) -> list[Account]:
        return [account for accounts in self.open.values() for account in accounts]

    def jobs(self) -> list[Job]:
        return [job for account in self.accounts() for job in account.jobs]

    def record(self, job: Job, result: SliceResult) -> None:
        account, report = job.account, result.report
        account.engine = result.engine
        job.counters = result.counters
        job.count += report.count
        self.work.update(report.work_by_engine or {result.engine: report.work})
        if not self.method.counts:
            if report.tour is not None:
                self.offer(report.tour, account.alternative, report.tour_engine or result.engine)
            job.held = job.held._replace(bound=max(job.held.bound, report.bound))
            account.floor = max(account.floor, report.whole_bound)
        if report.finished:
            job.write_down([])
            self.dismiss(job)
        elif result.held is not None:
            job.write_down(result.held)
            if result.given:
                account.waiting.append(Bundle(job.held.bound, result.given))
        self.balance(result.engine)

    def offer(self, tour: Tour, alternative: int, engine: str | None = None) -> None:
        cost = self.problems[alternative].cost(tour)
        if self.best is None or cost < self.best.cost:
            self.best = Best(cost, tour, alternative, engine)

    def dismiss(self, job: Job) -> None:
        """End a job. What it held when last written down waits for another."""
        job.account.jobs.remove(job)
        job.account.waiting += [job.held] if job.held.subproblems else []
        self.counters.update(job.counters)

    def balance(self, engine: str | None) -> None:
        """Close the alternatives that are decided, and raise the bound."""
        least = cutoff = self.cutoff
        for index, accounts in list(self.open.items()):
            furthest = max(accounts, key=Account.bound)
            bound = furthest.bound()
            if bound < cutoff < INFINITY:
                bound = max(bound, self._degree_bound(index))
            if bound < cutoff:
                least = min(least, bound)
            else:
                self.count += furthest.count
                self.engine = self._prover(furthest, engine)
                for job in [job for account in self.open.pop(index) for job in account.jobs]:
                    self.dismiss(job)
        if self.open:
            self.bound = max(self.bound, least)

    def _prover(self, furthest: Account, latest: str | None) -> str | None:
        """The engine with the bound, unless the latest one's tour is too cheap to need that."""
        is_other = furthest.engine not in (None, latest)
        is_needed = is_other and self._degree_bound(furthest.alternative) < self.cutoff
        return furthest.engine if is_needed else latest

    def total_counters(self) -> dict[str, int]:
        totals = self.counters.copy()
        for job in self.jobs():
            totals.update(job.counters)
        return dict(totals)

    def outcome(self, stop: Stop | None = None) -> Outcome:
        finished = stop is None and not self.open
        cost, tour, alternative, _ = self.best or (None, None, 0, None)
        counted = sum(max(map(Account.counted, accounts)) for accounts in self.open.values())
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
