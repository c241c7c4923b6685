"""Dynamic programming over a vertex order of small cutwidth."""

from cubictsp._engines.frontier.engines import FrontierCounter, FrontierSearch

__all__ = ["FrontierCounter", "FrontierSearch"]
