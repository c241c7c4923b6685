"""One line that says what was read, so that a misreading shows."""

from cubictsp._model.columns import DEFAULT_WEIGHT, WEIGHT
from cubictsp._model.graph import Graph
from cubictsp._model.log import is_logging, log
from cubictsp._model.twins import twins_note

_MOST_TYPED = 100_000  # vertices; more names are a program's, and have no slips


def summary(graph: Graph, weight: str | None = DEFAULT_WEIGHT) -> str:
    solved = graph._oriented(weight)
    facts = [graph._format, solved._size(","), "directed" if solved.directed else "undirected"]
    if len(graph._fixed):
        facts.append(f"{len(graph._fixed):,} fixed")
    line = f"Read {graph._source}: {', '.join(filter(None, facts))}, {_weights(solved, weight)}"
    twins = twins_note(graph) if len(graph._labels) <= _MOST_TYPED else None
    return "; ".join(filter(None, [line, graph._note, twins]))


def log_summary(graph: Graph, weight: str | None = DEFAULT_WEIGHT) -> None:
    if is_logging():
        log("%s", summary(graph, weight))


def _weights(graph: Graph, weight: str | None) -> str:
    names = graph._names_for(weight)
    if len(names) > 1:
        return f"weights from one of {_listed(names)}"
    if weight == WEIGHT and graph._doubt:
        return "weights unclear"
    if not names:
        others = graph._unused_weights(weight)
        if others:
            return f"unweighted (--weight can choose {_listed(others)})"
        return "unweighted" if weight in (None, WEIGHT) else f"no weights named {weight!r}"
    [name], notes = names, []
    column = graph._columns[name]
    if name in graph._units:
        notes.append(f"in {graph._units[name]}")
    if column.dtype == object and (missing := sum(value is None for value in column)):
        notes.append(f"{missing:,} missing, taken as 1")
    if weight == WEIGHT and len(graph._columns) > 1:
        from cubictsp._model.column_names import possible_weights

        if others := [other for other in possible_weights(graph._columns) if other != name]:
            notes.append(f"not {_listed(others)}")
    if weight == WEIGHT != name and weight in graph._columns:
        notes.append(f"{weight!r} is 1 throughout")
    origin = graph._weight_origin if name == WEIGHT else None
    return f"weights from {origin or _listed([name])}" + f" ({'; '.join(notes)})" * bool(notes)


def _listed(names: tuple[str, ...] | list[str]) -> str:
    return ", ".join(f"{name!r:.40}" for name in names[:3]) + ", ..." * (len(names) > 3)
