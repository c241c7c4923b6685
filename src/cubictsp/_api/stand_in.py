"""A large number that stands for "no edge" in a complete matrix. It is a weight like any other.

If it outweighs all that the other weights of a tour can differ by, a tour is first of all the
better the fewer such edges it has. Any smaller number that still does so orders the tours alike,
and leaves the engines more digits for the other weights.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._api.rules import Rules
from cubictsp._model.result import Number

NOTE = "it looks like a stand-in for a missing edge"


class Cap(NamedTuple):
    """The engines are given `cap` in place of the weight `worst`."""

    worst: Number
    cap: Number
    best: Number
    length: int

    def restored(self, cost: Number) -> Number:
        """What a cost or a bound is with the real weights."""
        step = self.cap - self.best
        # The other weights add from 0 to half a step, and rounding errs by far less than a quarter.
        uses = (4 * (cost - self.length * self.best) + step) // (4 * step)
        return cost + max(0, min(uses, self.length)) * (self.worst - self.cap)


def capped(weights: NDArray[Any], length: int, maximize: bool) -> tuple[NDArray[Any], Cap | None]:
    if not len(weights):
        return weights, None
    best, worst = _range(weights, maximize)
    is_worst = weights == worst
    if best == worst or (second := _range(weights[~is_worst], maximize)[1]) == best:
        return weights, None
    cap = best + 2 * length * (second - best)
    if not abs(cap - best) < abs(worst - best) < np.inf:
        return weights, None
    lowered = weights.copy()
    lowered[is_worst] = cap
    return lowered, Cap(worst, cap, best, length)


def note_on(rules: Rules, used: NDArray[Any]) -> str | None:
    """What to tell the user about the weights `used` by the cheapest tour of a complete graph."""
    pairs = rules.n * (rules.n - 1) // (1 if rules.graph.directed else 2)
    if len(rules.allowed) < pairs or rules.n < 4:
        return None
    weights = rules.weights[rules.allowed]
    worst = _range(weights, False)[1]
    others = weights[weights != worst]
    if not (uses := np.count_nonzero(used == worst)) or not len(others) or worst < 99:
        return None
    second = _range(abs(others), False)[1]
    whole = int(worst)
    is_round = whole == worst and (
        len(f"{worst:.15g}".split("e")[0].replace(".", "").rstrip("0")) == 1  # 1e30, 5000
        or not str(whole).strip("9")
        or not whole & (whole + 1)  # the largest integer of some width
        or not whole & (whole - 1)  # a power of 2
    )
    is_repeated = len(weights) - len(others) > 1
    if worst < second * (2 if is_round and is_repeated else 10) or not (is_round or is_repeated):
        return None
    return (
        f"the tour has {uses:,} step{'s' if uses > 1 else ''} of weight {worst}, the largest by "
        f"far; {NOTE}, and if it is one, write inf in its place"
    )


def _range(weights: NDArray[Any], maximize: bool) -> tuple[Number, Number]:
    """The best and the worst weight, as Python's numbers."""
    low, high = weights[[weights.argmin(), weights.argmax()]].tolist()
    return (high, low) if maximize else (low, high)
