"""Check the keywords that say how a run is to go."""

import math
import os
import re
import time
from numbers import Integral, Real
from typing import Any

from cubictsp._api.arguments import expect, seconds_allowed, thread_count
from cubictsp._portfolio.methods import METHODS
from cubictsp._running import Options

SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?)?b?\s*", re.IGNORECASE)


def read_options(
    *,
    method: Any = "auto",
    time_limit: Any = None,
    memory_limit: Any = None,
    workers: Any = 1,
    seed: Any = 0,
    progress: Any = None,
    checkpoint: Any = None,
    client: Any = None,
) -> Options:
    """The time limit starts now. `progress` is only checked: each caller wraps it."""
    expect(method in tuple(METHODS), "method", method, f"one of {', '.join(METHODS)}")
    threads = thread_count(workers)
    expect(isinstance(seed, Integral), "seed", seed, "an integer")
    expect(progress is None or callable(progress), "progress", progress, "a function")
    expect(isinstance(checkpoint, str | os.PathLike | None), "checkpoint", checkpoint, "a path")
    expect(client is None or hasattr(client, "submit"), "client", client, "a Dask client")
    seconds = seconds_allowed(time_limit)
    return Options(
        method=method,
        deadline=None if seconds == math.inf else time.monotonic() + seconds,
        memory_limit=None if memory_limit is None else _bytes(memory_limit),
        workers=threads,
        seed=int(seed) % 2**31,
        checkpoint=checkpoint,
        client=client,
    )


def _bytes(limit: Any) -> int:
    size = float(limit) if isinstance(limit, Real) else 0.0
    if isinstance(limit, str) and (match := SIZE.fullmatch(limit)):
        size = float(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower())
    expect(size >= 1, "memory_limit", limit, "a number of bytes, or a size such as 500M or 2G")
    return int(min(size, 2**60))
