cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.connectivity cimport Connectivity
from cubictsp._kernel.instance cimport Instance
from cubictsp._kernel.records cimport BlockSubtrees, BlockKind, TreeNode


@cython.final
cdef class CircuitReader:
    cdef Arena arena
    cdef Instance instance
    cdef Connectivity connectivity
    cdef TreeNode* nodes
    cdef int length
    cdef int* edges
    cdef BlockSubtrees* blocks
    cdef int larger_count
    cdef int* larger

    cdef void read(self, int first) noexcept nogil
    cdef int size(self, BlockSubtrees block) noexcept nogil
    cdef int forced_ends(self, BlockSubtrees block) noexcept nogil
    cdef bint contains(self, BlockSubtrees block, int v) noexcept nogil
    cdef bint is_below(self, int number, int top) noexcept nogil
    cdef int next_node(self, BlockSubtrees block, int number) noexcept nogil
    cdef BlockKind kind(self, BlockSubtrees block) noexcept nogil
    cdef bint is_critical(self, BlockSubtrees block) noexcept nogil
    cdef int inner_degree(self, BlockSubtrees block, int v) noexcept nogil
    cdef int path_length(self, BlockSubtrees block, int start, int slot) noexcept nogil
