"""The paper's view of one instance, and the first thing that its search does with it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cubictsp._engines.interface import Settings
from cubictsp._engines.paper import CircuitSearch
from cubictsp._model.result import Pair
from cubictsp.analysis._cases import claims, read_choice
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._observing import current_instance, read_problem
from cubictsp.analysis._structure import Circuit, Describer, Structure
from cubictsp.analysis._vectors import PAPER_WEIGHTS


@dataclass(frozen=True)
class Branching:
    circuit: Circuit  # one edge and no block if no edge is forced yet
    case: str
    vector: tuple[Fraction, ...]  # the least decreases of the measure that the paper claims


@dataclass(frozen=True)
class Explanation:
    """A vertex that replaces a subgraph bears the label of one of that subgraph's vertices."""

    given: Structure
    applied: Mapping[str, int]  # how often the search applies each rule before it stops or branches
    outcome: str  # "branching", "solved" or "infeasible"
    reduced: Structure | None  # what the rules leave, if any applied and it is not infeasible
    branching: Branching | None


def explain(graph: Any, *, force: Iterable[Pair] = (), forbid: Iterable[Pair] = ()) -> Explanation:
    """The U-components, circuits, blocks, measure and reductions of an instance.

    `graph`, `force` and `forbid` are as for `cubictsp.solve`. The branching is the real search's.

    Raises:
        InputError: The input is unusable or has more than 1,000 vertices.
    """
    problem, labels = read_problem(graph, force, forbid)
    given = Describer(PlainInstance.of(problem), labels).structure()
    search = CircuitSearch(problem, Settings())
    applied: Counter[str] = Counter()
    events = search.events()
    while (event := next(events)).kind == "reduction":
        applied[str(event.rule)] += 1
    instance = current_instance(search)
    is_changed = applied and event.kind != "infeasible"
    return Explanation(
        given=given,
        applied=dict(applied),
        outcome=str(event.kind),
        reduced=Describer(instance, labels).structure() if is_changed else None,
        branching=_branching(instance, event.circuit, labels)
        if event.kind == "branching"
        else None,
    )


def _branching(
    instance: PlainInstance, edges: Sequence[int], labels: Sequence[Hashable]
) -> Branching:
    vector = claims(instance, read_choice(instance, edges))[0].vector
    circuit = Describer(instance, labels).circuit_through(edges[0])
    return Branching(circuit, vector.name, vector.at(PAPER_WEIGHTS))
