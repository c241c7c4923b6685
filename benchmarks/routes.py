"""`cubictsp route` on real networks and meshes, and on few stops of large networks.

The vertices are shuffled. With the variable CONCORDE, Concorde solves the table of all distances.
"""

import argparse
import json
import os
import re
import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

import cubictsp
from benchmarks.attempts import START_SECONDS, Attempt
from benchmarks.common import CUBICTSP, DATA, EdgeList, Table, compile_bytecode, run, spread
from cubictsp._generators import generate

NETWORKS, MESHES = DATA / "data" / "networks", DATA / "data" / "meshes"
OTHER_CASES = ("manhattan:50", "mountain.obj", "plane_holes.obj", "grid:100")
COLUMNS = "network,vertices,stops,status,cost,gap,call,process,CPU,MB,Concorde"


def parse_options(argv: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", help="a network, a mesh or grid; NAME:K has K random stops")
    add("--limit", type=float, default=60, help="seconds for each")
    add("--gap", type=float, default=0, help="stop at this proved gap")
    add("--concorde-limit", type=float, default=60, help="seconds; 0 leaves it out")
    add("--concorde-stops", type=int, default=500, help="the most that Concorde gets")
    add("--seed", type=int, default=0, help="of the shuffle, the stops and other lengths")
    add("--other-lengths", action="store_true", help="each times a random factor from 1/2 to 2")
    add("--one-way", action="store_true", help="make many streets one-way, at random")
    add("--grid", type=int, default=1_000_000, help="vertices of the grid")
    return parser.parse_args(argv)


def known_answers() -> dict[str, str]:
    listed = (NETWORKS / "answers.tsv").read_text().splitlines()[1:] if NETWORKS.exists() else []
    return dict(line.split("\t")[:2] for line in listed)


def network(name: str, options: argparse.Namespace) -> EdgeList:
    if name == "grid":
        graph = EdgeList(options.grid, generate("grid", options.grid, weights=(10, 999)))
    elif "." in name:
        mesh = cubictsp.read(next(MESHES.rglob(name)))
        lengths = np.rint(np.array(mesh.weights()) * (10_000 / np.mean(mesh.weights())))
        graph = EdgeList(len(mesh.vertices), np.column_stack([mesh._ends, lengths]).astype(int))
    else:
        graph = EdgeList.read(NETWORKS / f"{name}.edg")
    graph = graph.relabelled(options.seed)
    if options.other_lengths:
        factors = 2 ** np.random.default_rng(options.seed).uniform(-1, 1, len(graph.rows))
        graph.rows[:, 2] = np.rint(graph.rows[:, 2] * factors)
    return with_one_way_streets(graph, options.seed) if options.one_way else graph


def with_one_way_streets(graph: EdgeList, seed: int) -> EdgeList:
    """Three in five at first. Some are opened again, until each corner can be reached and left."""
    rng, rows = np.random.default_rng(seed), graph.rows.copy()
    rows[:, :2] = rng.permuted(rows[:, :2], axis=1)
    both_ways = rng.random(len(rows)) > 0.6
    while True:
        arcs = np.vstack([rows, rows[both_ways][:, [1, 0, 2]]])
        matrix = coo_array((np.ones(len(arcs)), arcs[:, :2].T), shape=(graph.n, graph.n))
        count, component = connected_components(matrix, connection="strong")
        if count == 1:
            return EdgeList(graph.n, arcs)
        both_ways |= np.not_equal(*component[rows[:, :2].T]) & (rng.random(len(rows)) < 0.3)


def concorde_on_distances(graph: EdgeList, stops: np.ndarray, limit: float) -> Attempt:
    """Its time does not include the making of the table."""
    u, v, lengths = graph.rows.T
    matrix = coo_array((lengths, (u, v)), shape=(graph.n, graph.n)).tocsr()
    table = [dijkstra(matrix, directed=False, indices=stop)[stops] for stop in stops]
    head = f"TYPE: TSP\nDIMENSION: {len(stops)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    head += "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "table.tsp"), table, "%d", header=head, footer="EOF", comments="")
        done = run([os.environ["CONCORDE"], "-s", 1, "table.tsp"], limit, cwd=Path(folder))
    claim = re.search(r"Optimal Solution: (\d+)", done.stdout)
    return Attempt("optimal", done.seconds, int(claim[1])) if claim else Attempt.cut_short(done)


def measure(table: Table, case: str, options: argparse.Namespace) -> tuple[Attempt, Attempt | None]:
    name, _, count = case.partition(":")
    graph = network(name, options)
    stops = np.random.default_rng(options.seed).permutation(graph.n)[: int(count or graph.n)]
    flags = [word for stop in stops for word in ("--stop", stop)] if count else []
    flags += ["--json", "--time-limit", options.limit, "--gap", options.gap]
    flags += ["--directed"] * options.one_way
    with tempfile.TemporaryDirectory() as folder:
        graph.write(path := Path(folder, "network.edg"))
        done = run([*CUBICTSP, "route", path, *flags], options.limit + START_SECONDS)
    ours, peer = Attempt.cut_short(done), None
    if done.stdout and (found := json.loads(done.stdout)):
        ours = Attempt(found["status"], found["stats"]["seconds"], found["cost"], found["bound"])
    is_small = len(stops) <= options.concorde_stops and graph.n < 100_000 and not options.one_way
    if "CONCORDE" in os.environ and options.concorde_limit and is_small:
        peer = concorde_on_distances(graph, stops, options.concorde_limit)
    known = "" if options.other_lengths or options.one_way else known_answers().get(case, "")
    optimum = int(known) if known.isdigit() else peer and peer.value
    is_wrong = optimum and ours.value and not ours.bound <= optimum <= ours.value
    answer = "WRONG" if is_wrong else ours.status, ours.value, ours.gap
    effort = ours.seconds, done.seconds, done.cpu_seconds, done.peak_megabytes
    table.row(name, graph.n, len(stops), *answer, *effort, peer.time if peer else "")
    return ours, peer


def main(argv: list[str] | None = None) -> None:
    options = parse_options(argv)
    compile_bytecode()
    table, known = Table(*COLUMNS.split(",")), known_answers()
    cases = options.names or [*known, *OTHER_CASES]
    rows = {case: measure(table, case, options) for case in cases}
    if times := [ours.seconds for case, (ours, _) in rows.items() if known.get(case, "").isdigit()]:
        table.note(f"Seconds of the call on {len(times)} with a known answer: {spread(times)}")
    both = [(ours, peer) for case, (ours, peer) in rows.items() if peer and case in known]
    if ratios := [
        peer.seconds / ours.seconds for ours, peer in both if peer.proved and ours.proved
    ]:
        table.note(f"Concorde's time over ours, on {len(ratios)} that it proves: {spread(ratios)}")


if __name__ == "__main__":
    main()
