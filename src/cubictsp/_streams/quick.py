"""Put a stream's question to one small graph, by the plain search and without the GIL.

Only the common case is settled here. A graph is left undecided if it is large or hard, and also if
the question does not fit it, so that the caller's general code gives the answer or the message.
Paths and arcs become plain tours as they do there: by one more edge or vertex, and by splitting.
"""

import cython
from cython.cimports.cubictsp._kernel.backtracking.room import new_bytes, new_ints
from cython.cimports.cubictsp._kernel.backtracking.seeker import Seeker
from cython.cimports.cubictsp._kernel.backtracking.walker import (
    ABSENT,
    FORCED,
    FREE,
    EdgeList,
    Halt,
)
from cython.cimports.cubictsp._streams.cut_vertex import CutVertexTest
from cython.cimports.cubictsp._streams.quick import FREE_END, MOST_EDGES, MOST_VERTICES, Verdict

from cubictsp._kernel.backtracking.cubic import CubicWalker
from cubictsp._kernel.backtracking.general import GeneralWalker
from cubictsp._streams.query import Query

__all__ = ["QuickSearch", "Verdict"]

# After this, a look for a cut vertex adds little to the time.
HOPEFUL_WORK_PER_EDGE = cython.declare(cython.longlong, 40)


class QuickSearch:
    """Holds the arrays for one thread. `work` is what one graph may take.

    `pairs` has two vertices and a status for each forced or forbidden pair. `tested` is the status
    that each free edge must allow in turn, or FREE for no such test. The graph's `own` edges come
    before those that are added.
    """

    def __init__(self, query: Query, lowest: int, work: int) -> None:
        """The query numbers the vertices from `lowest`."""
        vertices = 2 * (MOST_VERTICES + 1)
        edges = MOST_EDGES + 3 * (MOST_VERTICES + 1)
        self.cubic = Seeker(CubicWalker(vertices), CubicWalker(vertices, -1))
        self.general = Seeker(GeneralWalker(vertices, edges), GeneralWalker(vertices, edges, -1))
        self.cut_vertex = CutVertexTest(vertices, edges)
        self.work = work
        rows = [(*pair, FORCED) for pair in query.force]
        rows += [(*pair, ABSENT) for pair in query.forbid]
        cells = [x for u, v, status in rows for x in (_index(u, lowest), _index(v, lowest), status)]
        self.pairs = new_ints(len(cells))[: len(cells)]
        for at, cell in enumerate(cells):
            self.pairs[at] = cell
        self.tested = {None: FREE, "used": FORCED, "avoided": ABSENT}[query.every_edge]
        self.is_path = query.ends is not None
        self.first, self.last = [_index(end, lowest) for end in query.ends or (None, None)]
        self.ends = new_ints(2 * edges)
        self.status = new_bytes(edges)
        self.witnessed = new_bytes(edges)  # whether some tour has passed the test for this edge
        self.tour = new_ints(2 * vertices)  # two edges at each vertex
        self.cursor = new_ints(vertices)

    def spent(self) -> cython.longlong:
        return self.cubic.spent() + self.general.spent()

    def decide(self, n: cython.int, m: cython.int, are_arcs: cython.bint) -> Verdict:
        """The graph is in `ends`, as `decode_line` leaves it."""
        self.n, self.m = n, m
        if n < 3 and (are_arcs or self.is_path):
            return Verdict.UNDECIDED
        if self.first >= n or self.last >= n or self.first == self.last != FREE_END:
            return Verdict.UNDECIDED
        if are_arcs and self._is_symmetric():
            self._keep_one_way()
            are_arcs = False
        self.own = self.m
        if not self._mark_edges(are_arcs):
            return Verdict.UNDECIDED
        if self.is_path:
            if not are_arcs and self._cycle_gives_path():
                return Verdict.YES
            self._close_path(are_arcs)
        if are_arcs:
            self._split_vertices()
        until: cython.longlong = self.spent() + self.work
        verdict: Verdict = self._search(until)
        if verdict == Verdict.YES and self.tested != FREE:
            return self._test_every_edge(until)
        return verdict

    def _is_symmetric(self) -> cython.bint:
        """Whether each arc has a reverse. If so, those come in the order of their own tails."""
        arc: cython.int
        for arc in range(self.n):
            self.cursor[arc] = self.m
        for arc in range(self.m - 1, -1, -1):
            self.cursor[self.ends[2 * arc]] = arc
        for arc in range(self.m):
            tail: cython.int = self.ends[2 * arc]
            head: cython.int = self.ends[2 * arc + 1]
            back: cython.int = self.cursor[head]
            if back == self.m or self.ends[2 * back] != head or self.ends[2 * back + 1] != tail:
                return False
            self.cursor[head] += 1
        return True

    def _keep_one_way(self) -> None:
        arc: cython.int
        arcs: cython.int = self.m
        self.m = 0
        for arc in range(arcs):
            if self.ends[2 * arc] < self.ends[2 * arc + 1]:
                self._add(self.ends[2 * arc], self.ends[2 * arc + 1], False)

    def _mark_edges(self, are_arcs: cython.bint) -> cython.bint:
        """Set each edge's status. False unless each given pair names one edge of its own."""
        edge: cython.int
        row: cython.Py_ssize_t
        ends: cython.p_int = cython.address(self.ends[0])
        status: cython.p_uchar = cython.address(self.status[0])
        for edge in range(self.m):
            status[edge] = ABSENT if ends[2 * edge] == ends[2 * edge + 1] else FREE
        for row in range(0, len(self.pairs), 3):
            u: cython.int = self.pairs[row]
            v: cython.int = self.pairs[row + 1]
            if not are_arcs and u > v:
                u, v = v, u
            matches: cython.int = 0
            for edge in range(self.m):
                if ends[2 * edge] == u and ends[2 * edge + 1] == v:
                    if status[edge] != FREE:
                        return False
                    status[edge] = self.pairs[row + 2]
                    matches += 1
            if matches != 1:
                return False
        return True

    def _cycle_gives_path(self) -> cython.bint:
        """A cycle is found several times sooner than a path with a free end, and holds one."""
        if len(self.pairs) or self.tested != FREE or min(self.first, self.last) != FREE_END:
            return False
        work: cython.longlong = min(self.work, HOPEFUL_WORK_PER_EDGE * self.m)
        return self._search(self.spent() + work) == Verdict.YES

    def _close_path(self, are_arcs: cython.bint) -> None:
        if self.first != FREE_END and self.last != FREE_END:
            self._add(self.last, self.first, True)
            return
        hub: cython.int = self.n
        v: cython.int
        self.n += 1
        for v in range(hub):
            if not are_arcs:
                self._add(v, hub, v == self.first or v == self.last)
                continue
            if self.first == FREE_END or v == self.first:
                self._add(hub, v, False)
            if self.last == FREE_END or v == self.last:
                self._add(v, hub, False)

    def _split_vertices(self) -> None:
        """Arcs arrive at 2v and leave from 2v + 1."""
        k: cython.int
        for k in range(self.m):
            self.ends[2 * k] = 2 * self.ends[2 * k] + 1
            self.ends[2 * k + 1] *= 2
        for k in range(self.n):
            self._add(2 * k, 2 * k + 1, True)
        self.n *= 2

    def _add(self, u: cython.int, v: cython.int, forced: cython.bint) -> None:
        self.ends[2 * self.m], self.ends[2 * self.m + 1] = u, v
        self.status[self.m] = FORCED if forced else FREE
        self.m += 1

    def _test_every_edge(self, until: cython.longlong) -> Verdict:
        """Seek a tour for each free edge that no tour so far has served."""
        edge: cython.int
        for edge in range(self.own):
            self.witnessed[edge] = False
        self._note_witnessed()
        for edge in range(self.own):
            if self.status[edge] == FREE and not self.witnessed[edge]:
                self.status[edge] = self.tested
                verdict: Verdict = self._search(until)
                self.status[edge] = FREE
                if verdict != Verdict.YES:
                    return verdict
                self._note_witnessed()
        return Verdict.YES

    def _note_witnessed(self) -> None:
        edge: cython.int
        for edge in range(self.own):
            at: cython.int = 2 * self.ends[2 * edge]
            is_used: cython.bint = self.tour[at] == edge or self.tour[at + 1] == edge
            self.witnessed[edge] |= is_used == (self.tested == FORCED)

    def _search(self, until: cython.longlong) -> Verdict:
        graph: EdgeList = EdgeList(
            self.n, self.m, cython.address(self.ends[0]), cython.address(self.status[0])
        )
        self.cubic.main.begin(cython.address(graph))
        if not self.cubic.main.is_refused:
            return self._seek(self.cubic, cython.address(graph), until)
        self.general.main.begin(cython.address(graph))
        return self._seek(self.general, cython.address(graph), until)

    def _seek(
        self, seeker: Seeker, graph: cython.pointer[EdgeList], until: cython.longlong
    ) -> Verdict:
        seeker.begin()
        halt: Halt = seeker.seek(min(until - self.spent(), HOPEFUL_WORK_PER_EDGE * self.m))
        if halt == Halt.PAUSED and self.spent() < until:
            if self.cut_vertex.falls_apart(graph):
                return Verdict.NO
            halt = seeker.seek(until - self.spent())
        if halt != Halt.FOUND:
            return Verdict.NO if halt == Halt.EXHAUSTED else Verdict.UNDECIDED
        seeker.list_tour(cython.address(self.tour[0]))
        is_tour: cython.bint = self._is_tour()
        assert is_tour
        return Verdict.YES if is_tour else Verdict.UNDECIDED

    def _is_tour(self) -> cython.bint:
        """Whether `tour` is one cycle of allowed edges, with all vertices and all forced edges.

        Each step along it can be retraced, so vertex 0 is the first to come again.
        """
        edge: cython.Py_ssize_t
        lacking: cython.int = 0
        for edge in range(self.m):
            lacking += self.status[edge] == FORCED
        v: cython.Py_ssize_t = 0
        left: cython.int = self.n
        edge = self.tour[0]
        while left and 0 <= edge < self.m and self.status[edge] != ABSENT:
            one: cython.int = self.ends[2 * edge]
            other: cython.int = self.ends[2 * edge + 1]
            if (one == v) == (other == v):
                return False
            v ^= one ^ other
            if (self.tour[2 * v] == edge) == (self.tour[2 * v + 1] == edge):
                return False
            lacking -= self.status[edge] == FORCED
            left -= 1
            if v == 0:
                return left == 0 and lacking == 0
            edge ^= self.tour[2 * v] ^ self.tour[2 * v + 1]
        return False


def _index(vertex: int | None, lowest: int) -> int:
    """From 0. A vertex that no graph here can have becomes `MOST_VERTICES`."""
    if vertex is None:
        return FREE_END
    return vertex - lowest if 0 <= vertex - lowest < MOST_VERTICES else MOST_VERTICES
