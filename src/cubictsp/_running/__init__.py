"""Drives the engines: shares of effort, limits, progress, checkpoints, threads and clusters."""

from cubictsp._running.methods import METHODS
from cubictsp._running.options import Options
from cubictsp._running.outcome import Interrupted, Outcome, Stop
from cubictsp._running.run import count_tours, find_cheapest
from cubictsp._running.scheduler import connect

__all__ = [
    "METHODS",
    "Interrupted",
    "Options",
    "Outcome",
    "Stop",
    "connect",
    "count_tours",
    "find_cheapest",
]
