"""Exact tours of sparse graphs.

>>> import cubictsp
>>> cubictsp.solve([("a", "b", 1), ("b", "c", 2), ("c", "a", 3)])
Result(status='optimal', cost=6, tour=['a', 'b', 'c'])
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cubictsp._model.errors import InputError, InvalidTour, LimitReached

if TYPE_CHECKING:
    from cubictsp._api.count import count
    from cubictsp._api.route import route
    from cubictsp._api.solve import solve
    from cubictsp._api.tours import tours
    from cubictsp._api.verify import verify
    from cubictsp._formats import read, read_all
    from cubictsp._model.graph import Graph
    from cubictsp._model.result import Progress, Result
    from cubictsp._plots.tour import plot

__version__ = "1.0.0"
__all__ = [
    "Graph",
    "InputError",
    "InvalidTour",
    "LimitReached",
    "Progress",
    "Result",
    "count",
    "plot",
    "read",
    "read_all",
    "route",
    "solve",
    "tours",
    "verify",
]

# Each name is imported when it is first used, so that a command loads only what it needs.
_HOMES = {
    "Graph": "_model.graph",
    "Progress": "_model.result",
    "Result": "_model.result",
    "count": "_api.count",
    "plot": "_plots.tour",
    "read": "_formats",
    "read_all": "_formats",
    "route": "_api.route",
    "solve": "_api.solve",
    "tours": "_api.tours",
    "verify": "_api.verify",
}

# A program that uses the library loads these with its first name, so that its first call of
# `solve` or `count` is as quick as the later ones and keeps a short time limit.
_EVERYDAY = (
    "cubictsp._api.solve",
    "cubictsp._engines.bounded",
    "cubictsp._engines.finder",
    "cubictsp._engines.frontier",
    "cubictsp._engines.walk",
    "cubictsp._kernel.cubic_presolve",
    "numpy.random",
)

# Tracebacks show the name under which an error can be caught.
InputError.__module__ = InvalidTour.__module__ = LimitReached.__module__ = __name__


def __dir__() -> list[str]:
    return [*__all__, "analysis"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "analysis":
            return import_module(f"{__name__}.analysis")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for module in _EVERYDAY:
            import_module(module)
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]
