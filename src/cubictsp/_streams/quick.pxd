cimport cython

from cubictsp._kernel.backtracking.seeker cimport Seeker
from cubictsp._kernel.backtracking.walker cimport EdgeList
from cubictsp._model.arrays cimport Bytes, Ints
from cubictsp._streams.cut_vertex cimport CutVertexTest


cpdef enum Verdict:
    NO
    YES
    UNDECIDED
    NO_GRAPH


cdef enum:
    MOST_VERTICES = 16_384
    MOST_EDGES = 131_072  # 8 for each; the checked build cannot compute in an enum
    FREE_END = -1


@cython.final
cdef class QuickSearch:
    cdef Seeker cubic, general
    cdef CutVertexTest cut_vertex
    cdef long long work
    cdef Ints pairs, ends, tour, cursor
    cdef Bytes status, witnessed
    cdef unsigned char tested
    cdef bint is_path
    cdef int first, last, n, m, own

    cdef long long spent(self) noexcept nogil
    cdef Verdict decide(self, int n, int m, bint are_arcs) noexcept nogil
    cdef bint _is_symmetric(self) noexcept nogil
    cdef void _keep_one_way(self) noexcept nogil
    cdef bint _mark_edges(self, bint are_arcs) noexcept nogil
    cdef bint _cycle_gives_path(self) noexcept nogil
    cdef void _close_path(self, bint are_arcs) noexcept nogil
    cdef void _split_vertices(self) noexcept nogil
    cdef inline void _add(self, int u, int v, bint forced) noexcept nogil
    cdef Verdict _test_every_edge(self, long long until) noexcept nogil
    cdef void _note_witnessed(self) noexcept nogil
    cdef Verdict _search(self, long long until) noexcept nogil
    cdef Verdict _seek(self, Seeker seeker, EdgeList* graph, long long until) noexcept nogil
    cdef bint _is_tour(self) noexcept nogil
