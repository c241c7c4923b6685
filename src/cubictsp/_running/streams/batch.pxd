cpdef enum Verdict:
    NO
    YES
    UNDECIDED
    NO_GRAPH
