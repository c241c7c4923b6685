"""One round of cuts: which separators run, and which cuts enter and leave the program."""

from collections import Counter
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from cubictsp._engines.linear.cut import Cut
from cubictsp._engines.linear.parity import ParitySeparator, deepest
from cubictsp._engines.linear.program import LinearProgram
from cubictsp._engines.linear.separation import Separator
from cubictsp._engines.stepwise import Steps
from cubictsp._model.problem import Problem

# The first rounds seek only subtour cuts and blossoms, as long as there are any.
PLAIN_ROUNDS = 5
# Parity cuts in one round: at least, for each vertex at the root and elsewhere, and at most.
_FEWEST_CUTS, _ROOT_CUTS, _NODE_CUTS, _MOST_CUTS = 10, 0.1, 0.03, 300
# Later rounds at the root find fewer odd sums in one attempt, and make one more after so many.
_ROUNDS_PER_ATTEMPT, _MOST_ATTEMPTS = 30, 3
# In later rounds, shallower blossoms are left to the search for parity cuts.
_DEEP_VIOLATION = 0.7
_POOL_PER_VERTEX, _BYTES_PER_CUT = 2, 8_000
_ROUND_WORK, _CUT_WORK = 20_000, 60


class Cutter:
    def __init__(
        self,
        problem: Problem,
        program: LinearProgram,
        seed: int,
        counters: Counter[str],
        memory: int,
    ) -> None:
        """`memory` caps the pool."""
        self._problem = problem
        self._program = program
        self._seed = seed
        self._counters = counters
        self._rounds = 0
        self._pool_size = min(_POOL_PER_VERTEX * problem.n, memory // _BYTES_PER_CUT)
        self._separator = Separator(problem, seed)
        self._parity: ParitySeparator | None = None
        self._pool: dict[Cut, None] = {}  # cuts that have left the program, oldest first

    def is_connected(self, used: NDArray[np.bool_]) -> bool:
        """Whether a 2-factor is a tour."""
        return not self._separator.subtours(used.astype(np.float64))

    def cut_off(self, values: NDArray[np.float64], is_root: bool) -> Steps[list[Cut]]:
        """Add cuts that the program's solution violates, and return them."""
        program, before = self._program, self._separator.work
        self._rounds += 1
        is_plain = self._rounds <= PLAIN_ROUNDS
        share = _ROOT_CUTS if is_root else _NODE_CUTS
        most = min(_FEWEST_CUTS + int(share * self._problem.n), _MOST_CUTS)
        cuts = self._separator.subtours(values)
        if is_plain:
            cuts += self._separator.blossoms(values)
        elif self._counters["blossoms"]:  # bipartite graphs have none
            cuts += self._separator.blossoms(values, _DEEP_VIOLATION)
        cuts += deepest([*self._pool], values, most)
        upkeep = _ROUND_WORK + _CUT_WORK * (len(program.cuts) + len(self._pool))
        yield self._separator.work - before + upkeep
        if not is_plain or not cuts:
            self._parity = self._parity or ParitySeparator(self._problem, self._seed)
            attempts = min(1 + is_root * self._rounds // _ROUNDS_PER_ATTEMPT, _MOST_ATTEMPTS)
            cuts += yield from self._parity.separate(values, program.cuts, most, attempts)
        return self._exchange(cuts) if cuts else []

    def _exchange(self, cuts: list[Cut]) -> list[Cut]:
        self._pool.update(dict.fromkeys(self._program.drop_loose_cuts()))
        cuts = self._program.add_cuts(cuts)
        self._counters.update(cut.name for cut in cuts)
        surplus = len(self._pool) - len(cuts) - self._pool_size
        for cut in [*cuts, *islice(self._pool, max(surplus, 0))]:
            self._pool.pop(cut, None)
        return cuts
