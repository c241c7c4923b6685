cimport cython

from cubictsp._kernel.arena cimport Arena

cdef struct Entry:
    int index
    double value

cdef struct Line:
    Entry* entries
    int size, room

cdef enum:
    BLOCK_BITS = 3


@cython.final
cdef class SparseLines:
    cdef Line* at
    cdef int count

    cdef int add(self, int line, int index, double value) except -1 nogil
    cdef int _grow(self, int line) except -1 nogil
    cdef void clear(self, int count) noexcept nogil


@cython.final
cdef class SparseVector:
    cdef Arena arena
    cdef double* values
    cdef char* is_touched
    cdef int* cells
    cdef int count, size

    cdef void add(self, int cell, double value) noexcept nogil
    cdef void add_line(self, Line* line, double factor) noexcept nogil
    cdef void touch_all(self, int size) noexcept nogil
    cdef void collect(self, int size) noexcept nogil
    cdef void clear(self) noexcept nogil


@cython.final
cdef class KeyIndex:
    cdef unsigned long long[::1] keys
    cdef int[::1] numbers

    cdef int* find(self, unsigned long long key) noexcept nogil
    cdef void clear(self) noexcept nogil
