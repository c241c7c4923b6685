"""Find a tour of the graph with its gadgets contracted, then a way through each gadget.

A tour of the graph enters each gadget once, so it is a tour of the contracted graph too. If some
gadget has no way through between the two edges that the contracted tour uses, all such pairs of
that gadget are ruled out, and the search goes on. No tour of the graph is lost by that.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cubictsp._engines.interface import WORK_PER_MILLISECOND, Goal, Settings
from cubictsp._engines.learning.gadgets import Gadget, find_gadgets
from cubictsp._engines.learning.solver import Satisfiability, Solver
from cubictsp._engines.stepwise import Steps, Stepwise
from cubictsp._engines.two_factors import seek_start
from cubictsp._model.problem import IntArray, Problem, Tour

_SLICE = WORK_PER_MILLISECOND
_CALL_WORK = 500
_BUILD_WORK = 15_000
_BUILD_WORK_PER_EDGE = 30
_LEAST_BYTES_PER_EDGE = 400
# The array of clauses has 32-bit indices.
_MOST_BYTES = 1 << 32


class _OutOfRoom(Exception):
    pass


@dataclass(frozen=True, eq=False)
class _Minor:
    """A contraction of the graph with its solver, whose edge e is edge `edges[e]` of the graph."""

    edges: IntArray
    solver: Solver


class LearningSearch(Stepwise):
    """Finds one tour or proves that there is none. Weights play no part in the search.

    A tour finishes it if it is as cheap as the cheapest 2-factor, as with equal weights. After any
    other tour it gives up, as it does when its clauses outgrow the memory.
    """

    name = "learning"
    goals = Goal.CHEAPEST | Goal.ANY

    def __init__(self, problem: Problem, settings: Settings) -> None:
        super().__init__(problem)
        self._random = np.random.default_rng(settings.seed % 2**64)
        self._room = min(settings.memory, _MOST_BYTES)

    def _steps(self) -> Steps[bool]:
        if self._room < _LEAST_BYTES_PER_EDGE * self._problem.m:
            return False
        if (start := (yield from seek_start(self._problem))) is None:
            return True
        two_factor, bound = start
        self._raise_bound(bound)
        gadgets = yield from find_gadgets(self._problem, two_factor, self._random)
        self._counters["gadgets"] = len(gadgets)
        try:
            tour = yield from self._search(gadgets)
        except _OutOfRoom:
            return False
        self._offer(tour)
        return tour is None

    def _search(self, gadgets: list[Gadget]) -> Steps[Tour | None]:
        outer = yield from self._outside(gadgets)
        insides = []
        for gadget in gadgets:
            insides.append((yield from self._inside(gadget)))
        while (tour := (yield from self._solve(outer))) is not None:
            used = np.zeros(self._problem.m, np.bool_)
            used[tour] = True
            complete = True
            for gadget, inside in zip(gadgets, insides, strict=True):
                inside.solver.assume_pair(*gadget.exits[used[gadget.edges[gadget.exits]]])
                if (way := (yield from self._solve(inside))) is None:
                    complete = False
                    yield from self._rule_out_pairs(gadget, inside, outer)
                else:
                    used[way] = True
            if complete:
                return np.flatnonzero(used).astype(np.int32)
        return None

    def _rule_out_pairs(self, gadget: Gadget, inside: _Minor, outer: _Minor) -> Steps[None]:
        for pair in combinations(gadget.exits.tolist(), 2):
            inside.solver.assume_pair(*pair)
            if (yield from self._solve(inside)) is None:
                blocked = np.searchsorted(outer.edges, inside.edges[list(pair)])
                outer.solver.forbid_together(*blocked)
                self._counters["blocked_pairs"] += 1

    def _outside(self, gadgets: list[Gadget]) -> Steps[_Minor]:
        """The graph with each gadget as one vertex."""
        leaders = np.arange(self._problem.n)
        for gadget in gadgets:
            leaders[gadget.vertices] = gadget.vertices[0]
        vertices, numbers = np.unique(leaders, return_inverse=True)
        pairs = numbers[self._problem.ends].reshape(-1, 2)
        edges = np.flatnonzero(pairs[:, 0] != pairs[:, 1]).astype(np.int32)
        return (yield from self._minor(len(vertices), pairs[edges], edges))

    def _inside(self, gadget: Gadget) -> Steps[_Minor]:
        """The gadget with the rest of the graph as one vertex."""
        pairs = self._problem.ends.reshape(-1, 2)[gadget.edges]
        rest = len(gadget.vertices)
        numbers = np.searchsorted(gadget.vertices, pairs)
        numbers[gadget.vertices[numbers % rest] != pairs] = rest
        return (yield from self._minor(rest + 1, numbers, gadget.edges))

    def _minor(self, n: int, pairs: np.ndarray, edges: IntArray) -> Steps[_Minor]:
        solver = Solver(Problem.of(n, pairs, None, self._problem.forced[edges]), self._random)
        self._room -= solver.memory
        yield _BUILD_WORK + _BUILD_WORK_PER_EDGE * len(edges)
        return _Minor(edges, solver)

    def _solve(self, minor: _Minor) -> Steps[Tour | None]:
        """A tour of the minor, as edges of the graph."""
        solver, verdict = minor.solver, Satisfiability.OPEN
        while verdict == Satisfiability.OPEN:
            work, memory, conflicts = solver.work, solver.memory, solver.conflicts
            if self._room < 2 * memory:
                raise _OutOfRoom
            verdict = solver.solve(_SLICE)
            self._room -= solver.memory - memory
            self._counters["conflicts"] += solver.conflicts - conflicts
            yield _CALL_WORK + solver.work - work
        return minor.edges[solver.tour()] if verdict == Satisfiability.TOUR else None
