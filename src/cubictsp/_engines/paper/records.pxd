# The plain records and constants of the search tree.

from cubictsp._kernel.records cimport Mark

cdef enum Turn:
    # Where a path goes at a branching. Checkpoints store these numbers.
    INCLUDE = 0
    DELETE = 1
    BOTH = 2  # the first now and the second later

cdef enum Phase:
    # Where the search stands.
    REDUCING
    BRANCHING  # a circuit has been chosen
    BRANCHED  # the circuit procedure has just made a child
    AT_LEAF

cdef struct Level:
    # A branching on the path from the root: the reduced instance, and its circuit's edges.
    Mark mark
    int start
    int stop
    int endpoint  # of the normal block for which the circuit was chosen

cdef struct CircuitEdge:
    int number
    bint like_first  # whether it is included exactly when the circuit's first edge is
