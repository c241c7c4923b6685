cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.instance cimport Instance
from cubictsp._kernel.sides cimport Side


@cython.final
cdef class ThreeCutFinder:
    cdef Arena arena
    cdef Instance instance
    cdef Side side
    cdef int* links
    cdef int reached[16]
    cdef int reached_count
    cdef long long work

    cdef void list_short_cycles(self) noexcept nogil
    cdef bint is_near(self, int start, int goal, int floor, int steps) noexcept nogil
    cdef bint find_triangle(self, int e) noexcept nogil
    cdef bint find_side(self, int e) noexcept nogil
    cdef bint take_in(self, int position, int cut) noexcept nogil
    cdef bint leave_out(self, int position, int cut) noexcept nogil
    cdef bint decide(self, int position, int cut) noexcept nogil
