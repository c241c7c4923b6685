cimport cython

from cubictsp._engines.linear.cut cimport Cut
from cubictsp._engines.linear.storage cimport SparseLines, KeyIndex
from cubictsp._engines.linear.thin_sets cimport ThinSets
from cubictsp._model.arrays cimport Bytes, Doubles, Ints, Words

cdef enum Overlap:
    DISJOINT
    NESTED
    LONE
    KNOWN


@cython.final
cdef class Terms:
    cdef readonly int count, most
    cdef readonly long long work
    cdef double most_slack, own_slack
    cdef bint is_next_odd
    cdef unsigned long long key
    cdef list cuts
    cdef ThinSets sets
    cdef SparseLines holders, middles
    cdef Ints pairs, met, vertices
    cdef Doubles slacks, lengths, shared
    cdef Bytes is_odd, shapes, leaves_first, in_first, is_inside
    cdef Words edge_keys
    cdef KeyIndex known

    cdef int _pair_up(self, int first, bint nested) except -1 nogil
    cdef bint _fits(self, int first, int second, bint nested) noexcept nogil
    cdef void _flag(self, int first, bint flag) noexcept nogil
    cdef int _add_domino(self, int first, int second, bint nested) except -1 nogil
    cdef int _add_set(self, int number) except -1 nogil
    cdef int _add_cut(self, int number, double slack) except -1
    cdef void _begin(self, bint is_odd) noexcept nogil
    cdef int _count(self, int edge) except -1 nogil
    cdef void _keep(
        self, Overlap shape, int first, int second, double slack, double length
    ) noexcept nogil
