"""The command as a process that is signalled, killed and started again."""

import json
import random
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from commands import records, run
from dask_cluster import PATIENCE_SECONDS, wait_until

pytestmark = [
    pytest.mark.processes,
    pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals"),
]

# The command, saving after every slice so that kills also strike during a save. After as many
# slices as its first argument says it hangs, so that a late kill still finds it unfinished. It
# counts by search, and heeds SIGINT even if this process was started in the background.
RESTLESS_COMMAND = """
import itertools, signal, sys
from cubictsp._cli import main
from cubictsp._engines.walk import TourCounter
from cubictsp._portfolio.methods import Method, Strategy
from cubictsp._running import checkpoint, run
slices = itertools.count(int(sys.argv.pop(1)), -1)
checkpoint.Checkpoint.is_due = lambda self: next(slices) != 0 or signal.pause()
run.COUNT = Method("count", (Strategy("auto-count", TourCounter),), counts=True)
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


@pytest.fixture
def start():
    processes = []

    def start(*words, slices=-1):
        command = [sys.executable, "-c", RESTLESS_COMMAND, str(slices), *map(str, words)]
        command += ["--json", "--quiet"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen(command, text=True, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def graph_file(folder, n):
    path = folder / "graph.edg"
    path.write_text(run("generate", "random", n, "--weights", 1, 1000).stdout)
    return path


def state_in(path):
    """Reading fails here if a save is ever seen half done."""
    return json.loads(path.read_text())["state"] if path.exists() else {}


def leaves_in(path):
    return state_in(path).get("counters", {}).get("leaves", 0)


def kill_repeatedly(start, words, path):
    """Kill three runs, each at a random moment after a new save. Returns what a fourth prints."""
    rng, cut_short = random.Random(0), 0
    for workers in (1, 2, 3):
        before = leaves_in(path)
        process = start(*words, "--checkpoint", path, "--workers", workers, slices=8)
        wait_until(lambda p=process, b=before: leaves_in(path) > b or p.poll() is not None)
        with suppress(subprocess.TimeoutExpired):
            process.wait(rng.uniform(0, 0.03))
        process.kill()
        process.wait()
        cut_short += bool(state_in(path)["open"])
    assert cut_short
    stdout, stderr = start(*words, "--checkpoint", path).communicate(timeout=PATIENCE_SECONDS)
    assert stderr == ""
    return json.loads(stdout)


def test_a_search_survives_kill_9_and_repeats_no_finished_subproblem(start, tmp_path):
    words = "solve", graph_file(tmp_path, 78), "--method", "circuit"
    resumed = kill_repeatedly(start, words, tmp_path / "run.json")
    [unbroken] = records(*words)
    assert (resumed["status"], resumed["cost"]) == ("optimal", unbroken["cost"])
    assert resumed["stats"]["leaves"] == unbroken["stats"]["leaves"]


def test_a_count_survives_kill_9(start, tmp_path):
    words = "count", graph_file(tmp_path, 96)
    assert [kill_repeatedly(start, words, tmp_path / "run.json")] == records(*words)


@pytest.mark.parametrize(("number", "workers"), [(signal.SIGTERM, 1), (signal.SIGINT, 2)])
def test_a_signal_prints_and_saves_the_best_tour(start, tmp_path, number, workers):
    graph, path, tour = graph_file(tmp_path, 200), tmp_path / "run.json", tmp_path / "best.tour"
    words = "solve", graph, "--method", "circuit", "--checkpoint", path
    process = start(*words, "--workers", workers, "-o", tour)
    wait_until(lambda: state_in(path).get("best") or process.poll() is not None)
    process.send_signal(number)
    stdout, stderr = process.communicate(timeout=PATIENCE_SECONDS)
    assert (process.returncode, stderr) == (130, "")
    printed = json.loads(stdout)
    assert (printed["status"], printed["reason"]) == ("feasible", "interrupted")
    assert 0 < printed["bound"] < printed["cost"]
    assert str(printed["cost"]) in run("verify", graph, tour).stdout
    saved = json.loads(run(*words, "--time-limit", 0, "--json").stdout)
    assert (saved["tour"], saved["bound"]) == (printed["tour"], printed["bound"])
