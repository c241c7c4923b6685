"""`cubictsp filter` beside cubhamg, whole process, on streams of small graphs.

Both must write the same graphs. Each time is the least of several runs.
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.common import CUBICTSP, DATA, Run, Table, nauty, run

SNARKS = DATA / "data/cubic/snarks/Generated_graphs.30.05.sn.cyc4.g6"
LIMIT = 600


def fastest(command: Sequence[object], repeats: int) -> Run:
    return min((run(command, LIMIT).checked() for _ in range(repeats)), key=lambda r: r.seconds)


def default_streams(scratch: Path) -> list[Path]:
    generated = scratch / "random-100.s6"
    run([nauty("genrang"), "-r3", "-S1", 100, 50_000, generated], LIMIT).checked()
    return [SNARKS, generated] if SNARKS.exists() else [generated]


def compare(streams: list[Path], repeats: int) -> bool:
    table = Table("stream", "graphs", "without a tour", "cubictsp s", "cubhamg s", "ratio", "check")
    all_agree = True
    for stream in streams:
        ours = fastest([*CUBICTSP, "filter", "--non-hamiltonian", stream], repeats)
        peer = fastest([nauty("cubhamg"), stream], repeats)
        passed = ours.stdout.split()
        agree = passed == peer.stdout.split()
        figures = [ours.seconds, peer.seconds, peer.seconds / ours.seconds]
        graphs = stream.read_bytes().count(b"\n")
        table.row(stream.name, graphs, len(passed), *figures, "ok" if agree else "WRONG")
        all_agree &= agree
    return all_agree


def scale(streams: list[Path], options: argparse.Namespace, scratch: Path) -> None:
    """Time one and two workers on longer streams, where the start of Python counts for little."""
    table = Table("stream", "1 worker s", "2 workers s", "speed-up")
    for stream in streams:
        long = scratch / "long"
        long.write_bytes(stream.read_bytes() * options.copies)
        command = [*CUBICTSP, "filter", "--non-hamiltonian", long, "--workers"]
        one, two = (fastest([*command, workers], options.repeats).seconds for workers in (1, 2))
        table.row(f"{stream.name}, {options.copies} times", one, two, one / two)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("streams", nargs="*", type=Path, help="by default snarks and random graphs")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--copies", type=int, default=10, help="of a stream for two workers, or 0")
    options = parser.parse_args()
    if not nauty("cubhamg"):
        parser.error("this benchmark needs nauty")
    with tempfile.TemporaryDirectory() as scratch:
        streams = options.streams or default_streams(Path(scratch))
        all_agree = compare(streams, options.repeats)
        if options.copies:
            print()
            scale(streams, options, Path(scratch))
    return int(not all_agree)


if __name__ == "__main__":
    sys.exit(main())
