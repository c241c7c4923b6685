"""A decomposition laid out for the dynamic program.

A state is a row of words. It begins with a *key*, in which each vertex of the frontier holds one
byte, its *slot*. A vertex has the same slot in every table, so that two keys can be joined as they
are. After the key comes either a count, least word first, or the words named in `plan.pxd`.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.cubictsp._engines.frontier.plan import (
    COST,
    MOST_SLOTS,
    SLACK,
    TRACE,
    Contact,
)
from cython.cimports.cubictsp._model.arrays import Bytes, Ints

from cubictsp._engines.frontier.decomposition import Decomposition
from cubictsp._engines.frontier.tallies import Pricing
from cubictsp._engines.frontier.tally_layout import TallyLayout
from cubictsp._model.problem import IntArray, Problem
from cubictsp._model.route_problem import RouteProblem

COST_WORD, SLACK_WORD, TRACE_WORD = COST, SLACK, TRACE
WIDEST = MOST_SLOTS - 1  # a route keeps one vertex more
# A state records the edges of one batch in half a word.
BATCH_EDGES = 32
# A batch adds no more than this to the load of the frontier, which bounds its growth.
_BATCH_LOAD = 64


class Guide(NamedTuple):
    """A 2-factor to improve on, in a plan without joins. Such a plan allows cycles, at a price."""

    edges: IntArray
    deviation_slack: int  # how much worse a state ranks for each field that differs from its
    cycle_cost: int
    cycle_slack: int


class Plan:
    def __init__(self, problem: Problem, steps: Decomposition, pricing: Pricing | None) -> None:
        if steps.width > WIDEST:
            raise ValueError(f"a plan cannot have {steps.width} vertices in its frontier")
        contacts, edges = steps.contacts, steps.edges
        self.problem = problem
        self.steps = len(edges)
        self.edges, self.begins = edges, steps.begins
        self.loads, self.widths = contacts.loads.astype(np.int32), contacts.widths.astype(np.int32)
        self.touched = contacts.touched.astype(np.int32)
        self.first_contact, self.contact_vertex, self.contact_step = (
            contacts.starts,
            contacts.vertices,
            contacts.steps,
        )
        self.edges_inside, self.is_last = contacts.edges_inside, contacts.is_last
        self.later = problem.degrees[contacts.vertices] - contacts.edges_inside
        forced = np.bincount(problem.ends[problem.forced.repeat(2) > 0], minlength=problem.n)
        self.later_forced = (forced[contacts.vertices] - contacts.forced_inside).astype(np.int32)
        self.forced, self.weight = problem.forced, problem.weights
        self.reduced = pricing.reduced if pricing else np.zeros(problem.m, np.int64)
        self.kept_vertex = -1
        if isinstance(problem, RouteProblem):
            self.kept_vertex = contacts.vertices[
                np.flatnonzero(problem.required[contacts.vertices]).max()
            ]
        self._assign_slots()
        self.key_words = (self.slots + 7) // 8
        self.has_cuts = pricing is not None and len(pricing.tallies.tolls) > 0
        self.cost_row_words = self.key_words + 3
        if pricing is not None and self.has_cuts:
            self.tally_layout = TallyLayout(steps, pricing.tallies)
            self.cost_row_words += 2 * self.tally_layout.banks

    def follow(self, guide: Guide) -> None:
        is_guide_edge = np.zeros(self.problem.m, np.uint8)
        is_guide_edge[guide.edges] = True
        self.is_guided, self.is_guide_edge = True, is_guide_edge
        self.deviation_slack = guide.deviation_slack
        self.cycle_cost, self.cycle_slack = guide.cycle_cost, guide.cycle_slack

    def _assign_slots(self) -> None:
        """From the last step back, a vertex takes a slot that no other in that table has."""
        n = self.problem.n
        self.slot = np.full(n, -1, np.int32)
        earlier_step: Ints = np.empty(len(self.contact_vertex), np.int32)  # of the same vertex
        next_step: Ints = np.full(n + 1, -1, np.int32)  # going back; the last cell is no vertex's
        contact: cython.int
        slot: cython.int
        for contact in range(self.contact_vertex.shape[0]):
            earlier_step[contact] = next_step[self.contact_vertex[contact]]
            next_step[self.contact_vertex[contact]] = self.contact_step[contact]
        # A vertex whose steps are all before a table lends its slot to one within that table.
        holder: Ints = np.full(MOST_SLOTS, n, np.int32)
        lender: Ints = np.full(n, n, np.int32)
        self.slots = 0
        if self.kept_vertex >= 0:
            self.slot[self.kept_vertex], holder[0], self.slots = 0, self.kept_vertex, 1
        step: cython.int
        for step in range(self.steps - 1, -1, -1):
            for contact in range(self.first_contact[step], self.first_contact[step + 1]):
                vertex: cython.int = self.contact_vertex[contact]
                if self.slot[vertex] < 0:
                    slot = 0
                    while next_step[holder[slot]] >= self.begins[step]:
                        slot += 1
                    self.slot[vertex], lender[vertex], holder[slot] = slot, holder[slot], vertex
                    self.slots = max(self.slots, slot + 1)
            for contact in range(self.first_contact[step], self.first_contact[step + 1]):
                vertex = self.contact_vertex[contact]
                next_step[vertex] = earlier_step[contact]
                if next_step[vertex] < 0:
                    holder[self.slot[vertex]] = lender[vertex]

    def contact(self, number: cython.int) -> Contact:
        contact = cython.declare(Contact)
        contact.vertex = self.contact_vertex[number]
        contact.slot = self.slot[contact.vertex]
        contact.later, contact.later_forced = self.later[number], self.later_forced[number]
        contact.is_new, contact.is_last = self.edges_inside[number] == 1, self.is_last[number]
        return contact

    def batch(
        self, start: cython.int, longest: cython.int, spared: cython.int
    ) -> tuple[int, bytes]:
        """Where a batch from this step ends, and a flag for each slot that it leaves alone.

        It takes up to `longest` steps and leaves `spared` vertices of the frontier alone if it
        can. It ends where the table is small.
        """
        alone: Bytes = np.ones(8 * self.key_words, np.uint8)
        load: cython.int = self.loads[start - 1] if start > self.begins[start] else 0
        untouched: cython.int = self.widths[start]
        step: cython.int = start
        contact: cython.int
        while step < min(self.steps, start + BATCH_EDGES):
            if self.edges[step] < 0 or self.begins[step] != self.begins[start]:
                break
            enough: cython.bint = (
                step - start >= min(longest, BATCH_EDGES - 6)
                or untouched <= spared
                or self.loads[step] > load + _BATCH_LOAD
            )
            if step > start and enough and self.loads[step] >= self.loads[step - 1]:
                break
            for contact in range(self.first_contact[step], self.first_contact[step + 1]):
                untouched -= alone[self.slot[self.contact_vertex[contact]]]
                alone[self.slot[self.contact_vertex[contact]]] = False
            step += 1
        return step, bytes(alone)
