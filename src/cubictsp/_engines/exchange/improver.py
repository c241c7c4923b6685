"""Local search by sequences of exchanges, with two ways out of a tour that none improves.

A *kick* is a few random sequences close together. It is undone unless the search after it comes
back to a tour as cheap. *Shaking* is random sequences everywhere, and the search after it gives
another good tour.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.exchange.costs import Costs
from cython.cimports.cubictsp._engines.exchange.random_source import RandomSource
from cython.cimports.cubictsp._engines.exchange.ring import Ring
from cython.cimports.cubictsp._engines.exchange.sequencer import Sequencer
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

from cubictsp._model.problem import IntArray

KICK_SEQUENCES = cython.declare(cython.int, 6)
KICK_ATTEMPTS = cython.declare(cython.int, 40)
# Steps of the random walk from one attempt to the next.
KICK_SPACING = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Improver:
    """It tries so many random sequences, then searches, and then kicks so often.

    The circular `queue` has the vertices whose edges have changed since their last search.
    """

    costs: Costs
    random: RandomSource
    ring: Ring
    sequencer: Sequencer
    queue: Ints
    is_queued: Bytes
    first: cython.int
    queued: cython.int
    shakes: cython.longlong
    kicks: cython.longlong
    is_kicked: cython.bint
    gain: cython.longlong  # since the kick
    is_done = cython.declare(cython.bint, visibility="readonly")
    gains = cython.declare(cython.longlong, visibility="readonly")  # how often a tour was better

    def __init__(
        self, costs: Costs, order: IntArray, random: RandomSource, shakes: int, kicks: int
    ) -> None:
        self.costs, self.random, self.ring = costs, random, Ring(costs, order)
        self.sequencer = Sequencer(costs, self.ring, random)
        self.queue, self.is_queued = order.copy(), np.ones(len(order), np.uint8)
        self.first, self.queued, self.shakes, self.kicks = 0, len(order), shakes, kicks
        self.is_kicked = self.is_done = False
        self.gain = self.gains = 0

    @property
    def order(self) -> IntArray:
        return np.array(self.ring.kept_order if self.is_kicked else self.ring.order)

    def advance(self, work: cython.longlong) -> int:
        self.sequencer.work = self.ring.work = 0
        with cython.nogil:
            while self.sequencer.work + self.ring.work < work and not self.is_done:
                if self.shakes:
                    self.shakes -= 1
                    if self.sequencer.shake(self.random.below(self.ring.n)):
                        self._apply()
                elif self.queued:
                    self._search()
                else:
                    self._judge()
                    self._kick()
        return self.sequencer.work + self.ring.work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self) -> cython.void:
        vertex: cython.int = self.queue[self.first]
        self.first, self.queued = (self.first + 1) % self.ring.n, self.queued - 1
        self.is_queued[vertex] = False
        has_undone_the_kick: cython.bint = self.is_kicked and self.gain == 0
        if not has_undone_the_kick and self.sequencer.improve(vertex):
            self._apply()
            self.gains += not self.is_kicked

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _judge(self) -> cython.void:
        if self.is_kicked and self.gain < 0:
            self.ring.undo()
        else:
            self.ring.keep()
            self.gains += self.gain > 0
        self.gain = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _kick(self) -> cython.void:
        self.is_kicked, self.is_done = True, not self.kicks
        self.kicks -= 1
        vertex: cython.int = self.random.below(self.ring.n)
        width: cython.int = self.costs.width
        sequences: cython.int = 0
        for _ in range(0 if self.is_done else KICK_ATTEMPTS):
            if self.sequencer.shake(vertex):
                self._apply()
                sequences += 1
                if sequences == KICK_SEQUENCES:
                    return
            for _ in range(KICK_SPACING):
                target: cython.int = self.costs.targets[width * vertex + self.random.below(width)]
                vertex = target if target >= 0 else vertex

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _apply(self) -> cython.void:
        at: cython.int
        for at in range(self.sequencer.found.count):
            vertex: cython.int = self.sequencer.vertex_at(self.sequencer.found.tips[at])
            if not self.is_queued[vertex]:
                self.is_queued[vertex] = True
                self.queue[(self.first + self.queued) % self.ring.n] = vertex
                self.queued += 1
        self.ring.rearrange(
            self.sequencer.base, self.sequencer.found.tips, self.sequencer.found.count
        )
        self.gain += self.sequencer.gain
