"""Branch and bound on the cheapest 2-factor."""

from cubictsp._engines.bounded.search import BoundedSearch

__all__ = ["BoundedSearch"]
