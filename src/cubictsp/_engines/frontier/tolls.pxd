cimport cython

from cubictsp._model.arrays cimport Ints, Longs, Words


@cython.final
cdef class Tolls:
    cdef int banks
    # By place.
    cdef Words used_bits
    cdef Words unused_bits
    cdef Words double_bits
    cdef Words subtour_bits
    cdef Words closing_bits
    cdef Words checked_bits
    cdef Ints first_tally
    cdef Ints tallies
    # By tally.
    cdef Ints first_follower
    cdef Ints followers
    cdef Ints bank
    cdef Words bit
    cdef Longs toll
    # Of the prepared step.
    cdef int first_place
    cdef unsigned long long* hits
    cdef Ints hit_banks
    cdef int hit_count
    cdef Ints closing_banks
    cdef int closing_count

    cdef bint prepare(self, int step, bint used) noexcept nogil
    cdef long long cross(self, unsigned long long* bits) noexcept nogil
    cdef long long join(self, unsigned long long* bits, const unsigned long long* other) noexcept nogil
    cdef long long _hit(self, unsigned long long* bits, int bank, unsigned long long hit) noexcept nogil
    cdef long long _charge(
        self, unsigned long long* bits, int bank, unsigned long long exceeded
    ) noexcept nogil
    cdef long long _exceed(self, unsigned long long* bits, int tally) noexcept nogil
    cdef bint _close(self, unsigned long long* bits) noexcept nogil
