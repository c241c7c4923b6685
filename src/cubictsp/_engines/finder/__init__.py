"""A heuristic that finds a tour fast."""

from cubictsp._engines.finder.engine import TourFinder

__all__ = ["TourFinder"]
