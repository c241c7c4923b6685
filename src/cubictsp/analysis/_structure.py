"""An instance's U-components, circuits, blocks and reductions, under the user's own labels."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cubictsp._model.result import Pair
from cubictsp.analysis import _circuits
from cubictsp.analysis._instance import PlainInstance, Vertices
from cubictsp.analysis._measure import ComponentKind, component_kind, component_measure, measure
from cubictsp.analysis._reductions import applicable_rules


@dataclass(frozen=True)
class Block:
    vertices: tuple[Hashable, ...]
    kind: _circuits.KindName
    odd: bool
    minimal: bool  # a minimal normal block


@dataclass(frozen=True)
class Circuit:
    """Block i lies between edge i and the next."""

    edges: tuple[Pair, ...]
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Component:
    vertices: tuple[Hashable, ...]
    kind: ComponentKind
    measure: Fraction
    circuits: tuple[Circuit, ...]  # the nontrivial ones; none if it is not 2-edge-connected


@dataclass(frozen=True)
class Reduction:
    """A rule that applies, and where."""

    rule: str
    vertices: tuple[Hashable, ...]
    edges: tuple[Pair, ...]


@dataclass(frozen=True)
class Structure:
    forced: tuple[Pair, ...]
    unforced: tuple[Pair, ...]
    measure: Fraction
    components: tuple[Component, ...]
    reductions: tuple[Reduction, ...]  # none if the instance is reduced


class Describer:
    def __init__(self, instance: PlainInstance, labels: Sequence[Hashable]) -> None:
        self._instance = instance
        self._labels = labels
        self._circuits = _circuits.circuits_by_component(instance)

    def structure(self) -> Structure:
        instance = self._instance
        return Structure(
            *instance.labelled(self._labels),
            measure=measure(instance),
            components=tuple(map(self._component, instance.u_components)),
            reductions=tuple(
                Reduction(rule, self._named(vertices), self._pairs(numbers))
                for rule, vertices, numbers in applicable_rules(instance)
            ),
        )

    def circuit_through(self, edge: int) -> Circuit:
        for siblings in self._circuits.values():
            for circuit in siblings:
                if edge in circuit.edges:
                    return self._circuit(circuit, siblings)
        return Circuit(self._pairs([edge]), ())

    def _component(self, part: Vertices) -> Component:
        circuits = self._circuits[part]
        return Component(
            self._named(part),
            component_kind(self._instance, part),
            component_measure(self._instance, part),
            tuple(self._circuit(circuit, circuits) for circuit in circuits),
        )

    def _circuit(
        self, circuit: _circuits.PlainCircuit, siblings: Sequence[_circuits.PlainCircuit]
    ) -> Circuit:
        minimal = _circuits.minimal_normal_blocks(circuit, siblings)
        blocks = (
            Block(self._named(block.vertices), block.kind, block.odd, block in minimal)
            for block in circuit.blocks
        )
        return Circuit(self._pairs(circuit.edges), tuple(blocks))

    def _pairs(self, numbers: Iterable[int]) -> tuple[Pair, ...]:
        return tuple(self._instance.edges[number].labelled(self._labels) for number in numbers)

    def _named(self, vertices: Vertices) -> tuple[Hashable, ...]:
        return tuple(self._labels[vertex] for vertex in sorted(vertices))
