"""The reduction rules (Section 3 of the paper), applied until the instance is a reduced one.

Cheap rules come first. Those that concern one vertex or a small subgraph are driven by worklists
and take constant time for each change. Only when they are exhausted is the whole graph surveyed,
in linear time. From the first rule on that looks beyond a single vertex, every vertex has degree
3 and at most one forced edge.

A reducible circuit is processed as the paper defines it: its reducible edge is forced, and its
other edges follow as eliminable edges.
"""

import cython
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.instance import Instance, Worklist
from cython.cimports.cubictsp._kernel.records import (
    ELIMINABLE_EDGE,
    FORCED,
    FORCED_PATH,
    FORCED_SUBTOUR,
    FOUR_CUT,
    MOST_SIDE_VERTICES,
    NO_PATHS_THROUGH_CUT,
    NOT_TWO_EDGE_CONNECTED,
    NOTHING,
    PARALLEL_EDGE,
    PARITY,
    REDUCED,
    REDUCIBLE_EDGE,
    THREE_CUT,
    UNFORCED,
    Edge,
    Step,
    TreeNode,
    Vertex,
)
from cython.cimports.cubictsp._kernel.screen import CutScreen
from cython.cimports.cubictsp._kernel.sides import Side
from cython.cimports.cubictsp._kernel.three_cuts import ThreeCutFinder

from cubictsp._model.problem import INFINITY

RULE_NAMES: dict[int, str] = {
    FORCED_PATH: "forced_path",
    ELIMINABLE_EDGE: "eliminable_edge",
    REDUCIBLE_EDGE: "reducible_edge",
    PARALLEL_EDGE: "parallel_edge",
    THREE_CUT: "three_cut",
    FOUR_CUT: "four_cut",
    NOT_TWO_EDGE_CONNECTED: "not_two_edge_connected",
    PARITY: "parity",
    FORCED_SUBTOUR: "forced_subtour",
    NO_PATHS_THROUGH_CUT: "no_paths_through_cut",
}


class Reducer:
    """Applies the rules to an instance.

    With `keep_all_tours`, a rule is skipped wherever it would discard a tour. After `surveys`
    surveys of the whole graph, only the local rules go on.
    """

    counts: cython.p_longlong

    def __init__(
        self,
        instance: Instance,
        keep_all_tours: cython.bint = False,
        four_cuts: cython.bint = True,
        surveys: cython.longlong = INFINITY,
    ) -> None:
        self.instance = instance
        self.keep_all_tours = keep_all_tours
        self.four_cuts = four_cuts and not keep_all_tours
        self.surveys_left = surveys
        self.unforced = Connectivity(instance, unforced_only=True)
        self.whole = Connectivity(instance, unforced_only=False)
        self.screen = CutScreen(instance)
        self.side = Side(instance)
        self.finder = ThreeCutFinder(instance, self.side)
        self.unsearched_edges = Worklist(3 * instance.capacity // 2)
        self.own_work = 0

    def counters(self) -> dict[str, int]:
        """How often each rule has applied."""
        return {name: self.counts[step] for step, name in RULE_NAMES.items()}

    def work(self) -> cython.longlong:
        return self.own_work + self.side.work + self.finder.work

    def reduce(self, until: cython.longlong) -> Step:
        """Take steps, at least one, until the work reaches `until` or there is a verdict.

        Returns the last step. After REDUCED, `unforced` describes the U-components of an instance
        of more than two vertices.
        """
        while True:
            step: Step = self.step()
            self.counts[cython.cast(cython.int, step)] += 1
            if step == REDUCED or step >= NOT_TWO_EDGE_CONNECTED:
                self.unsearched_edges.clear()
                return step
            if self.work() >= until:
                return step

    def step(self) -> Step:
        self.own_work += 4
        if self.instance.size < 2:
            return NOT_TWO_EDGE_CONNECTED
        if self.instance.changed_vertices.count:
            return self.settle_vertex(self.instance.changed_vertices.pop())
        if self.instance.size == 2:
            return REDUCED
        if self.instance.moved_edges.count:
            return self.reduce_triangle(self.instance.moved_edges.pop())
        # In a graph this small, the cut round one vertex has a side to reduce: all the others.
        well_connected: cython.bint = (
            self.instance.size > MOST_SIDE_VERTICES and self.screen.rules_out_small_cuts()
        )
        if well_connected:
            self.unsearched_edges.clear()
        elif self.unsearched_edges.count:
            step: Step = self.reduce_larger_side()
            if step != NOTHING or self.unsearched_edges.count:
                return step
        if not self.surveys_left:
            return REDUCED
        self.surveys_left -= 1
        return self.survey(well_connected)

    # The rules at one vertex (Sections 2.2 and 3.2).

    def settle_vertex(self, v: cython.int) -> Step:
        vertex: cython.pointer[Vertex] = self.instance.vertices + v
        if vertex.degree + vertex.unforced >= 5:
            return self.reduce_parallel_edges(vertex)
        if vertex.degree < 2:
            return NOT_TWO_EDGE_CONNECTED
        if vertex.degree - vertex.unforced == 3:
            return PARITY
        if vertex.neighbours[vertex.degree - 2] == vertex.neighbours[vertex.degree - 1]:
            return self.close_cycle(vertex)
        step: Step = rule_at(vertex)
        self.instance.pass_through(v)
        return step

    def close_cycle(self, vertex: cython.pointer[Vertex]) -> Step:
        """The two edges that a vertex must take are parallel: the tour, or else a subtour."""
        if self.instance.size > 2:
            return FORCED_SUBTOUR
        if not vertex.unforced:
            return NOTHING
        step: Step = rule_at(vertex)
        self.instance.determine(vertex.edges[0], vertex.degree == 2)
        return step

    def reduce_parallel_edges(self, vertex: cython.pointer[Vertex]) -> Step:
        """A tour takes at most one of two parallel edges, unless it has only two vertices."""
        first: cython.int = 0
        second: cython.int = 1
        if vertex.neighbours[0] != vertex.neighbours[1]:
            first = vertex.neighbours[1] == vertex.neighbours[2]
            second = 2
            if vertex.neighbours[first] != vertex.neighbours[2]:
                return NOTHING
        if self.instance.size == 2 and vertex.unforced == 3:
            first = self.dearer_slot(vertex, 0, 2)
        if second < vertex.unforced:
            if self.keep_all_tours:
                return NOTHING
            first = self.dearer_slot(vertex, first, second)
        self.instance.delete(vertex.edges[first])
        return PARALLEL_EDGE

    def dearer_slot(
        self, vertex: cython.pointer[Vertex], first: cython.int, second: cython.int
    ) -> cython.int:
        edges: cython.pointer[Edge] = self.instance.edges
        if edges[vertex.edges[first]].weight > edges[vertex.edges[second]].weight:
            return first
        return second

    # The 3-cut reduction (Lemma 4).

    def reduce_triangle(self, e: cython.int) -> Step:
        if self.instance.edges[e].state > FORCED:
            return NOTHING
        if self.finder.find_triangle(e):
            return self.reduce_three_cut()
        self.unsearched_edges.push(e)
        return NOTHING

    def reduce_larger_side(self) -> Step:
        """Search round a limited number of edges, so that a step stays short."""
        _: cython.int
        for _ in range(min(self.unsearched_edges.count, 64)):
            e: cython.int = self.unsearched_edges.pop()
            if self.instance.edges[e].state <= FORCED and self.finder.find_side(e):
                step: Step = self.reduce_three_cut()
                if step != NOTHING:
                    return step
        return NOTHING

    def reduce_three_cut(self) -> Step:
        self.side.solve()
        if not self.side.feasible_count:
            return NO_PATHS_THROUGH_CUT
        solutions: cython.p_int = self.side.solutions
        if self.keep_all_tours and max(solutions[0], solutions[1], solutions[2]) > 1:
            return NOTHING
        self.side.replace_by_vertex()
        return THREE_CUT

    # The rules that need the whole graph.

    def survey(self, well_connected: cython.bint) -> Step:
        self.own_work += 3 * self.instance.size
        self.unforced.survey()
        step: Step = self.determine_eliminable_edges()
        if step == NOTHING and not well_connected:
            self.own_work += 3 * self.instance.size
            self.whole.survey()
            step = self.force_reducible_edges()
        if step == NOTHING and self.four_cuts:
            step = self.reduce_any_four_cut()
        return REDUCED if step == NOTHING else step

    def determine_eliminable_edges(self) -> Step:
        """Check the parity condition (Lemma 3), and settle the bridges of U-components by it.

        Condition (ii) follows from (i): the blocks along a circuit partition their U-component,
        so it is odd exactly when an odd number of them are.
        """
        number: cython.int = 1
        nodes: cython.pointer[TreeNode] = self.unforced.nodes
        while number <= self.unforced.node_count:
            if nodes[number].forced & 1:
                return PARITY
            number += nodes[number].size
        if not self.unforced.bridge_count:
            return NOTHING
        for number in range(1, self.unforced.node_count + 1):
            if nodes[number].parent and not nodes[number].cover:
                self.instance.determine(nodes[number].edge, nodes[number].forced & 1)
        return ELIMINABLE_EDGE

    def force_reducible_edges(self) -> Step:
        """Check that G is 2-edge-connected (Lemma 3), and force every edge in a cut of two."""
        number: cython.int
        nodes: cython.pointer[TreeNode] = self.whole.nodes
        if self.whole.component_count > 1 or self.whole.bridge_count:
            return NOT_TWO_EDGE_CONNECTED
        if not self.whole.two_cut_count:
            return NOTHING
        changed: cython.bint = False
        for number in range(2, self.whole.node_count + 1):
            node: cython.pointer[TreeNode] = nodes + number
            if node.cover == 1:
                changed |= self.force_if_unforced(node.low_edge)
            if node.cover == 1 or node.next_in_circuit or not node.first_in_circuit:
                changed |= self.force_if_unforced(node.edge)
        return REDUCIBLE_EDGE if changed else NOTHING

    def force_if_unforced(self, e: cython.int) -> cython.bint:
        if self.instance.edges[e].state != UNFORCED:
            return False
        self.instance.force(e)
        return True

    def reduce_any_four_cut(self) -> Step:
        """Look for a 4-cut reducible subgraph (Lemma 5), other than a lone 4-cycle.

        No unforced edge leaves it, so it is a union of U-components, which have at least four
        vertices each: either one component, or a 4-cycle and a component next to it.
        """
        number: cython.int
        nodes: cython.pointer[TreeNode] = self.unforced.nodes
        step: Step = NOTHING
        root: cython.int = 1
        while root <= self.unforced.node_count and step == NOTHING:
            if nodes[root].size > 4:
                step = self.reduce_four_cut(root, 0)
            else:
                for number in range(root, root + 4):
                    partner: cython.int = self.instance.vertices[nodes[number].vertex].neighbours[2]
                    other_root: cython.int = nodes[self.unforced.node_of[partner]].root
                    if step == NOTHING and other_root != root:
                        step = self.reduce_four_cut(root, other_root)
            root += nodes[root].size
        return step

    def reduce_four_cut(self, root: cython.int, other_root: cython.int) -> Step:
        """Reduce the union of two U-components if it is reducible; node 0 stands for none."""
        number: cython.int
        nodes: cython.pointer[TreeNode] = self.unforced.nodes
        if nodes[root].size + nodes[other_root].size > MOST_SIDE_VERTICES:
            return NOTHING
        self.side.size = 0
        for number in range(root, root + nodes[root].size):
            self.side.add(nodes[number].vertex)
        for number in range(other_root, other_root + nodes[other_root].size):
            self.side.add(nodes[number].vertex)
        if not self.side.has_cut(4):
            return NOTHING
        self.side.solve()
        if not self.side.feasible_count:
            return NO_PATHS_THROUGH_CUT
        if self.side.feasible_count == 3:
            return NOTHING
        self.side.replace_by_four_vertices()
        return FOUR_CUT


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def rule_at(vertex: cython.pointer[Vertex]) -> Step:
    """The rule for a vertex that has only two edges, or two forced ones."""
    if vertex.degree == 3:
        return ELIMINABLE_EDGE
    return REDUCIBLE_EDGE if vertex.unforced else FORCED_PATH
