"""The reduction rules (Section 3 of the paper), applied until the instance is a reduced one.

Cheap rules come first. Those that concern one vertex or a small subgraph are driven by worklists
and take constant time for each change. Only when they are exhausted is the whole graph surveyed,
in linear time. From the first rule on that looks beyond a single vertex, every vertex has degree
3 and at most one forced edge.

A reducible circuit is processed edge by edge: its reducible edge is forced, and its other edges
follow as eliminable edges.
"""

import cython
from cython.cimports.cubictsp._kernel.connectivity import Connectivity
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import (
    DEAR_LEAF,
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
    SETTLED,
    THREE_CUT,
    UNFORCED,
    Deduction,
    Edge,
    TreeNode,
    Vertex,
)
from cython.cimports.cubictsp._kernel.screen import MOST_SCREENED, CutScreen
from cython.cimports.cubictsp._kernel.sides import Side
from cython.cimports.cubictsp._kernel.three_cuts import ThreeCutFinder

from cubictsp._model.problem import INFINITY, CubicProblem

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
    DEAR_LEAF: "dear_leaf",
}

# Beyond about so many vertices, a survey waits for memory.
CACHED_VERTICES = cython.declare(cython.int, 20_000)
# A step stays short however long the worklist is.
EDGES_PER_STEP = cython.declare(cython.int, 256)


class Reducer:
    """Applies the rules to an instance.

    With `keep_all_tours`, a rule is skipped wherever it would discard a tour. Once the surveys
    of the whole graph have visited `survey_allowance` vertices, only the local rules go on.
    """

    counts: cython.p_longlong

    def __init__(
        self,
        instance: Instance,
        keep_all_tours: cython.bint = False,
        four_cuts: cython.bint = True,
        survey_allowance: cython.longlong = INFINITY,
    ) -> None:
        self.instance = instance
        self.keep_all_tours = keep_all_tours
        self.four_cuts = four_cuts and not keep_all_tours
        self.survey_allowance = survey_allowance
        self.unforced = Connectivity(instance, unforced_only=True)
        self.whole = Connectivity(instance, unforced_only=False)
        self.screen = CutScreen(instance)
        self.side = Side(instance)
        self.finder = ThreeCutFinder(instance, self.side)
        self.own_work = 0

    def load(self, problem: CubicProblem) -> None:
        """Put a problem into the instance, ready to be reduced."""
        self.instance.load(problem)
        with cython.nogil:
            self.finder.list_short_cycles()

    def counters(self) -> dict[str, int]:
        """How often each rule has applied."""
        return {name: self.counts[step] for step, name in RULE_NAMES.items()}

    def work(self) -> cython.longlong:
        return self.own_work + self.side.work + self.finder.work

    def reduce(self, until: cython.longlong, cutoff: cython.longlong) -> Deduction:
        """Take steps, at least one, until the work reaches `until` or there is a verdict.

        Returns the last step. After REDUCED, `unforced` describes the U-components of an instance
        of more than two vertices.
        """
        while True:
            step: Deduction = DEAR_LEAF if self.is_dear_leaf(cutoff) else self.step()
            self.own_work += 5
            self.counts[cython.cast(cython.int, step)] += 1
            if step >= REDUCED or self.work() >= until:
                return step

    def is_dear_leaf(self, cutoff: cython.longlong) -> cython.bint:
        """Whether the rules would leave nothing to branch on, and no tour below the cutoff.

        The unsettled vertices go first. If at most ten remain, all but one lie behind a 3-cut.
        Eleven cannot remain, as the graph is then cubic.
        """
        index: cython.int
        slot: cython.int
        least: cython.longlong = self.instance.offset
        leaving: cython.int = min(self.instance.unsettled_count, MOST_SIDE_VERTICES)
        if self.instance.size - leaving > MOST_SIDE_VERTICES + 1 or least < cutoff:
            return False
        for index in range(self.instance.size):
            vertex: cython.pointer[Vertex] = self.instance.vertices + self.instance.alive[index]
            for slot in range(vertex.unforced):
                least += min(self.instance.edges[vertex.edges[slot]].weight, 0)
        return least >= cutoff

    def step(self) -> Deduction:
        if self.instance.size <= 2:
            return self.solve_two_vertices()
        if self.instance.unsettled_count:
            return self.settle_vertex()
        if self.instance.moved_seen < self.instance.moved_count:
            return self.look_at_moved_edges()
        may_survey: cython.bint = self.survey_allowance >= self.instance.size
        if self.instance.moved_count and not (may_survey and self.is_screened()):
            return self.reduce_larger_side(EDGES_PER_STEP)
        if not may_survey:
            return REDUCED
        self.survey_allowance -= self.instance.size
        return self.survey()

    def is_screened(self) -> cython.bint:
        """Whether larger sides are left to the survey, where the screen mostly rules them out.

        In the smallest graphs it cannot: all vertices but one are a side.
        """
        return MOST_SIDE_VERTICES < self.instance.size <= MOST_SCREENED

    # The rules at one vertex (Sections 2.2 and 3.2).

    def settle_vertex(self) -> Deduction:
        """A vertex with only two edges, or two forced ones, leaves no choice."""
        self.instance.unsettled_count -= 1
        v: cython.int = self.instance.unsettled[self.instance.unsettled_count]
        vertex: cython.pointer[Vertex] = self.instance.vertices + v
        step: Deduction = rule_at(vertex)
        if step > REDUCED:
            return step
        if vertex.neighbours[vertex.degree - 2] == vertex.neighbours[vertex.degree - 1]:
            return FORCED_SUBTOUR
        self.instance.pass_through(v)
        return step

    def solve_two_vertices(self) -> Deduction:
        """Their tour is the cheapest two of the edges between them."""
        if self.instance.size < 2:
            return NOT_TWO_EDGE_CONNECTED
        vertex: cython.pointer[Vertex] = self.instance.vertices + self.instance.alive[0]
        if vertex.degree + vertex.unforced >= SETTLED:
            if self.keep_all_tours:
                return REDUCED
            dearest: cython.int = self.dearer_slot(vertex, 0, 1)
            self.instance.delete(
                vertex.edges[self.dearer_slot(vertex, dearest, vertex.unforced - 1)]
            )
            return PARALLEL_EDGE
        step: Deduction = rule_at(vertex)
        if step == ELIMINABLE_EDGE or step == REDUCIBLE_EDGE:
            self.instance.determine(vertex.edges[0], step == REDUCIBLE_EDGE)
        return REDUCED if step == FORCED_PATH else step

    def look_at_moved_edges(self) -> Deduction:
        """Look for parallel edges and triangles. The edges stay listed, for larger subgraphs."""
        _: cython.int
        step: Deduction = NOTHING
        for _ in range(min(self.instance.moved_count - self.instance.moved_seen, EDGES_PER_STEP)):
            e: cython.int = self.instance.moved[self.instance.moved_seen]
            self.instance.moved_seen += 1
            self.own_work += 1
            if self.instance.edges[e].state > FORCED:
                continue
            step = self.reduce_parallel_edges(
                self.instance.vertices + self.instance.edges[e].ends[0]
            )
            if step == NOTHING and self.finder.find_triangle(e):
                step = self.reduce_three_cut()
            if step != NOTHING:
                break
        return step

    def reduce_parallel_edges(self, vertex: cython.pointer[Vertex]) -> Deduction:
        """A tour of more than two vertices takes at most one of two parallel edges."""
        around: cython.p_int = vertex.neighbours
        if (around[0] == around[2]) | (around[1] == around[2]):
            first: cython.int = around[1] == around[2]
            second: cython.int = 2
        elif around[0] == around[1]:
            first, second = 0, 1
        else:
            return NOTHING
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

    def reduce_larger_side(self, most_edges: cython.int) -> Deduction:
        _: cython.int
        for _ in range(min(self.instance.moved_count, most_edges)):
            self.instance.moved_count -= 1
            self.instance.moved_seen -= 1
            e: cython.int = self.instance.moved[self.instance.moved_count]
            if self.instance.edges[e].state <= FORCED and self.finder.find_side(e):
                step: Deduction = self.reduce_three_cut()
                if step != NOTHING:
                    return step
        return NOTHING

    def reduce_three_cut(self) -> Deduction:
        self.side.solve()
        if not self.side.feasible_count:
            return NO_PATHS_THROUGH_CUT
        solutions: cython.p_int = self.side.solutions
        if self.keep_all_tours and max(solutions[0], solutions[1], solutions[2]) > 1:
            return NOTHING
        self.side.replace_by_vertex()
        return THREE_CUT

    # The rules that need the whole graph.

    def survey(self) -> Deduction:
        self.own_work += self.instance.size * (9 if self.instance.size < CACHED_VERTICES else 40)
        self.unforced.survey()
        step: Deduction = self.determine_eliminable_edges()
        if step == NOTHING:
            step = self.reduce_cuts_of_whole_graph()
        if step == NOTHING and self.four_cuts:
            step = self.reduce_any_four_cut()
        return REDUCED if step == NOTHING else step

    def reduce_cuts_of_whole_graph(self) -> Deduction:
        if self.is_screened() and self.screen.rules_out_small_cuts():
            self.instance.moved_count = self.instance.moved_seen = 0
            return NOTHING
        if self.unforced.component_count == 1 and not self.unforced.nodes[1].forced:
            step: Deduction = self.force_reducible_edges(self.unforced)  # it is all of G
        else:
            self.whole.survey()
            step = self.force_reducible_edges(self.whole)
        return self.reduce_larger_side(self.instance.moved_count) if step == NOTHING else step

    def determine_eliminable_edges(self) -> Deduction:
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

    def force_reducible_edges(self, whole: Connectivity) -> Deduction:
        """Check that G is 2-edge-connected (Lemma 3), and force every edge in a cut of two."""
        number: cython.int
        nodes: cython.pointer[TreeNode] = whole.nodes
        if whole.component_count > 1 or whole.bridge_count:
            return NOT_TWO_EDGE_CONNECTED
        changed: cython.bint = False
        for number in range(2, whole.node_count + 1):
            node: cython.pointer[TreeNode] = nodes + number
            if node.cover == 1:
                changed |= self.force_if_unforced(node.edge)
                changed |= self.force_if_unforced(node.low_edge)
            elif node.next_in_circuit:
                changed |= self.force_if_unforced(node.edge)
                changed |= self.force_if_unforced(nodes[node.next_in_circuit].edge)
        return REDUCIBLE_EDGE if changed else NOTHING

    def force_if_unforced(self, e: cython.int) -> cython.bint:
        if self.instance.edges[e].state != UNFORCED:
            return False
        self.instance.force(e)
        return True

    def reduce_any_four_cut(self) -> Deduction:
        """Look for a 4-cut reducible subgraph (Lemma 5), other than a lone 4-cycle.

        No unforced edge leaves it, so it is a union of U-components, which have at least four
        vertices each: either one component, or a 4-cycle and a component next to it.
        """
        number: cython.int
        nodes: cython.pointer[TreeNode] = self.unforced.nodes
        step: Deduction = NOTHING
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

    def reduce_four_cut(self, root: cython.int, other_root: cython.int) -> Deduction:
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
def rule_at(vertex: cython.pointer[Vertex]) -> Deduction:
    """What applies at an unsettled vertex."""
    if vertex.degree < 2:
        return NOT_TWO_EDGE_CONNECTED
    if vertex.degree == 2:
        return REDUCIBLE_EDGE if vertex.unforced else FORCED_PATH
    return ELIMINABLE_EDGE if vertex.unforced else PARITY
