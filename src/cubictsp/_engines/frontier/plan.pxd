cimport cython

from cubictsp._model.arrays cimport Bytes, Ints, Longs, Words


cdef enum:
    MOST_SLOTS = 126
    # The words of a row, counted from its end, where it holds a cost.
    COST = -3
    SLACK = -2
    TRACE = -1
    # After its key come banks of two words, which have a bit for each open tally.
    ARMED = 0  # its next hit is one too many
    SEEN = 1  # it has had a hit


cdef struct Contact:
    int vertex
    int slot
    int later  # edges at the vertex that are not in the table after this step
    int later_forced
    bint is_new  # to the table
    bint is_last


@cython.final
cdef class Plan:
    cdef readonly object problem
    cdef readonly int steps
    cdef readonly bint has_cuts
    cdef readonly int slots
    cdef readonly int key_words
    cdef readonly int cost_row_words
    cdef readonly int kept_vertex
    cdef readonly Ints edges
    cdef readonly Ints begins
    cdef Ints loads
    cdef Ints widths
    cdef Ints touched
    cdef Ints first_contact
    cdef Ints contact_vertex
    cdef Ints contact_step
    cdef Ints edges_inside
    cdef Ints later
    cdef Ints later_forced
    cdef Bytes is_last
    cdef Ints slot
    cdef Bytes forced
    cdef Longs weight
    cdef Longs reduced
    cdef readonly object tally_layout
    cdef readonly bint is_guided
    cdef Bytes is_guide_edge
    cdef long long deviation_slack
    cdef long long cycle_cost
    cdef long long cycle_slack

    cdef Contact contact(self, int number) noexcept nogil
