cimport cython

from cubictsp._kernel.backtracking.walker cimport EdgeList
from cubictsp._kernel.arena cimport Arena
from cubictsp._model.arrays cimport Bytes, Ints


cdef struct PathVertex:
    int first  # its half-edges are in `cells` from here on, the free ones first
    int free
    int lacking  # how many more of its edges must be used
    int other_end  # of its path, while it is an end; a lone vertex is both ends


@cython.final
cdef class Paths:
    cdef Arena arena
    cdef PathVertex* vertices
    cdef Ints ends, cells, place, trail, queue, postponed
    cdef Bytes status
    cdef int n, m, used, length, latest, queued, postponed_count
    cdef long long work

    cdef bint settle(self, EdgeList* graph) noexcept nogil
    cdef bint decide(self, int half, bint use) noexcept nogil
    cdef void undo(self, int length) noexcept nogil
    cdef void copy(self, Paths other) noexcept nogil
    cdef void _lay_out(self, EdgeList* graph) noexcept nogil
    cdef bint _propagate(self) noexcept nogil
    cdef inline bint _use(self, int edge) noexcept nogil
    cdef inline void _drop(self, int edge) noexcept nogil
    cdef inline void _drop_all(self, int vertex) noexcept nogil
    cdef inline void _drop_between(self, int one, int other) noexcept nogil
    cdef inline PathVertex* _take_out(self, int half) noexcept nogil
