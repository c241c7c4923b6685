"""The paper's search, beside the time that `cubhamg -c` takes to walk through all tours.

Each time is the least of a few runs, made in turn. Memory is the peak of the whole command, when it
is stopped at a tenth of its search and when it runs to the end.
"""

import argparse
import json
import tempfile
from pathlib import Path

from benchmarks.common import CUBICTSP, DATA, Run, Table, nauty, run
from benchmarks.counting import cubhamg
from benchmarks.inputs import add_graph_options, chosen_graphs

COLUMNS = ("cost", "nodes", "search s", "command s", "cubhamg s", "search / cubhamg")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_options(parser)
    parser.add_argument("--method", choices=["circuit", "simple"], default="circuit")
    parser.add_argument("--repeats", type=int, default=3, metavar="N")
    parser.add_argument("--limit", type=float, default=60.0, metavar="SECONDS")
    return parser.parse_args()


def solve(path: Path, method: str, limit: float) -> Run:
    flags = ["--method", method, "--time-limit", limit, "--json"]
    process = run([*CUBICTSP, "solve", path, *flags], limit + 60)
    return process if process.stdout else process.checked()


def measure(path: Path, options: argparse.Namespace, scratch: Path) -> list[object]:
    ours, theirs = [], []
    for _ in range(options.repeats):
        ours.append(solve(path, options.method, options.limit))
        theirs.append(cubhamg(path, options.limit, scratch))
    fastest = min(ours, key=lambda process: process.seconds)
    result = json.loads(fastest.stdout)
    search = result["stats"]["seconds"]
    peer = min(theirs, key=lambda attempt: attempt.seconds)
    decided = result["status"] in ("optimal", "infeasible")
    return [
        result["cost"] if result["status"] == "optimal" else result["status"],
        result["stats"]["nodes"],
        search,
        fastest.seconds,
        peer.time,
        search / peer.seconds if decided and peer.proved else "",
        solve(path, options.method, search / 10).peak_megabytes,
        fastest.peak_megabytes,
    ]


def main() -> None:
    options = parse_options()
    if nauty("cubhamg") is None:
        raise SystemExit("this benchmark needs nauty's cubhamg")
    default = [DATA / "bench" / f"random-100-{variant}.edg" for variant in (1, 2)]
    with tempfile.TemporaryDirectory() as scratch:
        files = chosen_graphs(options, Path(scratch), default)
        table = Table("graph", *COLUMNS, "MB early", "MB at the end")
        for path in files:
            table.row(path.stem, *measure(path, options, Path(scratch)))


if __name__ == "__main__":
    main()
