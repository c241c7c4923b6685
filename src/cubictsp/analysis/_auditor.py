"""Follows a search event by event and holds each step to what a proof says of it.

The auditor sees only snapshots. It finds circuits, blocks and the measure for itself.
"""

from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache

from cubictsp._engines.paper.events import Event
from cubictsp.analysis._cases import NotAllowed, read_choice
from cubictsp.analysis._circuits import eliminable_edges
from cubictsp.analysis._drops import Drops, Node, SeenBranch, compare, meets
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._measure import component_kind
from cubictsp.analysis._program import root
from cubictsp.analysis._proofs import REPAIRED, Proof
from cubictsp.analysis._reductions import applicable_rules, is_plainly_infeasible
from cubictsp.analysis._repaired_cases import breaks_chain_rule, breaks_order_rule
from cubictsp.analysis._vectors import FIRST_BRANCH, show

MOST_EXAMPLES = 5

_root = lru_cache(maxsize=4096)(root)


class Auditor:
    def __init__(self, start: PlainInstance, proof: Proof = REPAIRED) -> None:
        self.proof = proof
        self.leaves = 0
        self.branchings = 0
        self.cases: Counter[str] = Counter()
        self.worst: tuple[float, str, Drops] | None = None
        self.violations = 0
        self.examples: list[tuple[str, str, PlainInstance]] = []  # check, message, where
        self._path: list[Node] = []
        # The measure that reductions must not exceed, and the instance that had it.
        self._ceiling: tuple[Fraction, PlainInstance] | None = None
        self._previous = start
        self._reduction(start)

    @property
    def finished(self) -> bool:
        return self.leaves > 0 and not self._path

    def see(self, event: Event, instance: PlainInstance) -> None:
        before, self._previous = self._previous, instance
        if event.kind == "reduction":
            if self.proof.adds_rules and breaks_order_rule(event.rule, before, instance):
                self._complain("order", f"{event.rule} comes before a simpler rule", before)
            self._reduction(instance)
        elif event.kind == "branching":
            self._branching(instance, tuple(event.circuit))
        elif event.kind == "branch":
            self._branch(instance, event.included)
        else:
            self._leaf(instance, event)

    def _complain(self, check: str, message: str, instance: PlainInstance) -> None:
        self.violations += 1
        if len(self.examples) < MOST_EXAMPLES:
            self.examples.append((check, message, instance))

    def _reduction(self, instance: PlainInstance, is_last: bool = False) -> None:
        """Reductions do not raise the measure. Halfway through a circuit, nothing is claimed."""
        if any(eliminable_edges(instance, part) for part in instance.u_components if len(part) > 1):
            return
        now = self.proof.measure(instance)
        if self._ceiling and now > self._ceiling[0]:
            if not (is_last or self.proof.is_stepwise):
                return
            if not is_plainly_infeasible(instance):
                rise = f"the measure rose from {float(self._ceiling[0]):.4f} to {float(now):.4f}"
                self._complain("measure", rise, self._ceiling[1])
        self._ceiling = now, instance

    def _branching(self, instance: PlainInstance, circuit: tuple[int, ...]) -> None:
        self.branchings += 1
        self._reduction(instance, is_last=True)
        node = Node(instance, self.proof.measure(instance), circuit)
        if self._path:
            self._path[-1].branches[-1].child = node
        self._path.append(node)
        if rules := applicable_rules(instance):
            self._complain("reduced", f"a rule still applies: {rules[0].rule}", instance)
            return
        try:
            choice = read_choice(instance, circuit)
        except NotAllowed as error:
            self._complain("circuit", str(error), instance)
            return
        if self.proof.adds_rules and breaks_chain_rule(choice):
            self._complain("chain", "the circuit is a chain, but another is not", instance)
        node.cases = self.proof.claims(instance, choice)

    def _branch(self, instance: PlainInstance, included: Collection[int]) -> None:
        """The two branches must settle the circuit's edges in opposite ways, and nothing else."""
        node = self._path[-1]
        expected = dict(node.instance.edges)
        for number in node.circuit:
            edge = expected.pop(number)
            if number in included:
                expected[number] = edge._replace(forced=True)
        opposite = all(set(b.included) ^ set(included) == set(node.circuit) for b in node.branches)
        if instance.edges != expected or not opposite:
            self._complain("procedure", "a branch is not the circuit procedure's", node.instance)
        node.branches.append(SeenBranch(included))
        self._ceiling = node.measure, node.instance
        self._reduction(instance)

    def _leaf(self, instance: PlainInstance, event: Event) -> None:
        self.leaves += 1
        kinds = {component_kind(instance, part) for part in instance.u_components}
        is_polynomial = len(instance.around) <= 2 or kinds <= {"trivial", "4-cycle"}
        if not (is_polynomial or (event.kind == "infeasible" and is_plainly_infeasible(instance))):
            self._complain("leaf", f"no rule makes this a leaf ({event.rule})", instance)
        while self._path and len(self._path[-1].branches) == 2:
            node = self._path.pop()
            if node.cases:
                self._check_vectors(node)
            for branch in node.branches:  # no vector spans more than two levels
                if branch.child:
                    branch.child.branches.clear()

    def _check_vectors(self, node: Node) -> None:
        """Every case must meet its vector. The branching is counted under the first."""
        weights = self.proof.weights
        compared = [compare(node, case) for case in node.cases]
        whole = [comparison for comparison in compared if comparison.is_whole]
        if not whole:
            self._complain("circuit", "Case 3.3 needs Cx next, but it is not taken", node.instance)
        vector, drops, _ = (whole or compared)[0]
        self.cases[vector.name] += 1
        if vector.name != FIRST_BRANCH.name and (not self.worst or _root(drops) > self.worst[0]):
            self.worst = _root(drops), vector.name, drops
        for vector, drops, _ in dict.fromkeys(compared):
            if not meets(drops, vector, weights):
                self._complain(
                    "vector",
                    f"{vector.name} claims {show(vector.at(weights))}, "
                    f"but the measure fell by {show(drops)}, whose root is {_root(drops):.6f}",
                    node.instance,
                )
