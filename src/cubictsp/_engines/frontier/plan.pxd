cimport cython

from cubictsp._model.arrays cimport Bytes, Ints, Longs, Words


@cython.final
cdef class Plan:
    cdef readonly int steps
    cdef readonly bint is_partial
    cdef readonly int slots
    cdef readonly int field_bits
    cdef readonly int key_words
    cdef readonly bint has_cuts
    cdef readonly object edges
    cdef readonly Ints first_departure
    cdef Ints first_arrival
    cdef Ints arrivals
    cdef Ints slot
    cdef Ints slot_word
    cdef Ints slot_shift
    cdef Bytes forced
    cdef Longs weight
    cdef Longs reduced
    cdef Words used_bits
    cdef Words unused_bits
    cdef Words subtour_bits
    cdef Words closing_bits
    cdef Words checked_bits
    cdef Ints first_tally
    cdef Ints tallies
    cdef Ints first_follower
    cdef Ints followers
    cdef Words bit
    cdef Longs toll
