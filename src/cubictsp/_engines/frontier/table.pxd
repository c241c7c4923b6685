cimport cython

from cubictsp._model.arrays cimport Ints, Words


@cython.final
cdef class StateTable:
    cdef int stride
    cdef int size
    cdef unsigned long long* rows
    cdef readonly bint overflowed
    cdef readonly bint out_of_memory
    cdef bint counting
    cdef int key_words
    cdef Py_ssize_t most_words
    cdef Words words
    cdef Ints index
    cdef int index_bits

    cdef void clear(self, int stride) noexcept nogil
    cdef int reserve(self, Py_ssize_t rows) except -1 nogil
    cdef int clear_index(self, Py_ssize_t rows) except -1 nogil
    cdef bint is_new(self, int number) noexcept nogil
    cdef int merge_all(self, const int* numbers, int count, int* merged) noexcept nogil
    cdef void _merge(self, unsigned long long* twin, unsigned long long* row) noexcept nogil


cdef inline unsigned long long nonzero_bytes(unsigned long long word) noexcept nogil:
    """1 in each byte that is not 0. The sum carries into the top bit from any of the lower seven."""
    cdef unsigned long long low_seven = 0x7F7F7F7F7F7F7F7FULL
    return (((word & low_seven) + low_seven | word) & ~low_seven) >> 7


cdef inline long long* signed_words(unsigned long long* words) noexcept nogil:
    return <long long*> words
