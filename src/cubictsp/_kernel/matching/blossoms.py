"""The nested odd sets of Edmonds' algorithm, and their duals.

A *node* is a vertex (0 to n - 1) or a blossom (n to 2n - 1): an odd ring of nodes, each joined to
its `sibling` by the tight arc `link`. The vertices of an outermost node form a *group*, which is
named after one of them. A new blossom takes over the group of its largest child, so that shrinking
and expanding touch only the smaller children, and a vertex is at most log n groups deep.

The *potential* of a vertex is its own dual plus those of the blossoms around it. It is stored as
`offset[vertex] + rise[group]`, so one addition changes the dual of an outermost node.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.matching.storage import Trail


class Blossoms:
    def __init__(self, n: int, trail: Trail) -> None:
        self.n = n
        self.trail = trail
        # By vertex. The members of a node follow one another, from its leader to its last.
        self.group = np.arange(n, dtype=np.int32)
        self.next_member = np.zeros(n, np.int32)
        self.offset = np.zeros(n, np.int64)
        # By group. One that a blossom has swallowed keeps its values until it comes out again.
        self.top = np.arange(n, dtype=np.int32)
        self.rise = np.zeros(n, np.int64)
        # By node.
        self.parent = np.full(2 * n, -1, np.int32)
        self.sibling = np.zeros(2 * n, np.int32)
        self.link = np.zeros(2 * n, np.int32)
        self.leader = np.arange(2 * n, dtype=np.int32)
        self.last = np.arange(2 * n, dtype=np.int32)
        self.size = np.ones(2 * n, np.int32)
        self.birth = np.zeros(2 * n, np.int64)  # the rise of its group when its dual was 0
        # What `shrink` takes and `expand` gives: groups, and the arc from each to the next.
        self.ring = np.zeros(n, np.int32)
        self.ring_links = np.zeros(n, np.int32)

    def shrink(self, length: cython.int) -> cython.int:
        """Make a blossom of the first `length` groups of `ring`. Returns its group."""
        i: cython.int
        heir: cython.int = self.ring[0]
        for i in range(1, length):
            if self.size[self.top[self.ring[i]]] > self.size[self.top[heir]]:
                heir = self.ring[i]
        # A swallowed group belongs to one blossom only, so it can lend that blossom its number.
        blossom: cython.int = self.n + self.ring[1 if self.ring[0] == heir else 0]
        size: cython.int = 0
        last: cython.int = self.last[self.top[heir]]
        for i in range(length):
            group: cython.int = self.ring[i]
            child: cython.int = self.top[group]
            following: cython.int = self.top[self.ring[i + 1 if i + 1 < length else 0]]
            self.trail.set_int(cython.address(self.parent[child]), blossom)
            self.trail.set_int(cython.address(self.sibling[child]), following)
            self.trail.set_int(cython.address(self.link[child]), self.ring_links[i])
            size += self.size[child]
            if group != heir:
                self._move(child, heir, self.rise[group] - self.rise[heir])
                self.trail.set_int(cython.address(self.next_member[last]), group)
                last = self.last[child]
        self.trail.set_int(cython.address(self.parent[blossom]), -1)
        self.trail.set_int(cython.address(self.leader[blossom]), heir)
        self.trail.set_int(cython.address(self.last[blossom]), last)
        self.trail.set_int(cython.address(self.size[blossom]), size)
        self.trail.set_long(cython.address(self.birth[blossom]), self.rise[heir])
        self.trail.set_int(cython.address(self.top[heir]), blossom)
        return heir

    def expand(self, group: cython.int, first_vertex: cython.int) -> cython.int:
        """Take apart an outermost blossom whose dual is 0. Returns the number of its children.

        Their groups go to `ring`, beginning with the one that holds `first_vertex`.
        """
        assert self.dual(group) == 0
        i: cython.int
        child: cython.int = self.top[self.top[group] - self.n]
        length: cython.int = 0
        while self.parent[child] >= 0:
            leader: cython.int = self.leader[child]
            self.trail.set_int(cython.address(self.parent[child]), -1)
            if leader == group:
                self.trail.set_int(cython.address(self.top[group]), child)
            else:
                self._move(child, leader, self.rise[group] - self.rise[leader])
            child = self.sibling[child]
            length += 1
        child = self.top[self.group[first_vertex]]
        for i in range(length):
            self.ring[i] = self.leader[child]
            self.ring_links[i] = self.link[child]
            child = self.sibling[child]
        return length

    def dual(self, group: cython.int) -> cython.longlong:
        """The dual of the group's blossom."""
        return self.rise[group] - self.birth[self.top[group]]

    def enclosing_dual(self, node: cython.int) -> cython.longlong:
        """The sum of the duals of a blossom and of all around it; 0 for -1."""
        total: cython.longlong = 0
        while node >= 0:
            total += self.rise[self.leader[node]] - self.birth[node]
            node = self.parent[self.top[self.leader[node]]]
        return total

    def smallest_common(self, u: cython.int, v: cython.int) -> cython.int:
        """The smallest blossom that holds both vertices, or -1."""
        if self.group[u] != self.group[v]:
            return -1
        while self.leader[u] != self.leader[v]:
            if self.size[self.top[self.leader[u]]] > self.size[self.top[self.leader[v]]]:
                u, v = v, u
            u = self.parent[self.top[self.leader[u]]]
        return u if self.size[u] > self.size[v] else v

    def _move(self, node: cython.int, group: cython.int, shift: cython.longlong) -> cython.void:
        vertex: cython.int = self.leader[node]
        for _ in range(self.size[node]):
            self.trail.set_int(cython.address(self.group[vertex]), group)
            self.trail.set_long(cython.address(self.offset[vertex]), self.offset[vertex] + shift)
            vertex = self.next_member[vertex]
