"""Decides which engine gets the next slice, how long it is, and when work is split.

The lane that is furthest behind its share of the counted work goes next. No clock is read, so one
worker always makes the same calls. Work is split only for a slot that would otherwise stand idle.
"""

import gc

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Settings
from cubictsp._running.crews import Crew
from cubictsp._running.ledger import Job, Lane, Ledger, Part
from cubictsp._running.slices import Loss, Order, Start, Step

# What a lesser entry is charged in advance for building its engine. This keeps it unbuilt while
# the main entry has run too briefly to pay for it.
BUILD_WORK = 200_000
BUILD_WORK_PER_VERTEX = 200
# After running out of memory a lane starts again with tables this many times smaller.
SHRINK = 4
LEAST_MEMORY = 1 << 20
MOST_DOUBLINGS = 10
# An engine made of generators holds its tables in reference cycles, which Python may leave for a
# long time. After this much work, tables can be large and a collection is cheap in comparison.
WORK_TO_COLLECT = 1000 * WORK_PER_MILLISECOND


class Dispatcher:
    _uncollected_work = 0  # of all runs together, since short ones leave tables too

    def __init__(self, ledger: Ledger, crew: Crew, memory: int | None) -> None:
        if memory is None:
            memory = Settings.memory * (2 if crew.local and crew.slots() > 1 else 1)
        self._crew = crew
        self._ledger = ledger
        self._work = 0
        self._charged: dict[Job, int] = {}  # the budgets of the slices under way
        for lanes in ledger.open.values():
            for lane in lanes:
                lane.memory = memory // len(ledger.open)
            for lane in lanes[1:]:
                lane.work = BUILD_WORK + BUILD_WORK_PER_VERTEX * lane.problem.n

    def step(self) -> bool:
        """Fill the free slots and book what comes back. False if no engine can go on."""
        free = self._crew.slots() - len(self._charged)
        jobs: list[Job] = []
        while len(jobs) < free and (job := self._next_job()) is not None:
            self._charge(job)
            jobs.append(job)
        for job in jobs:
            split = len(jobs) < free and job.ripe and self._leads(job.lane)
            self._crew.begin(job, Order(job.budget, self._ledger.cutoff, split))
        if not self._charged:
            return False
        self._collect()
        return True

    def drain(self) -> None:
        """Book the slices under way in this process. Those on a cluster are not waited for."""
        while self._crew.local and self._charged:
            self._collect()

    def write_down(self) -> None:
        """Bring the ledger up to date with the engines, as a checkpoint needs it."""
        self.drain()
        for job in self._ledger.jobs():
            if job.engine is not None:
                job.write_down(job.engine.open_subproblems())

    def close(self) -> None:
        """Send the crew away and free the engines."""
        self._crew.close()
        for job in self._ledger.jobs():
            job.engine = None
        Dispatcher._uncollected_work += self._work if self._crew.local else 0
        if Dispatcher._uncollected_work >= WORK_TO_COLLECT:
            Dispatcher._uncollected_work = 0
            gc.collect()

    def _next_job(self) -> Job | None:
        due = [lane for lanes in self._ledger.open.values() for lane in _due(lanes)]
        for lane in sorted(due, key=_turn):
            if resting := [job for job in lane.jobs if not job.busy]:
                return min(resting, key=_urgency)
            if lane.waiting:
                return self._new_job(lane)
        return None

    def _leads(self, lane: Lane) -> bool:
        return _due(self._ledger.open[lane.alternative])[0] is lane

    def _new_job(self, lane: Lane) -> Job:
        part = min(lane.waiting, key=_urgency)
        lane.waiting.remove(part)
        start = Start(lane.entry, self._settings(lane, part), part.subproblem)
        # If engines never last until their second slice, the first has to grow.
        budget = (self._crew.longest_slice() // 10) << min(lane.losses, MOST_DOUBLINGS)
        lane.jobs.append(Job(lane, part, start, budget))
        return lane.jobs[-1]

    def _settings(self, lane: Lane, part: Part) -> Settings:
        """Tables cannot shrink, so the main engine leaves half the memory for the parts that it
        may give away. It can use all threads, in case it gives none."""
        seed, slots = self._ledger.seed, self._crew.slots()
        if slots == 1 or not self._crew.local:
            return Settings(seed, lane.memory)
        if not part.main:
            return Settings(seed, lane.memory // 2 // (slots - 1))
        return Settings(seed, lane.memory // 2, max(1, slots // len(self._ledger.open)))

    def _charge(self, job: Job) -> None:
        job.busy = True
        job.lane.work += job.budget
        self._charged[job] = job.budget

    def _collect(self) -> None:
        for job, step in self._crew.collect():
            job.busy = False
            job.lane.work -= self._charged.pop(job)
            if job.lane.alternative not in self._ledger.open:
                continue
            if isinstance(step, Loss):
                self._book_loss(job, step)
            else:
                self._book_step(job, step)

    def _book_step(self, job: Job, step: Step) -> None:
        lane = job.lane
        lane.work += max(1, step.report.work)
        self._work += step.report.work
        job.steps += 1
        if job.steps > 1:
            lane.losses = 0
        job.ripe = step.given is None
        longest = self._crew.longest_slice()
        job.budget = min(2 * job.budget, longest) if job.ripe else longest // 10
        self._ledger.record(job, step)
        if step.report.gave_up and job in lane.jobs:
            lane.stalled = True
            self._ledger.dismiss(job)

    def _book_loss(self, job: Job, loss: Loss) -> None:
        lane = job.lane
        lane.work += job.budget
        self._ledger.dismiss(job)
        if loss is Loss.MEMORY:
            gc.collect()
            lane.memory //= SHRINK
            lane.stalled |= lane.memory < LEAST_MEMORY
        else:
            lane.losses += 1


def _urgency(work: Part | Job) -> tuple[bool, int]:
    return not work.main, work.bound


def _turn(lane: Lane) -> float:
    return lane.work / lane.entry.share


def _due(lanes: list[Lane]) -> list[Lane]:
    """The first lane that can work, and the others that have had less than their share."""
    alive = [lane for lane in lanes if not lane.stalled]
    return alive[:1] + [lane for lane in alive[1:] if _turn(lane) < _turn(alive[0])]
