"""Subproblems as a checkpoint stores them: lists of integers. docs/long-runs.md has the forms.

Compiled engines take their subproblems on trust, so all that is read is checked. A list that is
impossible raises ValueError.
"""

from collections.abc import Sequence
from typing import TypeAlias

from cubictsp._engines.interface import Goal
from cubictsp._model.problem import INFINITY
from cubictsp._model.subproblem import WHOLE, Branch, Subproblem
from cubictsp._running.ledger import Account, Bundle

Code: TypeAlias = list[int]

_SEARCHES = ("bounded", "linear")
_INCLUDE, _DELETE, _BOTH = range(3)


def encode(account: Account, bundle: Bundle) -> list[Code]:
    if tuple(bundle.subproblems) == WHOLE:
        return [[]]
    if _has_floors(account):
        return [_encode_with_floors(bundle)]
    return [*map(_encode_path if _is_paper(account) else _encode_stack, bundle.subproblems)]


def decode(account: Account, code: Code) -> Sequence[Subproblem]:
    problem = account.problem
    if not code:
        return WHOLE
    if _is_paper(account):
        _require(len(code) <= problem.m + 2 * problem.n and set(code) <= {_INCLUDE, _DELETE, _BOTH})
        branches = [Branch(depth, 0) for depth, turn in enumerate(code) if turn == _BOTH]
        return [Subproblem(-INFINITY, tuple(int(t != _DELETE) for t in code), tuple(branches))]
    if _has_floors(account):
        _require(code[0] in range(4) and all(-2 * INFINITY <= d < 2 * problem.m for d in code[1:]))
        return _decode_with_floors(code)
    _require(all(-2 * problem.m <= entry < 2 * problem.m for entry in code))
    return [_decode_stack(code)]


def _is_paper(account: Account) -> bool:
    return account.strategy.name in ("circuit", "simple")


def _has_floors(account: Account) -> bool:
    return account.strategy.name == "auto" and Goal.of(account.problem) is not Goal.ANY


def _encode_path(subproblem: Subproblem) -> Code:
    code = [_INCLUDE if decision else _DELETE for decision in subproblem.decisions]
    for branch in subproblem.branches:
        code[branch.depth] = _BOTH
    return code


def _encode_stack(subproblem: Subproblem) -> Code:
    """An open branch is stored as the complement of its decision, before those at its depth."""
    code: Code = []
    depth = 0
    for branch in subproblem.branches:
        code += [*subproblem.decisions[depth : branch.depth], ~branch.decision]
        depth = branch.depth
    return [*code, *subproblem.decisions[depth:]]


def _decode_stack(code: Code) -> Subproblem:
    places = [place for place, entry in enumerate(code) if entry < 0]
    branches = [Branch(place - rank, ~code[place]) for rank, place in enumerate(places)]
    return Subproblem(-INFINITY, tuple(entry for entry in code if entry >= 0), tuple(branches))


def _encode_with_floors(bundle: Bundle) -> Code:
    code = [2 * _SEARCHES.index(bundle.subproblems[0].search) + bundle.is_main]
    for subproblem in bundle.subproblems:
        code += [*subproblem.decisions, subproblem.floor - INFINITY]
    return code


def _decode_with_floors(code: Code) -> list[Subproblem]:
    _require(len(code) == 1 or code[-1] < 0)
    stops = [place for place, entry in enumerate(code) if entry < 0]
    return [
        Subproblem(code[stop] + INFINITY, tuple(code[last + 1 : stop]), (), _SEARCHES[code[0] // 2])
        for last, stop in zip([0, *stops], stops, strict=False)
    ]


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("no such subproblem")
