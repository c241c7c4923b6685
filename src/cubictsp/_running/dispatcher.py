"""Decides which strategy gets the next slice, how long it is, and when work is split.

The account that is furthest behind its share of the counted work goes next. No clock is read, so
one worker always makes the same calls. Work is split only for a slot that would otherwise be idle.
"""

from cubictsp._engines.interface import Settings
from cubictsp._running.executors import Executor
from cubictsp._running.ledger import Account, Bundle, Job, Ledger
from cubictsp._running.slices import Loss, SearchSpec, SliceRequest, SliceResult

# After running out of memory an account starts again with tables this many times smaller.
SHRINK = 4
LEAST_MEMORY = 1 << 20
MOST_DOUBLINGS = 10


class Dispatcher:
    def __init__(self, ledger: Ledger, executor: Executor, memory: int | None) -> None:
        if memory is None:
            memory = Settings().memory * (2 if executor.local and executor.slots() > 1 else 1)
        self._executor = executor
        self._ledger = ledger
        self._begun: set[Job] = set()  # and not yet closed
        self._busy: set[Job] = set()  # with a slice under way, whose budget is charged in advance
        tuning = ledger.method.tuning
        for account in ledger.accounts():
            account.memory = memory // len(ledger.open)
            if account is not ledger.open[account.alternative][0]:
                account.work = tuning.paper_delay
                account.work += tuning.paper_delay_per_vertex * account.problem.n

    def step(self) -> bool:
        """Fill the free slots and book what comes back. False if no engine can go on."""
        free = self._executor.slots() - len(self._busy)
        jobs: list[Job] = []
        while len(jobs) < free and (job := self._next_job()) is not None:
            self._busy.add(job)
            job.account.work += job.budget
            jobs.append(job)
        for job in jobs:
            split = len(jobs) < free and job.can_split and self._leads(job.account)
            self._executor.begin(job, SliceRequest(job.budget, self._ledger.cutoff, split))
        if not self._busy:
            return False
        self._collect()
        return True

    def drain(self) -> None:
        """Book the slices under way in this process. Those on a cluster are not waited for."""
        while self._executor.local and self._busy:
            self._collect()

    def write_down(self) -> None:
        """Bring the ledger up to date with the engines, as a checkpoint needs it."""
        self.drain()
        for job in self._ledger.jobs():
            if job.search is not None:
                job.write_down(job.search.open_subproblems())

    def close(self) -> None:
        """Close the executor and free the engines."""
        self._executor.close()
        self._close(self._begun.copy())

    def _next_job(self) -> Job | None:
        due = [account for accounts in self._ledger.open.values() for account in _due(accounts)]
        for account in sorted(due, key=_turn):
            if resting := [job for job in account.jobs if job not in self._busy]:
                return min(resting, key=lambda job: _urgency(job.held))
            if account.waiting:
                return self._new_job(account)
        return None

    def _leads(self, account: Account) -> bool:
        return _due(self._ledger.open[account.alternative])[0] is account

    def _new_job(self, account: Account) -> Job:
        bundle = min(account.waiting, key=_urgency)
        account.waiting.remove(bundle)
        spec = SearchSpec(account.strategy, self._settings(account, bundle), bundle.subproblems)
        # If engines never last until their second slice, the first has to grow.
        budget = (self._executor.longest_slice() // 10) << min(account.losses, MOST_DOUBLINGS)
        account.jobs.append(job := Job(account, bundle, spec, budget))
        self._begun.add(job)
        return job

    def _settings(self, account: Account, bundle: Bundle) -> Settings:
        """Tables cannot shrink, so the main search leaves half the memory for the subproblems that
        it may give away. It can use all threads, in case it gives none."""
        seed, threads = self._ledger.seed, self._executor.threads
        if threads.count == 1:
            return Settings(seed, account.memory, is_main=bundle.is_main)
        if not bundle.is_main:
            return Settings(seed, account.memory // 2 // (threads.count - 1), is_main=False)
        return Settings(seed, account.memory // 2, threads)

    def _collect(self) -> None:
        if returned := self._executor.collect():
            job, result = returned
            self._busy.remove(job)
            if job.account.alternative in self._ledger.open:
                if isinstance(result, Loss):
                    self._book_loss(job, result)
                else:
                    self._book_result(job, result)
        self._close(self._begun.difference(self._busy, self._ledger.jobs()))

    def _close(self, jobs: set[Job]) -> None:
        self._begun -= jobs
        for job in jobs:
            if job.search is not None:
                job.search.close()
            job.search = None

    def _book_result(self, job: Job, result: SliceResult) -> None:
        account = job.account
        account.work += max(1, result.report.work) - job.budget
        job.slices += 1
        if job.slices > 1:
            account.losses = 0
        job.can_split = not result.given
        longest = self._executor.longest_slice()
        job.budget = min(2 * job.budget, longest) if job.can_split else longest // 10
        self._ledger.record(job, result)
        if result.report.gave_up and job in account.jobs:
            account.stalled = True
            self._ledger.dismiss(job)

    def _book_loss(self, job: Job, loss: Loss) -> None:
        account = job.account
        self._ledger.dismiss(job)
        if loss is Loss.MEMORY:
            account.memory //= SHRINK
            account.stalled |= account.memory < LEAST_MEMORY
        else:
            account.losses += 1


def _urgency(bundle: Bundle) -> tuple[bool, int]:
    return not bundle.is_main, bundle.bound


def _turn(account: Account) -> float:
    return account.work / account.strategy.share


def _due(accounts: list[Account]) -> list[Account]:
    """The first account that can work, and the others that have had less than their share."""
    alive = [account for account in accounts if not account.stalled]
    return alive[:1] + [account for account in alive[1:] if _turn(account) < _turn(alive[0])]
