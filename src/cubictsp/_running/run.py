"""A run from start to end."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cubictsp._model.problem import Problem
from cubictsp._running.crews import Crew, Solo
from cubictsp._running.dispatcher import Dispatcher
from cubictsp._running.held import HeldExceptions
from cubictsp._running.ledger import Ledger
from cubictsp._running.methods import COUNT, METHODS, Method
from cubictsp._running.options import Options
from cubictsp._running.outcome import Interrupted, Outcome, Stop
from cubictsp._running.watch import Watch

if TYPE_CHECKING:
    from cubictsp._running.checkpoint import Checkpoint


def find_cheapest(problems: Sequence[Problem], options: Options) -> Outcome:
    """The cheapest tour of any of the problems. Ctrl-C raises `Interrupted`."""
    return run(problems, METHODS[options.method], options)


def count_tours(problems: Sequence[Problem], options: Options) -> Outcome:
    """The number of tours of all the problems together. Ctrl-C raises `Interrupted`."""
    return run(problems, COUNT, options)


def run(problems: Sequence[Problem], method: Method, options: Options) -> Outcome:
    ledger = Ledger(problems, method, options.tolerance, options.seed)
    try:
        return ledger.outcome(_Run(ledger, options).go())
    except KeyboardInterrupt:
        raise Interrupted(ledger.outcome(Stop.INTERRUPT)) from None


class _Run:
    def __init__(self, ledger: Ledger, options: Options) -> None:
        self._ledger = ledger
        self._watch = Watch(ledger, options)
        self._held = HeldExceptions()
        self._checkpoint: Checkpoint | None = None
        if options.checkpoint is not None:
            from cubictsp._running import checkpoint

            self._checkpoint = checkpoint.Checkpoint(Path(options.checkpoint), ledger)
        self._dispatcher = Dispatcher(ledger, _hire(options), options.memory_limit)
        # With nothing to save and nobody to wait for, an interrupt can strike anywhere.
        self._holds_signals = bool(self._checkpoint or options.client or options.workers != 1)

    def go(self) -> Stop | None:
        """Work until the answer is proved or there is a reason to stop."""
        try:
            if self._holds_signals:
                self._held.hold_signals()
            return self._work_and_save() if self._ledger.open else None
        finally:
            self._dispatcher.close()
            self._held.release()

    def _work_and_save(self) -> Stop | None:
        try:
            stop = self._work()
            self._dispatcher.drain()
            if self._checkpoint:
                self._dispatcher.write_down()
            return stop
        finally:
            # After a failure the engines are not to be trusted, but the ledger is.
            if self._checkpoint:
                self._checkpoint.save()

    def _work(self) -> Stop | None:
        while self._ledger.open:
            if self._held.raised is not None:
                return Stop.INTERRUPT
            if stop := self._watch.limit():
                return stop
            if not self._dispatcher.step():
                return Stop.MEMORY
            if self._checkpoint and self._checkpoint.is_due():
                self._dispatcher.write_down()
                self._checkpoint.save()
            if self._held.call(self._watch.show_progress) and self._ledger.open:
                return Stop.CALLBACK
        return None


def _hire(options: Options) -> Crew:
    if options.client is not None:
        from cubictsp._running.cluster import Cluster

        return Cluster(options.client)
    count = usable_cores() if options.workers == -1 else options.workers
    if count == 1:
        return Solo()
    from cubictsp._running.threads import Threads

    return Threads(count)


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
