"""The steps by which the dynamic program takes in a graph, and how large its tables will be.

A step adds one edge to the table on top of a stack, or joins the top two tables. A table thus
stands for a run of steps. Its *frontier* is the vertices that have edges both in it and to come.
A *contact* is a vertex as a step meets it: an end of the edge, or a vertex that both tables have.
Without joins there is one table, which sweeps the graph.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

from cubictsp._engines.frontier.loads import FULL_LOAD, Loads
from cubictsp._model.problem import IntArray, Problem

JOIN = -1  # in place of a step's edge
# Beside a row of a step, the work of one pair of rows, and of a join whatever its size.
_PAIR_WORK = 3
_JOIN_WORK = 30_000
# In full loads: more than any plan can have, and few enough for a float to count the states.
_HEAVIEST = 256


class Decomposition:
    """`begins` has the first step of each step's table."""

    def __init__(self, problem: Problem, edges: IntArray, begins: IntArray, loads: Loads) -> None:
        self.edges, self.begins = edges, begins
        self.contacts = contacts = Contacts(problem, edges, begins, loads)
        self.width = int(contacts.widths.max())  # the most vertices that a step keeps track of
        states = loads.growth ** np.minimum(contacts.loads / FULL_LOAD, _HEAVIEST)
        self.peak = float(states.max())  # a rough figure for the largest table, unpruned
        efforts = states / 3
        self.has_joins = len(joins := np.flatnonzero(edges == JOIN)) > 0
        if self.has_joins:
            both = contacts.loads[joins - 1] + contacts.loads[begins[joins - 1] - 1]
            pairs = loads.pair_growth ** (both / FULL_LOAD)
            finished = np.bincount(contacts.steps, contacts.is_last, len(edges))[joins]
            efforts[joins] += _JOIN_WORK + _PAIR_WORK * pairs / 2.0**finished
        self.effort = float(efforts.sum())  # the same for the work
        self._efforts = efforts

    @classmethod
    def sweep(cls, problem: Problem, edges: IntArray, loads: Loads) -> "Decomposition":
        return cls(problem, edges, np.zeros(len(edges), np.int32), loads)

    def busiest_edge(self, problem: Problem) -> int:
        """The unforced edge that has an end in the frontier for most of the work."""
        last_step = np.zeros(problem.n, np.intp)
        np.maximum.at(last_step, self.contacts.vertices, self.contacts.steps)
        steps = np.flatnonzero(self.edges != JOIN)
        edges, before = self.edges[steps], np.cumsum(self._efforts)
        busy = before[last_step[problem.ends.reshape(-1, 2)[edges]].max(axis=1)] - before[steps]
        return int(edges[np.where(problem.forced[edges], -1, busy).argmax()])

    def meeting_steps(self, firsts: IntArray, lasts: IntArray) -> IntArray:
        """For each pair of steps, the first whose table holds both."""
        join_of = np.zeros(len(self.edges), np.int32)  # by the first step of its second table
        joins = np.flatnonzero(self.edges == JOIN)
        join_of[self.begins[joins - 1]] = joins
        steps = lasts.copy()
        while (apart := self.begins[steps] > firsts).any():
            steps[apart] = join_of[self.begins[steps[apart]]]
        return steps


@cython.final
@cython.cclass
class Contacts:
    """Those of step s run from `starts[s]` to `starts[s + 1]`. Sums are over the step's table."""

    starts = cython.declare(object, visibility="readonly")
    # By contact.
    vertices = cython.declare(object, visibility="readonly")
    steps = cython.declare(object, visibility="readonly")
    edges_inside = cython.declare(object, visibility="readonly")
    forced_inside = cython.declare(object, visibility="readonly")
    is_last = cython.declare(object, visibility="readonly")  # of its vertex
    # By step: the vertices that it keeps track of, those that its table has touched, and the
    # load of the frontier that it leaves.
    widths = cython.declare(object, visibility="readonly")
    touched = cython.declare(object, visibility="readonly")
    loads = cython.declare(object, visibility="readonly")

    count: cython.int
    cap: cython.int
    vertex: Ints
    step: Ints
    inside: Ints
    forced: Ints
    load: Ints
    last: Bytes
    below: Ints  # the vertex's latest contact in a table further down the stack, or -1
    # By vertex.
    latest: Ints
    degree: Ints
    total_load: Ints
    # Contacts that brought a vertex into a second table, and await the join of the two.
    unjoined: Ints
    unjoined_count: cython.int
    # By step: what it adds to its table.
    added_vertices: Ints
    dropped_vertices: Ints
    added_load: Ints

    def __init__(self, problem: Problem, edges: IntArray, begins: IntArray, loads: Loads) -> None:
        steps = len(edges)
        by_contact = np.zeros((7, 4 * steps), np.int32)
        self.vertex, self.step, self.inside, self.forced = by_contact[:4]
        self.load, self.below, self.unjoined = by_contact[4:]
        self.last = np.zeros(4 * steps, np.uint8)
        by_step = np.zeros((3, steps + 1), np.int32)
        self.added_vertices, self.dropped_vertices, self.added_load = by_step[:, 1:]
        self.latest = np.full(problem.n, -1, np.int32)
        self.degree = problem.degrees.astype(np.int32)
        self.total_load = np.bincount(problem.ends, loads.edges.repeat(2)).astype(np.int32)
        self.cap = loads.cap
        self.starts = np.zeros(steps + 1, np.int32)
        self._walk(edges, begins, problem.ends, problem.forced, loads.edges, self.starts)
        self.vertices, self.steps, self.edges_inside, self.forced_inside = by_contact[
            :4, : self.count
        ]
        self.is_last = np.asarray(self.last[: self.count])
        sums = by_step.cumsum(axis=1)
        self.touched, dropped, self.loads = sums[:, 1:] - sums[:, begins]
        self.widths = self.touched - dropped + by_step[1, 1:]

    @cython.cfunc
    def _walk(
        self, edges: Ints, begins: Ints, ends: Ints, forced: Bytes, loads: Ints, starts: Ints
    ) -> cython.void:
        step: cython.int
        half: cython.int
        for step in range(edges.shape[0]):
            edge: cython.int = edges[step]
            if edge < 0:
                self._join(step, begins[step], begins[step - 1])
            for half in range(2 * edge, 2 * edge + 2 * (edge >= 0)):
                contact: cython.int = self._open(ends[half], step)
                self.inside[contact], self.forced[contact], self.load[contact] = (
                    1,
                    forced[edge],
                    loads[edge],
                )
                self.added_vertices[step] += 1
                earlier: cython.int = self.below[contact]
                if earlier >= 0 and self.step[earlier] >= begins[step]:
                    self._absorb(contact)
                elif earlier >= 0:
                    self.unjoined[self.unjoined_count] = contact
                    self.unjoined_count += 1
                self._close(contact)
            starts[step + 1] = self.count

    @cython.cfunc
    def _join(self, step: cython.int, begin: cython.int, middle: cython.int) -> cython.void:
        first: cython.int = self.unjoined_count
        while first > 0 and self.step[self.unjoined[first - 1]] >= middle:
            first -= 1
        cell: cython.int
        for cell in range(first, self.unjoined_count):
            waiting: cython.int = self.unjoined[cell]
            if self.step[self.below[waiting]] < begin:
                self.unjoined[first] = waiting
                first += 1
                continue
            contact: cython.int = self._open(self.vertex[waiting], step)
            self.added_vertices[step] += 1
            self._absorb(contact)
            self._absorb(contact)
            self._close(contact)
        self.unjoined_count = first

    @cython.cfunc
    def _open(self, vertex: cython.int, step: cython.int) -> cython.int:
        contact: cython.int = self.count
        self.count += 1
        self.vertex[contact], self.step[contact], self.below[contact] = (
            vertex,
            step,
            self.latest[vertex],
        )
        self.latest[vertex] = contact
        return contact

    @cython.cfunc
    def _absorb(self, contact: cython.int) -> cython.void:
        """Let a contact take the place of the one below it."""
        earlier: cython.int = self.below[contact]
        self.inside[contact] += self.inside[earlier]
        self.forced[contact] += self.forced[earlier]
        self.load[contact] += self.load[earlier]
        self.below[contact] = self.below[earlier]
        self.added_vertices[self.step[contact]] -= 1
        self.added_load[self.step[contact]] -= self._frontier_load(earlier)

    @cython.cfunc
    def _close(self, contact: cython.int) -> cython.void:
        self.last[contact] = self.inside[contact] == self.degree[self.vertex[contact]]
        self.dropped_vertices[self.step[contact]] += self.last[contact]
        self.added_load[self.step[contact]] += self._frontier_load(contact)

    @cython.cfunc
    def _frontier_load(self, contact: cython.int) -> cython.int:
        return min(
            self.load[contact], self.total_load[self.vertex[contact]] - self.load[contact], self.cap
        )
