"""Plain backtracking that keeps all tours: it decides, counts and lists."""

from cubictsp._engines.walk.engines import TourCounter, TourSearch
from cubictsp._engines.walk.listing import list_tours

__all__ = ["TourCounter", "TourSearch", "list_tours"]
