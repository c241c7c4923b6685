"""The command as a process: signals, pipes, terminals and what it imports."""

import json
import os
import re
import select
import signal
import subprocess
import sys
from subprocess import PIPE

import pytest
from commands import COMMAND, run

from cubictsp import verify

pty = pytest.importorskip("pty")
pytestmark = pytest.mark.processes


@pytest.fixture
def hard(tmp_path):
    """The paper's search finds a tour here at once, but would take years to prove one."""
    path = tmp_path / "hard.edg"
    run("generate", "random", 300, "--weights", 1, 1000, "-o", path)
    return path


def read_until(terminal, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([terminal], [], [], 60)[0], seen
        seen += os.read(terminal, 4096)
    return seen.decode(errors="replace")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_a_signal_keeps_the_best_tour(hard, stop):
    saved = hard.with_name("best.json")
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", hard, "--method", "circuit", "-o", saved, "--time-limit", "60"],
        stdout=theirs,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "best" in read_until(ours, b"%")
        process.send_signal(stop)
        text = read_until(ours, b"gives all)")
        assert process.wait() == 130
    os.close(ours)
    os.close(theirs)
    assert "status: feasible\r\nreason: interrupted" in text
    assert f"cost: {verify(hard, saved)}\r\n" in text


def test_a_pipe_shows_no_progress(hard):
    words = ["solve", hard, "--method", "circuit", "--time-limit", "0.7", "--json", "--quiet"]
    done = subprocess.run([*COMMAND, *words], capture_output=True)
    assert (done.returncode, done.stderr) == (3, b"")
    assert json.loads(done.stdout)["reason"] == "time limit reached"


def test_a_closed_pipe_ends_the_command_quietly(hard):
    with subprocess.Popen(
        [*COMMAND, "tours", hard, "--quiet"], stdout=PIPE, stderr=PIPE
    ) as process:
        assert len(process.stdout.readline().split()) == 300
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def modules_after(code, *arguments):
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); "
    command = [sys.executable, "-c", listing + code, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


def imports_of(*words, needed):
    """The command's own modules, and the others beyond what the `needed` ones bring along."""
    imported = modules_after("import cubictsp._cli as c; c.main()", *words)
    own = {name.partition(".")[2] for name in imported if name.startswith("cubictsp.")}
    outside = {name for name in imported if not re.match("cubictsp|_?cython", name)}
    return own, outside - modules_after(f"import click, gc, locale, signal, {needed}")


# Starting is most of a small run, and each module adds to it. Import others where they are used.
def test_a_small_file_is_solved_with_few_imports(tmp_path):
    run("generate", "random", 40, "--weights", 1, 1000, "-o", tmp_path / "small.edg")
    needed = "bisect, dataclasses, numpy.typing, queue, unicodedata"
    own, others = imports_of("solve", tmp_path / "small.edg", needed=needed)
    packages = {name.rpartition(".")[0] for name in own if name.count(".") > 1}
    assert others == set()
    assert packages == {"_engines.bounded", "_formats.tables", "_kernel.matching"}
    assert not {name for name in own if re.match("_plots|_generators|analysis|.*route$", name)}
    assert len(own) <= 135


@pytest.mark.parametrize("workers", ["1", "2"])
def test_easy_graphs_are_filtered_without_numpy_or_the_solver(tmp_path, workers):
    (tmp_path / "easy.g6").write_text("C~\nD~{\n")
    needed = "array, dataclasses, math, numbers" + ", concurrent.futures.thread" * (workers != "1")
    flags = ["--path", "--time-limit", "5", "--workers", workers]
    own, others = imports_of("filter", tmp_path / "easy.g6", *flags, needed=needed)
    assert others == set()
    assert "_streams.quick" in own and len(own) <= 40
