"""Grow a vertex order whose frontiers stay light, by beam search.

A prefix of the order takes in every edge at its vertices. It is known by its frontier alone, so a
step costs O(beam * width) whatever the size of the graph. A vertex that cannot add to the load of
the frontier is taken without choice.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._kernel.random_numbers import random_word
from cython.cimports.cubictsp._model.arrays import Bytes, Ints, Words

from cubictsp._engines.frontier.loads import Loads
from cubictsp._kernel.locality import HUB_DEGREE
from cubictsp._model.problem import IntArray, Problem

# A frontier vertex has a bit for each neighbour. One with more is a hub, and comes last.
_MOST_NEIGHBOURS = cython.declare(cython.int, HUB_DEGREE)
_MOST_HUBS = 16
_NOISE = cython.declare(cython.int, 8)
_SCORES = cython.declare(cython.int, 256)

# A vertex of a frontier, with its neighbours in the prefix and the load of the edges to them.
FrontierVertex = cython.struct(vertex=cython.int, taken=cython.int, load=cython.int)
_ENTRY_INTS = 3


@cython.final
@cython.cclass
class Grower:
    """Completes prefixes of a vertex order on one connected graph."""

    hubs: np.ndarray
    n: cython.int
    room: cython.int  # entries that a frontier may hold
    beam: cython.int
    cap: cython.int
    work = cython.declare(cython.longlong, visibility="readonly")
    random: cython.ulonglong
    # The graph without hubs, with parallel edges as one. A vertex has a cell for each neighbour.
    starts: Ints
    neighbours: Ints
    loads: Ints
    bits: Ints  # which stands for this vertex at that neighbour
    total_load: Ints
    vertex_hash: Words
    # By vertex, for the frontier being looked at.
    touching: Ints
    place: Ints
    # Two generations of prefixes, side by side.
    storage: Ints
    entries: cython.pointer[FrontierVertex]
    widths: Ints
    frontier_loads: Ints
    hashes: Words
    # Candidates are a prefix and a vertex to add.
    candidates: cython.int
    candidate_prefix: Ints
    candidate_vertex: Ints
    candidate_load: Ints
    candidate_score: Ints
    seen: Words
    histogram: Ints
    # For each position and prefix, its last vertex and the prefix that it came from.
    last_vertex: Ints
    parent: Ints

    def __init__(self, problem: Problem, loads: Loads, seed: int) -> None:
        self.n = n = problem.n
        self.cap = loads.cap
        self.total_load, self.touching, self.place = np.zeros((3, n), np.int32)
        self.starts = np.zeros(n + 1, np.int32)
        self.neighbours, self.loads, self.bits = np.zeros((3, 2 * problem.m), np.int32)
        starts, halves = problem.neighbourhoods
        is_hub = np.zeros(n, np.uint8)
        self._list_neighbours(starts, halves, problem.ends, loads.edges, is_hub)
        self.hubs = np.flatnonzero(np.diff(self.starts) > _MOST_NEIGHBOURS).astype(np.int32)
        if len(self.hubs):
            is_hub[self.hubs] = True
            self._list_neighbours(starts, halves, problem.ends, loads.edges, is_hub)
        self._assign_bits()
        self.histogram = np.zeros(_SCORES, np.int32)
        self.random = (2 * seed + 1) % 2**64
        self.vertex_hash = np.empty(n, np.uint64)
        vertex: cython.int
        for vertex in range(self.n):
            self.vertex_hash[vertex] = random_word(cython.address(self.random))

    @cython.cfunc
    def _list_neighbours(
        self, starts: Ints, halves: Ints, ends: Ints, loads: Ints, is_hub: Bytes
    ) -> cython.void:
        count: cython.int = 0
        vertex: cython.int
        cell: cython.int
        for vertex in range(self.n):
            self.total_load[vertex] = 0
            for cell in range(starts[vertex], starts[vertex + 1]):
                neighbour: cython.int = ends[halves[cell]]
                self.total_load[vertex] += loads[halves[cell] >> 1]
                if is_hub[vertex] or is_hub[neighbour]:
                    continue
                place: cython.int = self.place[neighbour]
                if not self.starts[vertex] <= place < count or self.neighbours[place] != neighbour:
                    self.place[neighbour] = place = count
                    self.neighbours[place], self.loads[place] = neighbour, 0
                    count += 1
                self.loads[place] += loads[halves[cell] >> 1]
            self.starts[vertex + 1] = count

    @cython.cfunc
    def _assign_bits(self) -> cython.void:
        vertex: cython.int
        cell: cython.int
        for vertex in range(self.n):
            for cell in range(self.starts[vertex], self.starts[vertex + 1]):
                first: cython.int = self.starts[self.neighbours[cell]]
                rank: cython.int = 0
                while self.neighbours[first + rank] != vertex:
                    rank += 1
                self.bits[cell] = 1 << rank

    def complete(self, prefix: IntArray, beam: int, widest: int) -> IntArray | None:
        """An order that begins with `prefix` but for hubs, or None if it gets too wide."""
        if len(self.hubs) > _MOST_HUBS:
            return None
        self.room = widest + _MOST_NEIGHBOURS
        is_missing = np.ones(self.n, np.bool_)
        is_missing[self.hubs] = False
        order = prefix[is_missing[prefix]]
        for _ in range(len(self.hubs) + 2):  # without its hubs, the graph may be in pieces
            steps: cython.int = self.n - len(self.hubs) - len(order)
            self._allocate(beam, steps)
            if not self._begin(order):
                return None
            with cython.nogil:
                steps = self._grow(steps)
            if steps < 0:
                return None
            order = np.concatenate([order, self._trace(steps)])
            if len(order) + len(self.hubs) == self.n:
                return np.concatenate([order, self.hubs])
            is_missing[order] = False
            order = np.append(order, np.int32(is_missing.argmax()))
        return None

    def _allocate(self, beam: int, steps: int) -> None:
        self.beam = beam
        self.storage = np.empty(2 * beam * self.room * _ENTRY_INTS, np.int32)
        self.entries = cython.cast(cython.pointer[FrontierVertex], cython.address(self.storage[0]))
        self.widths, self.frontier_loads = np.zeros((2, 2 * beam), np.int32)
        self.hashes = np.zeros(2 * beam, np.uint64)
        candidates = np.empty((4, beam * self.room), np.int32)
        self.candidate_prefix, self.candidate_vertex = candidates[:2]
        self.candidate_load, self.candidate_score = candidates[2:]
        self.seen = np.zeros(1 << (16 * beam).bit_length(), np.uint64)
        self.last_vertex, self.parent = np.empty((2, beam * steps + 1), np.int32)

    def _begin(self, prefix: Ints) -> bool:
        """Make this the first prefix of the first generation. Loads are counted from here."""
        place: cython.int = (prefix.shape[0] & 1) * self.beam
        vertex: cython.int
        for vertex in prefix:
            if self.widths[place] + _MOST_NEIGHBOURS > self.room:
                return False
            self._extend(place, vertex, self.beam - place)
            place = self.beam - place
        return True

    def _trace(self, steps: cython.int) -> IntArray:
        order = np.empty(steps, np.int32)
        cells: Ints = order
        prefix: cython.int = 0
        step: cython.int
        for step in range(steps - 1, -1, -1):
            cells[step] = self.last_vertex[step * self.beam + prefix]
            prefix = self.parent[step * self.beam + prefix]
        return order

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _grow(self, steps: cython.int) -> cython.int:
        """The steps made until the frontier was empty, or -1 if it got too wide."""
        alive: cython.int = 1
        step: cython.int
        prefix: cython.int
        for step in range(steps):
            first: cython.int = (step & 1) * self.beam
            if self.widths[first] == 0:
                return step
            self.candidates = 0
            for prefix in range(first, first + alive):
                if self.widths[prefix] + _MOST_NEIGHBOURS <= self.room:
                    self._propose(prefix)
            alive = self._select(step)
            if alive == 0:
                return -1
        return steps

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _weigh(self, vertex: cython.int, load: cython.int) -> cython.int:
        return min(load, self.total_load[vertex] - load, self.cap)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _propose(self, prefix: cython.int) -> cython.void:
        frontier: cython.pointer[FrontierVertex] = self.entries + prefix * self.room
        width: cython.int = self.widths[prefix]
        free: cython.int = -1
        cell: cython.int
        for cell in range(width):
            vertex: cython.int = frontier[cell].vertex
            self.touching[vertex] = frontier[cell].load
            if self.total_load[vertex] - frontier[cell].load <= min(frontier[cell].load, self.cap):
                free = cell
        for cell in range(max(free, 0), width if free < 0 else free + 1):
            self._add_candidate(prefix, frontier + cell)
        for cell in range(width):
            self.touching[frontier[cell].vertex] = 0
        self.work += 8 + width * (4 if free < 0 else 1) // 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_candidate(
        self, prefix: cython.int, entry: cython.pointer[FrontierVertex]
    ) -> cython.void:
        load: cython.int = self.frontier_loads[prefix] - self._weigh(entry.vertex, entry.load)
        first: cython.int = self.starts[entry.vertex]
        cell: cython.int
        for cell in range(first, self.starts[entry.vertex + 1]):
            if not entry.taken >> (cell - first) & 1:
                neighbour: cython.int = self.neighbours[cell]
                load += self._weigh(neighbour, self.touching[neighbour] + self.loads[cell])
                load -= self._weigh(neighbour, self.touching[neighbour])
        noise: cython.int = random_word(cython.address(self.random)) % _NOISE
        self.candidate_prefix[self.candidates] = prefix
        self.candidate_vertex[self.candidates] = entry.vertex
        self.candidate_load[self.candidates] = load
        self.candidate_score[self.candidates] = load + noise
        self.candidates += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _select(self, step: cython.int) -> cython.int:
        """Make the best distinct candidates the next generation, and count them."""
        worst: cython.int = self._passing_score()
        alive: cython.int = 0
        candidate: cython.int
        score: cython.int
        # The better scores go first, so that a full beam turns away only the worst.
        for score in range(worst - 1, worst + 1):
            for candidate in range(self.candidates):
                if alive < self.beam and self.candidate_score[candidate] <= score:
                    self.candidate_score[candidate] = worst + 1
                    alive += self._adopt(candidate, step, alive)
        return alive

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _passing_score(self) -> cython.int:
        least: cython.int = 1 << 30
        candidate: cython.int
        for candidate in range(self.candidates):
            least = min(least, self.candidate_score[candidate])
        for candidate in range(self.candidates):
            self.histogram[min(self.candidate_score[candidate] - least, _SCORES - 1)] += 1
        rank: cython.int = 0
        passed: cython.int = self.histogram[0]
        while passed < min(self.beam, self.candidates):
            rank += 1
            passed += self.histogram[rank]
        for candidate in range(self.candidates):
            self.histogram[min(self.candidate_score[candidate] - least, _SCORES - 1)] = 0
        return least + rank

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _adopt(self, candidate: cython.int, step: cython.int, place: cython.int) -> cython.bint:
        """Put a candidate at this place of the next generation, unless it repeats another."""
        prefix: cython.int = self.candidate_prefix[candidate]
        vertex: cython.int = self.candidate_vertex[candidate]
        key: cython.ulonglong = self.hashes[prefix] ^ self.vertex_hash[vertex]
        if self.seen[key & (self.seen.shape[0] - 1)] == key:
            return False
        self.seen[key & (self.seen.shape[0] - 1)] = key
        child: cython.int = (1 - (step & 1)) * self.beam + place
        self.hashes[child] = key
        self.frontier_loads[child] = self.candidate_load[candidate]
        self.last_vertex[step * self.beam + place] = vertex
        self.parent[step * self.beam + place] = prefix - (step & 1) * self.beam
        self._extend(prefix, vertex, child)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _extend(self, prefix: cython.int, vertex: cython.int, child: cython.int) -> cython.void:
        source: cython.pointer[FrontierVertex] = self.entries + prefix * self.room
        target: cython.pointer[FrontierVertex] = self.entries + child * self.room
        width: cython.int = 0
        taken: cython.int = 0
        cell: cython.int
        for cell in range(self.widths[prefix]):
            if source[cell].vertex == vertex:
                taken = source[cell].taken
            else:
                target[width] = source[cell]
                self.place[source[cell].vertex] = width
                width += 1
        for cell in range(self.starts[vertex], self.starts[vertex + 1]):
            if not taken >> (cell - self.starts[vertex]) & 1:
                neighbour: cython.int = self.neighbours[cell]
                place: cython.int = self.place[neighbour]
                if place >= width or target[place].vertex != neighbour:
                    place = width
                    target[place] = FrontierVertex(neighbour, 0, 0)
                    width += 1
                target[place].taken |= self.bits[cell]
                target[place].load += self.loads[cell]
        self.widths[child] = width
