"""The two proofs that an audit can check: the repaired one, and the paper's as printed."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from cubictsp.analysis import _repaired_vectors
from cubictsp.analysis._cases import Case, Choice, claims
from cubictsp.analysis._instance import PlainInstance
from cubictsp.analysis._linear import Weights
from cubictsp.analysis._measure import measure
from cubictsp.analysis._repaired_cases import repaired_claims
from cubictsp.analysis._vectors import PAPER_WEIGHTS


class Proof(NamedTuple):
    program: str
    weights: Weights
    measure: Callable[[PlainInstance], Fraction]
    claims: Callable[[PlainInstance, Choice], list[Case]]
    adds_rules: bool  # the order rule and the chain rule
    # Whether it says that no single reduction raises the measure, or only that a whole run of
    # them, ending in a reduced instance, does not.
    is_stepwise: bool


REPAIRED = Proof(
    "repaired",
    _repaired_vectors.WEIGHTS,
    partial(measure, repaired=True),
    repaired_claims,
    adds_rules=True,
    is_stepwise=False,
)
PRINTED = Proof("circuit", PAPER_WEIGHTS, measure, claims, adds_rules=False, is_stepwise=True)
PROOFS = {proof.program: proof for proof in (REPAIRED, PRINTED)}
