"""In place of `np.unique` and `np.median`, whose first call loads `numpy.ma`.

That takes longer than many a whole search.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    return np.unique(values, return_counts=True)[0]


def median(values: NDArray[Any]) -> float:
    middle = [(len(values) - 1) // 2, len(values) // 2]
    return float(np.partition(values, middle)[middle].mean())
