"""Xiao and Nagamochi's two algorithms, with nothing added."""

from cubictsp._engines.paper.search import CircuitSearch, SimpleSearch

__all__ = ["CircuitSearch", "SimpleSearch"]
