cimport cython

from cubictsp._kernel.backtracking.walker cimport EdgeList
from cubictsp._model.arrays cimport Ints


# Wider than the cells, so that the compiler knows that writing one leaves the counters as they are.
ctypedef Py_ssize_t Index


cdef inline Index sibling(Index half) noexcept nogil:
    """Another half-edge of the same vertex: slot 3 for slot 2, and else slot 2."""
    return (half | 2) ^ 1


cdef inline Index third(Index half, Index other) noexcept nogil:
    """The half-edge that shares a vertex with these two."""
    return half ^ (other & 3)


@cython.final
cdef class LinkedGraph:
    cdef readonly Index n, bypassed
    cdef Ints link, edge, trail, doomed
    cdef Index doomed_count

    cdef bint take(self, EdgeList* graph) noexcept nogil
    cdef bint settle(self) noexcept nogil
    cdef bint delete(self, Index half) noexcept nogil
    cdef void undo(self, Index bypassed) noexcept nogil
    cdef void list_tour(self, int* edges) noexcept nogil
    cdef void copy(self, LinkedGraph other) noexcept nogil
    cdef inline bint _number_halves(self, EdgeList* graph) noexcept nogil
    cdef inline bint _propagate(self) noexcept nogil
    cdef inline bint _bypass(self, Index half) noexcept nogil
    cdef inline void _inspect(self, Index half, Index far_end) noexcept nogil
