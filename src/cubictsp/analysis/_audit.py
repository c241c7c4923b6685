"""Run the compiled search under the auditor's eye."""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from cubictsp._api.arguments import seconds_allowed
from cubictsp._engines.interface import Settings
from cubictsp._engines.paper import CircuitSearch, SimpleSearch
from cubictsp._engines.paper.search import PaperSearch
from cubictsp._model.errors import InputError
from cubictsp._model.problem import Problem
from cubictsp._model.result import Pair, Progress
from cubictsp.analysis._auditor import Auditor
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._observing import current_instance, read_problem
from cubictsp.analysis._proofs import PROOFS, REPAIRED, Proof

SEARCHES = {"circuit": CircuitSearch, "simple": SimpleSearch}
# Beyond this, a whole audit takes hours.
MOST_WITHOUT_LIMIT = 120
PROGRESS_SECONDS = 0.1


@dataclass(frozen=True)
class Violation:
    """A failed check, and the instance at the node where it failed."""

    check: str  # "reduced", "order", "circuit", "chain", "procedure", "measure", "vector", "leaf"
    message: str
    forced: tuple[Pair, ...]
    unforced: tuple[Pair, ...]


@dataclass(frozen=True)
class SeenVector:
    case: str
    entries: tuple[float, ...]
    root: float


@dataclass(frozen=True)
class Audit:
    """What `audit` saw. It covers the whole search tree only if `complete`."""

    complete: bool
    vertices: int
    leaves: int
    leaf_bound: float  # 2 ** (0.3 * vertices), which the theorem gives up to a constant factor
    branchings: int
    cases: Mapping[str, int]  # how often each occurred
    worst: SeenVector | None  # the largest root, first branches aside
    violations: int
    examples: tuple[Violation, ...]  # the first few
    program: str = "repaired"  # the proof that was checked


def audit(
    graph: Any,
    *,
    force: Iterable[Pair] = (),
    forbid: Iterable[Pair] = (),
    method: str = "circuit",
    program: str = "repaired",
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Audit:
    """Run the paper's search on a graph and check the proof of its bound at every node.

    Args:
        graph, force, forbid: As for `cubictsp.solve`.
        method: "simple" holds the simple algorithm to the same proof, which it does not satisfy.
        program: "repaired" for the repaired proof, or "circuit" for the paper's as printed, whose
            faults show on some instances.
        time_limit: Seconds after which to stop; needed above 120 vertices.
        progress: Called now and then with the `seconds` so far; a true result stops the audit.

    Raises:
        InputError: The input is unusable or has more than 1,000 vertices.
        KeyboardInterrupt: With the audit so far as its `result`.
    """
    seconds = seconds_allowed(time_limit)
    if method not in tuple(SEARCHES):
        raise InputError(f"method must be circuit or simple, not {method!r:.60}")
    if program not in tuple(PROOFS):
        raise InputError(f"program must be repaired or circuit, not {program!r:.60}")
    problem, labels = read_problem(graph, force, forbid)
    if time_limit is None and problem.n > MOST_WITHOUT_LIMIT:
        raise InputError(
            f"a whole audit of {problem.n:,} vertices could take hours or years; above "
            f"{MOST_WITHOUT_LIMIT}, give a time limit to audit the start of the search"
        )
    return audit_problem(problem, labels, SEARCHES[method], seconds, progress, PROOFS[program])


def audit_problem(
    problem: Problem,
    labels: Sequence[Hashable],
    algorithm: type[PaperSearch] = CircuitSearch,
    seconds: float = math.inf,
    progress: Callable[[Progress], object] | None = None,
    proof: Proof = REPAIRED,
) -> Audit:
    auditor = Auditor(PlainInstance.of(problem), proof)
    search = algorithm(problem, Settings())
    start, reported = time.monotonic(), 0.0
    try:
        for event in search.events():
            auditor.see(event, current_instance(search))
            elapsed = time.monotonic() - start
            if elapsed >= seconds:
                break
            if progress is not None and elapsed >= reported + PROGRESS_SECONDS:
                reported = elapsed
                if progress(Progress(elapsed)):
                    break
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["result"] = _summary(auditor, labels)
        raise
    return _summary(auditor, labels)


def _summary(auditor: Auditor, labels: Sequence[Hashable]) -> Audit:
    worst = None
    if auditor.worst:
        root, case, drops = auditor.worst
        worst = SeenVector(case, tuple(map(float, drops)), root)
    return Audit(
        complete=auditor.finished,
        vertices=len(labels),
        leaves=auditor.leaves,
        leaf_bound=2 ** (0.3 * len(labels)),
        branchings=auditor.branchings,
        cases=dict(sorted(auditor.cases.items())),
        worst=worst,
        violations=auditor.violations,
        examples=tuple(
            Violation(check, message, *instance.labelled(labels))
            for check, message, instance in auditor.examples
        ),
        program=auditor.proof.program,
    )
