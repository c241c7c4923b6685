"""From the words on the command line to graphs and to the library's keywords."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import islice
from typing import Any

import click

from cubictsp._api.labels import Labels
from cubictsp._cli.conventions import (
    forbid_option,
    force_option,
    is_given,
    seed_option,
    time_limit_option,
    together,
    workers_option,
)
from cubictsp._cli.notes import announced, show_warnings_plainly
from cubictsp._formats import read_all
from cubictsp._model.columns import DEFAULT_WEIGHT
from cubictsp._model.errors import InputError
from cubictsp._model.graph import Graph
from cubictsp._model.result import Pair

maximize_option = click.option("--maximize", is_flag=True, help="Prefer dear edges to cheap ones.")
# What makes a tour; `keywords` turns these into the library's.
weight_options = together(
    click.option(
        "--weight",
        metavar="NAME",
        callback=lambda _, __, name: DEFAULT_WEIGHT if name is None else name,
        help="The column of weights.",
    ),
    click.option("--unweighted", is_flag=True, help="Ignore the weights."),
)
end_options = together(
    click.option("--ends", nargs=2, metavar="S T", help="A path from S to T, instead of a cycle."),
    click.option("--path", is_flag=True, help="A path with any ends, or with --start from there."),
    click.option("--start", metavar="V", help="Begin at this vertex."),
)
stop_options = together(
    click.option("--stop", multiple=True, metavar="V", help="Visit this vertex. May be repeated."),
    click.option("--stops", metavar="FILE", help="Visit the vertices listed here; by default all."),
)
rule_options = together(weight_options, force_option, forbid_option, end_options)
run_options = together(
    time_limit_option,
    click.option("--memory-limit", metavar="SIZE", help="Memory for tables, such as 500M or 2G."),
    workers_option,
    seed_option,
    click.option("--checkpoint", metavar="PATH", help="Save the run here, and resume from here."),
    click.option("--scheduler", metavar="ADDRESS", help="Search on this Dask scheduler's workers."),
)


def graphs(file: str, format: str | None, *, only_for: str | None = None) -> Iterator[Graph]:
    """The graphs of a file or of `-`. With `only_for`, which needs just one, more are refused."""
    directed, undirected = is_given("directed"), is_given("undirected")
    if directed and undirected:
        raise InputError("--directed and --undirected contradict each other; give one")
    show_warnings_plainly()
    found = read_all(file, format, directed=directed or undirected)
    if undirected:
        found = map(Graph.undirected, found)
    if only_for is None:
        return announced(found, file)
    first = list(islice(found, 2))
    if len(first) > 1:
        name = "standard input" if file == "-" else file
        raise InputError(f"{name} holds several graphs, but {only_for} takes only one")
    return announced(iter(first), file)


def pairs(graph: Graph, typed: Iterable[tuple[str, str]]) -> list[Pair]:
    labels = Labels(graph)
    return [(_label(labels, u), _label(labels, v)) for u, v in typed]


def keywords(graph: Graph, flags: dict[str, Any], *, has_start: bool = True) -> dict[str, Any]:
    """The flags as keywords of the library, with typed words replaced by the graph's labels.

    For a function that has no `start`, that flag can only give the first end of a path.
    """
    result = dict(flags)
    if result.pop("unweighted"):
        result["weight"] = None
    for name in result.keys() & {"force", "forbid"}:
        result[name] = pairs(graph, flags[name])
    if flags["start"] is not None:
        result["start"] = _label(Labels(graph), flags["start"])
    if "stops" in flags:
        result["stops"] = _stops(graph, result.pop("stop"), flags["stops"])
    is_free = result.pop("path") and flags["ends"] is None
    if flags["ends"] is not None:
        [result["ends"]] = pairs(graph, [flags["ends"]])
    elif is_free:
        result["ends"] = (result["start"], None)
        if result["start"] is not None:
            Labels(graph).number(result["start"], "start")
    if not has_start and (start := result.pop("start")) is not None and not is_free:
        if not flags.get("revisit"):
            raise InputError("--start makes a difference here only with --path, and without --ends")
        if result["stops"] is not None:
            result["stops"].append(start)
    return result


def _stops(graph: Graph, typed: Iterable[str], file: str | None) -> list[Hashable] | None:
    labels = Labels(graph)
    stops = [_label(labels, word) for word in typed]
    if file is None:
        return stops or None
    from cubictsp._formats.tours.reading import read_tour

    return stops + read_tour(file, graph)


def cluster(scheduler: str | None) -> AbstractContextManager[Any]:
    """Gives a Dask client, or None without a scheduler."""
    if scheduler is None:
        return nullcontext()
    from cubictsp._running.connection import connect

    return connect(scheduler)


def _label(labels: Labels, word: str) -> Hashable:
    with suppress(ValueError):
        if labels.find(int(word)) is not None or labels.find(word) is None:
            return int(word)
    return word
