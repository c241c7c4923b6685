"""A run from start to end."""

import os
from collections.abc import Sequence

from cubictsp._engines.interface import Settings
from cubictsp._model.problem import Problem
from cubictsp._running.crews import Solo
from cubictsp._running.dispatcher import Dispatcher
from cubictsp._running.ledger import Ledger
from cubictsp._running.methods import COUNT, METHODS, Method
from cubictsp._running.options import Options
from cubictsp._running.outcome import Interrupted, Outcome, Stop
from cubictsp._running.signals import HeldSignals
from cubictsp._running.watch import Watch


def find_cheapest(problems: Sequence[Problem], options: Options) -> Outcome:
    """The cheapest tour of any of the problems. Ctrl-C raises `Interrupted`."""
    return run(problems, METHODS[options.method], options)


def count_tours(problems: Sequence[Problem], options: Options) -> Outcome:
    """The number of tours of all the problems together. Ctrl-C raises `Interrupted`."""
    return run(problems, COUNT, options)


def run(problems: Sequence[Problem], method: Method, options: Options) -> Outcome:
    ledger = Ledger(problems, method, options.tolerance)
    try:
        return ledger.outcome(_Run(ledger, options).go())
    except KeyboardInterrupt:
        raise Interrupted(ledger.outcome(Stop.INTERRUPT)) from None


class _Run:
    def __init__(self, ledger: Ledger, options: Options) -> None:
        self._ledger = ledger
        self._watch = Watch(ledger, options)
        self._signals = HeldSignals()
        self._threads = _usable_cores() if options.workers == -1 else options.workers
        memory = Settings.memory if options.memory_limit is None else options.memory_limit
        self._dispatcher = Dispatcher(ledger, Solo(), options.seed, memory)

    def go(self) -> Stop | None:
        try:
            stop = self._work()
            self._dispatcher.drain()
            return stop
        finally:
            self._dispatcher.crew.close()
            self._signals.release()

    def _work(self) -> Stop | None:
        while self._ledger.open:
            if self._signals.raised is not None:
                return Stop.INTERRUPT
            if stop := self._watch.limit():
                return stop
            if not self._dispatcher.step():
                return Stop.MEMORY
            if self._watch.show_progress() and self._ledger.open:
                return Stop.CALLBACK
        return None


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
