"""The state of a route: which vertices of the frontier it has touched, joined up and left odd.

The field of a touched vertex names the least slot of its component, and its lowest bit is the
parity. One required vertex, the plan's `kept_vertex`, stays to the end, so a component that has no
other vertex left in the frontier can never reach it.

The plan must take each "once" edge before its "twice" edge, in one table.
"""

import cython
from cython.cimports.cubictsp._engines.frontier.plan import Contact
from cython.cimports.cubictsp._engines.frontier.rule import Fate, Rule
from cython.cimports.cubictsp._model.arrays import Bytes

_EVEN = cython.declare(cython.int, 2)
_ODD = cython.declare(cython.int, 3)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _component(key: cython.p_const_uchar, slot: cython.int) -> cython.int:
    """Its least slot. An untouched vertex is a component by itself."""
    return (key[slot] >> 1) - 1 if key[slot] else slot


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _root(parents: cython.p_uchar, slot: cython.int) -> cython.int:
    while parents[slot] != slot:
        slot = parents[slot]
    return slot


@cython.final
@cython.cclass
class RouteRule(Rule):
    required: Bytes
    slots: cython.int

    def __init__(self, plan: object) -> None:
        super().__init__(plan)
        self.required = self.plan.problem.required
        self.slots = self.plan.slots
        self.may_merge = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def prepare(self, step: cython.int) -> cython.void:
        Rule.prepare(self, step)
        self.edge_field = _EVEN if self.plan.edges[step] & 1 else _ODD

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fits(self, contact: cython.int, field: cython.int, other: cython.int) -> cython.bint:
        if not self.contacts[contact].is_last:
            return True
        is_missed: cython.bint = self.required[self.contacts[contact].vertex] and not field | other
        return not (field ^ other) & 1 and not is_missed

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def take(self, key: cython.p_uchar) -> Fate:
        one: cython.int = self.contacts[0].slot
        other: cython.int = self.contacts[1].slot
        low: cython.int = min(_component(key, one), _component(key, other))
        high: cython.int = max(_component(key, one), _component(key, other))
        parity: cython.int = self.edge_field & 1
        if low == high and not parity:  # it would add nothing, and may be its partner's double
            return Fate.DEAD
        self._rename(key, high, low)
        key[one] = 2 * low + 2 | (key[one] ^ parity) & 1
        key[other] = 2 * low + 2 | (key[other] ^ parity) & 1
        return Fate.ALIVE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def join(self, key: cython.p_uchar, other: cython.p_const_uchar) -> cython.bint:
        parents = cython.declare(cython.uchar[128])
        slots: cython.int = self.slots
        slot: cython.int
        for slot in range(slots):
            parents[slot] = _component(key, slot)
            one: cython.int = _root(parents, slot)
            two: cython.int = _root(parents, _component(other, slot))
            parents[max(one, two)] = min(one, two)
        for slot in range(slots):
            parents[slot] = parents[parents[slot]]  # a parent is an earlier slot, and so is done
            field: cython.int = 2 * parents[slot] + 2 | (key[slot] ^ other[slot]) & 1
            key[slot] = field if key[slot] | other[slot] else 0
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def forget(self, key: cython.p_uchar) -> cython.bint:
        which: cython.int
        for which in range(self.contact_count):
            contact: cython.pointer[Contact] = cython.address(self.contacts[which])
            if not contact.is_last or contact.vertex == self.plan.kept_vertex:
                continue
            names_component: cython.bint = key[contact.slot] >> 1 == contact.slot + 1
            key[contact.slot] = 0
            if names_component:
                heir: cython.int = contact.slot + 1
                while heir < self.slots and key[heir] >> 1 != contact.slot + 1:
                    heir += 1
                if heir == self.slots:
                    return False
                self._rename(key, contact.slot, heir)
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _rename(self, key: cython.p_uchar, old: cython.int, new: cython.int) -> cython.void:
        slots: cython.int = self.slots
        slot: cython.int
        for slot in range(old, slots):
            key[slot] += 2 * (new - old) & -(key[slot] >> 1 == old + 1)
