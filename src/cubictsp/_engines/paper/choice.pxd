cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.circuits cimport CircuitReader
from cubictsp._kernel.connectivity cimport Connectivity


@cython.final
cdef class CircuitChooser:
    cdef Arena arena
    cdef Connectivity connectivity
    cdef CircuitReader circuit
    cdef bint simple
    cdef int* candidates
    cdef int candidate_count
    cdef int normal_place
    cdef int endpoint

    cdef bint choose(self, int last_endpoint) noexcept nogil
    cdef void list_candidates(self) noexcept nogil
    cdef int with_trivial_block(self) noexcept nogil
    cdef int by_normal_blocks(self, int last_endpoint) noexcept nogil
    cdef int without_normal_block(self, int start, int last_endpoint) noexcept nogil
    cdef int smallest_normal_block(self) noexcept nogil
    cdef int chain_merit(self) noexcept nogil
    cdef int forced_around(self, int e) noexcept nogil
    cdef bint passes(self, int v) noexcept nogil
    cdef int normal_endpoint(self) noexcept nogil
