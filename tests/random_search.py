"""A search that keeps the rules of docs/proof.md, and makes every other choice at random.

The theorem is claimed for any such search, and the compiled one shows only one order of the
reductions and one way to break ties. This one also builds the labelling of Lemma B as its proof
does, and asserts what the lemma says of it. It has no weights: which edge or path is cheapest is
one more random choice.
"""

import random
from itertools import count

import networkx as nx

from cubictsp._engines.paper.events import Event, EventKind, Snapshot
from cubictsp.analysis._cases import Choice
from cubictsp.analysis._circuits import (
    PlainCircuit,
    allowed_circuits,
    minimal_normal_blocks,
    nontrivial_circuits,
)
from cubictsp.analysis._instance import PlainEdge, PlainInstance, cut, pieces, reach
from cubictsp.analysis._reductions import _edge_rules, _infeasibility, applicable_rules
from cubictsp.analysis._repaired_cases import breaks_chain_rule

IN, OUT, OPEN = "in", "out", "open"


class Infeasible(Exception):
    pass


class RandomSearch:
    """Stands in for `CircuitSearch` in an audit. `without` names rules to ignore, of 2, 4 and 5."""

    def __init__(self, problem, settings, seed=0, without=()):
        self.instance = PlainInstance.of(problem)
        self.rng = random.Random(seed)
        self.without = without
        self.new_number = count(problem.m).__next__

    def snapshot(self):
        return Snapshot(tuple(self.instance.around), self.instance.edges)

    def events(self, depth=0, endpoint=None):
        start, undo = self.instance, []
        try:
            while len(self.instance.around) > 2 and (finding := self.pick_rule()):
                rule = {"3-cut": "three_cut", "4-cut": "four_cut"}.get(finding.rule, finding.rule)
                undo.append(getattr(self, rule.replace(" ", "_"))(finding))
                yield Event(EventKind.REDUCTION, depth, rule)
        except Infeasible:
            yield Event(EventKind.INFEASIBLE, depth)
            return
        node = self.instance
        parts = [part for part in node.u_components if len(part) > 4]
        if not parts:
            yield Event(EventKind.SOLVED, depth)
            return
        if 2 not in self.without:
            check_lemma_b(start, node, labelling(node, undo))
        circuit, endpoint = self.pick_circuit(parts, endpoint)
        yield Event(EventKind.BRANCHING, depth, circuit=circuit.edges)
        first = circuit.edges[0]
        for included in (True, False):
            signs = circuit.signs(first, included) if circuit.blocks else {first: included}
            self.instance = node
            self.determine(signs)
            yield Event(EventKind.BRANCH, depth + 1, included=tuple(filter(signs.get, signs)))
            yield from self.events(depth + 1, endpoint)

    # The choices.

    def pick_rule(self):
        instance = self.instance
        if _infeasibility(instance):
            raise Infeasible
        degrees = {(len(pairs), len(instance.forced[v])) for v, pairs in instance.around.items()}
        if degrees <= {(3, 0), (3, 1)} or 2 in self.without:
            findings = [f for f in applicable_rules(instance) if self.has_distinct_ends(f)]
        else:
            findings = list(_edge_rules(instance))
        if not findings:
            return None
        rule = self.rng.choice(sorted({finding.rule for finding in findings}))
        return self.rng.choice([finding for finding in findings if finding.rule == rule])

    def has_distinct_ends(self, finding):
        ends = {end for number in finding.edges for end in self.instance.edges[number][:2]}
        return finding.rule != "3-cut" or len(ends & finding.vertices) == 3

    def pick_circuit(self, parts, endpoint):
        """The circuit, and an endpoint x of its block B1 if it has one."""
        instance, rng = self.instance, self.rng
        if not any(instance.forced.values()):
            return PlainCircuit((rng.choice(list(instance.edges)),), ()), None
        for part in parts:
            if endpoint in part and 5 not in self.without:
                for circuit in nontrivial_circuits(instance, part):
                    is_cx = any(block.vertices == {endpoint} for block in circuit.blocks)
                    if is_cx and not circuit.blocks_of_kind("normal"):
                        return circuit, None
        circuits = nontrivial_circuits(instance, rng.choice(parts))
        allowed = allowed_circuits(circuits)
        if 4 not in self.without:
            allowed = [c for c in allowed if not breaks_chain_rule(Choice(c, circuits))]
        circuit = rng.choice(allowed)
        if not (blocks := minimal_normal_blocks(circuit, circuits)):
            return circuit, None
        b1 = rng.choice(blocks)
        return circuit, min(b1.vertices & set(instance.edges[circuit.edge_into(b1)][:2]))

    # The reductions. Each returns a function that carries a labelling back across it.

    def change(self, edges, gone=()):
        """An edge that maps to None is taken out."""
        edges = {number: edge for number, edge in (self.instance.edges | edges).items() if edge}
        self.instance = PlainInstance([v for v in self.instance.around if v not in gone], edges)

    def determine(self, signs):
        edges = self.instance.edges
        self.change({e: edges[e]._replace(forced=True) if signs[e] else None for e in signs})
        return lambda labels: labels.update({e: OUT for e in signs if not signs[e]})

    def reducible_edges(self, finding):
        return self.determine({self.rng.choice(finding.edges): True})

    def eliminable_edges(self, finding):
        edge = self.rng.choice(finding.edges)
        side = reach(self.instance.unforced, self.instance.edges[edge].u, [edge])
        return self.determine({edge: self.instance.is_odd(side)})

    def parallel_edges(self, finding):
        unforced = [edge for edge in finding.edges if not self.instance.edges[edge].forced]
        if len(finding.edges) - len(unforced) > 1:
            raise Infeasible
        return self.determine({self.rng.choice(unforced): False})

    def forced_path(self, finding):
        [vertex] = finding.vertices
        if third := self.instance.unforced[vertex]:
            return self.determine({third[0][0]: False})
        (kept, near), (merged, far) = self.instance.forced[vertex]
        if near == far:
            raise Infeasible
        self.change({kept: PlainEdge(near, far, True), merged: None}, [vertex])
        return lambda labels: labels.update({merged: IN})

    def three_cut(self, finding):
        before, side = self.instance, finding.vertices
        ways = {}
        for omitted, _ in self.ways_through(side, 1):
            [edge] = omitted.intersection(finding.edges)
            ways[edge] = omitted
        inner = edges_at(before, side).difference(finding.edges)
        vertex, edges = self.rng.choice(sorted(side)), dict.fromkeys(inner)
        for number in finding.edges:
            u, v, _ = before.edges[number]
            edges[number] = PlainEdge(vertex, v if u in side else u, number not in ways)
        self.change(edges, side - {vertex})

        def undo(labels):
            taken = [ways[edge] for edge in finding.edges if labels[edge] != IN]
            disputed = frozenset.union(*taken) - frozenset.intersection(*taken)
            starts = [before.edges[edge].u for edge in finding.edges if labels[edge] == OPEN]
            joined = set().union(*pieces(before.around, starts, before.edges.keys() - disputed))
            for edge in inner:
                is_open = edge in disputed and before.edges[edge].u in joined
                labels[edge] = OPEN if is_open else OUT if edge in taken[0] else IN

        return undo

    def four_cut(self, finding):
        before, side = self.instance, finding.vertices
        terminals = side & {end for edge in finding.edges for end in before.edges[edge][:2]}
        ways = {
            frozenset(path & terminals for path in paths): omitted
            for omitted, paths in self.ways_through(side, 2)
        }
        inner = edges_at(before, side).difference(finding.edges)
        pairs = [pair for pairing in ways for pair in pairing]
        new = {self.new_number(): PlainEdge(*pair, len(ways) == 1) for pair in pairs}
        self.change(dict.fromkeys(inner) | new, side - terminals)
        omitted = self.rng.choice(list(ways.values()))
        return lambda labels: labels.update({e: OUT if e in omitted else IN for e in inner})

    def ways_through(self, side, paths):
        """The solutions with so many paths, in random order: the edges omitted, and the paths."""
        instance = self.instance
        leaving = cut(instance.around, side)
        ways = [
            (omitted, pieces(instance.around, side, omitted.union(leaving)))
            for omitted in omissions(
                instance, {v for v in side if len(instance.around[v]) == 3}, side
            )
            if len(leaving) - len(omitted.intersection(leaving)) == 2 * paths
        ]
        ways = [way for way in ways if len(way[1]) == paths]
        if not ways:
            raise Infeasible
        return self.rng.sample(ways, len(ways))


def edges_at(instance, vertices):
    return {edge for vertex in vertices for edge, _ in instance.around[vertex]}


def omissions(instance, waiting, side):
    """The sets of unforced edges with one end at each waiting vertex, and no other in `side`."""
    if not waiting:
        yield frozenset()
        return
    vertex = min(waiting)
    for edge, other in instance.unforced[vertex]:
        if other in waiting or other not in side:
            yield from (
                rest | {edge} for rest in omissions(instance, waiting - {vertex, other}, side)
            )


def labelling(reduced, undo):
    labels = {number: IN if edge.forced else OPEN for number, edge in reduced.edges.items()}
    for part in reduced.u_components:
        if len(part) == 4:
            omitted = next(omissions(reduced, part, part))
            unforced = (edge for vertex in part for edge, _ in reduced.unforced[vertex])
            labels.update({edge: OUT if edge in omitted else IN for edge in unforced})
    for step in reversed(undo):
        step(labels)
    return labels


def check_lemma_b(start, reduced, labels):
    assert all(labels[number] == IN for number, edge in start.edges.items() if edge.forced)
    for pairs in start.around.values():
        around = [labels[edge] for edge, _ in pairs]
        assert (around.count(OPEN), around.count(IN)) in [(3, 0), (2, 1), (0, 2)]
    opened = nx.MultiGraph([edge[:2] for e, edge in start.edges.items() if labels[e] == OPEN])
    assert not nx.has_bridges(opened)
    unmatched = list(nx.connected_components(opened))
    for part in (part for part in reduced.u_components if len(part) > 4):
        ends = {start.edges[edge].u for vertex in part for edge, _ in reduced.unforced[vertex]}
        [piece] = [piece for piece in unmatched if ends <= piece]
        unmatched.remove(piece)
        assert len(piece) % 2 == 0
        if piece == part:
            assert all(set(opened[v]) == set(reduced.u_neighbours(v, part)) for v in part)
            for vertex, end in chords(start, piece, labels):
                assert [other for _, other in reduced.forced[vertex]] == [end]
        else:
            assert len(part) <= len(piece) - 2
            forks = sum(opened.degree[vertex] == 3 for vertex in piece)
            assert sum(len(reduced.unforced[vertex]) == 3 for vertex in part) <= forks
    assert not unmatched


def chords(instance, piece, labels):
    for vertex in piece:
        for edge, end in instance.around[vertex]:
            if labels[edge] == IN:
                while len(instance.around[end]) == 2:
                    [(edge, end)] = [pair for pair in instance.around[end] if pair[0] != edge]
                if end in piece:
                    yield vertex, end
