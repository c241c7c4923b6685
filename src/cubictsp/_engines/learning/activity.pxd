cimport cython

from cubictsp._model.arrays cimport Doubles, Ints


@cython.final
cdef class Activity:
    cdef Doubles score
    cdef Ints heap, place
    cdef int size
    cdef double increment

    cdef void bump(self, int edge) noexcept nogil
    cdef void decay(self) noexcept nogil
    cdef void push(self, int edge) noexcept nogil
    cdef int pop(self) noexcept nogil
    cdef inline void _sift_up(self, int edge, int at) noexcept nogil
    cdef inline void _put(self, int edge, int at) noexcept nogil
