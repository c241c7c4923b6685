"""How long past its time limit a run on a large graph goes on."""

import argparse
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import cubictsp
from benchmarks.common import Table
from cubictsp._generators import generate

JOBS: dict[str, Callable[..., object]] = {
    "auto": cubictsp.solve,
    "any tour": partial(cubictsp.solve, weight=None),
    "circuit": partial(cubictsp.solve, method="circuit"),
    "simple": partial(cubictsp.solve, method="simple"),
    "count": cubictsp.count,
}


def delays(job: Callable[..., object], limit: float, **keywords: Any) -> tuple[float, float]:
    """The seconds past the limit, and the longest between two chances to stop.

    `progress` is called at most ten times a second, so the second figure is at least 0.1.
    """
    moments = [time.perf_counter()]
    with suppress(cubictsp.LimitReached):
        job(time_limit=limit, progress=lambda _: moments.append(time.perf_counter()), **keywords)
    moments.append(time.perf_counter())
    longest = max(later - earlier for earlier, later in pairwise(moments))
    return max(0.0, moments[-1] - moments[0] - limit), longest


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, default=100_000)
    parser.add_argument("--families", nargs="+", default=["random", "sphere", "petersen"])
    parser.add_argument("--limit", type=float, default=3, help="seconds")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args(argv)
    table = Table("graph", "job, with a checkpoint", "past the limit, s", "longest deaf spell, s")
    for family in arguments.families:
        graph = generate(family, arguments.vertices, weights=(1, 1000))
        for name, job in JOBS.items():
            with tempfile.TemporaryDirectory() as folder:
                keywords = {"workers": arguments.workers, "checkpoint": Path(folder, "run.json")}
                table.row(family, name, *delays(partial(job, graph), arguments.limit, **keywords))


if __name__ == "__main__":
    main()
