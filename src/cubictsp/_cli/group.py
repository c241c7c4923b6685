"""The group of commands. Each is the `command` of the module that bears its name."""

import os
import sys
from importlib import import_module
from typing import Any

import click

from cubictsp import __version__
from cubictsp._cli.conventions import Exit, examples, say
from cubictsp._model.errors import InputError

# Listed here so that `--help` imports no command, and a command imports no other.
COMMANDS = {
    "solve": "Find the cheapest tour, or prove that there is none.",
    "route": "Find the shortest walk through all stops, which may pass a place twice.",
    "count": "Count the tours.",
    "tours": "List the tours.",
    "filter": "Pass on the graphs that have a tour, or those that have none.",
    "verify": "Check a tour from any solver.",
    "generate": "Write a seeded example graph.",
    "explain": "Show the paper's structures in a graph.",
    "audit": "Check the paper's proof on a run of the search.",
    "analysis": "Recompute the paper's bound.",
}


class Commands(click.Group):
    """Loads a command when it is called, and turns the way it ends into an exit code."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__package__}.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            code = super().invoke(ctx) or Exit.DECIDED
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader has all it wants. Python would complain when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = Exit.DECIDED
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
        except click.UsageError as error:
            path = (error.ctx or ctx).command_path
            say(f"Error: {error.format_message()}\nSee '{path} --help'.")
            code = Exit.BAD_INPUT
        except (InputError, ImportError, OSError) as error:
            say(f"Error: {error}")
            code = Exit.BAD_INPUT
        except MemoryError:
            say("Error: out of memory")
            code = Exit.STOPPED
        ctx.exit(code)


@click.group(
    "cubictsp",
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples(
        "cubictsp generate random 200 --weights 1 1000 | cubictsp solve -",
        "cubictsp solve --help",
    ),
)
@click.version_option(__version__)
def cli() -> None:
    """Exact tours (Hamiltonian cycles) of sparse graphs.

    Exit codes: 0 decided, with or without a tour; 1 a check failed; 2 bad input; 3 stopped by a
    limit; 130 interrupted.
    """
