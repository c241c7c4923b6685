cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.instance cimport Instance

cdef enum:
    MOST_SCREENED = 124  # vertices: a label has a bit for each of n / 2 + 1 edges
    GROUPS = 67  # the powers of two below 2**64 all differ modulo this
    FILTER_BITS = 9  # the filter has 2**9 words


@cython.final
cdef class CutScreen:
    cdef Arena arena
    cdef Instance instance
    cdef int* rank
    cdef int queue[MOST_SCREENED + 1]
    cdef int parents[MOST_SCREENED + 1]
    cdef unsigned long long labels[MOST_SCREENED + 1]
    cdef int last_in_group[GROUPS]
    cdef int earlier_in_group[MOST_SCREENED]
    cdef unsigned long long filter[1 << FILTER_BITS]

    cdef bint rules_out_small_cuts(self) noexcept nogil
    cdef bint label_tree_edges(self) noexcept nogil
    cdef bint has_only_vertex_cuts(self) noexcept nogil
    cdef bint may_be_label(self, unsigned long long bits) noexcept nogil
