"""What all commands share: exit codes, common options and ways of printing. Imports no NumPy."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, TypeVar

import click

Function = TypeVar("Function", bound=Callable[..., Any])


class Exit(IntEnum):
    """What a command returns; None means DECIDED."""

    DECIDED = 0
    FAILED = 1
    BAD_INPUT = 2
    STOPPED = 3
    INTERRUPTED = 130


def examples(*lines: str) -> str:
    """The epilog of a command's help."""
    return "\b\nExamples:\n" + "\n".join(f"  {line}" for line in lines)


def say(message: str) -> None:
    """Write a message for the user to stderr."""
    click.echo(printable(message), err=True)


def printable(text: str) -> str:
    """Escape control characters, so that a label cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def print_json(record: object) -> None:
    """Write one object on one line to stdout."""
    import json

    click.echo(json.dumps(record, default=str))


def together(*options: Callable[[Function], Function]) -> Callable[[Function], Function]:
    """One decorator for several options."""

    def decorate(function: Function) -> Function:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _noted_flag(name: str, help: str) -> Callable[[Function], Function]:
    def note(context: click.Context, _: click.Parameter, value: bool) -> None:
        context.meta[f"cubictsp.{name}"] = value

    return click.option(f"--{name}", is_flag=True, expose_value=False, callback=note, help=help)


def _show_log(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted:
        return
    import logging

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    logger, handler = logging.getLogger("cubictsp"), Handler()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    context.call_on_close(lambda: logger.removeHandler(handler))


def is_given(flag: str) -> bool:
    """Whether the command has `--directed`, `--undirected` or `--quiet`."""
    return click.get_current_context().meta.get(f"cubictsp.{flag}", False)


file_argument = click.argument("file")
# Only `--format` is passed to the command. `inputs.graphs` finds the others in the context.
format_option = together(
    click.option(
        "--format", metavar="NAME", help="The file's format; by default recognised by content."
    ),
    _noted_flag("directed", "The rows of an edge list are arcs."),
    _noted_flag("undirected", "Forget directions; of two opposite arcs the cheaper stays."),
    _noted_flag("quiet", "No notes on stderr."),
    click.option(
        "--verbose",
        is_flag=True,
        expose_value=False,
        callback=_show_log,
        help="Tell on stderr what each engine does.",
    ),
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, one object a line.")
force_option = click.option(
    "--force", nargs=2, multiple=True, metavar="U V", help="Use this edge. May be repeated."
)
forbid_option = click.option(
    "--forbid", nargs=2, multiple=True, metavar="U V", help="Avoid this edge. May be repeated."
)
time_limit_option = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop after this long on each graph."
)
workers_option = click.option(
    "--workers", type=int, default=1, metavar="N", help="Threads to use; -1 for all cores."
)
seed_option = click.option(
    "--seed", type=int, default=0, metavar="N", help="Seed of the random choices."
)
