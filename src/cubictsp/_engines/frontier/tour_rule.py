"""The state of a tour: the degree of each vertex of the frontier, and how paths pair them up.

A field is 0 at degree 0 and `_FULL` at degree 2. At the end of a path it names the other end's
slot.
"""

import cython
from cython.cimports.cubictsp._engines.frontier.rule import Fate, Rule

_FULL = cython.declare(cython.int, 1)
_PATH_END = cython.declare(cython.int, 2)  # the kind of an even field


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _field_for(slot: cython.int) -> cython.int:
    return 2 * slot + 2


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _degree(kind: cython.int) -> cython.int:
    return 2 if kind == _FULL else kind != 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _far_end(key: cython.p_uchar, slot: cython.int) -> cython.int:
    """The field for the other end of the path here. A vertex of degree 0 is a path by itself."""
    field: cython.int = key[slot]
    return field | _field_for(slot) & -(field == 0)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _point(key: cython.p_uchar, end: cython.int, field: cython.int) -> cython.void:
    key[(end >> 1) - 1] = field


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _connect(key: cython.p_uchar, one: cython.int, other: cython.int) -> cython.bint:
    """Add a path between two slots. True if it closes a cycle."""
    end: cython.int = _far_end(key, one)
    other_end: cython.int = _far_end(key, other)
    key[one] = key[other] = _FULL
    if end == _field_for(other):
        return True
    _point(key, end, other_end)
    _point(key, other_end, end)
    return False


@cython.final
@cython.cclass
class TourRule(Rule):
    vertices: cython.int
    leaving = cython.declare(cython.int[126])  # slots
    leaving_count: cython.int

    def __init__(self, plan: object) -> None:
        super().__init__(plan)
        self.vertices = self.plan.problem.n
        self.edge_field = _PATH_END

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def prepare(self, step: cython.int) -> cython.void:
        Rule.prepare(self, step)
        # The field of a vertex that was not there before shows whether the edge was taken.
        self.may_merge = not (self.contacts[0].is_new or self.contacts[1].is_new)
        self.leaving_count = 0
        contact: cython.int
        for contact in range(self.contact_count):
            if self.contacts[contact].is_last:
                self.leaving[self.leaving_count] = self.contacts[contact].slot
                self.leaving_count += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fits(self, contact: cython.int, field: cython.int, other: cython.int) -> cython.bint:
        missing: cython.int = 2 - _degree(field) - _degree(other)
        return self.contacts[contact].later_forced <= missing <= self.contacts[contact].later

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def take(self, key: cython.p_uchar) -> Fate:
        if not _connect(key, self.contacts[0].slot, self.contacts[1].slot):
            return Fate.ALIVE
        if self.plan.is_guided:
            return Fate.CLOSED_CYCLE
        return Fate.ALIVE if self._is_tour(key) else Fate.DEAD

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join(self, key: cython.p_uchar, other: cython.p_const_uchar) -> cython.bint:
        cycles: cython.int = 0
        slot: cython.int
        for slot in range(self.plan.slots):
            field: cython.int = other[slot]
            if field == _FULL:
                key[slot] = _FULL
            elif field > _field_for(slot):
                cycles += _connect(key, slot, (field >> 1) - 1)
        return cycles == 0 or (cycles == 1 and self._is_tour(key))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def forget(self, key: cython.p_uchar) -> cython.bint:
        which: cython.int
        for which in range(self.leaving_count):
            key[self.leaving[which]] = 0
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_tour(self, key: cython.p_uchar) -> cython.bint:
        """Whether a cycle that has just closed is all there is. No other edge will fit after it."""
        if self.plan.touched[self.step] < self.vertices:
            return False
        full: cython.int = 0
        slot: cython.int
        for slot in range(self.plan.slots):
            full += key[slot] == _FULL
        return full == self.plan.widths[self.step]
