"""A quick tour: merge the cycles of the 2-factor, one at a time, as cheaply as possible.

Forcing an edge that leaves a cycle shifts the matching along the cheapest alternating cycle
through that edge. The merger prices the edges that leave the narrowest cycle, and keeps the
cheapest one after which there are fewer cycles. It proves nothing.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.bounded.relaxation import Relaxation
from cython.cimports.cubictsp._kernel.matching.matcher import (
    NO_ARC,
    SOLVED,
    TOO_DEAR,
    Matcher,
)
from cython.cimports.cubictsp._kernel.random_numbers import random_below
from cython.cimports.cubictsp._model.arrays import Longs

from cubictsp._model.problem import INFINITY, Tour

NEVER = cython.declare(cython.longlong, INFINITY)
MOST_CANDIDATES = cython.declare(cython.int, 16)
# After so many candidates have failed to merge, one that at least splits nothing will do.
PATIENCE = cython.declare(cython.int, 3)

# What the next step does.
SETTLING = cython.declare(cython.int, 0)
PRICING = cython.declare(cython.int, 1)
TRYING = cython.declare(cython.int, 2)
AT_TOUR = cython.declare(cython.int, 3)
STUCK = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Merger:
    node: Relaxation
    matcher: Matcher
    unit: cython.longlong
    random: cython.ulonglong
    phase: cython.int
    # The candidates are `node.cut`. Each has a price, which counts if it is below the limit.
    price: Longs
    limit: cython.longlong
    next_price: cython.int
    trials: cython.int
    cycles: cython.int
    # The candidate that left the fewest cycles, in case none lowers their number.
    fallback: cython.int
    fallback_cycles: cython.int

    def __init__(self, node: Relaxation, seed: int) -> None:
        self.node = node
        self.matcher = node.matcher
        self.unit = node.unit()
        self.random = seed
        self.price = np.zeros(MOST_CANDIDATES, np.int64)
        self.phase = SETTLING

    def advance(self, work: int) -> Tour | None:
        until: cython.longlong = self.matcher.work + work
        with cython.nogil:
            while self.phase < AT_TOUR and self.matcher.work < until and not self.matcher.overrun():
                self.matcher.work += 1
                self.node.trail.forget()
                if self.phase == SETTLING:
                    self._settle(until)
                elif self.phase == PRICING:
                    self._price()
                else:
                    self._try()
        if self.matcher.overrun():
            self.phase = STUCK
        return self.node.two_factor() if self.phase == AT_TOUR else None

    def is_stuck(self) -> bool:
        return self.phase == STUCK

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _settle(self, until: cython.longlong) -> cython.void:
        outcome = self.matcher.settle(NEVER, until)
        if outcome == TOO_DEAR:
            self.phase = STUCK
        elif outcome == SOLVED:
            self.node.count_cycles()
            self._choose_cycle()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_cycle(self) -> cython.void:
        i: cython.int
        self.cycles = self.node.cycles
        if self.cycles == 1:
            self.phase = AT_TOUR
            return
        self.node.list_cut(self.node.narrowest_cycle())
        count: cython.int = min(self.node.cut_size, MOST_CANDIDATES)
        for i in range(count):
            j: cython.int = i + random_below(cython.address(self.random), self.node.cut_size - i)
            self.node.cut[i], self.node.cut[j] = self.node.cut[j], self.node.cut[i]
            self.price[i] = self.matcher.bound()
        self.node.cut_size = count
        self.limit = self.matcher.bound()
        self.fallback = NO_ARC
        self.trials = 0
        self._raise_limit(self.limit + 1 + 2 * self.unit // max(count, 1))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _raise_limit(self, limit: cython.longlong) -> cython.void:
        self.limit = min(limit, self.matcher.ceiling)
        self.next_price = 0
        self.phase = PRICING

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _price(self) -> cython.void:
        i: cython.int = self.next_price
        if i == self.node.cut_size:
            self.phase = TRYING
            return
        if self.price[i] != NEVER:
            self.price[i] = self.node.probe(self.node.cut[i], self.limit)
        self.next_price += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try(self) -> cython.void:
        i: cython.int
        best: cython.int = 0
        for i in range(self.node.cut_size):
            if self.price[i] < self.price[best]:
                best = i
        exhausted: cython.bint = self.node.cut_size == 0 or self.price[best] == NEVER
        harmless: cython.bint = self.fallback != NO_ARC and self.fallback_cycles == self.cycles
        if exhausted or (harmless and self.trials >= PATIENCE):
            self._fall_back()
        elif self.price[best] < self.limit:
            self.price[best] = NEVER
            self.trials += 1
            self._try_arc(self.node.cut[best])
        elif self.limit < self.matcher.ceiling:
            self._raise_limit(self.limit + 2 * (self.limit - self.matcher.bound()))
        else:
            self._fall_back()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_arc(self, arc: cython.int) -> cython.void:
        mark: cython.Py_ssize_t = self.node.trail.mark()
        if self.node.force(arc) and self.matcher.settle(NEVER, NEVER) == SOLVED:
            if self.node.count_cycles() < self.cycles:
                self._choose_cycle()
                return
            if self.fallback == NO_ARC or self.node.cycles < self.fallback_cycles:
                self.fallback, self.fallback_cycles = arc, self.node.cycles
        self.node.trail.undo(mark)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fall_back(self) -> cython.void:
        self.phase = STUCK
        if self.fallback != NO_ARC and self.node.force(self.fallback):
            self.phase = SETTLING
