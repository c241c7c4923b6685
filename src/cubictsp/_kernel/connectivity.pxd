cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.instance cimport Instance
from cubictsp._kernel.records cimport TreeNode, Visit


@cython.final
cdef class Connectivity:
    cdef Arena arena
    cdef Instance instance
    cdef bint unforced_only
    cdef TreeNode* nodes
    cdef int* node_of
    cdef Visit* visits
    cdef int node_count
    cdef int component_count
    cdef int bridge_count

    cdef void survey(self) noexcept nogil
    cdef void grow_tree(self, int start) noexcept nogil
