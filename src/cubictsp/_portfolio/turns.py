"""One turn for the engine that is due, or a long one for several side by side."""

from functools import partial
from itertools import chain
from typing import TypeAlias

from cubictsp._engines.interface import Report, Threads
from cubictsp._portfolio.shares import Member
from cubictsp._portfolio.tuning import Tuning

Turns: TypeAlias = list[tuple[Member, Report]]


def take_turns(queue: list[Member], cutoff: int, threads: Threads, tuning: Tuning) -> Turns:
    """Each that finds a thread goes on, in short turns, until all of those have had a long one."""
    long_turn = tuning.turns_side_by_side * tuning.turn
    due = [
        member for member in queue[: threads.count] if member.clock <= queue[0].clock + long_turn
    ]
    if len(due) == 1:
        return [(due[0], due[0].advance(tuning.turn, cutoff))]
    owed = dict.fromkeys(due, 0) | {due[0]: long_turn}
    proofs: list[Report] = []

    def work(member: Member) -> Turns:
        turns: Turns = []
        if max(owed.values()) > 0:
            owed[member] = long_turn
        try:
            while max(owed.values()) > 0 and not proofs:
                turns.append((member, report := member.advance(tuning.turn, cutoff)))
                owed[member] -= max(report.work, 1)
                if report.finished:
                    proofs.append(report)
                if report.gave_up or report.expected_work is not None:
                    break
        finally:
            owed[member] = 0
        return turns

    return list(chain(*threads.run_all([partial(work, member) for member in due])))
