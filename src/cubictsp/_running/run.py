"""A run from start to end."""

from collections.abc import Sequence
from contextlib import ExitStack

from cubictsp._model.problem import Problem
from cubictsp._portfolio.methods import COUNT, METHODS, Method
from cubictsp._running.dispatcher import Dispatcher
from cubictsp._running.executors import Executor
from cubictsp._running.held import HeldExceptions
from cubictsp._running.ledger import Ledger
from cubictsp._running.monitor import Monitor
from cubictsp._running.options import Options
from cubictsp._running.outcome import Interrupted, Outcome, Stop


def find_cheapest(problems: Sequence[Problem], options: Options) -> Outcome:
    """The cheapest tour of any of the problems. Ctrl-C raises `Interrupted`."""
    return run(problems, METHODS[options.method], options)


def count_tours(problems: Sequence[Problem], options: Options) -> Outcome:
    """The number of tours of all the problems together. Ctrl-C raises `Interrupted`."""
    return run(problems, COUNT, options)


def run(problems: Sequence[Problem], method: Method, options: Options) -> Outcome:
    ledger = Ledger(problems, method, options.tolerance, options.seed)
    try:
        return ledger.outcome(_work(ledger, options))
    except KeyboardInterrupt:
        raise Interrupted(ledger.outcome(Stop.INTERRUPT)) from None


def _work(ledger: Ledger, options: Options) -> Stop | None:
    """Work until the answer is proved or there is a reason to stop."""
    monitor, held, checkpoint, stop = Monitor(ledger, options), HeldExceptions(), None, None
    if options.checkpoint is not None:
        from cubictsp._running.checkpoint import Checkpoint

        checkpoint = Checkpoint(options.checkpoint, ledger)
    with ExitStack() as at_end:
        at_end.callback(held.release)
        dispatcher = Dispatcher(ledger, _executor(options), options.memory_limit)
        at_end.callback(dispatcher.close)
        # With nothing to save and nobody to wait for, an interrupt can strike anywhere.
        if checkpoint or options.client or options.workers != 1:
            held.hold_signals()
        if checkpoint and ledger.open:
            # After a failure the engines are not to be trusted, but the ledger is.
            at_end.callback(checkpoint.save)
        while ledger.open and held.raised is None and not (stop := monitor.limit()):
            if not dispatcher.step():
                stop = Stop.MEMORY
                break
            if checkpoint and checkpoint.is_due():
                dispatcher.write_down()
                checkpoint.save()
            if held.call(monitor.show_progress) and ledger.open:
                stop = Stop.CALLBACK
                break
        dispatcher.drain()
        if checkpoint:
            dispatcher.write_down()
        monitor.log_end(stop if held.raised is None else Stop.INTERRUPT)
    return stop


def _executor(options: Options) -> Executor:
    if options.client is None:
        return Executor(options.workers)
    from cubictsp._running.cluster import ClusterExecutor

    return ClusterExecutor(options.client)
