"""The two containers of the matching that grow while the GIL is released.

Neither can raise. Each sets `overrun` instead, after which no result may be trusted.
"""

import cython
from cython.cimports.cubictsp._kernel.matching.storage import Change, QueuedEvent
from cython.cimports.libc.stdlib import free, realloc

FIRST_CAPACITY = cython.declare(cython.Py_ssize_t, 1024)
# Sums of up to seven stored numbers must fit 64 bits.
LARGEST_NUMBER = cython.declare(cython.longlong, 1 << 60)


class Trail:
    """Writes to cells and, from the first mark on, remembers what they held."""

    def __init__(self, memory: int) -> None:
        self.most = memory // cython.sizeof(Change)
        self.changes = cython.NULL
        self.length = self.capacity = 0

    def __dealloc__(self) -> None:
        free(self.changes)

    def mark(self) -> cython.Py_ssize_t:
        self.recording = True
        return self.length

    def set_int(self, cell: cython.p_int, value: cython.int) -> cython.void:
        self._record(cell, cell[0], False)
        cell[0] = value

    def set_long(self, cell: cython.p_longlong, value: cython.longlong) -> cython.void:
        if not -LARGEST_NUMBER <= value <= LARGEST_NUMBER:
            self.overrun = True
        self._record(cell, cell[0], True)
        cell[0] = value

    def undo(self, mark: cython.Py_ssize_t) -> cython.void:
        while self.length > mark:
            self.length -= 1
            change = self.changes[self.length]
            if change.wide:
                cython.cast(cython.p_longlong, change.cell)[0] = change.old
            else:
                cython.cast(cython.p_int, change.cell)[0] = cython.cast(cython.int, change.old)

    def forget(self) -> cython.void:
        """Make the changes so far final. No earlier mark may be used again."""
        self.length = 0

    def has_room_to_spare(self) -> cython.bint:
        return self.length < self.most // 4

    def _record(self, cell: cython.p_void, old: cython.longlong, wide: cython.bint) -> cython.void:
        if self.recording and (self.length < self.capacity or self._grow()):
            self.changes[self.length].cell = cell
            self.changes[self.length].old = old
            self.changes[self.length].wide = wide
            self.length += 1

    def _grow(self) -> cython.bint:
        capacity: cython.Py_ssize_t = min(max(2 * self.capacity, FIRST_CAPACITY), self.most)
        block: cython.p_void = cython.NULL
        if capacity > self.capacity:
            block = realloc(self.changes, capacity * cython.sizeof(Change))
        if block == cython.NULL:
            self.overrun = True
            return False
        self.changes = cython.cast(cython.pointer(Change), block)
        self.capacity = capacity
        return True


class Agenda:
    """Events in order of time. Those due now skip the heap, so ties are searched breadth first."""

    def __init__(self) -> None:
        self.heap = cython.NULL
        self.due = cython.NULL
        self.capacity = 0

    def __dealloc__(self) -> None:
        free(self.heap)
        free(self.due)

    def clear(self) -> cython.void:
        self.waiting = self.due_from = self.due_to = 0
        self.now = 0

    def add(self, time: cython.longlong, subject: cython.int) -> cython.void:
        assert time >= self.now
        if max(self.waiting, self.due_to) == self.capacity and not self._grow():
            return
        if time == self.now:
            self.due[self.due_to] = subject
            self.due_to += 1
            return
        hole: cython.Py_ssize_t = self.waiting
        self.waiting += 1
        while hole > 0 and self.heap[(hole - 1) >> 1].time > time:
            self.heap[hole] = self.heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        self.heap[hole].time = time
        self.heap[hole].subject = subject

    def is_empty(self) -> cython.bint:
        return self.waiting == 0 and self.due_from == self.due_to

    def pop(self) -> cython.int:
        """Move `now` on to the earliest event, and return its subject."""
        if self.due_from < self.due_to:
            self.due_from += 1
            return self.due[self.due_from - 1]
        self.due_from = self.due_to = 0
        self.now = self.heap[0].time
        subject: cython.int = self.heap[0].subject
        self._drop_earliest()
        return subject

    def _drop_earliest(self) -> cython.void:
        self.waiting -= 1
        last = self.heap[self.waiting]
        hole: cython.Py_ssize_t = 0
        child: cython.Py_ssize_t = 1
        while child < self.waiting:
            child += self.heap[child + 1].time < self.heap[child].time
            if self.heap[child].time >= last.time:
                break
            self.heap[hole] = self.heap[child]
            hole = child
            child = 2 * hole + 1
        self.heap[hole] = last

    def _grow(self) -> cython.bint:
        capacity: cython.Py_ssize_t = max(2 * self.capacity, FIRST_CAPACITY)
        heap: cython.p_void = realloc(self.heap, capacity * cython.sizeof(QueuedEvent))
        if heap != cython.NULL:
            self.heap = cython.cast(cython.pointer(QueuedEvent), heap)
        due: cython.p_void = realloc(self.due, capacity * cython.sizeof(cython.int))
        if due != cython.NULL:
            self.due = cython.cast(cython.p_int, due)
        if heap == cython.NULL or due == cython.NULL:
            self.overrun = True
            return False
        self.capacity = capacity
        return True
