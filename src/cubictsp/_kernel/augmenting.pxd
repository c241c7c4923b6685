cdef struct ForestVertex:
    int mate
    int root  # of its tree; the fields below hold only while that is unmatched
    # An outer node has the outer node above its mate, or NONE at the root. One that a blossom made
    # outer has the two ends of the edge that closed the blossom.
    int label, second
    int base  # leads towards the base of its blossom
    int stamp
