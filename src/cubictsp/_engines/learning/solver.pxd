cimport cython

from cubictsp._engines.learning.assignment cimport Assignment
from cubictsp._engines.learning.clauses cimport Clauses
from cubictsp._model.arrays cimport Bytes, Ints, Longs


cpdef enum Satisfiability:
    OPEN, TOUR, NO_TOUR


cdef enum EdgeMark:  # what the analysis of a conflict knows of an edge
    UNSEEN, IN_CLAUSE, IMPLIED, NOT_IMPLIED


@cython.final
cdef class Solver:
    cdef Assignment state
    cdef Clauses clauses
    cdef Ints colours, assumed, literals, marked, side
    cdef Bytes marks, in_side
    cdef Longs level_stamps
    cdef int assumed_count, size, marked_count
    cdef bint is_bipartite, refuted
    cdef long long stamp, restarts, next_restart, thinnings, next_thinning
    cdef readonly long long conflicts

    cdef Satisfiability _step(self) noexcept nogil
    cdef Satisfiability _choose(self) noexcept nogil
    cdef void _restart(self) noexcept nogil
    cdef void _require(self, int literal) noexcept nogil
    cdef int _cut_off(self, int vertex) noexcept nogil
    cdef int _walk_round(self, int vertex) noexcept nogil
    cdef void _collect_cut(self, int length, int colour) noexcept nogil
    cdef inline int _far_end(self, int literal, int vertex) noexcept nogil
    cdef void _learn(self, int failed) noexcept nogil
    cdef void _resolve(self, int failed) noexcept nogil
    cdef int _mark_causes(self, int constraint) noexcept nogil
    cdef void _minimise(self) noexcept nogil
    cdef bint _is_implied(self, int edge, int depth) noexcept nogil
    cdef inline void _mark(self, int edge, EdgeMark mark) noexcept nogil
    cdef int _raise_latest(self, int place) noexcept nogil
    cdef int _glue(self, int *literals, int size) noexcept nogil
