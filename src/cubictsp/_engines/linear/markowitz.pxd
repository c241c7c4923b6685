cimport cython

from cubictsp._engines.linear.storage cimport Line, SparseLines
from cubictsp._model.arrays cimport Doubles, Ints


@cython.final
cdef class Elimination:
    cdef int size, steps, best_row, best_column
    cdef long long best_fill, work
    cdef double best_value
    cdef SparseLines columns, rows, lower, upper
    cdef Doubles pivots, multiplier
    cdef Ints row_step, column_step, counts, before, after, met

    cdef int begin(self, int size) except -1 nogil
    cdef int put(self, int row, int column, double value) except -1 nogil
    cdef void take(self, int row, int column, double value) noexcept nogil
    cdef int run(self) except -1 nogil
    cdef void _file(self, int line, int count) noexcept nogil
    cdef void _unfile(self, int line) noexcept nogil
    cdef bint _choose(self) noexcept nogil
    cdef void _consider(self, int column, int only_row) noexcept nogil
    cdef int _eliminate(self, int row, int column, double pivot) except -1 nogil
    cdef double _remove(self, int row, int column) noexcept nogil
    cdef int _subtract(self, Line* multipliers, int column, double factor) except -1 nogil
