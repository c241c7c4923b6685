cimport cython

from cubictsp._model.arrays cimport Ints


@cython.final
cdef class Strands:
    cdef Ints cells
    cdef readonly long long rotations

    cdef int lay_out(self, Ints order, int start, int stop, int parent) noexcept nogil
    cdef void lift(self, int vertex) noexcept nogil
    cdef bint is_top(self, int vertex) noexcept nogil
    cdef int detach(self, int top, int side) noexcept nogil
    cdef void attach(self, int top, int side, int other) noexcept nogil
    cdef void reverse(self, int top) noexcept nogil
    cdef int lift_end(self, int top, int side) noexcept nogil
    cdef inline void _settle(self, int vertex) noexcept nogil
    cdef inline void _rotate(self, int vertex) noexcept nogil
