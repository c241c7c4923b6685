"""A ledger as JSON, and back. docs/long-runs.md describes the fields."""

import hashlib
import json
from typing import Any

import numpy as np

from cubictsp._kernel.tour_check import is_tour
from cubictsp._model.route_problem import RouteProblem, WalkProblem
from cubictsp._running import stored_subproblems
from cubictsp._running.ledger import Account, Bundle, Ledger

FORMAT = "cubictsp checkpoint"
# Covers the meaning of every engine's subproblems as well as the fields.
VERSION = 1


class BadCheckpoint(ValueError):
    """The message completes the sentence "The checkpoint ..."."""


def fingerprint(ledger: Ledger) -> str:
    """A hash of all that the answer depends on."""
    digest = hashlib.sha256(f"{ledger.tolerance};".encode())
    for problem in ledger.problems:
        digest.update(f"{problem.n},{problem.m};".encode())
        for array in (problem.ends, problem.weights, problem.forced):
            digest.update(array.astype("<i8").tobytes())
        if isinstance(problem, WalkProblem):
            kind = b"route;" if isinstance(problem, RouteProblem) else b"one-way route;"
            digest.update(kind + problem.required.tobytes())
    return digest.hexdigest()


def encode(ledger: Ledger, instance: str) -> bytes:
    best = ledger.best
    state = {
        "instance": instance,
        "method": ledger.method.name,
        "seed": ledger.seed,
        "best": best and {"alternative": best.alternative, "edges": best.tour.tolist()},
        "count": hex(ledger.count),  # Python refuses to convert very long decimals
        "engine": ledger.engine,
        "counters": ledger.total_counters(),
        "open": [*map(_encode_account, ledger.accounts())],
    }
    text = _canonical(state)
    head = f'"format":"{FORMAT}","version":{VERSION},"checksum":"{_checksum(text)}"'
    return f'{{{head},"state":{text}}}\n'.encode()


def restore(ledger: Ledger, instance: str, content: bytes) -> None:
    """Bring a fresh ledger to the state that was saved."""
    try:
        state = _checked_state(content)
        if state["method"] != ledger.method.name:
            raise BadCheckpoint(f"was made by {state['method']!r}, not by {ledger.method.name!r}")
        if state["instance"] != instance:
            raise BadCheckpoint("belongs to another graph, or to other weights or constraints")
        _restore_state(ledger, state)
    except BadCheckpoint:
        raise
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise BadCheckpoint("is damaged, or is no checkpoint") from error


def _canonical(state: Any) -> str:
    return json.dumps(state, sort_keys=True, separators=(",", ":"))


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _encode_account(account: Account) -> dict[str, Any]:
    return {
        "alternative": account.alternative,
        "engine": account.strategy.name,
        "count": hex(account.count),
        "subproblems": [
            {
                "bound": max(bundle.bound, account.floor),
                "code": code,
                "main": bundle.is_main and place == 0,
            }
            for bundle in account.bundles()
            for place, code in enumerate(stored_subproblems.encode(account, bundle))
        ],
    }


def _checked_state(content: bytes) -> Any:
    if not content:
        raise BadCheckpoint("is empty")
    document = json.loads(content)
    if document["format"] != FORMAT:
        raise BadCheckpoint("is some other kind of file")
    if document["version"] != VERSION:
        raise BadCheckpoint(
            f"has format version {document['version']!r}; this release reads {VERSION}"
        )
    if document["checksum"] != _checksum(_canonical(document["state"])):
        raise BadCheckpoint("is damaged: its checksum is wrong")
    return document["state"]


def _restore_state(ledger: Ledger, state: Any) -> None:
    ledger.seed = int(state["seed"])
    ledger.count = _count(state["count"])
    ledger.engine = state["engine"]
    ledger.counters.update({name: int(value) for name, value in dict(state["counters"]).items()})
    if best := state["best"]:
        tour, alternative = np.array(best["edges"], np.int32), best["alternative"]
        _require(alternative in ledger.open and is_tour(ledger.problems[alternative], tour), "tour")
        ledger.offer(tour, alternative)
    saved = {(account["alternative"], account["engine"]): account for account in state["open"]}
    still_open = {alternative for alternative, _ in saved}
    _require(still_open <= set(range(len(ledger.problems))), "alternative")
    ledger.open = {
        index: accounts for index, accounts in ledger.open.items() if index in still_open
    }
    for account in ledger.accounts():
        # A strategy that the file does not know starts from the root.
        if (key := (account.alternative, account.strategy.name)) in saved:
            _restore_account(account, saved[key])
    ledger.balance(ledger.engine)


def _restore_account(account: Account, saved: Any) -> None:
    account.count = _count(saved["count"])
    account.waiting = []
    for stored in saved["subproblems"]:
        if subproblems := stored_subproblems.decode(account, [*map(int, stored["code"])]):
            account.waiting.append(Bundle(int(stored["bound"]), subproblems, bool(stored["main"])))


def _count(text: str) -> int:
    count = int(text, 16)
    _require(count >= 0, "count")
    return count


def _require(condition: bool, what: str) -> None:
    if not condition:
        raise BadCheckpoint(f"is damaged: it holds an impossible {what}")
