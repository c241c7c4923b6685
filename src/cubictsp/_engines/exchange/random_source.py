"""One stream of random numbers, which the parts of the engine share."""

import cython
from cython.cimports.cubictsp._kernel.random_numbers import random_below


class RandomSource:
    def __init__(self, seed: int) -> None:
        self.state = seed % 2**64

    def below(self, limit: cython.int) -> cython.int:
        return random_below(cython.address(self.state), limit)
