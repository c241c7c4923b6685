"""Checks of single arguments. `filter` needs them too, so they import no part of the solver."""

import math
import os
from numbers import Integral, Real
from typing import Any

from cubictsp._model.errors import InputError


def expect(valid: bool, name: str, value: Any, expected: str) -> None:
    if not valid:
        raise InputError(f"{name} must be {expected}, not {value!r:.60}")


def non_negative(name: str, value: Any) -> float:
    expect(isinstance(value, Real) and float(value) >= 0, name, value, "a number, 0 or more")
    return float(value)


def seconds_allowed(time_limit: Any) -> float:
    return math.inf if time_limit is None else non_negative("time_limit", time_limit)


def thread_count(workers: Any) -> int:
    is_count = isinstance(workers, Integral) and (int(workers) >= 1 or workers == -1)
    expect(is_count, "workers", workers, "a positive integer, or -1 for all cores")
    if workers != -1:
        return int(workers)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
