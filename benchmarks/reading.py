"""Time and memory of reading a cubic graph in each format, at two sizes.

Reading is linear if ten times the vertices take about ten times as long.
"""

import argparse
import gzip
import json
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.common import Table, run
from cubictsp._formats.graph6 import sparse6_line

Rows = NDArray[np.int64]  # u, v, weight; vertices from 1

READ = """
import sys, time, numpy, cubictsp
start = time.process_time()
graph = cubictsp.read(sys.argv[1])
print(time.process_time() - start, len(graph.vertices), len(graph._ends))
"""


def cubic_rows(n: int) -> Rows:
    """A cycle and a matching, with the vertices and the edges in random order."""
    rng = np.random.default_rng(n)
    cycle, matching = rng.permutation(n), rng.permutation(n).reshape(-1, 2)
    pairs = rng.permutation(np.vstack([np.column_stack([cycle, np.roll(cycle, 1)]), matching]))
    return np.column_stack([pairs + 1, rng.permutation(len(pairs)) + 1])


def text(top: str, template: str, rows: Rows, bottom: str = "") -> bytes:
    return (top + "".join(template.format(*row) + "\n" for row in rows.tolist()) + bottom).encode()


def adjacency_list(n: int, rows: Rows, template: str = "{}: {} {} {}") -> bytes:
    arcs = np.vstack([rows[:, :2], rows[:, 1::-1]])
    neighbours = arcs[np.argsort(arcs[:, 0]), 1].reshape(n, 3)
    return text("", template, np.column_stack([np.arange(1, n + 1), neighbours]))


def graphml(n: int, rows: Rows) -> bytes:
    nodes = "".join(f'<node id="{v}"/>\n' for v in range(1, n + 1))
    top = f'<graphml><key id="w" attr.name="weight"/><graph>{nodes}'
    edge = '<edge source="{}" target="{}"><data key="w">{}</data></edge>'
    return text(top, edge, rows, "</graph></graphml>")


def node_link(n: int, rows: Rows) -> bytes:
    edges = [{"weight": w, "source": u, "target": v} for u, v, w in rows.tolist()]
    return json.dumps({"nodes": [{"id": v} for v in range(1, n + 1)], "edges": edges}).encode()


def torus_stl(n: int, _: Rows) -> bytes:
    """A torus of n triangles, ten squares round."""
    i, j = np.divmod(np.arange(n // 2), 10)

    def corner(along: int, around: int) -> NDArray[np.float64]:
        a, b = 2 * np.pi * ((i + along) % (n // 20)) / (n // 20), np.pi * ((j + around) % 10) / 5
        return np.column_stack(
            [(3 + np.cos(b)) * np.cos(a), (3 + np.cos(b)) * np.sin(a), np.sin(b)]
        )

    facets = np.zeros(n, [("normal", "<f4", 3), ("corners", "<f4", 9), ("spare", "<u2")])
    halves = [
        np.hstack([corner(0, 0), middle, corner(1, 1)]) for middle in (corner(1, 0), corner(0, 1))
    ]
    facets["corners"] = np.vstack(halves)
    return bytes(80) + n.to_bytes(4, "little") + facets.tobytes()


WRITERS: dict[str, Callable[[int, Rows], bytes]] = {
    "edg": lambda n, rows: text(f"{n} {len(rows)}\n", "{} {} {}", rows),
    "edg.gz": lambda n, rows: gzip.compress(WRITERS["edg"](n, rows), 1),
    "csv": lambda n, rows: text("from,to,km\n", "town {},town {},{}.5", rows),
    "adj": adjacency_list,
    "named.adj": lambda n, rows: adjacency_list(n, rows, "v{} v{} v{} v{}"),
    "col": lambda n, rows: text(f"p edge {n} {len(rows)}\n", "e {} {} {}", rows),
    "hcp": lambda n, rows: text(f"DIMENSION: {n}\nEDGE_DATA_SECTION\n", "{} {} {}", rows, "-1\n"),
    "s6": lambda n, rows: sparse6_line(n, rows[:, :2].astype(np.int32) - 1),
    "graphml": graphml,
    "dot": lambda n, rows: text("graph {\n", "{} -- {} [label={}];", rows, "}\n"),
    "json": node_link,
    "jsonl": lambda n, rows: text("", '{{"source": {}, "target": {}, "weight": {}}}', rows),
    "stl": torus_stl,
}


def write(path: Path, kind: str, n: int) -> None:
    path.write_bytes(WRITERS[kind](n, cubic_rows(n)))


def measure(folder: Path, kind: str, n: int) -> tuple[float, float]:
    """CPU seconds of reading, and the peak megabytes of the whole process."""
    path = folder / f"graph.{kind}"
    # Written elsewhere, since a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write, path, kind, n).result()
    done = run([sys.executable, "-c", READ, path], 600).checked()
    seconds, *size = done.stdout.split()
    if size != [str(n), str(3 * n // 2)]:
        raise RuntimeError(f"{kind}: read {size} vertices and edges for a cubic graph on {n}")
    return float(seconds), done.peak_megabytes


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formats", nargs="+", choices=WRITERS, default=list(WRITERS))
    parser.add_argument("--vertices", type=int, default=1_000_000, help="a multiple of 200")
    arguments = parser.parse_args(argv)
    small, large = arguments.vertices // 10, arguments.vertices
    table = Table("format", f"s at {small:,}", f"s at {large:,}", "ratio", f"MB at {large:,}")
    with tempfile.TemporaryDirectory() as folder:
        for kind in arguments.formats:
            before, _ = measure(Path(folder), kind, small)
            seconds, megabytes = measure(Path(folder), kind, large)
            table.row(kind, before, seconds, seconds / before, megabytes)


if __name__ == "__main__":
    main()
