"""A tour as one JSON object. The line of `solve --json` and a bare list are read as well."""

import json
from collections.abc import Hashable, Iterator

from cubictsp._formats.source import Source
from cubictsp._formats.tours.record import VERSION, TourRecord, check_version, labels_named
from cubictsp._model.graph import Graph


def lines(record: TourRecord) -> Iterator[str]:
    content = record.facts | {"tour": record.tour, "weights": record.weights}
    yield json.dumps(content, ensure_ascii=False, default=str)


def vertices(source: Source, graph: Graph) -> list[Hashable]:
    try:
        content = json.loads(source.text)
    except json.JSONDecodeError as error:
        cause = "it holds more than one result" if error.msg == "Extra data" else error.msg
        raise source.error(f"cannot read the JSON: {cause}", error.lineno) from None
    except (ValueError, RecursionError):
        raise source.error("cannot read the JSON: a number or its nesting is too large") from None
    if isinstance(content, dict):
        check_version(source, content.get("version", VERSION))
        content = content.get("tour")
    if not isinstance(content, list):
        raise source.error('the JSON holds no list under "tour"')
    # JSON tells 0 from "0", so an exact match goes first.
    exact = {_key(label): label for label in graph._labels}
    keys = list(map(_key, content))
    if all(key in exact for key in keys):
        return [exact[key] for key in keys]
    return labels_named(graph, map(str, content))


def _key(label: object) -> Hashable:
    return label if isinstance(label, int | str) else (json.dumps(label, default=str),)
