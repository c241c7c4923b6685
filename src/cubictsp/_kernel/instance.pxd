cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.rebuilding cimport Replacements
from cubictsp._kernel.records cimport Edge, Mark, SavedEdge, SavedVertex, Vertex


@cython.final
cdef class Instance:
    cdef Arena arena
    cdef readonly int capacity
    cdef Vertex* vertices
    cdef Edge* edges
    cdef int edge_count
    cdef int* alive
    cdef int* position
    cdef readonly int size
    cdef readonly long long offset
    cdef Replacements replacements
    cdef int* unsettled
    cdef int unsettled_count
    cdef int* moved
    cdef int moved_count
    cdef int moved_seen
    cdef bint recording
    cdef int trail_capacity
    cdef SavedVertex* vertex_trail
    cdef SavedEdge* edge_trail
    cdef int saved_vertices
    cdef int saved_edges

    cdef void reset(self, int n, int m) noexcept nogil

    cdef Mark mark(self) noexcept nogil
    cdef void undo(self, Mark mark) noexcept nogil

    cdef void force(self, int e) noexcept nogil
    cdef void delete(self, int e) noexcept nogil
    cdef void determine(self, int e, bint included) noexcept nogil
    cdef void pass_through(self, int v) noexcept nogil

    cdef void add_weight(self, int e, long long amount) noexcept nogil
    cdef void absorb(self, int e) noexcept nogil
    cdef void remove_vertex(self, int v) noexcept nogil
    cdef void keep_only(self, int v, int e) noexcept nogil
    cdef void move_end(self, int e, int old, int new) noexcept nogil
    cdef void join(self, int e, int u, int v, bint forced) noexcept nogil
    cdef void attach(self, int v, int e, int neighbour) noexcept nogil

    cdef void list_if_unsettled(self, int v) noexcept nogil
    cdef void list_moved(self, int e) noexcept nogil

    cdef bint has_vertex(self, int v) noexcept nogil
    cdef void flag_certain_edges(self, unsigned char* used) noexcept nogil
