cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.connectivity cimport Connectivity
from cubictsp._kernel.instance cimport Instance
from cubictsp._kernel.records cimport Block, BlockKind, TreeNode


@cython.final
cdef class Circuit:
    cdef Arena arena
    cdef Instance instance
    cdef Connectivity connectivity
    cdef TreeNode* nodes
    cdef int length
    cdef int* edges
    cdef Block* blocks
    cdef int larger_count
    cdef int* larger

    cdef void read(self, int first) noexcept nogil
    cdef int size(self, Block block) noexcept nogil
    cdef int forced_ends(self, Block block) noexcept nogil
    cdef bint contains(self, Block block, int v) noexcept nogil
    cdef bint is_below(self, int number, int top) noexcept nogil
    cdef int next_node(self, Block block, int number) noexcept nogil
    cdef BlockKind kind(self, Block block) noexcept nogil
    cdef bint is_critical(self, Block block) noexcept nogil
    cdef int inner_degree(self, Block block, int v) noexcept nogil
    cdef int path_length(self, Block block, int start, int slot) noexcept nogil
