"""Inequalities that every tour satisfies."""

from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cubictsp._model.problem import ByteArray, IntArray


class Kind(IntEnum):
    """The first two count the edges that leave a set. A tour exceeds them by an even number."""

    SUBTOUR = 0  # at least two of them are used
    BLOSSOM = 1  # not just the teeth are used: an odd number of them, with coefficient -1
    PARITY = 2  # derived from those by rounding


class Recipe(NamedTuple):
    """Why a parity cut holds.

    A tour's *slack* in a cut is its excess divided by the cut's step, which is 2 for the first two
    kinds. Its slacks in the members, which may be parity cuts too, and the number of these edges on
    which it differs from the guess have an odd sum. That sum is 1 plus twice its slack in this cut.
    """

    members: "Cuts"
    edges: IntArray
    guess: ByteArray
    step: int


@dataclass(frozen=True, eq=False)
class Cuts:
    """Cut c has the cells from `starts[c]` to `starts[c + 1]`.

    The coefficients of those whose edges a tour uses sum to at least `least[c]`.
    """

    starts: IntArray
    edges: IntArray
    coefficients: IntArray
    least: IntArray
    kinds: ByteArray
    recipes: list[Recipe | None]

    @classmethod
    def around(cls, boundaries: list[IntArray], kind: Kind) -> "Cuts":
        """A subtour cut, or a blossom with only teeth, for each of these sets of leaving edges."""
        sizes = np.array([len(edges) for edges in boundaries], np.int32)
        edges = np.concatenate([np.zeros(0, np.int32), *boundaries])
        sign, least = (1, np.full_like(sizes, 2)) if kind is Kind.SUBTOUR else (-1, 1 - sizes)
        kinds = np.full(len(sizes), kind, np.uint8)
        return cls(
            _starts(sizes), edges, np.full_like(edges, sign), least, kinds, [None] * len(sizes)
        )

    @classmethod
    def blossoms(cls, boundaries: list[IntArray], is_tooth: NDArray[np.bool_]) -> "Cuts":
        """A blossom for each of these sets of leaving edges. Each has an odd number of teeth."""
        cuts = cls.around(boundaries, Kind.BLOSSOM)
        teeth = is_tooth[cuts.edges]
        counts = np.diff(np.append(0, np.cumsum(teeth))[cuts.starts]).astype(np.int32)
        return replace(cuts, coefficients=1 - 2 * teeth.astype(np.int32), least=1 - counts)

    @classmethod
    def none(cls) -> "Cuts":
        return cls.around([], Kind.SUBTOUR)

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def sizes(self) -> IntArray:
        return self.starts[1:] - self.starts[:-1]

    def excess(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """By how much these values of the edges exceed each cut."""
        sums = np.append(0, np.cumsum(self.coefficients * values[self.edges]))
        return np.diff(sums[self.starts]) - self.least

    def __getitem__(self, keep: NDArray[np.bool_]) -> "Cuts":
        sizes = self.sizes
        cells = keep.repeat(sizes)
        return Cuts(
            _starts(sizes[keep]),
            self.edges[cells],
            self.coefficients[cells],
            self.least[keep],
            self.kinds[keep],
            list(compress(self.recipes, keep.tolist())),
        )

    def __add__(self, other: "Cuts") -> "Cuts":
        return Cuts(
            np.concatenate([self.starts, other.starts[1:] + self.starts[-1]]),
            np.concatenate([self.edges, other.edges]),
            np.concatenate([self.coefficients, other.coefficients]),
            np.concatenate([self.least, other.least]),
            np.concatenate([self.kinds, other.kinds]),
            self.recipes + other.recipes,
        )


def _starts(sizes: NDArray[np.integer]) -> IntArray:
    starts = np.zeros(len(sizes) + 1, np.int32)
    sizes.cumsum(out=starts[1:])
    return starts
