cimport cython

from cubictsp._kernel.arena cimport Arena
from cubictsp._kernel.records cimport Replacement


@cython.final
cdef class Replacements:
    cdef Arena arena
    cdef Replacement* records
    cdef int count
    cdef int capacity

    cdef Replacement* append(self) noexcept nogil
    cdef void rebuild(self, unsigned char* used) noexcept nogil
