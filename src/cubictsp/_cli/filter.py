"""`cubictsp filter`"""

import os
import sys
from collections import Counter
from contextlib import closing
from itertools import compress
from typing import Literal

import click
import numpy as np

from cubictsp._api.filter import decide_stream
from cubictsp._cli.conventions import Exit, examples, say, time_limit_option, workers_option
from cubictsp._model.errors import InputError
from cubictsp._running.streams.batch import Verdict
from cubictsp._running.streams.demands import Demands
from cubictsp._running.streams.pipeline import Decided

VERTICES = (click.IntRange(min=0), click.IntRange(min=0))
PROPERTIES = {
    None: "a tour",
    "used": "every edge on some tour",
    "avoided": "every edge avoided by some tour",
}


@click.command(
    "filter",
    epilog=examples(
        "nauty-geng -c -d3 -D3 18 | cubictsp filter --non-hamiltonian",
        "cubictsp filter census.s6 --every-edge used --workers -1",
        "cubictsp filter large.s6 --time-limit 10 --undecided later.s6",
    ),
)
@click.argument("file", default="-")
@click.option("--non-hamiltonian", is_flag=True, help="Pass on the graphs that fail instead.")
@click.option(
    "--every-edge",
    type=click.Choice(["used", "avoided"]),
    help="Ask also that each edge be used, or avoided, by some tour.",
)
@click.option(
    "--force", type=VERTICES, multiple=True, metavar="U V", help="Use this edge. May be repeated."
)
@click.option(
    "--forbid",
    type=VERTICES,
    multiple=True,
    metavar="U V",
    help="Avoid this edge. May be repeated.",
)
@time_limit_option
@click.option("--undecided", metavar="PATH", help="Append the graphs left undecided to this file.")
@workers_option
def command(
    file: str,
    non_hamiltonian: bool,
    every_edge: Literal["used", "avoided"] | None,
    force: tuple[tuple[int, int], ...],
    forbid: tuple[tuple[int, int], ...],
    time_limit: float | None,
    undecided: str | None,
    workers: int,
) -> Exit:
    """Pass on the graphs that have a tour, unchanged and in order.

    FILE, by default standard input, holds graph6 or sparse6, a graph a line. Vertices are numbered
    from 0. A graph left undecided by the time limit is never passed on; the exit code is then 3.
    """
    demands = Demands(force, forbid, every_edge)
    results = decide_stream(file, demands, time_limit=time_limit, workers=workers)
    passing = Verdict.NO if non_hamiltonian else Verdict.YES
    totals: Counter[Verdict] = Counter()
    if undecided is not None:
        _prepare(undecided, file)
    try:
        with closing(results):
            for batch in results:
                _pass_on(batch, passing)
                if Verdict.UNDECIDED in batch.verdicts:
                    _set_aside(batch, undecided)
                totals.update({verdict: batch.verdicts.count(verdict) for verdict in Verdict})
    except KeyboardInterrupt:
        say(f"Interrupted after {_summary(totals, passing, demands)}")
        raise
    say(_summary(totals, passing, demands))
    return Exit.STOPPED if totals[Verdict.UNDECIDED] else Exit.DECIDED


def _prepare(undecided: str, file: str) -> None:
    """Fail now, not hours later, if the undecided graphs could not be kept."""
    with open(undecided, "ab") as kept:
        source = os.fstat(0) if file == "-" else os.stat(file)
        if os.path.samestat(source, os.fstat(kept.fileno())) and os.path.isfile(undecided):
            raise InputError(f"--undecided {undecided} is the input; choose another file")


def _pass_on(batch: Decided, passing: Verdict) -> None:
    chosen = np.frombuffer(batch.verdicts, np.uint8) == passing
    sys.stdout.buffer.write(b"".join(compress(batch.lines, chosen.tolist())))
    sys.stdout.buffer.flush()


def _set_aside(batch: Decided, path: str | None) -> None:
    """An undecided graph comes as a batch of its own."""
    say(f"line {batch.first}: undecided, and not passed on")
    if path is not None:
        with open(path, "ab") as kept:
            kept.writelines(batch.lines)


def _summary(totals: Counter[Verdict], passing: Verdict, demands: Demands) -> str:
    yes, no, undecided = totals[Verdict.YES], totals[Verdict.NO], totals[Verdict.UNDECIDED]
    graphs = yes + no + undecided
    return (
        f"{graphs} graph{'s' * (graphs != 1)}: {yes} with {PROPERTIES[demands.every_edge]}, "
        f"{no} without, {undecided} undecided; {totals[passing]} passed on"
    )
