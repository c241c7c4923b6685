"""A search that learns clauses from its conflicts, on the graph with its gadgets contracted."""

from cubictsp._engines.learning.engine import LearningSearch

__all__ = ["LearningSearch"]
