"""Cheapest tours, beside Concorde and CP-SAT.

cubictsp and CP-SAT are timed on their library call, on one core, and Concorde as a whole process in
the better of its two modes. Concorde is found through the variable CONCORDE. Every tour is checked,
and every claim against the other solvers and against an answers.tsv beside the graphs.
"""

import argparse
import csv
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean

from benchmarks.attempts import Attempt, call, concorde
from benchmarks.common import DATA, EdgeList, Table, figure
from benchmarks.inputs import add_graph_options, chosen_graphs

TITLES = {"cubictsp": "cubictsp", "concorde": "Concorde", "cpsat": "CP-SAT"}
# Concorde's seconds on the graphs that enter the mean: shorter runs are mostly its start.
COMPARED = (0.05, 60)


@dataclass(frozen=True)
class Row:
    name: str
    attempts: dict[str, Attempt]
    faults: list[str]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_options(parser)
    present = {"concorde": "CONCORDE" in os.environ, "cpsat": find_spec("ortools") is not None}
    installed = [peer for peer, found in present.items() if found]
    parser.add_argument("--peers", nargs="*", choices=installed, default=installed)
    for solver in TITLES:
        parser.add_argument(f"--{solver}-limit", type=float, default=60.0, metavar="SECONDS")
    parser.add_argument("--jobs", type=int, default=1, help="graphs to run at once")
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="for the table and the plot")
    return parser.parse_args()


def known_answers(paths: list[Path]) -> dict[str, Attempt]:
    """The decided rows of each answers.tsv in or beside these paths."""
    known = {}
    for table in {(path if path.is_dir() else path.parent) / "answers.tsv" for path in paths}:
        lines = table.read_text(encoding="utf-8").splitlines() if table.exists() else []
        for row in csv.DictReader(lines, delimiter="\t"):
            if row["optimum"] == "none":
                known[row["graph"]] = Attempt("infeasible", 0)
            elif row["optimum"] != "?":
                known[row["graph"]] = Attempt("optimal", 0, int(row["optimum"]))
    return known


def find_faults(graph: EdgeList, attempts: dict[str, Attempt]) -> list[str]:
    """Wrong tours, and proofs or bounds that another solver's tour refutes."""
    faults = [
        f"the tour of {solver} is wrong"
        for solver, attempt in attempts.items()
        if attempt.tour is not None and graph.cost(attempt.tour) != attempt.value
    ]
    costs = [attempt.value for attempt in attempts.values() if attempt.value is not None]
    for solver, attempt in attempts.items():
        floor = attempt.value if attempt.status == "optimal" else attempt.bound
        if costs and (attempt.status == "infeasible" or (floor is not None and floor > min(costs))):
            faults.append(f"a tour of cost {min(costs)} refutes {solver}")
    return faults


def measure(path: Path, options: argparse.Namespace, known: dict[str, Attempt]) -> Row:
    attempts = {}
    for solver in ["cubictsp", *options.peers]:
        limit = getattr(options, f"{solver}_limit")
        is_library = solver != "concorde"
        attempts[solver] = (
            call(f"{solver}_solve", path, limit) if is_library else concorde(path, limit)
        )
    answer = {"answers.tsv": known[path.stem]} if path.stem in known else {}
    faults = find_faults(EdgeList.read(path), attempts | answer)
    if attempts["cubictsp"].status == "failed":
        faults.append("cubictsp crashed")
    return Row(path.stem, attempts, faults)


def cells(row: Row) -> list[object]:
    ours, *peers = row.attempts.values()
    gap = None
    if ours.status == "feasible" and ours.value and ours.bound is not None:
        gap = f"{figure(100 * (ours.value - ours.bound) / abs(ours.value))}%"
    found = [ours.status, ours.value, gap, ours.engine, ours.peak_megabytes]
    shown = ["" if cell is None else cell for cell in found]
    check = "; ".join(row.faults) or "ok"
    return [row.name, *shown, ours.time, *(peer.time for peer in peers), check]


def summarise(table: Table, rows: list[Row], solvers: list[str]) -> None:
    proved = [f"{TITLES[s]} {sum(row.attempts[s].proved for row in rows)}" for s in solvers]
    table.note(f"Proved, of {len(rows)} graphs: {', '.join(proved)}.")
    if "concorde" not in solvers:
        return
    pairs = {row.name: (row.attempts["cubictsp"], row.attempts["concorde"]) for row in rows}
    pairs = {name: pair for name, pair in pairs.items() if pair[1].proved}
    low, high = COMPARED
    if compared := [(ours, peer) for ours, peer in pairs.values() if low <= peer.seconds <= high]:
        mean = geometric_mean(peer.seconds / ours.seconds for ours, peer in compared)
        unproved = sum(not ours.proved for ours, _ in compared)
        table.note(
            f"Concorde takes {low} to {high} s on {len(compared)} graphs. There its time is "
            f"{'at most ' if unproved else ''}{figure(mean)} times that of cubictsp in the "
            f"geometric mean; cubictsp leaves {unproved} of them unproved."
        )
    losses = [
        name
        for name, (ours, peer) in pairs.items()
        if not ours.proved or ours.seconds > 2 * peer.seconds + 0.02
    ]
    table.note(f"Slower than twice Concorde's time plus 20 ms: {', '.join(losses) or 'none'}.")


def plot_cactus(rows: list[Row], solvers: list[str], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    drawing = Figure(figsize=(7, 4.2), layout="constrained")
    axes = drawing.subplots()
    for solver, marker in zip(solvers, "os^", strict=False):
        times = sorted(row.attempts[solver].seconds for row in rows if row.attempts[solver].proved)
        axes.plot(range(1, len(times) + 1), times, marker=marker, ms=4, label=TITLES[solver])
    axes.set(
        yscale="log", xlabel=f"graphs proved, of {len(rows)}", ylabel="seconds allowed for each"
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend()
    drawing.savefig(path, dpi=130)


def main() -> int:
    options = parse_options()
    solvers, default = ["cubictsp", *options.peers], [DATA / "bench"]
    known = known_answers(options.paths or default)
    if options.output:
        options.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        files = chosen_graphs(options, Path(scratch), default)
        times = [f"{TITLES[solver]} s" for solver in solvers]
        columns = ["graph", "status", "cost", "gap", "engine", "MB", *times, "check"]
        table = Table(*columns, path=options.output and options.output / "cheapest.md")
        rows = []
        for row in pool.map(lambda path: measure(path, options, known), files):
            table.row(*cells(row))
            rows.append(row)
    summarise(table, rows, solvers)
    if options.output:
        plot_cactus(rows, solvers, options.output / "cactus.png")
    return int(any(row.faults for row in rows))


if __name__ == "__main__":
    sys.exit(main())
