"""What `solve` and `route` share: they answer each graph of a file, and print and save that."""

import os
import sys
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from cubictsp._api.stand_in import NOTE
from cubictsp._cli import conventions, inputs
from cubictsp._cli.conventions import Exit, Function, print_json, printable, say
from cubictsp._cli.display import live_progress, number_text, tour_text
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.result import Result, Status

MOST_ON_A_TERMINAL = 200


gap_option = click.option(
    "--gap", default=0.0, metavar="SHARE", help="Stop at this proved gap; 0.01 is 1%."
)


def output_options(help: str) -> Callable[[Function], Function]:
    return conventions.together(
        click.option("-o", "--output", metavar="PATH", help=help),
        click.option("--plot", metavar="PATH", help="Draw the answer: .png, .svg or .pdf."),
        conventions.json_option,
    )


def answer_each(
    function: Callable[..., Result],
    revisit: bool,
    file: str,
    format: str | None,
    scheduler: str | None,
    output: str | None,
    plot: str | None,
    as_json: bool,
    **flags: Any,
) -> Exit:
    if file == flags.get("stops") == "-":
        raise InputError("only one of FILE and --stops can come from standard input")
    files = _Files(
        output, plot, [path for path in (file, flags.get("stops")) if path not in (None, "-")]
    )
    files.check(flags["checkpoint"], revisit)
    single = {"--output": output, "--plot": plot, "--checkpoint": flags["checkpoint"]}
    only_for = next((flag for flag, path in single.items() if path is not None), None)
    code = Exit.DECIDED
    with inputs.cluster(scheduler) as client:
        for index, graph in enumerate(inputs.graphs(file, format, only_for=only_for)):
            files.check_graph(graph)
            keywords = inputs.keywords(graph, flags)
            result, interrupted = _solved(function, graph, client=client, **keywords)
            try:
                _print(result, as_json, first=index == 0)
            finally:
                files.save(graph, result)
            if interrupted:
                return Exit.INTERRUPTED
            if result.status in (Status.FEASIBLE, Status.UNKNOWN):
                code = Exit.STOPPED
    return code


def _solved(function: Callable[..., Result], graph: Graph, **keywords: Any) -> tuple[Result, bool]:
    """The result, and whether it is what an interrupt left."""
    try:
        with live_progress("solving") as progress, warnings.catch_warnings():
            warnings.filterwarnings("ignore", f".*{NOTE}")  # `_print` says it
            return function(graph, progress=progress, **keywords), False
    except KeyboardInterrupt as interrupt:
        result = getattr(interrupt, "result", None)
        return result or Result(Status.UNKNOWN, reason="interrupted"), True


def _print(result: Result, as_json: bool, first: bool) -> None:
    if result._note is not None and not conventions.is_given("quiet"):
        say(f"Note: {result._note}")
    if as_json:
        fields = ("status", "cost", "bound", "tour", "reason", "stats")
        print_json({name: getattr(result, name) for name in fields})
        return
    lines = [f"status: {result.status}"]
    if result.reason is not None:
        lines.append(f"reason: {printable(result.reason)}")
    if result.cost is not None:
        lines.append(f"cost: {number_text(result.cost)}")
    if result.status != Status.OPTIMAL and result.bound is not None:
        lines.append(f"bound: {number_text(result.bound)}")
    if result.status == Status.FEASIBLE:
        lines.append(f"gap: {result.gap:.3%}")
    if result.tour is not None:
        lines.append(f"tour: {_abridged(result.tour)}")
    click.echo(("" if first else "\n") + "\n".join(lines))


def _abridged(tour: list[Any]) -> str:
    if len(tour) <= MOST_ON_A_TERMINAL or not sys.stdout.isatty():
        return tour_text(tour)
    return f"{tour_text(tour[:20])} ... ({len(tour):,} vertices; -o, --json or a pipe gives all)"


class _Files(NamedTuple):
    """The files to write. What can be refused is refused before the search."""

    output: str | None
    plot: str | None
    inputs: list[str]

    def check(self, checkpoint: str | None, revisit: bool) -> None:
        targets = [path for path in (self.output, self.plot, checkpoint) if path is not None]
        if len(set(map(os.path.realpath, targets))) < len(targets):
            raise InputError("--output, --plot and --checkpoint cannot write the same file")
        if self.output is not None:
            from cubictsp._formats.tours.writing import check_tour_path

            check_tour_path(self.output, self.inputs, revisit)
        if self.plot is not None:
            from cubictsp._plots.canvas import check_target

            check_target(self.plot, self.inputs)

    def check_graph(self, graph: Graph) -> None:
        if self.output is not None:
            from cubictsp._formats.tours.writing import check_places

            check_places(self.output, graph)
        if self.plot is not None:
            from cubictsp._plots.tour import check_size

            check_size(graph)

    def save(self, graph: Graph, result: Result) -> None:
        if self.output is not None and result.tour is None:
            say(f"There is no tour to save, so {self.output} was not written.")
        elif self.output is not None:
            from cubictsp._formats.tours.writing import write_tour

            write_tour(self.output, graph, result)
        if self.plot is not None:
            from cubictsp._plots.tour import plot

            plot(graph, result, self.plot)
