"""Seek a tour of each piece between the cuts of two edges, with all the other engines.

One search of the whole would repeat its work on a piece for each failure in another, and one engine
seldom suits all pieces.
"""

from collections import deque

import numpy as np

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Engine, Goal, Settings
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._kernel.two_cuts import Division, Piece, divide
from cubictsp._model.problem import Problem

# Pieces take turns, since any of them may be the one without a tour. So many share the memory.
MOST_AT_ONCE = 4
_DIVIDING_WORK_PER_EDGE = 30
_PIECE_WORK = 20_000


class PieceSearch(Stepwise):
    """For a problem without weights. It gives up at once if there is no such cut."""

    name = "pieces"
    goals = Goal.ANY

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._settings = settings
        self._active: deque[tuple[Piece, Engine]] = deque()

    def _inner_engines(self) -> list[Engine]:
        return [search for _, search in self._active]

    def _steps(self) -> Steps[bool]:
        division = divide(self._problem, np.random.default_rng(self._settings.seed % 2**64))
        yield _DIVIDING_WORK_PER_EDGE * self._problem.m
        if division is None:
            return False
        self._news["has_divided"] = True
        return division.has_cut_vertex or (yield from self._search(division))

    def _search(self, division: Division) -> Steps[bool]:
        by_size = np.argsort(-division.sizes, kind="stable")
        waiting = by_size[division.sizes[by_size] > 1].tolist()
        self._counters["pieces"] = len(waiting)
        found = [division.cut_edges]
        while waiting or self._active:
            if waiting and len(self._active) < MOST_AT_ONCE:
                self._begin(division.piece(waiting.pop()))
                yield _PIECE_WORK
            piece, search = self._active[0]
            report = search.advance(WORK_PER_MILLISECOND)
            yield report.work
            if report.tour is not None:
                found.append(piece.origin[report.tour[report.tour < len(piece.origin)]])
                self._retire(self._active.popleft()[1])
            elif report.finished or report.gave_up:
                return report.finished
            else:
                self._active.rotate(-1)
        self._offer(np.concatenate(found))
        return True

    def _begin(self, piece: Piece) -> None:
        memory = self._settings.memory // min(MOST_AT_ONCE, self._counters["pieces"])
        assert self._settings.all_engines is not None
        search = self._settings.all_engines(piece.problem, self._settings._replace(memory=memory))
        self._active.appendleft((piece, search))
