cimport cython

from cubictsp._kernel.matching.storage cimport Trail
from cubictsp._model.arrays cimport Ints, Longs


@cython.final
cdef class Blossoms:
    cdef int n
    cdef Trail trail
    cdef Ints group, next_member, top
    cdef Longs offset, rise
    cdef Ints parent, sibling, link, leader, size, last
    cdef Longs birth
    cdef Ints ring, ring_links

    cdef int shrink(self, int length) noexcept nogil
    cdef int expand(self, int group, int first_vertex) noexcept nogil
    cdef long long dual(self, int group) noexcept nogil
    cdef long long enclosing_dual(self, int node) noexcept nogil
    cdef int smallest_common(self, int u, int v) noexcept nogil
    cdef void _move(self, int node, int group, long long shift) noexcept nogil
