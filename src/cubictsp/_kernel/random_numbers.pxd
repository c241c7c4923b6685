# Random numbers without the GIL, from a linear congruential generator with Knuth's multiplier.
# Any 64 bits will do as its state.
cimport cython


cdef inline unsigned long long random_word(unsigned long long* state) noexcept nogil:
    """The low bits of the state have short periods, so the high half is mixed into them."""
    with cython.overflowcheck(False):
        state[0] = state[0] * 6364136223846793005ULL + 1
    return state[0] ^ (state[0] >> 32)


cdef inline int random_below(unsigned long long* state, unsigned int limit) noexcept nogil:
    """The high half of a word, as a fraction of 2**32, times the limit."""
    return (random_word(state) >> 32) * limit >> 32
