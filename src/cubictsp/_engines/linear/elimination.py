"""Find sums modulo 2 of given rows that are odd and whose columns weigh little.

Gaussian elimination on the heaviest columns first leaves rows that each hold one heavy column at
most. Those rows and their pairs are tried. It is a heuristic, as the problem is NP-hard.
"""

import cython
import numpy as np
from cython.cimports.cubictsp._model.arrays import Doubles, Words
from numpy.typing import NDArray

_HEAVIEST_SUM = 0.9


def light_odd_sums(
    facts: NDArray[np.uint8],
    parities: NDArray[np.uint8],
    weights: NDArray[np.float64],
    random: np.random.Generator,
    most: int,
) -> tuple[NDArray[np.uint8], int]:
    """The lightest sums found, each as a flag for every row, and the work that it took."""
    count, columns = facts.shape
    order = np.argsort(-weights * random.uniform(0.7, 1, columns))
    left = _packed(facts[:, order])
    # After the columns comes a row's parity, and then which of the given rows it sums.
    rows = np.hstack([left, _packed(np.column_stack([parities, np.eye(count, dtype=np.uint8)]))])
    matrix = _Matrix(rows, left.shape[1], weights[order])
    matrix.eliminate()
    own = np.array([matrix.weight(row, row) for row in range(count)])
    is_odd = (rows[:, left.shape[1]] & 1).astype(np.bool_)
    odd = np.flatnonzero(is_odd)[np.argsort(own[is_odd])][: 2 * most]
    even = np.flatnonzero(~is_odd & (own > 0))
    # Rows of vertices within a chain repeat each other, so one of each weight is enough.
    even = even[np.unique(own[even].round(9), return_index=True)[1]][: 2 * most]
    found = [(own[row], row, -1) for row in odd.tolist() if own[row] < _HEAVIEST_SUM]
    found += matrix.light_pairs(odd.tolist(), even.tolist())
    sums = np.zeros((min(most, len(found)), rows.shape[1]), np.uint64)
    for place, (_, one, other) in enumerate(sorted(found)[:most]):
        sums[place] = rows[one] if other < 0 else rows[one] ^ rows[other]
    flags = np.unpackbits(
        sums[:, left.shape[1] :].astype("<u8").view(np.uint8), 1, bitorder="little"
    )
    return flags[:, 1 : count + 1], count * columns // 3 + 20 * len(odd) * len(even)


def _packed(flags: NDArray[np.uint8]) -> NDArray[np.uint64]:
    padded = np.zeros((len(flags), (flags.shape[1] // 64 + 1) * 64), np.uint8)
    padded[:, : flags.shape[1]] = flags
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


@cython.final
@cython.cclass
class _Matrix:
    words: Words
    weights: Doubles
    count: cython.int
    stride: cython.int
    column_words: cython.int

    def __init__(self, rows: NDArray[np.uint64], column_words: int, weights: Doubles) -> None:
        self.words = rows.reshape(-1)
        self.weights = weights
        self.count, self.stride = rows.shape
        self.column_words = column_words

    def eliminate(self) -> None:
        pivots: cython.int = 0
        column: cython.int
        with cython.nogil:
            for column in range(self.weights.shape[0]):
                pivots += self._clear_column(column, pivots)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear_column(self, column: cython.int, top: cython.int) -> cython.bint:
        """Leave the column in row `top` alone, if a row from there on has it."""
        pivot: cython.int = top
        while pivot < self.count and not self._has(pivot, column):
            pivot += 1
        if pivot == self.count:
            return False
        if pivot != top:
            self._add(pivot, top)
        row: cython.int
        for row in range(self.count):
            if row != top and self._has(row, column):
                self._add(top, row)
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _has(self, row: cython.int, column: cython.int) -> cython.bint:
        return self.words[row * self.stride + (column >> 6)] >> (column & 63) & 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, source: cython.int, target: cython.int) -> cython.void:
        word: cython.int
        for word in range(self.stride):
            self.words[target * self.stride + word] ^= self.words[source * self.stride + word]

    @cython.ccall
    def weight(self, one: cython.int, other: cython.int) -> cython.double:
        """The weight of the sum of two rows, or of one row if they are the same."""
        total: cython.double = 0
        word: cython.int
        for word in range(self.column_words):
            bits: cython.ulonglong = self.words[one * self.stride + word]
            if other != one:
                bits ^= self.words[other * self.stride + word]
            column: cython.int = 64 * word
            while bits:
                step: cython.int = 1 if bits & 255 else 8
                if bits & 1:
                    total += self.weights[column]
                bits >>= step
                column += step
        return total

    def light_pairs(self, odd: list[int], even: list[int]) -> list[tuple[float, int, int]]:
        heaviest: cython.double = _HEAVIEST_SUM
        found = []
        for one in odd:
            for other in even:
                weight: cython.double = self.weight(one, other)
                if weight < heaviest:
                    found.append((weight, one, other))
        return found
