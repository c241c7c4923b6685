cimport cython


@cython.final
cdef class RandomSource:
    cdef unsigned long long state

    cdef int below(self, int limit) noexcept nogil
