cimport cython

from cubictsp._engines.exchange.costs cimport MOST_CANDIDATES, Costs
from cubictsp._engines.exchange.random_source cimport RandomSource
from cubictsp._engines.exchange.ring cimport Ring
from cubictsp._engines.exchange.shape cimport Shape, Step

cdef enum:
    MOST_CHOICES = 16  # twice MOST_CANDIDATES


@cython.final
cdef class Sequencer:
    cdef Costs costs
    cdef Ring ring
    cdef RandomSource random
    cdef int n, base
    cdef Shape found
    cdef long long gain, work

    cdef bint improve(self, int vertex) noexcept nogil
    cdef bint shake(self, int vertex) noexcept nogil
    cdef int vertex_at(self, int place) noexcept nogil
    cdef inline int _in_ring(self, int place) noexcept nogil
    cdef long long _open(self, int vertex, bint is_onward, Shape* shape) noexcept nogil
    cdef void _extend(self, Shape* shape, long long gain, int level) noexcept nogil
    cdef inline long long _closing_cost(self, Shape* shape, Step* step, long long limit) noexcept nogil
    cdef int _list_steps(self, Shape* shape, long long gain, long long least, Step* steps) noexcept nogil
