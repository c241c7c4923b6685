"""The running-time bound that follows from a set of branch vectors."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from cubictsp._model.errors import InputError
from cubictsp.analysis import _program, _repaired_vectors, _vectors
from cubictsp.analysis._linear import Linear, Weights, parse_linear, parse_number
from cubictsp.analysis._vectors import Vector

Decrease: TypeAlias = float | Fraction | str
VectorLike: TypeAlias = str | Iterable[Decrease]

_PROGRAMS = {
    "circuit": (_vectors.PROGRAM, _vectors.CONSTRAINTS),
    "repaired": (_repaired_vectors.PROGRAM, _repaired_vectors.CONSTRAINTS),
    "plain": (_vectors.PLAIN, _vectors.PLAIN_CONSTRAINTS),
    "simple": (_vectors.SIMPLE, {}),
}
_TIGHT = 1e-7


@dataclass(frozen=True)
class BranchVector:
    """A vector's formula, its entries at some weights, and its root there."""

    name: str
    formula: str
    entries: tuple[float, ...]
    root: float


@dataclass(frozen=True)
class Bound:
    """A search tree has O(base ** measure) leaves. A weight that plays no part is None."""

    base: float
    forced_weight: float | None
    gamma: float | None
    delta: float | None
    delta_range: tuple[float, float] | None  # where delta may lie without raising the base
    vectors: tuple[BranchVector, ...]
    bottlenecks: tuple[str, ...]  # the vectors whose root is the base, then the tight constraints
    broken_constraints: tuple[str, ...]  # if there are any, the proof does not give this base


def branching_factor(vector: VectorLike) -> float:
    """The root of a branch vector of positive numbers, given as `(5, 2)` or `"5; 2"`.

    >>> round(branching_factor((3, 3)), 3)
    1.26
    """
    parsed = _parse_vector(vector, "vector")
    if any(_weights_in(parsed.entries)):
        raise InputError(f"{parsed} depends on the weights; pass it to bound()")
    return _evaluate(parsed, _vectors.PAPER_WEIGHTS).root


def bound(
    vectors: str | Iterable[VectorLike] = "circuit",
    *,
    forced_weight: Decrease | None = None,
    gamma: Decrease | None = None,
    delta: Decrease | None = None,
) -> Bound:
    """The least base that the vectors allow. The weights not given are optimised.

    `vectors` names a program: "repaired" (the vectors of the repaired proof), or the paper's
    "circuit" (its 13 vectors as printed), "plain" (measure and conquer with vertex weights only)
    or "simple". Or it lists vectors of your own, which are held to the paper's constraints; their
    entries are numbers or sums such as "2 + 6w - gamma".

    >>> round(bound("repaired").base, 6)
    1.231144
    """
    program, constraints = _read_program(vectors)
    given = zip(Weights._fields, (forced_weight, gamma, delta), strict=True)
    fixed = {name: parse_number(value) for name, value in given if value is not None}
    uses = _weights_in([entry for vector in program for entry in vector.entries])
    weights, interval = _vectors.PAPER_WEIGHTS, None
    if any(uses):
        limits = list(constraints.values())
        weights = _program.best_weights(program, limits, fixed)
        uses = _weights_in(limits)
    else:
        constraints = {}
    if uses[-1] and math.isfinite(_program.largest_root(program, weights)):
        interval = _program.delta_range(program, limits, weights)
        if "delta" not in fixed:  # away from both ends, only the true bottlenecks are tight
            weights = weights._replace(delta=Fraction(sum(interval) / 2))
    rows = tuple(_evaluate(vector, weights) for vector in program)
    base = max(row.root for row in rows)
    slack = {name: limit.at(weights) for name, limit in constraints.items()}
    tight = [row.name for row in rows if row.root > base * (1 - _TIGHT)]
    tight += [name for name in slack if abs(slack[name]) < _TIGHT]
    shown = [float(value) if used else None for value, used in zip(weights, uses, strict=True)]
    return Bound(
        base=base,
        forced_weight=shown[0],
        gamma=shown[1],
        delta=shown[2],
        delta_range=interval,
        vectors=rows,
        bottlenecks=tuple(dict.fromkeys(tight)),
        broken_constraints=tuple(name for name in slack if slack[name] <= -_TIGHT),
    )


def _read_program(
    vectors: str | Iterable[VectorLike],
) -> tuple[Sequence[Vector], Mapping[str, Linear]]:
    if isinstance(vectors, str) and vectors in _PROGRAMS:
        return _PROGRAMS[vectors]
    if isinstance(vectors, str) or not isinstance(vectors, Iterable):
        raise InputError(
            f"vectors must be a list of vectors or one of {', '.join(_PROGRAMS)}, not {vectors!r}"
        )
    own = [_parse_vector(vector, f"vector {i}") for i, vector in enumerate(vectors, 1)]
    if not own:
        raise InputError("there must be at least one vector")
    return own, _vectors.CONSTRAINTS


def _parse_vector(vector: VectorLike, name: str) -> Vector:
    if isinstance(vector, str):
        inner = vector.strip().removeprefix("(").removesuffix(")")
        vector = inner.split(";" if ";" in inner else ",")
    if not isinstance(vector, Iterable):
        raise InputError(f"{name} must list its entries, as in (5, 2), not be {vector!r}")
    entries = tuple(parse_linear(str(entry)) for entry in vector)
    if not entries:
        raise InputError(f"{name} has no entries")
    parsed = Vector(name, entries)
    if any(entry.terms[0] <= 0 and not any(entry.terms[1:]) for entry in entries):
        raise InputError(f"{parsed} has a branch that does not lower the measure")
    return parsed


def _weights_in(sums: Sequence[Linear]) -> list[bool]:
    """For w3', gamma and delta, whether any of these sums depends on it."""
    return [any(linear.terms[place] for linear in sums) for place in (1, 2, 3)]


def _evaluate(vector: Vector, weights: Weights) -> BranchVector:
    entries = vector.at(weights)
    root = _program.root(entries)
    if math.isinf(root):
        raise InputError(
            f"{vector.name}, {vector}, gives no bound: "
            f"one of its branches lowers the measure by {float(min(entries)):g}"
        )
    return BranchVector(vector.name, str(vector), tuple(map(float, entries)), root)
