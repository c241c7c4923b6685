from cubictsp._model.arrays cimport Bytes, Ints


cpdef enum Halt:
    FOUND
    EXHAUSTED
    PAUSED


cpdef enum EdgeStatus:  # of an edge
    FREE
    FORCED
    ABSENT


cdef struct EdgeList:
    Py_ssize_t n, m
    const int* ends
    const unsigned char* status


cdef class Walker:
    cdef readonly long long work, nodes, leaves
    cdef readonly int n, m
    cdef readonly int depth
    cdef readonly bint fresh
    cdef int root, start
    cdef bint is_refused
    cdef long long descent
    cdef unsigned long long random
    cdef Ints taken, trail_before
    cdef Bytes untried

    cdef void begin(self, EdgeList* graph) noexcept nogil
    cdef void copy_root(self, Walker other) noexcept nogil
    cdef void restart(self) noexcept nogil
    cdef Halt walk(self, long long until) noexcept nogil
    cdef void list_tour(self, int* edges) noexcept nogil
    cdef bint _settle(self, EdgeList* graph) noexcept nogil
    cdef void _copy_graph(self, Walker other) noexcept nogil
    cdef void _undo(self, int length) noexcept nogil
