"""What every tour format stores, and how it finds its way back to the graph's labels."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from cubictsp._formats.source import Source
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.result import Number, Result

FORMAT = "cubictsp-tour"
VERSION = 1


@dataclass(frozen=True)
class TourRecord:
    graph: Graph
    tour: list[Hashable]
    weights: list[Number]  # of each step, which tells parallel edges apart
    facts: dict[str, object]  # about the whole: format, version, status, cost, bound, closed

    @classmethod
    def of(cls, graph: Graph, result: Result) -> "TourRecord":
        if result.tour is None:
            raise InputError(f"there is no tour to write: the status is {result.status}")
        weights = result._step_weights.tolist()
        facts = {
            "format": FORMAT,
            "version": VERSION,
            "status": str(result.status),
            "cost": result.cost,
            "bound": result.bound,
            "closed": len(weights) == len(result.tour),
        }
        return cls(graph, result.tour, weights, facts)

    def steps(self) -> Iterator[tuple[Hashable, Hashable, Number]]:
        return zip(self.tour, self.tour[1:] + self.tour[:1], self.weights, strict=False)

    def numbers(self) -> list[int]:
        """The tour by the vertices' places in the graph, from 0."""
        places = {label: place for place, label in enumerate(self.graph._labels)}
        return [places[label] for label in self.tour]


def check_version(source: Source, version: object) -> None:
    if str(version) != str(VERSION):
        raise source.error(
            f"the tour has format version {version!s:.20}, and this cubictsp reads version "
            f"{VERSION}; upgrade it"
        )


def labels_named(graph: Graph, names: Iterable[str]) -> list[Hashable]:
    """The labels that are written as `names`. A name that matches none is passed through."""
    labels = {" ".join(str(label).split()): label for label in graph._labels}
    labels.update((str(label), label) for label in graph._labels)
    return [labels.get(name, labels.get(" ".join(name.split()), name)) for name in names]
