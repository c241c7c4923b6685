cimport cython

from cubictsp._engines.exchange.random_source cimport RandomSource
from cubictsp._model.arrays cimport Ints


@cython.final
cdef class AlternatingCycles:
    cdef RandomSource random
    cdef int n, count
    cdef Ints vertices, starts, unused, trail, seen_at

    cdef void find(self, int* first, int* second) noexcept nogil
    cdef void _walk_from(self, int start) noexcept nogil
    cdef int _step(self, int vertex, int tour) noexcept nogil
    cdef void _record(self, int first, int stop) noexcept nogil
