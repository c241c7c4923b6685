cimport cython

from cubictsp._kernel.circuits cimport Circuit
from cubictsp._kernel.connectivity cimport Connectivity


@cython.final
cdef class CircuitChooser:
    cdef Connectivity connectivity
    cdef Circuit circuit
    cdef bint simple

    cdef bint choose(self) noexcept nogil
    cdef int with_trivial_block(self) noexcept nogil
    cdef int by_normal_blocks(self) noexcept nogil
    cdef int smallest_normal_block(self) noexcept nogil
    cdef bint is_candidate(self, int number) noexcept nogil
