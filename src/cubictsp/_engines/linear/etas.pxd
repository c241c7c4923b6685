cimport cython

from cubictsp._engines.linear.storage cimport Line, SparseLines, SparseVector
from cubictsp._model.arrays cimport Doubles, Ints

cdef enum:
    MOST_ETAS = 250
    MOST_DENSE_ETAS = 150


@cython.final
cdef class Etas:
    cdef int count, size
    cdef SparseLines lines
    cdef Ints places, dense_before, nonzero
    cdef Doubles pivots, dense

    cdef int add(self, int place, SparseVector column) except -1 nogil
    cdef int room(self) noexcept nogil
    cdef double* _dense(self, int eta) noexcept nogil
    cdef long long solve(self, SparseVector vector) noexcept nogil
    cdef long long solve_transposed(self, SparseVector vector) noexcept nogil
    cdef double _product(self, int eta, SparseVector vector, int listed) noexcept nogil
