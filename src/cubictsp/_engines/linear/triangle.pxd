cimport cython

from cubictsp._engines.linear.storage cimport SparseLines, SparseVector
from cubictsp._model.arrays cimport Ints

cdef struct Link:
    int source, target
    double value


@cython.final
cdef class Triangle:
    cdef int size, room
    cdef bint is_lower
    cdef Link* links
    cdef Ints starts

    cdef int fill(self, SparseLines lines, int size, int* places, bint transposed) except -1 nogil
    cdef int _reserve(self, int count) except -1 nogil
    cdef long long solve_dense(self, SparseVector vector) noexcept nogil
    cdef long long solve_sparse(self, SparseVector vector) noexcept nogil
