"""Edge assembly crossover (Nagata and Kobayashi, 2013).

Each tour of a population in turn has children with another, and the best child replaces it. Best is
the one that gains most for the variety that it costs, measured as the entropy of the edges.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.exchange.alternating import AlternatingCycles
from cython.cimports.cubictsp._engines.exchange.child import Child
from cython.cimports.cubictsp._engines.exchange.costs import Costs
from cython.cimports.cubictsp._engines.exchange.random_source import RandomSource
from cython.cimports.cubictsp._model.arrays import Doubles, Ints, Longs

from cubictsp._model.problem import IntArray, LongArray

BYTES_PER_CELL = 24  # one vertex of one tour
MOST_CHILDREN = cython.declare(cython.int, 30)
LEAST_LOSS = cython.declare(cython.double, 1e-9)


@cython.final
@cython.cclass
class Population:
    """Tour t has 2n cells of `mates` and `mate_costs`, as `Child` takes them."""

    costs: Costs
    random: RandomSource
    cycles: AlternatingCycles
    child: Child
    n: cython.Py_ssize_t
    mates: Ints
    mate_costs: Longs
    uses: Ints  # by edge: how many tours have it
    entropy: Doubles  # by the uses of an edge
    untried: Ints
    chosen: Ints  # the changes that make the best child
    chosen_count: cython.int
    size: cython.int
    total: Longs

    def __init__(self, costs: Costs, room: int, random: RandomSource) -> None:
        self.costs, self.random, self.n, self.size = costs, random, costs.n, 0
        self.cycles, self.child = AlternatingCycles(costs.n, random), Child(costs)
        self.mates = np.empty(2 * self.n * room, np.int32)
        self.mate_costs = np.empty(2 * self.n * room, np.int64)
        self.total = np.zeros(room, np.int64)
        self.uses = np.zeros(len(costs.of_edges), np.int32)
        uses = np.arange(room + 1)
        self.entropy = -uses * np.log(uses.clip(1))
        self.untried = np.empty(self.n, np.int32)
        self.chosen = np.empty(len(self.child.changes), np.int32)

    def add(self, order: Ints) -> None:
        """It must be a tour."""
        first: cython.Py_ssize_t = 2 * self.n * self.size
        at: cython.int
        for at in range(self.n):
            u: cython.int = order[at]
            v: cython.int = order[(at + 1) % self.n]
            cost: cython.longlong = self.costs.between(u, v)
            self.mates[first + 2 * u], self.mate_costs[first + 2 * u] = v, cost
            self.mates[first + 2 * v + 1], self.mate_costs[first + 2 * v + 1] = u, cost
            self.uses[self.costs.edge(u, v)] += 1
            self.total[self.size] += cost
        self.size += 1

    @property
    def totals(self) -> LongArray:
        """What the steps of each tour cost."""
        return np.array(self.total[: self.size])

    def best_order(self) -> IntArray:
        self._start_from(self.totals.argmin())
        return np.array(self.child.order)

    def pairs(self) -> list[tuple[int, int]]:
        """The parents of one generation: each tour and the next, in a random cyclic order."""
        tours: list[int] = []
        for tour in range(self.size):
            tours.insert(self.random.below(tour + 1), tour)
        return list(zip(tours, tours[1:] + tours[:1], strict=True))

    def cross(self, tour: cython.int, other: cython.int) -> int:
        """Replace a tour by its best child, if one is cheaper. Returns the work."""
        self.child.work = 100 + 2 * self.n
        at: cython.int
        with cython.nogil:
            self._start_from(tour)
            self.cycles.find(self.child.mates, cython.address(self.mates[2 * self.n * other]))
            self._choose_child()
            for at in range(0, self.chosen_count, 2):
                self.child.change(self.chosen[at], self.chosen[at + 1])
            self._count_uses(1)
            self.total[tour] -= self.child.gain
        return self.child.work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _start_from(self, tour: cython.int) -> cython.void:
        first: cython.Py_ssize_t = 2 * self.n * tour
        self.child.start_from(
            cython.address(self.mates[first]), cython.address(self.mate_costs[first])
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _choose_child(self) -> cython.void:
        best: cython.double = 0
        count: cython.int = self.cycles.count
        at: cython.int
        self.chosen_count = 0
        for at in range(count):
            self.untried[at] = at
        for _ in range(min(count, MOST_CHILDREN)):
            at = self.random.below(count)
            cycle: cython.int = self.untried[at]
            count -= 1
            self.untried[at] = self.untried[count]
            start: cython.int = self.cycles.starts[cycle]
            length: cython.int = self.cycles.starts[cycle + 1] - start
            is_tour: cython.bint = self.child.make(
                cython.address(self.cycles.vertices[start]), length
            )
            if is_tour and self.child.gain > 0:
                loss: cython.double = max(-self._count_uses(1), LEAST_LOSS)
                self._count_uses(-1)
                if self.child.gain > best * loss:
                    best, self.chosen_count = self.child.gain / loss, self.child.change_count
                    for at in range(self.chosen_count):
                        self.chosen[at] = self.child.changes[at]
            self.child.undo()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_uses(self, sign: cython.int) -> cython.double:
        """Book the child's changes, or with -1 take them back. Returns the rise in entropy."""
        rise: cython.double = 0
        count: cython.int = self.child.change_count
        step: cython.int
        for step in range(0, count, 2):
            at: cython.int = step if sign > 0 else count - 2 - step
            edge: cython.int = self.costs.edge(self.child.changes[at], self.child.changes[at + 1])
            rise -= self.entropy[self.uses[edge]]
            self.uses[edge] += sign * self.child.signs[at >> 1]
            rise += self.entropy[self.uses[edge]]
        self.child.work += count
        return rise
