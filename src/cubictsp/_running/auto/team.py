"""Shares work among engines by how they are doing.

The engine with the highest bound is the likeliest to finish, and one that keeps finding better
tours is worth its time too. Those get a full share. The share of any other shrinks as it works in
vain, but never to nothing.
"""

from cubictsp._engines.interface import Engine, Report
from cubictsp._model.problem import INFINITY

_LEAST_SHARE = 1 / 12
# An engine counts as finding tours until this part of its work has passed since the last.
_TOUR_PATIENCE = 0.25


class Member:
    def __init__(self, engine: Engine, trial: float, clock: float) -> None:
        self.engine = engine
        self.trial = trial  # work for which it has a full share however it does
        self.clock = clock  # its work, each turn divided by its share at the time
        self.bound = -INFINITY
        self.work = 0
        self.work_at_tour = 0


class Team:
    def __init__(self) -> None:
        self.members: list[Member] = []

    @property
    def leader(self) -> Member:
        return max(self.members, key=lambda member: member.bound)

    @property
    def clock(self) -> float:
        return min((member.clock for member in self.members), default=0)

    def join(self, engine: Engine, trial: float, delay: float = 0) -> Member:
        self.members.append(Member(engine, trial, self.clock + delay))
        return self.members[-1]

    def take_turn(self, work: int, cutoff: int) -> tuple[Member, Report]:
        """Advance the member whose clock is furthest behind. One that gives up leaves."""
        member = min(self.members, key=lambda member: member.clock)
        report = member.engine.advance(work, cutoff)
        member.work += max(report.work, 1)
        member.bound = max(member.bound, report.bound)
        if report.tour is not None:
            member.work_at_tour = member.work
        member.clock += max(report.work, 1) / self._share(member)
        if report.gave_up:
            self.members.remove(member)
        return member, report

    def _share(self, member: Member) -> float:
        finds_tours = member.work_at_tour >= (1 - _TOUR_PATIENCE) * member.work
        if finds_tours or member.bound >= self.leader.bound:
            return 1
        return max(_LEAST_SHARE, min(1, member.trial / member.work))
