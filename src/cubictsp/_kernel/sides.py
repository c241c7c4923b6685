"""Replacing a small subgraph X behind a 3-cut or a 4-cut (Lemmas 4 and 5 of the paper).

A tour can cover X in three ways, the problems I_1, I_2 and I_3, here numbered from 0. Behind a
3-cut, I_i asks for one path between the two terminals other than x_i. Behind four forced edges, it
asks for a path from x_i to the last terminal and another between the remaining two. They are
solved by brute force, and X gives way to a smaller graph that offers the same ways at their costs.

The paper halves costs, which would leave the integers, and spreads whole path costs over the new
edges, which could double them at each level of nesting. Here one way's cost goes into the offset
and the new edges get only the differences from it. These sum to the dearest way less the cheapest,
which is at most the absolute weight that was inside X. So neither the sum of the absolute weights
nor the absolute offset ever exceeds the input's sum.
"""

import cython
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import (
    MOST_SIDE_EDGES,
    MOST_SIDE_VERTICES,
    NONE,
    UNFORCED,
    InnerVertex,
    Replacement,
    Vertex,
)


class Side:
    """A subgraph X. Set `size` to 0, `add` its vertices, and ask `has_cut` before all else.

    Inside it, vertices are known by their place in `members` and edges by theirs in `edges`.
    """

    size: cython.int
    members: cython.p_int
    inner: cython.pointer[InnerVertex]
    edges: cython.p_int
    weights: cython.p_longlong
    cut: cython.p_int
    terminals: cython.p_int  # x_i, where cut[i] ends
    terminal_number: cython.p_int
    solutions: cython.p_int  # how many each problem has
    costs: cython.p_longlong  # of the best solution S_i
    uses: cython.p_int  # its edges
    feasible: cython.p_int  # the feasible problems, cheapest first

    def __init__(self, instance: Instance) -> None:
        self.arena = Arena()
        self.instance = instance
        self.work = 0
        self.place = self.arena.ints(instance.capacity)

    def add(self, v: cython.int) -> cython.void:
        assert self.size < MOST_SIDE_VERTICES
        self.place[v] = self.size
        self.members[self.size] = v
        self.size += 1

    def contains(self, v: cython.int) -> cython.bint:
        return self.place[v] < self.size and self.members[self.place[v]] == v

    def has_cut(self, cut_size: cython.int) -> cython.bint:
        """Whether exactly so many edges leave X, no two from the same vertex. Notes them."""
        at: cython.int
        slot: cython.int
        self.cut_size = 0
        for at in range(self.size):
            vertex: cython.pointer[Vertex] = self.instance.vertices + self.members[at]
            assert vertex.degree == 3
            self.terminal_number[at] = NONE
            for slot in range(3):
                if self.contains(vertex.neighbours[slot]):
                    continue
                if self.cut_size == cut_size or self.terminal_number[at] != NONE:
                    return False
                self.cut[self.cut_size] = vertex.edges[slot]
                self.terminals[self.cut_size] = at
                self.terminal_number[at] = self.cut_size
                self.cut_size += 1
        return self.cut_size == cut_size

    def copy_edges(self) -> cython.void:
        at: cython.int
        slot: cython.int
        self.edge_count = 0
        for at in range(self.size):
            self.inner[at].degree = self.inner[at].forced = 0
            vertex: cython.pointer[Vertex] = self.instance.vertices + self.members[at]
            for slot in range(3):
                other: cython.int = self.place[vertex.neighbours[slot]]
                if other >= at or self.members[other] != vertex.neighbours[slot]:
                    continue
                assert self.edge_count < MOST_SIDE_EDGES
                self.edges[self.edge_count] = vertex.edges[slot]
                self.weights[self.edge_count] = self.instance.edges[vertex.edges[slot]].weight
                add_inner_edge(self.inner + at, other, self.edge_count, slot >= vertex.unforced)
                add_inner_edge(self.inner + other, at, self.edge_count, slot >= vertex.unforced)
                self.edge_count += 1

    # The three problems.

    def solve(self) -> cython.void:
        problem: cython.int
        self.copy_edges()
        for problem in range(3):
            self.solutions[problem] = 0
        if self.cut_size == 3:
            self.extend(self.terminals[0], 0, 1 << self.terminals[0], 0, 0)
            self.extend(self.terminals[1], 1, 1 << self.terminals[1], 0, 0)
        else:
            self.extend(self.terminals[3], 3, 1 << self.terminals[3], 0, 0)
        self.feasible_count = 0
        for problem in range(3):
            if self.solutions[problem]:
                rank: cython.int = self.feasible_count
                while rank and self.costs[self.feasible[rank - 1]] > self.costs[problem]:
                    self.feasible[rank] = self.feasible[rank - 1]
                    rank -= 1
                self.feasible[rank] = problem
                self.feasible_count += 1

    def extend(
        self,
        at: cython.int,
        origin: cython.int,
        seen: cython.int,
        used: cython.int,
        cost: cython.longlong,
    ) -> cython.void:
        """Try every next edge of a path that has come to `at`.

        `origin` is the terminal where it began; for the second of two paths, that where the first
        ended. `seen` and `used` are sets of vertices and edges.
        """
        slot: cython.int
        vertex: cython.pointer[InnerVertex] = self.inner + at
        self.work += 1
        for slot in range(vertex.degree):
            to: cython.int = vertex.neighbours[slot]
            longer: cython.int = used | 1 << vertex.edges[slot]
            if not (seen >> to & 1 or vertex.forced & ~longer):
                self.arrive(
                    to, origin, seen | 1 << to, longer, cost + self.weights[vertex.edges[slot]]
                )

    def arrive(
        self,
        at: cython.int,
        origin: cython.int,
        seen: cython.int,
        used: cython.int,
        cost: cython.longlong,
    ) -> cython.void:
        """End the path at `at` if it must end there, or else extend it."""
        terminal: cython.int = self.terminal_number[at]
        complete: cython.bint = seen + 1 == 1 << self.size
        if terminal == NONE or (self.cut_size == 3 and not complete):
            self.extend(at, origin, seen, used, cost)
        elif self.inner[at].forced & ~used:
            return
        elif self.cut_size == 3:
            if terminal > origin:
                self.note_solution(3 - origin - terminal, used, cost)
        elif origin == 3:
            start: cython.int = self.terminals[terminal == 0]
            self.extend(start, terminal, seen | 1 << start, used, cost)
        elif complete:
            self.note_solution(origin, used, cost)

    def note_solution(
        self, problem: cython.int, used: cython.int, cost: cython.longlong
    ) -> cython.void:
        if not self.solutions[problem] or cost < self.costs[problem]:
            self.costs[problem] = cost
            self.uses[problem] = used
        self.solutions[problem] += 1

    # The replacements. Case 1 of either lemma, where no problem is feasible, needs none.

    def replace_by_vertex(self) -> cython.void:
        """Lemma 4, Cases 2 to 4. A tour that leaves out cut[i] solves I_i."""
        i: cython.int
        skipped = cython.declare(cython.int[3])
        for i in range(self.feasible_count):
            skipped[i] = self.cut[self.feasible[i]]
        self.take_out(skipped)
        x: cython.int = self.members[self.terminals[0]]
        self.instance.keep_only(x, self.cut[0])
        for i in range(1, 3):
            self.instance.move_end(self.cut[i], self.members[self.terminals[i]], x)
        for i in range(self.size):
            if self.members[i] != x:
                self.instance.remove_vertex(self.members[i])
        self.instance.list_if_unsettled(x)
        median: cython.longlong = self.costs[self.feasible[self.feasible_count // 2]]
        self.instance.offset += median
        for i in range(3):
            if self.solutions[i]:
                self.instance.offset += self.costs[i] - median
                self.instance.add_weight(self.cut[i], median - self.costs[i])
            elif self.instance.edges[self.cut[i]].state == UNFORCED:
                self.instance.force(self.cut[i])

    def replace_by_four_vertices(self) -> cython.void:
        """Lemma 5: a pair of forced edges in Case 2, and a 4-cycle in Case 3."""
        i: cython.int
        best: cython.int = self.feasible[0]
        # The new edges take the numbers of inner ones. The cheaper way leaves out the third.
        self.take_out(self.edges + 2)
        for i in range(self.size):
            if self.terminal_number[i] == NONE:
                self.instance.remove_vertex(self.members[i])
            else:
                self.instance.keep_only(self.members[i], self.cut[self.terminal_number[i]])
        self.instance.offset += self.costs[best]
        self.join_pairs(best, self.edges[0], self.edges[1])
        if self.feasible_count == 2:
            self.join_pairs(self.feasible[1], self.edges[2], self.edges[3])
            self.instance.add_weight(self.edges[2], self.costs[self.feasible[1]] - self.costs[best])
        for i in range(4):
            self.instance.list_if_unsettled(self.members[self.terminals[i]])

    def join_pairs(
        self, problem: cython.int, first_edge: cython.int, second_edge: cython.int
    ) -> cython.void:
        """Join the terminals as the two paths of a problem do."""
        x: cython.p_int = self.terminals
        forced: cython.bint = self.feasible_count == 1
        self.instance.join(first_edge, self.members[x[problem]], self.members[x[3]], forced)
        self.instance.join(
            second_edge,
            self.members[x[(problem + 1) % 3]],
            self.members[x[(problem + 2) % 3]],
            forced,
        )
        self.instance.list_moved(first_edge)
        self.instance.list_moved(second_edge)

    def take_out(self, skipped: cython.p_int) -> cython.void:
        """Absorb the inner edges, and record for each feasible way the edge that it skips."""
        i: cython.int
        record: cython.pointer[Replacement] = self.instance.replacements.append()
        record.edge_count = self.edge_count
        for i in range(self.edge_count):
            record.edges[i] = self.edges[i]
            self.instance.absorb(self.edges[i])
        record.way_count = self.feasible_count
        for i in range(self.feasible_count):
            record.uses[i] = self.uses[self.feasible[i]]
            record.skipped[i] = skipped[i]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def add_inner_edge(
    vertex: cython.pointer[InnerVertex], to: cython.int, edge: cython.int, forced: cython.bint
) -> cython.void:
    vertex.neighbours[vertex.degree] = to
    vertex.edges[vertex.degree] = edge
    vertex.forced |= forced << edge
    vertex.degree += 1
