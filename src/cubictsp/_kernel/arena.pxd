cimport cython


@cython.final
cdef class Arena:
    cdef void* newest

    cdef void* take(self, size_t count, size_t size) except NULL
    cdef int* ints(self, size_t count) except NULL
