"""Depth-first search over all tours, which can pause at any node.

It needs linear space and no recursion. This is the stack and what callers do with it. The graph and
the inner loop come in two kinds: `general` for any degrees, and the faster `cubic`.
"""

import cython
from cython.cimports.cubictsp._kernel.backtracking.room import new_bytes, new_ints
from cython.cimports.cubictsp._kernel.backtracking.walker import EdgeList, EdgeStatus, Halt
from cython.cimports.cubictsp._kernel.random_numbers import random_below
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

__all__ = ["EdgeStatus", "Halt", "Walker"]


class Walker:
    """Level d has made the choice `taken[d]`, and `untried[d]` has a bit for each other one left.

    The graph keeps a trail of its changes, whose length was `root` at first and `trail_before[d]`
    before level d. `fresh` says that the graph is a node not yet looked at. The root branches
    at the vertex `start`, or the next one that allows it. `is_refused` says that the graph is not
    of this walker's kind, so that nothing is known of its tours. `descent` is ample work to
    reach a tour if no choice is wrong.
    """

    def __init__(self, levels: int, seed: int) -> None:
        self.taken = new_ints(levels)
        self.trail_before = new_ints(levels)
        self.untried = new_bytes(levels)
        self.random = seed % 2**64
        self.work = self.nodes = self.leaves = self.depth = self.root = self.descent = 0

    def load(self, n: cython.int, ends: Ints, status: Bytes) -> None:
        """Begin a search of a graph with two edges or more. Each has a `Status`."""
        graph: EdgeList = EdgeList(
            n, len(status), cython.address(ends[0]), cython.address(status[0])
        )
        with cython.nogil:
            self.begin(cython.address(graph))

    def clear(self) -> None:
        """Begin a search with nothing to find."""
        self.depth, self.fresh = 0, False

    def next_tour(self, work: cython.longlong) -> Halt:
        """Search until the graph holds the next tour, none is left, or the work is spent."""
        with cython.nogil:
            halt: Halt = self.walk(self.work + work)
        return halt

    def count_tours(self, work: cython.longlong) -> tuple[int, Halt]:
        """Search on past every tour. Returns how many there were, and why it stopped."""
        until: cython.longlong = self.work + work
        count: cython.longlong = 0
        with cython.nogil:
            halt: Halt = self.walk(until)
            while halt == Halt.FOUND:
                count += 1
                halt = self.walk(until)
        return count, halt

    def tour(self) -> Ints:
        """The edges of the tour just found, as `list_tour` gives them."""
        edges: Ints = new_ints(2 * self.n)
        self.list_tour(cython.address(edges[0]))
        return edges

    def drop_first_open_branch(self) -> None:
        """Leave to another search the open branch nearest to the root."""
        level: cython.int = 0
        while self.untried[level] == 0:
            level += 1
        self.untried[level] &= self.untried[level] - 1  # clears the lowest bit

    def begin(self, graph: cython.pointer[EdgeList]) -> None:
        """Take as the root a graph for which this walker has room. Its loops must be absent."""
        self.n, self.m = graph.n, graph.m
        self.depth = self.start = 0
        self.is_refused = False
        self.fresh = self._settle(graph)

    def copy_root(self, other: "Walker") -> None:
        """Get ready to `restart` at the root of another search of the same kind."""
        self.n, self.m, self.root = other.n, other.m, other.root
        self._copy_graph(other)

    def restart(self) -> None:
        """Begin again at the root, at a random vertex."""
        self._undo(self.root)
        self.depth, self.fresh = 0, True
        self.start = random_below(cython.address(self.random), self.n)
        self.work += self.n

    # The rest depends on the kind of graph.

    def follow(self, is_used: Bytes) -> None:
        """Order the branches so that the tour of these edges is the first one found."""
        raise NotImplementedError

    def decisions_at(self, level: int) -> list[int]:
        """The decision taken at this level, and then the untried ones by their bits."""
        raise NotImplementedError

    def walk(self, until: cython.longlong) -> Halt:
        """Search until the next tour, the end, or the moment when `work` reaches `until`."""
        raise NotImplementedError

    def list_tour(self, edges: cython.p_int) -> None:
        """Put the two edges that the tour just found has at v in cells 2v and 2v + 1."""
        raise NotImplementedError

    def _settle(self, graph: cython.pointer[EdgeList]) -> cython.bint:
        """Build the graph, apply the rules, set `root` and `descent`. False if it has no tour."""
        raise NotImplementedError

    def _copy_graph(self, other: "Walker") -> None:
        raise NotImplementedError

    def _undo(self, length: cython.int) -> None:
        raise NotImplementedError
