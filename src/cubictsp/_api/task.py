"""Some pieces of a network as a question for the engines, and the way back from its answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cubictsp._api.rules import Edges
from cubictsp._api.scale import Scale
from cubictsp._model.problem import IntArray, Problem, Tour


@dataclass(frozen=True, eq=False)
class Task:
    """A question for `find_cheapest`, which has an answer."""

    problems: list[Problem]
    scale: Scale  # from their costs to sums of the network's lengths
    # For a tour of one of the problems: the whole network's edges, each as often as it is walked.
    edges_of: Callable[[Tour, int], Edges]


def in_series(sizes: Sequence[int], ends: Sequence[Sequence[int]]) -> list[IntArray]:
    """New numbers for the pieces' vertices. The last end of each is the first of the next."""
    numbers, count, joint = [], 0, -1
    for size, (first, last) in zip(sizes, ends, strict=True):
        is_new = (np.arange(size) != first) | (joint < 0)
        numbers.append(np.where(is_new, count + np.cumsum(is_new) - 1, joint).astype(np.int32))
        count, joint = count + int(is_new.sum()), numbers[-1][last]
    return numbers
