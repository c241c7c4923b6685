"""The branch-and-search loop of both algorithms, and the circuit procedure (Section 4).

There is one instance, changed in place and restored by undo, and one stack of branchings, so space
is linear and nothing is allocated on the way. The loop is a machine that can stop after any single
reduction. That serves both to keep to a budget and to let an observer watch it.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._engines.paper.choice import CircuitChooser
from cython.cimports.cubictsp._engines.paper.four_cycles import FourCycleSolver
from cython.cimports.cubictsp._engines.paper.records import (
    AT_LEAF,
    BOTH,
    BRANCHED,
    BRANCHING,
    DELETE,
    INCLUDE,
    REDUCING,
    CircuitEdge,
    Level,
    Phase,
)
from cython.cimports.cubictsp._kernel.arena import Arena
from cython.cimports.cubictsp._kernel.instance import Instance
from cython.cimports.cubictsp._kernel.records import NONE, NOTHING, REDUCED, Deduction
from cython.cimports.cubictsp._kernel.reductions import Reducer
from cython.cimports.cubictsp._model.arrays import Bytes

from cubictsp._engines.paper.events import Event, EventKind, Snapshot
from cubictsp._kernel.reductions import RULE_NAMES
from cubictsp._model.errors import InputError
from cubictsp._model.problem import INFINITY, CubicProblem, Tour
from cubictsp._model.subproblem import Branch, Subproblem

_NO_PATH = "the checkpoint is damaged: a subproblem is no path in this search tree"


@cython.final
@cython.cclass
class SearchTree:
    arena: Arena
    instance: Instance
    reducer: Reducer
    chooser: CircuitChooser
    four_cycles: FourCycleSolver
    phase: Phase
    last_step: Deduction
    finished = cython.declare(cython.bint, visibility="readonly")
    depth: cython.int
    levels: cython.pointer[Level]
    circuit_edges: cython.pointer[CircuitEdge]
    # The turns that lead to the next node. They run ahead of `depth` while a subproblem is sought.
    path: Bytes
    path_length: cython.int
    best_cost: cython.longlong
    best_tour: Bytes
    nodes: cython.longlong
    leaves: cython.longlong
    polynomial_cases: cython.longlong

    def __init__(self, problem: CubicProblem, simple: cython.bint, subproblem: Subproblem) -> None:
        path = bytearray([INCLUDE if decision else DELETE for decision in subproblem.decisions])
        for branch in subproblem.branches:
            path[branch.depth] = BOTH
        # No path determines more edges than the input has and the 4-cut reductions make.
        room: cython.int = problem.m + 2 * problem.n + 1
        if len(path) > room:
            raise InputError(_NO_PATH)
        self.instance = Instance(problem.n)
        self.reducer = Reducer(self.instance)
        self.reducer.load(problem)
        self.chooser = CircuitChooser(self.reducer.unforced, simple)
        self.four_cycles = FourCycleSolver(self.reducer.unforced)
        self.arena = Arena()
        self.levels = cython.cast(
            cython.pointer[Level], self.arena.take(room, cython.sizeof(Level))
        )
        self.circuit_edges = cython.cast(
            cython.pointer[CircuitEdge], self.arena.take(room, cython.sizeof(CircuitEdge))
        )
        self.path = path.ljust(room)
        self.path_length = len(path)
        self.best_tour = bytearray(problem.m + 1)
        self.best_cost = INFINITY
        self.phase = REDUCING

    # The search.

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def step(self, until: cython.longlong, cutoff: cython.longlong) -> cython.int:
        """Enter a branch, or else reduce until the work reaches `until` or the node is decided."""
        if self.phase == BRANCHING or self.phase == AT_LEAF:
            self.enter_branch()
            return 0
        self.phase = REDUCING
        self.last_step = self.reducer.reduce(until, cutoff)
        if self.last_step == REDUCED and self.choose_circuit():
            self.open_branching()
        elif self.last_step >= REDUCED:
            if self.depth < self.path_length:
                with cython.gil:
                    raise InputError(_NO_PATH)
            if self.last_step == REDUCED:
                self.solve_leaf()
            self.close_leaf()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose_circuit(self) -> cython.bint:
        last_endpoint: cython.int = self.levels[self.depth - 1].endpoint if self.depth else NONE
        return self.instance.size > 2 and self.chooser.choose(last_endpoint)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def open_branching(self) -> cython.void:
        """Note the chosen circuit. Past an odd block, an edge does the opposite of the last."""
        i: cython.int
        level: cython.pointer[Level] = self.levels + self.depth
        level.mark = self.instance.mark()
        level.endpoint = self.chooser.endpoint
        level.start = self.levels[self.depth - 1].stop if self.depth else 0
        level.stop = level.start + self.chooser.circuit.length
        assert level.stop < self.path.shape[0]
        like_first: cython.bint = True
        for i in range(self.chooser.circuit.length):
            self.circuit_edges[level.start + i] = CircuitEdge(
                self.chooser.circuit.edges[i], like_first
            )
            like_first ^= self.chooser.circuit.forced_ends(self.chooser.circuit.blocks[i]) & 1
        if self.depth == self.path_length:
            self.path[self.depth] = BOTH
            self.path_length += 1
            self.nodes += 1
        self.phase = BRANCHING

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter_branch(self) -> cython.void:
        if self.phase == AT_LEAF:
            self.depth = self.path_length - 1
            self.instance.undo(self.levels[self.depth].mark)
        self.circuit_procedure(self.levels + self.depth, self.path[self.depth] != DELETE)
        self.depth += 1
        self.phase = BRANCHED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def circuit_procedure(
        self, level: cython.pointer[Level], include_first: cython.bint
    ) -> cython.void:
        i: cython.int
        for i in range(level.start, level.stop):
            edge: CircuitEdge = self.circuit_edges[i]
            self.instance.determine(edge.number, edge.like_first == include_first)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def solve_leaf(self) -> cython.void:
        """Solve an instance with nothing to branch on, and keep its tour if it is the best."""
        self.polynomial_cases += self.instance.size > 2
        cost: cython.longlong = self.four_cycles.solve()
        if cost < self.best_cost:
            self.best_cost = cost
            used: cython.p_uchar = cython.address(self.best_tour[0])
            self.instance.flag_certain_edges(used)
            self.four_cycles.flag_edges(used)
            self.instance.replacements.rebuild(used)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def close_leaf(self) -> cython.void:
        """Turn the path to the deepest branch that is still open."""
        self.nodes += 1
        self.leaves += 1
        self.phase = AT_LEAF
        while self.path_length and self.path[self.path_length - 1] != BOTH:
            self.path_length -= 1
        if self.path_length:
            self.path[self.path_length - 1] = DELETE
        else:
            self.finished = True

    # Running it.

    def advance(self, work: cython.longlong, cutoff: cython.longlong) -> tuple[int, Tour | None]:
        """Returns the work done, and the best tour found if it beats the cutoff and all before."""
        start: cython.longlong = self.reducer.work()
        until: cython.longlong = start + max(work, 1)
        cutoff = min(cutoff, self.best_cost)
        self.best_cost = cutoff
        with cython.nogil:
            while not self.finished and self.reducer.work() < until:
                self.step(until, self.best_cost)
        tour = np.flatnonzero(self.best_tour).astype(np.int32) if self.best_cost < cutoff else None
        return self.reducer.work() - start, tour

    def counters(self) -> dict[str, int]:
        return {
            "nodes": self.nodes,
            "leaves": self.leaves,
            **self.reducer.counters(),
            "polynomial_case": self.polynomial_cases,
        }

    def remaining(self) -> Subproblem:
        path = bytes(self.path[: self.path_length])
        decisions = [int(turn != DELETE) for turn in path]
        branches = [Branch(depth, 0) for depth in range(len(path)) if path[depth] == BOTH]
        return Subproblem(-INFINITY, tuple(decisions), tuple(branches))

    def drop_branch(self, depth: cython.int) -> None:
        """Leave the open branch at this depth to another search."""
        assert self.path[depth] == BOTH
        self.path[depth] = INCLUDE

    # Watching it.

    def next_event(self) -> Event:
        self.step(0, INFINITY)
        while self.phase == REDUCING and self.last_step == NOTHING:
            self.step(0, INFINITY)
        if self.phase == REDUCING:
            return Event(EventKind.REDUCTION, self.depth, RULE_NAMES[self.last_step])
        if self.phase == BRANCHING:
            return Event(EventKind.BRANCHING, self.depth, circuit=tuple(self.circuit(self.depth)))
        if self.phase == BRANCHED:
            circuit = self.circuit(self.depth - 1)
            included = tuple([edge for edge in circuit if circuit[edge]])
            return Event(EventKind.BRANCH, self.depth, None, tuple(circuit), included)
        if self.last_step != REDUCED:
            return Event(EventKind.INFEASIBLE, self.depth, RULE_NAMES[self.last_step])
        how = "polynomial_case" if self.instance.size > 2 else "two_vertices"
        return Event(EventKind.SOLVED, self.depth, how)

    def circuit(self, depth: cython.int) -> dict[int, bool]:
        """The edges of the circuit at a level, and whether the path includes each."""
        include_first: cython.bint = self.path[depth] != DELETE
        return {
            self.circuit_edges[i].number: self.circuit_edges[i].like_first == include_first
            for i in range(self.levels[depth].start, self.levels[depth].stop)
        }

    def snapshot(self) -> Snapshot:
        return Snapshot(tuple(sorted(self.instance.list_vertices())), self.instance.list_edges())
