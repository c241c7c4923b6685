cimport cython

from cubictsp._model.arrays cimport Ints


cdef enum:  # the cells of a constraint
    SIZE = 0
    GLUE = 1
    LIFE = 2
    NEXT = 3  # and 4
    LITERALS = 5


@cython.final
cdef class Clauses:
    cdef Ints cells, of_vertex
    cdef int first_clause, end, spare

    cdef int add(self, int *literals, int size, int glue) noexcept nogil
    cdef void refresh(self, int clause, int glue) noexcept nogil
    cdef void thin_out(self) noexcept nogil
    cdef bint is_full(self) noexcept nogil
    cdef void grow(self)
    cdef inline void _watch(self, int clause) noexcept nogil
