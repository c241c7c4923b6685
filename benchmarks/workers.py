"""Speed-ups with several workers: measured on this machine's cores, simulated on a cluster."""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cubictsp
from benchmarks.common import CUBICTSP, DATA, Table, figure, run, spread
from cubictsp._engines.walk import TourCounter
from cubictsp._formats.graph6 import sparse6_line
from cubictsp._generators import generate
from cubictsp._model.problem import Problem
from cubictsp._portfolio.methods import METHODS, Method, Strategy
from cubictsp._running import Options
from cubictsp._running.run import run as run_method

# The plain searches, each with a size of random graph that takes it some seconds.
SEARCHES = {
    "circuit": (METHODS["circuit"], 100),
    "count by search": (Method("count", (Strategy("auto-count", TourCounter),), counts=True), 116),
}
STREAM_GRAPHS, STREAM_VERTICES, STREAM_REPEATS = 1000, 100, 300
AUTO_LEAST_SECONDS = 2.0
CLUSTER_SIZES = (16, 256, 1024)
STRETCHES = (1, 1000)

# Does a job with so many workers. Returns the answer, or None if it ran out of time.
Work = Callable[[int], object]


def random_problem(n: int) -> Problem:
    rows = generate("random", n, weights=(1, 1000))
    return Problem.of(n, rows[:, :2], rows[:, 2])


def search(problem: Problem, method: Method, workers: int) -> object:
    outcome = run_method([problem], method, Options(workers=workers))
    return outcome.cost, outcome.count


def solve(graph: cubictsp.Graph, limit: float, workers: int) -> object:
    result = cubictsp.solve(graph, time_limit=limit, workers=workers)
    return (result.status, result.cost) if result.status in ("optimal", "infeasible") else None


def sift(stream: Path, workers: int) -> object:
    command = [*CUBICTSP, "filter", stream, "--non-hamiltonian", "--workers", workers]
    return run(command, limit=600).checked().stdout


def timed(work: Work, workers: int) -> tuple[float, object]:
    start = time.perf_counter()
    answer = work(workers)
    return time.perf_counter() - start, answer


def compare(table: Table, name: str, work: Work, workers: int, least: float = 0) -> float | None:
    """The speed-up, unless one worker needs less than `least` seconds or does not finish."""
    alone, answer = timed(work, 1)
    if answer is None or alone < least:
        return None
    together, again = timed(work, workers)
    if again not in (answer, None):
        raise RuntimeError(f"{name}: {answer} with one worker, {again} with {workers}")
    table.row(name + (" (out of time)" if again is None else ""), alone, together, alone / together)
    return alone / together


def speed_up_table(workers: int) -> Table:
    return Table("job", "1 worker, s", f"{workers} workers, s", "speed-up")


def measure_searches(arguments: argparse.Namespace) -> None:
    table = speed_up_table(arguments.workers)
    for name, (method, n) in SEARCHES.items():
        work = partial(search, random_problem(n), method)
        compare(table, f"{name}, {n} vertices", work, arguments.workers)
    graphs = (generate("random", STREAM_VERTICES, seed=seed) for seed in range(STREAM_GRAPHS))
    lines = b"".join(sparse6_line(STREAM_VERTICES, edges) for edges in graphs)
    with tempfile.TemporaryDirectory() as folder:
        stream = Path(folder, "stream.s6")
        stream.write_bytes(lines * STREAM_REPEATS)
        name = f"filter, {STREAM_REPEATS} times {STREAM_GRAPHS:,} graphs, whole process"
        compare(table, name, partial(sift, stream), arguments.workers)


def measure_auto(arguments: argparse.Namespace) -> None:
    table, ratios = speed_up_table(arguments.workers), []
    for path in arguments.graphs or sorted((DATA / "bench").glob("*.edg")):
        work = partial(solve, cubictsp.read(path), arguments.limit)
        if ratio := compare(table, path.stem, work, arguments.workers, AUTO_LEAST_SECONDS):
            ratios.append(ratio)
    mean = (
        f"{figure(statistics.geometric_mean(ratios))}; median {spread(ratios)}"
        if ratios
        else "none"
    )
    table.note(
        f"Geometric mean over the {len(ratios)} graphs that take one worker from "
        f"{AUTO_LEAST_SECONDS:g} to {arguments.limit:g} s: {mean}."
    )


def simulate_cluster(arguments: argparse.Namespace) -> None:
    from benchmarks.simulated_cluster import SimulatedCluster, simulate

    sizes = [f"simulated speed-up, {workers:,} workers" for workers in CLUSTER_SIZES]
    table = Table("job", "stretch", "1 worker, s", *sizes)
    for name, (method, n) in SEARCHES.items():
        problem, start = random_problem(n), time.process_time()
        plain = run_method([problem], method, Options())
        alone = time.process_time() - start
        for stretch in STRETCHES:
            speed_ups = []
            for workers in CLUSTER_SIZES:
                cluster = SimulatedCluster(workers, stretch, alone / plain.counters["nodes"])
                seconds, outcome = simulate(problem, method, cluster)
                if (outcome.cost, outcome.count) != (plain.cost, plain.count):
                    raise RuntimeError(f"{name}: the simulated cluster gives another answer")
                speed_ups.append(alone * stretch / seconds)
            table.row(f"{name}, {n} vertices", stretch, alone * stretch, *speed_ups)
    table.note(
        "Simulated from measured times of subproblems. A stretch stands for a longer search: "
        "each node takes that many times its measured mean."
    )


PARTS = {"searches": measure_searches, "auto": measure_auto, "cluster": simulate_cluster}


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="one part; by default all")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--limit", type=float, default=20, help="seconds for auto on each graph")
    parser.add_argument("graphs", nargs="*", type=Path, help="for auto; by default bench/*.edg")
    arguments = parser.parse_args(argv)
    for name in [arguments.only] if arguments.only else PARTS:
        print(f"\n## {name}\n")
        PARTS[name](arguments)


if __name__ == "__main__":
    main()
