# The plain records and constants that the forced instance and its reductions share.

cdef enum:
    NONE = -1
    SETTLED = 5  # the least d(v) + d_U(v) of a vertex with three edges, at most one of them forced
    MOST_SIDE_VERTICES = 10  # the paper's limit for the 3/4-cut reduction
    MOST_SIDE_EDGES = 13  # inside ten vertices that four edges leave

cdef enum EdgeState:
    UNFORCED
    FORCED
    # From here on, the edge is no longer in the graph.
    DELETED
    ABSORBED  # taken into a forced path or a replaced subgraph

cdef struct Vertex:
    # The unforced edges come first, then the forced ones.
    int edges[3]
    int neighbours[3]
    int unforced  # d_U(v)
    int degree  # d(v)

cdef struct Edge:
    long long weight
    int ends[2]
    EdgeState state

cdef struct SavedVertex:
    int number
    Vertex record

cdef struct SavedEdge:
    int number
    Edge record

cdef struct Mark:
    # A state of an instance to which it can return.
    int saved_vertices
    int saved_edges
    int size
    int replacements
    long long offset

cdef struct Replacement:
    # A subgraph that a 3/4-cut reduction took out, and the ways in which a tour may cover it.
    int edge_count
    int edges[MOST_SIDE_EDGES]
    int way_count
    int uses[3]  # a bit for each of `edges`
    int skipped[3]  # the edge that a reduced tour leaves out when it means this way

cdef struct InnerVertex:
    # A vertex of such a subgraph, with the edges that stay inside.
    int degree
    int neighbours[3]
    int edges[3]
    int forced  # a bit for each forced one

cdef struct TreeNode:
    # A vertex in a depth-first forest, with the tree edge above it. Nodes are numbered from 1 in
    # preorder, so a subtree is a range. Node 0 stands for no node and has an empty subtree.
    int vertex
    int edge
    int parent
    int root
    int size  # vertices in the subtree
    int forced  # ends of forced edges in the subtree
    int cover  # back edges that leave the subtree
    long long cover_sum  # the sum of the nodes that they lead to
    int low  # the first node that they lead to,
    int low_edge  # the back edge that does,
    int low_child  # and the child through whose subtree it comes
    int thinner  # the nearest node down that trail of children with a smaller cover
    int next_in_circuit  # the nearest node below whose edge is in the same circuit
    int first_in_circuit  # 1 if the edge is the highest of a nontrivial circuit

cdef struct Visit:
    int vertex
    int edge
    int parent

cdef struct BlockSubtrees:
    # The subtree of `outer`, less that of `inner`, plus that of `core`.
    int outer
    int inner
    int core

cdef enum BlockKind:
    TRIVIAL
    REDUCIBLE
    CRITICAL
    NORMAL

cdef enum Deduction:
    # What one step of the reducer did.
    NOTHING  # it looked somewhere and found nothing to do
    FORCED_PATH
    ELIMINABLE_EDGE
    REDUCIBLE_EDGE
    PARALLEL_EDGE
    THREE_CUT
    FOUR_CUT
    REDUCED  # no rule applies anywhere
    DEAR_LEAF  # it is too small to be branched on, and has no tour below the cutoff
    # From here on, it proved the instance infeasible.
    NOT_TWO_EDGE_CONNECTED
    PARITY
    FORCED_SUBTOUR
    NO_PATHS_THROUGH_CUT
    DEDUCTION_KINDS
