cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.instance cimport Instance
from cubictsp._kernel.records cimport MOST_SIDE_EDGES, MOST_SIDE_VERTICES, InnerVertex


@cython.final
cdef class Side:
    cdef Arena arena
    cdef Instance instance
    cdef int* place
    cdef int size
    cdef int members[MOST_SIDE_VERTICES]
    cdef InnerVertex inner[MOST_SIDE_VERTICES]
    cdef int edge_count
    cdef int edges[MOST_SIDE_EDGES]
    cdef long long weights[MOST_SIDE_EDGES]
    cdef int cut_size
    cdef int cut[4]
    cdef int terminals[4]
    cdef int terminal_number[MOST_SIDE_VERTICES]
    cdef int solutions[3]
    cdef long long costs[3]
    cdef int uses[3]
    cdef int feasible_count
    cdef int feasible[3]
    cdef long long work

    cdef void add(self, int v) noexcept nogil
    cdef bint contains(self, int v) noexcept nogil
    cdef bint has_cut(self, int cut_size) noexcept nogil
    cdef void copy_edges(self) noexcept nogil
    cdef void solve(self) noexcept nogil
    cdef void extend(self, int at, int origin, int seen, int used, long long cost) noexcept nogil
    cdef void arrive(self, int at, int origin, int seen, int used, long long cost) noexcept nogil
    cdef void note_solution(self, int problem, int used, long long cost) noexcept nogil
    cdef void replace_by_vertex(self) noexcept nogil
    cdef void replace_by_four_vertices(self) noexcept nogil
    cdef void join_pairs(self, int problem, int first_edge, int second_edge) noexcept nogil
    cdef void take_out(self, int* skipped) noexcept nogil
