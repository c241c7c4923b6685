"""Zeroed memory for arrays of records, freed with its owner.

An array costs a few dozen nanoseconds, where a NumPy array and its memoryview cost a microsecond
or two, and pages that are never written are never resident.
"""

import cython
from cython.cimports.libc.stdlib import calloc, free

# Each array is preceded by a link to the one taken before it, padded to keep any alignment.
HEADER_BYTES = 16


class Arena:
    newest: cython.p_void

    def take(self, count: cython.size_t, size: cython.size_t) -> cython.p_void:
        """An array of `count` records of `size` bytes."""
        header: cython.size_t = HEADER_BYTES
        memory: cython.p_char = cython.cast(cython.p_char, calloc(header + count * size, 1))
        if not memory:
            raise MemoryError
        cython.cast(cython.pp_void, memory)[0] = self.newest
        self.newest = memory
        return memory + header

    def ints(self, count: cython.size_t) -> cython.p_int:
        return cython.cast(cython.p_int, self.take(count, cython.sizeof(cython.int)))

    def __dealloc__(self) -> None:
        while self.newest:
            older: cython.p_void = cython.cast(cython.pp_void, self.newest)[0]
            free(self.newest)
            self.newest = older
