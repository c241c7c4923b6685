cimport cython

from cubictsp._kernel.linked cimport LinkedGraph
from cubictsp._model.arrays cimport Bytes, Ints


cpdef enum Halt:
    FOUND
    EXHAUSTED
    PAUSED


@cython.final
cdef class Walker:
    cdef readonly LinkedGraph graph
    cdef readonly long long work, nodes, leaves
    cdef int depth, root_bypassed, start
    cdef readonly bint fresh
    cdef unsigned long long random
    cdef Ints taken, bypassed_before
    cdef Bytes untried, guide

    cdef void begin(self, bint feasible) noexcept nogil
    cdef void restart_from(self, Walker other) noexcept nogil
    cdef Halt walk(self, long long until) noexcept nogil
    cdef inline void _branch(self) noexcept nogil
    cdef inline int _path_end(self) noexcept nogil
    cdef inline int _crowding(self, int end) noexcept nogil
    cdef inline int _touched(self, int half) noexcept nogil
    cdef inline unsigned int _draw(self) noexcept nogil
