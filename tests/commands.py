"""Run the command, in this process or in one of its own."""

import json
import sys

from click.testing import CliRunner

from cubictsp._cli.group import cli

COMMAND = [sys.executable, "-m", "cubictsp"]


def run(*words, stdin=None):
    """The result has `exit_code`, `stdout` and `stderr`. A traceback fails the test."""
    arguments = [str(word) for word in words]
    return CliRunner().invoke(cli, arguments, input=stdin, catch_exceptions=False)


def records(*words, stdin=None):
    """The objects that a command prints with --json; it must succeed."""
    result = run(*words, "--json", stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]
