"""Checkpoints lose nothing, repeat nothing, and never overwrite what they cannot use."""

import errno
import itertools
import json
import os
import signal
from dataclasses import replace

import naive
import pytest
from oracle import all_tours, optimum

from cubictsp._engines.interface import Report
from cubictsp._model.errors import InputError
from cubictsp._running import Interrupted, Options, checkpoint, monitor
from cubictsp._running.run import run

GRAPH = naive.weighted_graph(16)
ALTERNATIVES = [naive.weighted_graph(8), GRAPH, naive.weighted_graph(14)]


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(monitor, "PROGRESS_SECONDS", 0)
    return tmp_path / "run.json"


def run_briefly(path, problems=(GRAPH,), method=naive.SOLVE, **options):
    return run(problems, method, Options(checkpoint=path, progress=naive.stop_after(8), **options))


def run_in_pieces(path, problems, method):
    for piece, workers in enumerate(itertools.cycle([1, 3, 2])):
        outcome = run_briefly(path, problems, method, workers=workers)
        if outcome.finished:
            assert piece > 2
            return outcome


def test_a_search_in_pieces_finds_the_optimum(path):
    problems = [GRAPH, naive.weighted_graph(16, seed=1)]
    outcome = run_in_pieces(path, problems, naive.SOLVE)
    assert outcome.cost == min(map(optimum, problems))
    assert outcome.cost == problems[outcome.alternative].cost(outcome.tour)


def test_a_count_in_pieces_visits_each_node_once(path):
    outcome = run_in_pieces(path, ALTERNATIVES, naive.COUNT)
    assert outcome.count == sum(len(all_tours(problem)) for problem in ALTERNATIVES)
    assert outcome.counters == run(ALTERNATIVES, naive.COUNT, Options()).counters


def test_every_save_on_the_way_resumes_to_the_same_count(path, monkeypatch):
    monkeypatch.setattr(checkpoint.Checkpoint, "is_due", lambda self: True)
    saves, problems = set(), [naive.weighted_graph(12)]
    options = Options(checkpoint=path, workers=3, progress=lambda _: saves.add(path.read_bytes()))
    run(problems, naive.COUNT, options)
    assert len(saves) > 3
    for content in saves:
        path.write_bytes(content)
        outcome = run(problems, naive.COUNT, Options(checkpoint=path))
        assert outcome.count == len(all_tours(problems[0]))


@pytest.mark.parametrize("method", [naive.SOLVE, naive.COUNT])
def test_a_finished_run_answers_again_without_work(path, method):
    first = run([GRAPH], method, Options(checkpoint=path))
    again = run([GRAPH], method, Options(checkpoint=path, deadline=0))
    assert replace(again, tour=None) == replace(first, tour=None)
    assert again.finished


def test_ctrl_c_in_the_middle_of_a_slice_loses_no_tour(path, ctrl_c_raises):
    class Pressing(naive.NaiveCounter):
        def advance(self, work, cutoff):
            report = super().advance(work, cutoff)
            if report.count:
                signal.raise_signal(signal.SIGINT)
            return report

    with pytest.raises(Interrupted) as caught:
        run([GRAPH], naive.method_of(Pressing), Options(checkpoint=path))
    resumed = run([GRAPH], naive.COUNT, Options(checkpoint=path, deadline=0))
    assert resumed.count == caught.value.outcome.count > 0
    assert run([GRAPH], naive.COUNT, Options(checkpoint=path)).count == len(all_tours(GRAPH))


def test_an_engine_that_fails_is_not_written_down(path):
    class Forgetful(naive.NaiveCounter):
        def advance(self, work, cutoff):
            if self.nodes > 100:
                self.stack.clear()
                raise RuntimeError
            return super().advance(work, cutoff)

    with pytest.raises(RuntimeError):
        run([GRAPH], naive.method_of(Forgetful), Options(checkpoint=path))
    assert run([GRAPH], naive.COUNT, Options(checkpoint=path)).count == len(all_tours(GRAPH))


def test_a_resumed_run_keeps_its_seed(path):
    seeds = set()

    class Watched(naive.NaiveSearch):
        def advance(self, work, cutoff):
            seeds.add(self.settings.seed)
            return super().advance(work, cutoff)

    for seed in (5, 6):
        run_briefly(path, method=naive.method_of(Watched), seed=seed)
    assert seeds == {5}


def test_a_bound_on_the_whole_problem_is_saved(path):
    bound = optimum(GRAPH) - 1

    class Knowing(naive.NaiveSearch):
        def advance(self, work, cutoff):
            return replace(super().advance(work, cutoff), whole_bound=bound)

    run_briefly(path, method=naive.method_of(Knowing), workers=3)
    assert run([GRAPH], naive.SOLVE, Options(checkpoint=path, deadline=0)).bound == bound


def test_the_main_part_is_resumed_first_and_with_all_threads(path):
    built = []

    class Watched(naive.NaiveSearch):
        def __init__(self, problem, settings, subproblem):
            super().__init__(problem, settings, subproblem)
            built.append((list(subproblem[0].decisions), settings.threads.count))

    run_briefly(path, workers=3)
    [account] = json.loads(path.read_text())["state"]["open"]
    [main] = [part["code"] for part in account["subproblems"] if part["main"]]
    run_briefly(path, method=naive.method_of(Watched), workers=2)
    assert built[0] == (main, 2)
    assert {threads for _, threads in built[1:]} == {1}


def test_a_count_of_thousands_of_digits_is_saved(path):
    class Prolific(naive.NaiveCounter):
        def advance(self, work, cutoff):
            return Report(work, count=10**5000)

    run_briefly(path, method=naive.method_of(Prolific))
    assert run_briefly(path, method=naive.method_of(Prolific)).count == 16 * 10**5000


def assert_refused(path, cause, **arguments):
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"{path.name} .*{cause}"):
        run_briefly(path, **arguments)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"problems": [naive.weighted_graph(16, seed=1)]}, "another graph"),
        ({"problems": [GRAPH.with_weights(-GRAPH.weights)]}, "other weights"),
        ({"problems": [GRAPH.restricted([0], [])[0]]}, "constraints"),
        ({"tolerance": 1}, "other weights"),
        ({"method": naive.COUNT._replace(name="count")}, "made by 'naive', not by 'count'"),
    ],
)
def test_the_checkpoint_of_another_question_is_refused(path, arguments, cause):
    run_briefly(path)
    assert_refused(path, cause, **arguments)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: b"", "empty"),
        (lambda content: content[:-20], "damaged"),
        (lambda content: content.replace(b'"code":[', b'"code":[1,', 1), "checksum"),
        (lambda content: content.replace(b'"version":1', b'"version":2'), "version 2"),
        (lambda content: b"0 1 5\n1 2 7\n", "no checkpoint"),
        (lambda content: b'{"format": "other"}', "other kind"),
        (lambda content: bytes(range(256)), "no checkpoint"),
        (lambda content: b"[" * 100_000, "no checkpoint"),
    ],
)
def test_a_damaged_checkpoint_is_refused(path, damage, cause):
    run_briefly(path)
    path.write_bytes(damage(path.read_bytes()))
    assert_refused(path, cause)


def test_a_checkpoint_saved_again_by_an_editor_still_resumes(path):
    run_briefly(path)
    pretty = json.dumps(json.loads(path.read_text()), indent=2)
    path.write_text(pretty, encoding="utf-8-sig", newline="\r\n")
    assert run([GRAPH], naive.SOLVE, Options(checkpoint=path)).cost == optimum(GRAPH)


def test_a_place_that_cannot_be_written_is_refused_before_any_work(path):
    for place, cause in [(path / "run.json", "no folder"), (path.parent, "not a regular file")]:
        with pytest.raises(InputError, match=cause):
            run([GRAPH], naive.SOLVE, Options(checkpoint=place, progress=pytest.fail))


def test_a_full_disk_leaves_the_last_checkpoint_and_the_answer(path, monkeypatch):
    run_briefly(path)
    before = path.read_bytes()

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    options = Options(checkpoint=path, progress=lambda _: monkeypatch.setattr(os, "fsync", full))
    with pytest.warns(RuntimeWarning, match="No space left"):
        assert run([GRAPH], naive.SOLVE, options).cost == optimum(GRAPH)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]
