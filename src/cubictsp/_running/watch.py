"""The caller's reasons to stop, looked at between two slices."""

import time

from cubictsp._running.ledger import Best, Ledger
from cubictsp._running.options import Options
from cubictsp._running.outcome import Stop

PROGRESS_SECONDS = 0.1


class Watch:
    def __init__(self, ledger: Ledger, options: Options) -> None:
        self._ledger = ledger
        self._options = options
        self._shown: Best | None = None
        self._show_at = 0.0

    def limit(self) -> Stop | None:
        """The limit that has been reached, if any."""
        options, best = self._options, self._ledger.best
        if best and options.close_enough and options.close_enough(best.cost, self._ledger.bound):
            return Stop.GAP
        if options.deadline is not None and time.monotonic() >= options.deadline:
            return Stop.TIME
        return None

    def show_progress(self) -> bool:
        """Call back at each better tour, every so often and at the proof. True if asked to stop."""
        progress, best = self._options.progress, self._ledger.best
        if progress is None:
            return False
        if self._ledger.open and best is self._shown and time.monotonic() < self._show_at:
            return False
        answer = progress(self._ledger.outcome())
        self._shown, self._show_at = best, time.monotonic() + PROGRESS_SECONDS
        return bool(answer)
