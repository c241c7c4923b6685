cimport cython

from cubictsp._kernel.connectivity cimport Connectivity
from cubictsp._kernel.instance cimport Instance
from cubictsp._kernel.records cimport DEDUCTION_KINDS, Deduction, Vertex
from cubictsp._kernel.screen cimport CutScreen
from cubictsp._kernel.sides cimport Side
from cubictsp._kernel.three_cuts cimport ThreeCutFinder


@cython.final
cdef class Reducer:
    cdef Instance instance
    cdef bint keep_all_tours
    cdef bint four_cuts
    cdef long long survey_allowance
    cdef Connectivity unforced
    cdef Connectivity whole
    cdef Side side
    cdef CutScreen screen
    cdef ThreeCutFinder finder
    cdef long long counts[<int> DEDUCTION_KINDS]
    cdef long long own_work

    cdef long long work(self) noexcept nogil
    cdef Deduction reduce(self, long long until, long long cutoff) noexcept nogil
    cdef bint is_dear_leaf(self, long long cutoff) noexcept nogil
    cdef Deduction step(self) noexcept nogil
    cdef bint is_screened(self) noexcept nogil

    cdef Deduction settle_vertex(self) noexcept nogil
    cdef Deduction solve_two_vertices(self) noexcept nogil
    cdef Deduction look_at_moved_edges(self) noexcept nogil
    cdef Deduction reduce_parallel_edges(self, Vertex* vertex) noexcept nogil
    cdef int dearer_slot(self, Vertex* vertex, int first, int second) noexcept nogil

    cdef Deduction reduce_larger_side(self, int most_edges) noexcept nogil
    cdef Deduction reduce_three_cut(self) noexcept nogil

    cdef Deduction survey(self) noexcept nogil
    cdef Deduction reduce_cuts_of_whole_graph(self) noexcept nogil
    cdef Deduction determine_eliminable_edges(self) noexcept nogil
    cdef Deduction force_reducible_edges(self, Connectivity whole) noexcept nogil
    cdef bint force_if_unforced(self, int e) noexcept nogil
    cdef Deduction reduce_any_four_cut(self) noexcept nogil
    cdef Deduction reduce_four_cut(self, int root, int other_root) noexcept nogil
