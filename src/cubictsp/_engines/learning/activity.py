"""A heap of edges by their part in recent conflicts (VSIDS: Moskewicz and others, 2001).

Old conflicts fade because each new one counts for more than the last.
"""

import cython
import numpy as np

DECAY = cython.declare(cython.double, 0.95)
RESCALE_AT = cython.declare(cython.double, 1e100)


class Activity:
    def __init__(self, m: int, random: np.random.Generator) -> None:
        order = random.permutation(m).astype(np.int32)
        self.score = np.zeros(m)
        self.heap = order
        self.place = np.argsort(order).astype(np.int32)  # -1 for an edge that is not in the heap
        self.size = m
        self.increment = 1.0

    def bump(self, edge: cython.int) -> None:
        self.score[edge] += self.increment
        if self.place[edge] >= 0:
            self._sift_up(edge, self.place[edge])

    def decay(self) -> None:
        self.increment /= DECAY
        if self.increment > RESCALE_AT:
            self.increment /= RESCALE_AT
            edge: cython.int
            for edge in range(len(self.score)):
                self.score[edge] /= RESCALE_AT

    def push(self, edge: cython.int) -> None:
        if self.place[edge] < 0:
            self.size += 1
            self._sift_up(edge, self.size - 1)

    def pop(self) -> cython.int:
        assert self.size > 0
        top: cython.int = self.heap[0]
        self.size -= 1
        last: cython.int = self.heap[self.size]
        at: cython.int = 0
        while 2 * at + 1 < self.size:
            child: cython.int = 2 * at + 1
            child += self.score[self.heap[child + 1]] > self.score[self.heap[child]]
            if self.score[self.heap[child]] <= self.score[last]:
                break
            self._put(self.heap[child], at)
            at = child
        self._put(last, at)
        self.place[top] = -1
        return top

    def _sift_up(self, edge: cython.int, at: cython.int) -> None:
        while at and self.score[self.heap[(at - 1) // 2]] < self.score[edge]:
            self._put(self.heap[(at - 1) // 2], at)
            at = (at - 1) // 2
        self._put(edge, at)

    def _put(self, edge: cython.int, at: cython.int) -> None:
        self.heap[at] = edge
        self.place[edge] = at
