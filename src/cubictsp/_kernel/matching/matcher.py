"""Edmonds' weighted matching, for the edges that the cheapest 2-factor leaves out.

A 2-factor omits one edge at each vertex of degree 3 and none elsewhere, so the omitted edges are a
perfect matching of those vertices. Matching an edge costs minus twice its weight; the factor keeps
all duals whole. `value` is twice the total weight plus the dual objective, so at every moment it
is at most twice the cost of any 2-factor.

An alternating tree grows from each unmatched vertex, all at the same pace: as time passes, the
duals of outer nodes rise and those of inner nodes fall. The agenda holds the times at which an arc
gets tight or an inner blossom's dual reaches 0. An entry may be stale, and is tested when it is
due. A search costs time only for what its trees reach, and all it changes is on the trail.

A *banned* edge must stay in the 2-factor. No search looks at it, but a blossom built earlier may
still hold it. That only relaxes the problem, so it is left there until it turns up in the matching.

Arc 4v + i is the i-th edge at vertex v, seen from v. Arc 4v + 3 leads nowhere.

Sources: Edmonds, "Maximum matching and a polyhedron with 0,1-vertices" (1965); for changes inside
a blossom, Ball and Derigs, "An analysis of alternative strategies for implementing matching
algorithms" (1983).
"""

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.matching.blossoms import Blossoms
from cython.cimports.cubictsp._kernel.matching.matcher import (
    NO_ARC,
    PAUSED,
    SOLVED,
    TOO_DEAR,
    MatchingStatus,
)
from cython.cimports.cubictsp._kernel.matching.storage import Agenda, Trail
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Longs

from cubictsp._model.problem import INFINITY, CubicProblem, IntArray, LongArray

NEVER = cython.declare(cython.longlong, INFINITY)

# A label is also the pace at which the node's dual changes.
OUTER = cython.declare(cython.int, 1)
FREE = cython.declare(cython.int, 0)
INNER = cython.declare(cython.int, -1)

# The work of one step of a search. Its scattered reads miss the cache in a larger graph.
STEP_WORK = 5
VERTICES_IN_CACHE = 20_000


class Matcher:
    """The cheapest 2-factor of a problem with no degree below 2. `memory` caps the trail."""

    def __init__(self, problem: CubicProblem, memory: int) -> None:
        n = self.n = problem.n
        self.m = problem.m
        self.trail = Trail(memory)
        self.agenda = Agenda()
        self.blossoms = Blossoms(n, self.trail)
        # By arc.
        self.edge, self.twin = np.empty(4 * n, np.int32), np.empty(4 * n, np.int32)  # or -1
        self.live = np.empty(4 * n, np.int32)  # the twin, unless banned
        self.cost = np.zeros(4 * n, np.int64)
        # By group.
        self.mate = np.empty(n, np.int32)  # the matched arc that leaves it
        self.label = np.zeros(n, np.int32)
        self.entry = np.zeros(n, np.int32)  # the arc from an inner group to its parent
        self.tree = np.zeros(n, np.int32)
        self.seen = np.zeros(n, np.int32)
        # The groups of a tree are a circular list, through a head with the tree's number.
        self.before = np.zeros(2 * n, np.int32)
        self.after = np.zeros(2 * n, np.int32)
        self.stack = np.zeros(2 * n, np.int32)
        self.matched = np.empty(n, np.int32)  # by vertex, as of `settle`

        self.value = 0
        self.ceiling = 1  # above every 2-factor
        self._load(problem)
        self.refused = NEVER  # the least bound that a limit has cut off
        self.version = 0  # how often the matching has changed, along the trail
        self.step_work = STEP_WORK * min(1 + n // VERTICES_IN_CACHE, 4)
        self.work = self.trees = 0
        self._start()

    def _load(self, problem: CubicProblem) -> cython.void:
        """The edges of a vertex of degree 2 are banned, like forced ones."""
        starts: Ints
        halves: Ints
        starts, halves = problem.neighbourhoods
        weights: Longs = problem.weights
        forced: Bytes = problem.forced
        arc_of: Ints = np.empty(2 * self.m, np.int32)  # by half-edge
        vertex: cython.int
        cell: cython.int
        edge: cython.int
        for cell in range(4 * self.n):
            self.edge[cell] = self.twin[cell] = self.live[cell] = NO_ARC
        for vertex in range(self.n):
            self.mate[vertex] = self.matched[vertex] = NO_ARC
            for cell in range(starts[vertex], starts[vertex + 1]):
                arc_of[halves[cell]] = 4 * vertex + cell - starts[vertex]
                self.edge[arc_of[halves[cell]]] = halves[cell] >> 1
        for edge in range(self.m):
            one: cython.int = arc_of[2 * edge]
            other: cython.int = arc_of[2 * edge + 1]
            self.twin[one], self.twin[other] = other, one
            self.cost[one] = self.cost[other] = -2 * weights[edge]
            has_thirds: cython.bint = (
                min(self.edge[one // 4 * 4 + 2], self.edge[other // 4 * 4 + 2]) >= 0
            )
            if has_thirds and not forced[edge]:
                self.live[one], self.live[other] = other, one
            self.value += 2 * weights[edge]
            self.ceiling += max(weights[edge], 0)

    def solve(self, work: int) -> bool | None:
        """Go on with the first matching. Returns whether there is one, or None if not yet known."""
        until: cython.longlong = self.work + work
        outcome: MatchingStatus
        with cython.nogil:
            outcome = self._search(until)
            if outcome == SOLVED:
                self.settle(NEVER, NEVER)
        if self.overrun():
            raise MemoryError("the matching ran out of room")
        return None if outcome == PAUSED else outcome == SOLVED

    def lower_bound(self) -> int:
        return self.bound()

    def two_factor(self) -> IntArray:
        """The edges that the last `settle` left unmatched."""
        edges = np.empty(self.m, np.int32)
        cells: Ints = edges
        cells[:] = True
        count: cython.int = 0
        arc: cython.int
        edge: cython.int
        for arc in self.matched:
            if arc != NO_ARC:
                cells[self.edge[arc]] = False
        for edge in range(self.m):  # the list overwrites only flags that have been read
            if cells[edge]:
                cells[count] = edge
                count += 1
        return edges[:count]

    def slacks(self) -> LongArray:
        """The reduced cost of each edge; 0 for a banned one."""
        arc: cython.int
        slacks = np.zeros(self.m, np.int64)
        cells: cython.longlong[::1] = slacks
        for arc in range(4 * self.n):
            if self.live[arc] > arc:
                cells[self.edge[arc]] = self._slack(arc)
        return slacks

    def potentials(self) -> LongArray:
        """A matching that misses a vertex of degree 3 has a `value` lower by at most this."""
        vertex: cython.int
        potentials = np.zeros(self.n, np.int64)
        cells: cython.longlong[::1] = potentials
        for vertex in range(self.n):
            cells[vertex] = self._potential(vertex)
        return potentials

    # The first matching

    def _start(self) -> cython.void:
        """Choose even duals, so that two trees always meet at a whole time, and plant the trees."""
        vertex: cython.int
        arc: cython.int
        for vertex in range(self.n):
            cheapest: cython.longlong = NEVER
            for arc in range(4 * vertex, 4 * vertex + 3):
                if self.live[arc] != NO_ARC:
                    cheapest = min(cheapest, self.cost[arc])
            if cheapest != NEVER:
                self.blossoms.offset[vertex] = (cheapest >> 2) * 2
        for vertex in range(self.n):
            if self.mate[vertex] == NO_ARC:
                self._match_greedily(vertex)
            self.value += self.blossoms.offset[vertex]
        self.horizon = self.ceiling - (self.value >> 1)
        self.beyond = NEVER
        for vertex in range(self.n):
            if self.mate[vertex] == NO_ARC and self.twin[4 * vertex + 2] != NO_ARC:
                self._plant(vertex, OUTER)

    def _match_greedily(self, vertex: cython.int) -> cython.void:
        arc: cython.int
        least: cython.longlong = NEVER
        for arc in range(4 * vertex, 4 * vertex + 3):
            if self.live[arc] != NO_ARC:
                least = min(least, self._gap(arc))
        for arc in range(4 * vertex, 4 * vertex + 3):
            if (
                self.live[arc] != NO_ARC
                and self._gap(arc) == least
                and self.mate[self._far_group(arc)] == NO_ARC
            ):
                self._pair(arc)
                break
        if least != NEVER:
            self.blossoms.offset[vertex] += least

    # Changes

    def bound(self) -> cython.longlong:
        """No 2-factor with all the banned edges costs less."""
        return (self.value + 1) >> 1

    def overrun(self) -> cython.bint:
        return self.trail.overrun or self.agenda.overrun

    def ban(self, arc: cython.int) -> cython.void:
        self.trail.set_int(cython.address(self.live[arc]), NO_ARC)
        self.trail.set_int(cython.address(self.live[self.twin[arc]]), NO_ARC)

    def settle(self, limit: cython.longlong, until: cython.longlong) -> MatchingStatus:
        """Put the best matching without banned edges in `matched`, if it costs below `limit`.

        After TOO_DEAR, here or from `reroute`, the caller must undo the trail.
        """
        vertex: cython.int
        changed: cython.bint = True
        if self.bound() >= limit:
            self.refused = min(self.refused, self.bound())
            return TOO_DEAR
        while changed:
            changed = False
            self._read_matching()
            for vertex in range(self.n):
                arc: cython.int = self.matched[vertex]
                if arc != NO_ARC and self.live[arc] == NO_ARC and self.twin[arc] > arc:
                    if changed and self.work >= until:
                        return PAUSED
                    if self.reroute(arc, limit) == TOO_DEAR:
                        return TOO_DEAR
                    changed = True
        assert self.overrun() or self._is_certified()
        return SOLVED

    def reroute(self, arc: cython.int, limit: cython.longlong) -> MatchingStatus:
        """Ban an arc and, if it is matched, match its ends anew at a bound below `limit`."""
        self.ban(arc)
        self.expose(arc)
        if self.overrun():
            return TOO_DEAR
        one: cython.int = self.blossoms.group[arc >> 2]
        other: cython.int = self._far_group(arc)
        if self.mate[one] != arc:
            return SOLVED
        before: cython.longlong = self.bound()
        self.trail.set_int(cython.address(self.mate[one]), NO_ARC)
        self.trail.set_int(cython.address(self.mate[other]), NO_ARC)
        self.trail.set_int(cython.address(self.version), self.version + 1)
        self.trail.set_long(cython.address(self.value), self.value)
        self.agenda.clear()
        self.horizon = min(limit, self.ceiling) - before
        self.beyond = NEVER
        self._plant(one, OUTER)
        self._plant(other, OUTER)
        if self._search(NEVER) == SOLVED:
            return SOLVED
        if self.beyond < self.ceiling - before:
            self.refused = min(self.refused, before + self.beyond)
        self._abandon(self.n + one)
        self._abandon(self.n + other)
        return TOO_DEAR

    def expose(self, arc: cython.int) -> cython.void:
        """Move to other optimal duals, under which no blossom holds both ends of the arc.

        The blossom becomes the inner root of a tree. With as many inner nodes as outer ones, that
        tree leaves the objective as it is, while it wears the blossom's dual down.
        """
        root: cython.int = self.blossoms.group[arc >> 2]
        if root != self._far_group(arc):
            return
        self.agenda.clear()
        self.horizon = NEVER
        self._plant(root, INNER)
        self._grow(arc | 3, self.n + root)
        while self.blossoms.group[arc >> 2] == self._far_group(arc) and not self.overrun():
            self._handle(self.agenda.pop())
        self._fell(self.n + root, 0)

    # The search

    def _search(self, until: cython.longlong) -> MatchingStatus:
        while self.trees > 0:
            if self.agenda.is_empty() or self.overrun():
                return TOO_DEAR
            if self.work >= until:
                return PAUSED
            then: cython.longlong = self.agenda.now
            subject: cython.int = self.agenda.pop()
            passed: cython.longlong = self.agenda.now - then
            # Two trees are held below the ceiling by the horizon; more could overflow the value.
            if self.trees > 2 and passed > (2 * self.ceiling - self.value) // self.trees:
                self.agenda.clear()
                return TOO_DEAR
            self.value += self.trees * passed
            self._handle(subject)
        return SOLVED

    def _handle(self, subject: cython.int) -> cython.void:
        """Act on an arc, or on the blossom of group `~subject`, unless the event is stale."""
        self.work += self.step_work
        if subject < 0:
            group: cython.int = ~subject
            if (
                self.label[group] == INNER
                and self.blossoms.top[group] >= self.n
                and self.blossoms.dual(group) == self.agenda.now
            ):
                self._expand(group)
            return
        near: cython.int = self.blossoms.group[subject >> 2]
        far: cython.int = self._far_group(subject)
        if self.label[near] != OUTER or self.label[far] == INNER or near == far:
            return
        if self._gap(subject) > 0:
            return
        if self.label[far] == FREE:
            self._grow(self.twin[subject], self.tree[near])
        elif self.tree[near] == self.tree[far]:
            self._shrink(subject)
        else:
            self._augment(subject)

    def _plant(self, group: cython.int, label: cython.int) -> cython.void:
        tree: cython.int = self.n + group
        self.before[tree] = self.after[tree] = tree
        self.trees += 1
        self._set_label(group, label, tree)
        if label == OUTER:
            self._scan(group)

    def _set_label(self, group: cython.int, label: cython.int, tree: cython.int) -> cython.void:
        """A labelled group's true rise is the stored one plus its label times the time."""
        old: cython.int = self.label[group]
        if self.agenda.now != 0:
            rise: cython.p_longlong = cython.address(self.blossoms.rise[group])
            self.trail.set_long(rise, rise[0] + (old - label) * self.agenda.now)
        self.label[group] = label
        if old == FREE:
            self.tree[group] = self.before[group] = tree
            self.after[group] = self.after[tree]
            self.before[self.after[tree]] = group
            self.after[tree] = group
        elif label == FREE:
            self.after[self.before[group]] = self.after[group]
            self.before[self.after[group]] = self.before[group]

    def _far_group(self, arc: cython.int) -> cython.int:
        return self.blossoms.group[self.twin[arc] >> 2]

    def _potential(self, vertex: cython.int) -> cython.longlong:
        group: cython.int = self.blossoms.group[vertex]
        rise: cython.longlong = self.blossoms.rise[group] + self.label[group] * self.agenda.now
        return self.blossoms.offset[vertex] + rise

    def _gap(self, arc: cython.int) -> cython.longlong:
        """The reduced cost of an arc between two groups."""
        return self.cost[arc] - self._potential(arc >> 2) - self._potential(self.twin[arc] >> 2)

    def _schedule(self, delay: cython.longlong, subject: cython.int) -> cython.void:
        if delay < self.horizon - self.agenda.now:
            self.agenda.add(self.agenda.now + delay, subject)
        else:
            self.beyond = min(self.beyond, self.agenda.now + delay)

    def _scan(self, group: cython.int) -> cython.void:
        """Schedule the arcs of a group that has just become outer or free."""
        arc: cython.int
        label: cython.int = self.label[group]
        size: cython.int = self.blossoms.size[self.blossoms.top[group]]
        vertex: cython.int = group
        self.work += self.step_work * size
        for _ in range(size):
            for arc in range(4 * vertex, 4 * vertex + 3):
                twin: cython.int = self.live[arc]
                if twin == NO_ARC:
                    continue
                far: cython.int = self.blossoms.group[twin >> 2]
                pace: cython.int = label + self.label[far]
                if pace > 0 and far != group:
                    gap: cython.longlong = self._gap(arc)
                    assert gap % pace == 0
                    self._schedule(gap >> (pace - 1), arc if label == OUTER else twin)
            vertex = self.blossoms.next_member[vertex]

    def _make_inner(self, group: cython.int, entry: cython.int, tree: cython.int) -> cython.void:
        self._set_label(group, INNER, tree)
        self.entry[group] = entry
        if self.blossoms.top[group] >= self.n:
            self._schedule(self.blossoms.dual(group) - self.agenda.now, ~group)

    def _grow(self, entry: cython.int, tree: cython.int) -> cython.void:
        """Hang a matched pair of groups in a tree, by an arc that leaves the first."""
        inner: cython.int = self.blossoms.group[entry >> 2]
        outer: cython.int = self._far_group(self.mate[inner])
        self._make_inner(inner, entry, tree)
        self._set_label(outer, OUTER, tree)
        self._scan(outer)

    def _grandparent(self, group: cython.int) -> cython.int:
        """The next outer group towards the root, or -1."""
        if self.mate[group] == NO_ARC:
            return -1
        entry: cython.int = self.entry[self._far_group(self.mate[group])]
        return -1 if self.twin[entry] == NO_ARC else self._far_group(entry)

    def _fork(self, one: cython.int, other: cython.int) -> cython.int:
        """Where the paths from two outer groups to their root meet."""
        i: cython.int
        count: cython.int = 0
        while one < 0 or not self.seen[one]:
            if one >= 0:
                self.seen[one] = True
                self.stack[count] = one
                count += 1
                one = self._grandparent(one)
            one, other = other, one
        for i in range(count):
            self.seen[self.stack[i]] = False
        return one

    def _trace_ring(self, arc: cython.int) -> cython.int:
        """Write the odd cycle that an arc closes to `ring_links`, from the fork on; count it."""
        near: cython.int = self.blossoms.group[arc >> 2]
        group: cython.int = self._far_group(arc)
        fork: cython.int = self._fork(near, group)
        descent: cython.int = 0
        while near != fork:
            self.stack[descent] = self.mate[near] if self.label[near] == OUTER else self.entry[near]
            near = self._far_group(self.stack[descent])
            descent += 1
        length: cython.int = 0
        while descent > 0:
            descent -= 1
            self.blossoms.ring_links[length] = self.twin[self.stack[descent]]
            length += 1
        self.blossoms.ring_links[length] = arc
        length += 1
        while group != fork:
            arc = self.mate[group] if self.label[group] == OUTER else self.entry[group]
            self.blossoms.ring_links[length] = arc
            group = self._far_group(arc)
            length += 1
        return length

    def _shrink(self, arc: cython.int) -> cython.void:
        i: cython.int
        group: cython.int
        tree: cython.int = self.tree[self._far_group(arc)]
        length: cython.int = self._trace_ring(arc)
        self.work += self.step_work * length
        for i in range(length):
            group = self.blossoms.group[self.blossoms.ring_links[i] >> 2]
            self.blossoms.ring[i] = group
            if self.label[group] == INNER:
                self._set_label(group, OUTER, tree)
                self._scan(group)
        for i in range(length):
            self._set_label(self.blossoms.ring[i], FREE, tree)
        mate: cython.int = self.mate[self.blossoms.ring[0]]
        group = self.blossoms.shrink(length)
        self.trail.set_int(cython.address(self.mate[group]), mate)
        self._set_label(group, OUTER, tree)

    def _expand(self, group: cython.int) -> cython.void:
        """Replace an inner blossom by the even way round it, from its entry to its mate."""
        i: cython.int
        tree: cython.int = self.tree[group]
        entry: cython.int = self.entry[group]
        mate: cython.int = self.mate[group]
        self._set_label(group, FREE, tree)
        length: cython.int = self.blossoms.expand(group, mate >> 2)
        self.work += self.step_work * length
        self.trail.set_int(cython.address(self.mate[self.blossoms.ring[0]]), mate)
        for i in range(1, length, 2):
            self._pair(self.blossoms.ring_links[i])
        i = 0
        while self.blossoms.ring[i] != self.blossoms.group[entry >> 2]:
            i += 1
        while i != 0:
            self._grow(entry, tree)
            if i % 2 == 1:
                entry = self.twin[self.blossoms.ring_links[i + 1]]
                i = (i + 2) % length
            else:
                i -= 2
                entry = self.blossoms.ring_links[i]
        self._make_inner(self.blossoms.ring[0], entry, tree)
        for i in range(1, length):
            if self.label[self.blossoms.ring[i]] == FREE:
                self._scan(self.blossoms.ring[i])

    def _pair(self, arc: cython.int) -> cython.void:
        self.trail.set_int(cython.address(self.mate[self.blossoms.group[arc >> 2]]), arc)
        self.trail.set_int(cython.address(self.mate[self._far_group(arc)]), self.twin[arc])

    def _augment(self, arc: cython.int) -> cython.void:
        i: cython.int
        self._flip_to_root(arc)
        self._flip_to_root(self.twin[arc])
        self._pair(arc)
        count: cython.int = self._fell(self.tree[self.blossoms.group[arc >> 2]], 0)
        count = self._fell(self.tree[self._far_group(arc)], count)
        if self.trees > 0:
            for i in range(count):
                self._scan(self.stack[i])

    def _flip_to_root(self, arc: cython.int) -> cython.void:
        mate: cython.int = self.mate[self.blossoms.group[arc >> 2]]
        while mate != NO_ARC:
            entry: cython.int = self.entry[self._far_group(mate)]
            mate = self.mate[self._far_group(entry)]
            self._pair(entry)

    def _fell(self, tree: cython.int, count: cython.int) -> cython.int:
        """Free a tree's groups and list them in `stack` from `count` on. Returns the new count."""
        self.trees -= 1
        while self.after[tree] != tree:
            self.stack[count] = self.after[tree]
            self._set_label(self.stack[count], FREE, tree)
            count += 1
        return count

    def _abandon(self, tree: cython.int) -> cython.void:
        """Free a tree's groups without bringing their duals up to date."""
        self.trees -= 1
        group: cython.int = self.after[tree]
        while group != tree:
            self.label[group] = FREE
            group = self.after[group]

    # Reading the result

    def _read_matching(self) -> cython.void:
        """Fill `matched`. Inside a blossom the matching follows from the arc that leaves it."""
        vertex: cython.int
        self.work += self.n // 8 * self.step_work + 1
        for vertex in range(self.n):
            if self.blossoms.group[vertex] != vertex:
                continue
            if self.blossoms.top[vertex] == vertex:
                self.matched[vertex] = self.mate[vertex]
            else:
                self._read_blossom(self.blossoms.top[vertex], self.mate[vertex])

    def _read_blossom(self, blossom: cython.int, arc: cython.int) -> cython.void:
        self.stack[0], self.stack[1] = blossom, arc
        height: cython.int = 2
        while height > 0:
            height -= 2
            blossom, arc = self.stack[height], self.stack[height + 1]
            base: cython.int = arc >> 2
            self.matched[base] = arc
            while base != blossom:
                node: cython.int = self.blossoms.sibling[base]
                while node != base:
                    partner: cython.int = self.blossoms.sibling[node]
                    arc = self.blossoms.link[node]
                    self.stack[height], self.stack[height + 1] = node, arc
                    self.stack[height + 2], self.stack[height + 3] = partner, self.twin[arc]
                    height += 4
                    node = self.blossoms.sibling[partner]
                base = self.blossoms.parent[base]

    def _slack(self, arc: cython.int) -> cython.longlong:
        """The reduced cost of any arc. A blossom around both ends does not count."""
        common: cython.int = self.blossoms.smallest_common(arc >> 2, self.twin[arc] >> 2)
        return self._gap(arc) + 2 * self.blossoms.enclosing_dual(common)

    def _is_certified(self) -> cython.bint:
        """Whether `matched` is a perfect matching that costs `value`, under feasible duals."""
        arc: cython.int
        node: cython.int
        total: cython.longlong = 0
        for arc in range(4 * self.n):
            twin: cython.int = self.twin[arc]
            if twin == NO_ARC:
                continue
            if self.matched[arc >> 2] == arc:
                if self.matched[twin >> 2] != twin or self._slack(arc) != 0:
                    return False
            elif twin > arc:
                total -= self.cost[arc]
            if self.live[arc] != NO_ARC and self._slack(arc) < 0:
                return False
            if arc % 4 == 2 and self.matched[arc >> 2] == NO_ARC:
                return False
        for node in range(2 * self.n):
            blossom: cython.int = self.blossoms.parent[node]
            if blossom >= 0:
                around: cython.longlong = self.blossoms.enclosing_dual(
                    self.blossoms.parent[blossom]
                )
                if self.blossoms.enclosing_dual(blossom) < around:
                    return False
        return total == self.value
