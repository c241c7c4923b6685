"""One solver on one graph, each time in a fresh process."""

import json
import os
import re
import signal
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from benchmarks.common import EdgeList, Run, figure, run

ROOT = Path(__file__).parents[1]
# A call that overruns its own time limit by this much is killed.
GRACE_SECONDS = 3
# What a process may take to start and to read its graph.
START_SECONDS = 120


@dataclass(frozen=True)
class Attempt:
    """`status` is one of `Result.status`, "counted", or "failed" if the process crashed."""

    status: str
    seconds: float
    value: int | None = None  # the cost, or the number of tours
    bound: int | None = None
    tour: list[int] | None = None
    engine: str | None = None
    peak_megabytes: float | None = None

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible", "counted")

    @property
    def time(self) -> str:
        """The seconds, as a cell of a table."""
        if self.status == "failed":
            return f"failed after {figure(self.seconds)}"
        return figure(self.seconds) if self.proved else f">{figure(self.seconds)}"

    @classmethod
    def cut_short(cls, process: Run) -> "Attempt":
        return cls("unknown" if process.timed_out else "failed", process.seconds)


def call(solver: str, path: Path, limit: float) -> Attempt:
    """Time one of the library calls in `_call`."""
    cut_off = limit + GRACE_SECONDS
    command = [sys.executable, "-m", "benchmarks._call", solver, path.resolve(), limit, cut_off]
    process = run(command, cut_off + START_SECONDS, cwd=ROOT)
    if process.returncode == 0:
        return Attempt(**json.loads(process.stdout.splitlines()[-1]))
    if process.returncode == -signal.SIGALRM:
        return Attempt("unknown", cut_off)
    print(f"{solver} failed on {path.name}: {process.stderr[-500:]}", file=sys.stderr)
    return Attempt("failed", process.seconds)


def concorde(path: Path, limit: float) -> Attempt:
    """The better of Concorde's two modes of search, whole process."""
    best_first = _concorde_mode(path, limit, [])
    depth_first = _concorde_mode(
        path, best_first.seconds if best_first.proved else limit, ["-d", "-y"]
    )
    return min(
        best_first, depth_first, key=lambda a: (not a.proved, a.status == "failed", a.seconds)
    )


def _concorde_mode(path: Path, limit: float, mode: list[str]) -> Attempt:
    graph, file = EdgeList.read(path), path.resolve()
    above_any_tour = int(abs(graph.rows[:, 2]).sum()) + 1
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "tour")
        options = ["-s", 1, "-N", 10, "-e", file, "-E", file, "-u", above_any_tour, "-C", 0]
        command = [os.environ["CONCORDE"], *options, *mode, "-o", output, file]
        process = run(command, limit, cwd=Path(folder))
        claim = re.search(r"Optimal Solution: (-?[\d.]+)", process.stdout)
        if process.returncode or claim is None or not output.exists():
            return Attempt.cut_short(process)
        tour = [int(word) for word in output.read_text().split()[1:]]
    # Concorde makes a missing edge very dear, so it uses one only where there is no tour.
    if graph.cost(tour) is None:
        return Attempt("infeasible", process.seconds)
    return Attempt("optimal", process.seconds, round(float(claim[1])), tour=tour)
