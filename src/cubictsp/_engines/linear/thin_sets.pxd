cimport cython

from cubictsp._engines.linear.storage cimport SparseLines, KeyIndex
from cubictsp._model.arrays cimport Bytes, Doubles, Ints, Words


@cython.final
cdef class ThinSets:
    cdef readonly int n, count, most, clusters, kernel_size, size, frontier_size, draws
    cdef readonly long long work
    cdef double cut, most_cut
    cdef unsigned long long key
    cdef object random
    cdef Ints ends, first, leaving, parent, children, sizes, outermost, grown, frontier
    cdef Ints queues, reached
    cdef Doubles x, cuts, pull, noise
    cdef Words keys
    cdef Bytes mark, is_wall
    cdef SparseLines boundary, parts
    cdef KeyIndex known

    cdef int _shrink(self) except -1 nogil
    cdef int _top(self, int cluster) noexcept nogil
    cdef int _partner(self, int cluster) noexcept nogil
    cdef int _merge(self, int one, int other) except -1 nogil
    cdef int _grow(self, int steps) except -1 nogil
    cdef void _include(self, int cluster) noexcept nogil
    cdef int _record(self) except -1 nogil
    cdef void _flood(self, int* edges, int count) noexcept nogil
    cdef int _smaller_side(self, int edge) noexcept nogil
    cdef int list_vertices(self, int number, int* vertices) noexcept nogil
