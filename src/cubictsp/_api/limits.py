"""The keywords that say how a run is to go: checked, and then put in the engines' units."""

import math
import os
import re
import time
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any, NamedTuple

from cubictsp._api.arguments import expect, non_negative, seconds_allowed, thread_count
from cubictsp._api.scale import Scale
from cubictsp._model.problem import INFINITY
from cubictsp._model.result import Number, Progress, relative_gap
from cubictsp._portfolio.methods import METHODS
from cubictsp._running import Options, Outcome

SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?)?b?\s*", re.IGNORECASE)


class Limits(NamedTuple):
    began: float  # on the clock of time.monotonic()
    options: Options  # all that has nothing to do with costs
    gap: float
    progress: Callable[[Progress], object] | None

    def is_past_deadline(self) -> bool:
        return self.options.deadline is not None and time.monotonic() >= self.options.deadline

    def show(self, cost: Number | None = None, bound: Number | None = None) -> bool:
        """Call `progress`, if there is one. Returns whether it asks to stop."""
        seconds = time.monotonic() - self.began
        return self.progress is not None and bool(self.progress(Progress(seconds, cost, bound)))

    def with_costs(self, scale: Scale) -> Options:
        """The user sees costs in their own units."""

        def close_enough(cost: int, bound: int) -> bool:
            gap = relative_gap(scale.to_user(cost + scale.rounding), scale.bound_to_user(bound))
            return gap is not None and gap <= self.gap

        def report(outcome: Outcome) -> bool:
            return self.show(
                None if outcome.cost is None else scale.to_user(outcome.cost),
                scale.bound_to_user(outcome.bound) if abs(outcome.bound) < INFINITY else None,
            )

        return self.options._replace(
            tolerance=scale.tolerance,
            shown_cost=scale.to_user,
            close_enough=close_enough if self.gap else None,
            progress=None if self.progress is None else report,
        )


def read_limits(
    *,
    method: Any = "auto",
    time_limit: Any = None,
    gap: Any = 0.0,
    memory_limit: Any = None,
    workers: Any = 1,
    seed: Any = 0,
    progress: Any = None,
    checkpoint: Any = None,
    client: Any = None,
) -> Limits:
    """The time limit starts now."""
    began = time.monotonic()
    expect(method in tuple(METHODS), "method", method, f"one of {', '.join(METHODS)}")
    threads = thread_count(workers)
    expect(isinstance(seed, Integral), "seed", seed, "an integer")
    expect(progress is None or callable(progress), "progress", progress, "a function")
    expect(isinstance(checkpoint, str | os.PathLike | None), "checkpoint", checkpoint, "a path")
    expect(client is None or hasattr(client, "submit"), "client", client, "a Dask client")
    seconds = seconds_allowed(time_limit)
    options = Options(
        method=method,
        deadline=None if seconds == math.inf else began + seconds,
        memory_limit=None if memory_limit is None else _bytes(memory_limit),
        workers=threads,
        seed=int(seed) % 2**31,
        checkpoint=checkpoint,
        client=client,
    )
    return Limits(began, options, non_negative("gap", gap), progress)


def _bytes(limit: Any) -> int:
    size = float(limit) if isinstance(limit, Real) else 0.0
    if isinstance(limit, str) and (match := SIZE.fullmatch(limit)):
        size = float(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower())
    expect(size >= 1, "memory_limit", limit, "a number of bytes, or a size such as 500M or 2G")
    return int(min(size, 2**60))
