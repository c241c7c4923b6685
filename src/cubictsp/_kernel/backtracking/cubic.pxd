from cubictsp._kernel.backtracking.linked cimport Index, LinkedGraph
from cubictsp._kernel.backtracking.walker cimport EdgeList, Halt, Walker
from cubictsp._model.arrays cimport Bytes


cdef class CubicWalker(Walker):
    cdef LinkedGraph graph
    cdef Bytes guide

    cdef Halt walk(self, long long until) noexcept nogil
    cdef void list_tour(self, int* edges) noexcept nogil
    cdef bint _settle(self, EdgeList* graph) noexcept nogil
    cdef void _copy_graph(self, Walker other) noexcept nogil
    cdef void _undo(self, int length) noexcept nogil
    cdef inline void _branch(self) noexcept nogil
    cdef inline Index _path_end(self) noexcept nogil
    cdef inline Index _crowding(self, Index end) noexcept nogil
    cdef inline Index _touched(self, Index half) noexcept nogil
