"""Shares work among engines by how they are doing.

A bound tends to rise with the logarithm of the work. The leader is the engine that would thus reach
the cutoff soonest or, while that is far off for all, the one with the highest bound. It gets a full
share, as does an engine that keeps finding better tours. The share of any other shrinks as it works
in vain, but never to nothing.
"""

from bisect import bisect
from math import inf
from typing import TypeAlias

from cubictsp._engines.interface import Engine, Report
from cubictsp._model.problem import INFINITY

_LEAST_SHARE = 1 / 12
# An engine counts as finding tours until this part of its work has passed since the last.
_TOUR_PATIENCE = 0.25
# A bound's slope is taken over this factor of work, and trusted for so many such factors ahead.
_SPAN = 8
_MOST_SPANS = 2.5
# Turns side by side are this many times longer, as at their end all wait for the last.
_LONG_TURN = 60


class Member:
    def __init__(self, engine: Engine, trial: float, clock: float) -> None:
        self.engine = engine
        self.trial = trial  # work for which it has a full share however it does
        self.clock = clock  # its work, each turn divided by its share at the time
        self.work = 0
        self.work_at_tour = 0
        self._history = [(0, -INFINITY)]  # its work and bound, each time the bound rose

    @property
    def bound(self) -> int:
        return self._history[-1][1]

    def start_afresh(self) -> None:
        """Judge it only by what it does from now on."""
        self.work = self.work_at_tour = 0
        self._history = [(0, self.bound)]

    def work_to_go(self, cutoff: int) -> float:
        earlier = self._history[bisect(self._history, (self.work // _SPAN, INFINITY)) - 1][1]
        if earlier in (-INFINITY, self.bound):
            return inf
        spans = (cutoff - self.bound) / (self.bound - earlier)
        return self.work * (_SPAN**spans - 1) if spans <= _MOST_SPANS else inf

    def book(self, report: Report) -> None:
        self.work += max(report.work, 1)
        if report.bound > self.bound:
            self._history.append((self.work, report.bound))
        if report.tour is not None:
            self.work_at_tour = self.work


Turns: TypeAlias = list[tuple[Member, Report]]


class Team:
    def __init__(self, threads: int) -> None:
        self.members: list[Member] = []
        self._threads = threads
        self._cutoff = INFINITY

    @property
    def leader(self) -> Member:
        return min(self.members, key=lambda m: (m.work_to_go(self._cutoff), -m.bound))

    @property
    def clock(self) -> float:
        return min((member.clock for member in self.members), default=0)

    def join(self, engine: Engine, trial: float, delay: float = 0) -> Member:
        self.members.append(Member(engine, trial, self.clock + delay))
        return self.members[-1]

    def dismiss(self, member: Member) -> None:
        if member in self.members:
            self.members.remove(member)

    def take_turns(self, work: int, cutoff: int) -> Turns:
        """Advance the members whose clocks are furthest behind. One that gives up leaves."""
        self._cutoff = cutoff
        queue = sorted(self.members, key=lambda member: member.clock)[: self._threads]
        due = [member for member in queue if member.clock <= queue[0].clock + _LONG_TURN * work]
        if len(due) > 1:
            turns = _side_by_side(due, work, cutoff)
        else:
            turns = [(due[0], due[0].engine.advance(work, cutoff))]
        for member, report in turns:
            member.book(report)
            member.clock += max(report.work, 1) / self._share(member)
            if report.gave_up:
                self.dismiss(member)
        return turns

    def _share(self, member: Member) -> float:
        finds_tours = member.work_at_tour >= (1 - _TOUR_PATIENCE) * member.work
        if finds_tours or member is self.leader:
            return 1
        return max(_LEAST_SHARE, min(1, member.trial / member.work))


def _side_by_side(members: list[Member], work: int, cutoff: int) -> Turns:
    """Each on a thread, in short turns, until all have had a long one."""
    from concurrent.futures import ThreadPoolExecutor

    owed = dict.fromkeys(members, _LONG_TURN * work)

    def play(member: Member) -> Turns:
        turns: Turns = []
        try:
            while max(owed.values()) > 0:
                turns.append((member, report := member.engine.advance(work, cutoff)))
                owed[member] -= max(report.work, 1)
                if report.finished or report.gave_up:
                    break
        finally:
            owed[member] = 0
        return turns

    with ThreadPoolExecutor(len(members) - 1) as pool:
        others = [pool.submit(play, member) for member in members[1:]]
        return play(members[0]) + [turn for other in others for turn in other.result()]
