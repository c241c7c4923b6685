cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.connectivity cimport Connectivity


@cython.final
cdef class FourCycleSolver:
    cdef Arena arena
    cdef Connectivity connectivity
    cdef int count
    cdef int* leader
    cdef int* cheapest_merge
    cdef int* pair
    cdef long long* price
    cdef int cycles
    cdef long long cost

    cdef long long solve(self) noexcept nogil
    cdef void take_cheaper_pairs(self) noexcept nogil
    cdef void merge_cycles(self) noexcept nogil
    cdef void offer(self, int cycle, int square) noexcept nogil
    cdef int edge(self, int square, int side) noexcept nogil
    cdef long long pair_weight(self, int square, int pair) noexcept nogil
    cdef int find(self, int corner) noexcept nogil
    cdef bint unite(self, int corner, int other) noexcept nogil
    cdef void flag_edges(self, unsigned char* used) noexcept nogil
