"""Follows a search event by event and holds each step to what the paper's proof says of it.

The auditor sees only snapshots. It finds circuits, blocks and the measure for itself.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from cubictsp._engines.paper.events import Event
from cubictsp.analysis._cases import Case, NotAllowed, claims
from cubictsp.analysis._circuits import eliminable_edges
from cubictsp.analysis._instance import Instance
from cubictsp.analysis._measure import component_kind, measure
from cubictsp.analysis._program import root
from cubictsp.analysis._reductions import applicable_rules, is_plainly_infeasible
from cubictsp.analysis._vectors import FIRST_BRANCH, PAPER_WEIGHTS, Vector, show

Drops = tuple[Fraction, ...]

MOST_EXAMPLES = 5

_root = lru_cache(maxsize=4096)(root)


@dataclass
class _Node:
    """A reduced instance on which the search branches."""

    instance: Instance
    measure: Fraction
    circuit: tuple[int, ...]
    cases: list[Case]
    children: list["_Child"] = field(default_factory=list)


@dataclass
class _Child:
    """A branch. If it ends in a leaf, its measure is zero and nothing lies below it."""

    included: Collection[int]
    measure: Fraction = Fraction(0)
    below: Drops = ()  # the measures of its own two branches


class Auditor:
    def __init__(self, start: Instance) -> None:
        self.leaves = 0
        self.branchings = 0
        self.cases: Counter[str] = Counter()
        self.worst: tuple[float, str, Drops] | None = None
        self.violations = 0
        self.examples: list[tuple[str, str, Instance]] = []  # check, message, where
        self._path: list[_Node] = []
        self._last: tuple[Fraction, Instance] | None = None
        self._reduction(start)

    @property
    def finished(self) -> bool:
        return self.leaves > 0 and not self._path

    def see(self, event: Event, instance: Instance) -> None:
        if event.kind == "reduction":
            self._reduction(instance)
        elif event.kind == "branching":
            self._branching(instance, tuple(event.circuit))
        elif event.kind == "branch":
            self._branch(instance, event.included)
        else:
            self._leaf(instance, event)

    def _complain(self, check: str, message: str, instance: Instance) -> None:
        self.violations += 1
        if len(self.examples) < MOST_EXAMPLES:
            self.examples.append((check, message, instance))

    def _reduction(self, instance: Instance) -> None:
        """Lemma 9 and equation (7). Halfway through a circuit, the paper claims nothing."""
        if any(eliminable_edges(instance, part) for part in instance.u_components if len(part) > 1):
            return
        now = measure(instance)
        if self._last and now > self._last[0] and not is_plainly_infeasible(instance):
            rise = f"the measure rose from {float(self._last[0]):.4f} to {float(now):.4f}"
            self._complain("measure", rise, self._last[1])
        self._last = now, instance

    def _branching(self, instance: Instance, circuit: tuple[int, ...]) -> None:
        self.branchings += 1
        self._reduction(instance)
        node = _Node(instance, measure(instance), circuit, [])
        if self._path:
            self._path[-1].children[-1].measure = node.measure
        self._path.append(node)
        if rules := applicable_rules(instance):
            self._complain("reduced", f"a rule still applies: {rules[0].rule}", instance)
            return
        try:
            node.cases = claims(instance, circuit)
        except NotAllowed as error:
            self._complain("circuit", str(error), instance)

    def _branch(self, instance: Instance, included: Collection[int]) -> None:
        """The two branches must settle the circuit's edges in opposite ways, and nothing else."""
        node = self._path[-1]
        expected = dict(node.instance.edges)
        for number in node.circuit:
            edge = expected.pop(number)
            if number in included:
                expected[number] = edge._replace(forced=True)
        opposite = all(set(c.included) ^ set(included) == set(node.circuit) for c in node.children)
        if instance.edges != expected or not opposite:
            self._complain("procedure", "a branch is not the circuit procedure's", node.instance)
        node.children.append(_Child(included))
        self._last = node.measure, node.instance
        self._reduction(instance)

    def _leaf(self, instance: Instance, event: Event) -> None:
        self.leaves += 1
        kinds = {component_kind(instance, part) for part in instance.u_components}
        is_polynomial = len(instance.around) <= 2 or kinds <= {"trivial", "4-cycle"}
        if not (is_polynomial or (event.kind == "infeasible" and is_plainly_infeasible(instance))):
            self._complain("leaf", f"no rule makes this a leaf ({event.rule})", instance)
        while self._path and len(self._path[-1].children) == 2:
            node = self._path.pop()
            if self._path:
                self._path[-1].children[-1].below = tuple(c.measure for c in node.children)
            if node.cases:
                self._check_vector(node)

    def _check_vector(self, node: _Node) -> None:
        seen = [(case.vector, _drops(node, case)) for case in node.cases]
        met = [(vector, drops) for vector, drops in seen if _meets(drops, vector)]
        vector, drops = (met or seen)[0]
        self.cases[vector.name] += 1
        if vector is not FIRST_BRANCH and (not self.worst or _root(drops) > self.worst[0]):
            self.worst = _root(drops), vector.name, drops
        if not met:
            self._complain(
                "vector",
                f"{vector.name} claims {show(vector.at(PAPER_WEIGHTS))}, "
                f"but the measure fell by {show(drops)}, whose root is {_root(drops):.6f}",
                node.instance,
            )


def _drops(node: _Node, case: Case) -> Drops:
    """The decreases in the order of the case's vector, over two levels if it has three entries."""
    deleting, including = sorted(node.children, key=lambda child: case.edge in child.included)
    ends = [including.measure]
    if len(case.vector.entries) == 3 and including.below:
        ends = sorted(including.below, reverse=True)
    return tuple(node.measure - end for end in (*ends, deleting.measure))


@lru_cache(maxsize=4096)
def _meets(drops: Drops, vector: Vector) -> bool:
    """Entry by entry. The second level of Case 3.3 may also be more even than the vector is, in
    which case the vector still covers it (Section 2.4)."""
    *least, least_last = vector.at(PAPER_WEIGHTS)
    *seen, last = drops
    if len(seen) < len(least):  # Case 3.3 has come to a leaf one level early
        least = least[1:]
    return last >= least_last and seen[0] >= least[0] and sum(seen) >= sum(least)
