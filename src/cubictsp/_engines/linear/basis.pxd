cimport cython

from cubictsp._engines.linear.etas cimport Etas
from cubictsp._engines.linear.markowitz cimport Elimination
from cubictsp._engines.linear.storage cimport SparseLines, SparseVector
from cubictsp._engines.linear.triangle cimport Triangle
from cubictsp._model.arrays cimport Doubles, Ints


@cython.final
cdef class Basis:
    cdef int size
    cdef long long work, factor_work, eta_work
    cdef double density
    cdef Elimination elimination
    cdef Triangle lower, upper, lower_transposed, upper_transposed
    cdef Etas etas
    cdef Ints variables, place_of_row, row_at, spare
    cdef Doubles inverse_pivots

    cdef int factor(self, SparseLines columns, int first_slack) except -1 nogil
    cdef int _eliminate(self, SparseLines columns, int first_slack) except -1 nogil
    cdef void solve(self, SparseVector vector) noexcept nogil
    cdef void solve_transposed(self, SparseVector vector) noexcept nogil
    cdef void _solve_factors(self, Triangle first, Triangle last, SparseVector vector) noexcept nogil
    cdef void _collect(self, SparseVector vector) noexcept nogil
    cdef bint is_worn(self) noexcept nogil
