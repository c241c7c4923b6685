"""Matrix Market, parsed by SciPy. Vertices are numbered from 1.

SciPy passes over what follows a number, so that 12,5 would be 12. The entries are therefore
checked first.

Source: Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats: Initial Design".
"""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cubictsp._formats.detection import Evidence
from cubictsp._formats.numbers import check_header, vertex_count
from cubictsp._formats.source import Source
from cubictsp._model.graph import Graph
from cubictsp._model.matrices import graph_of_entries, graph_of_matrix

_BANNER = r"(?i)\s*%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(\w+)[ \t]+([\w-]+).*\n"
_COMMENTS = r"(?:[ \t]*(?:%.*)?\n)*+"
_REAL = r"[-+]?(?:(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?|(?i:inf(?:inity)?))"
_VALUES = {"pattern": [], "real": [_REAL], "double": [_REAL], "integer": ["-?[0-9]++"]}


def evidence(source: Source) -> Evidence:
    return Evidence.SIGNATURE.given(re.match(rb"(?i)\s*%%?MatrixMarket", source.start))


def read(source: Source) -> Iterator[Graph]:
    check_header(source, rb"(?m)^[ \t]*(\d+)")
    text = source.text.rstrip() + "\n"
    banner = re.match(_BANNER + _COMMENTS + r"[ \t]*(\d+)[ \t]+(\d+)[ \t]*(\d{0,18})[ \t]*\n", text)
    if banner is None:
        raise source.error("expected '%%MatrixMarket matrix ...' and the size of the matrix", 1)
    layout, field, symmetry = map(str.lower, banner.groups()[:3])
    line = text.count("\n", 0, banner.end())
    n = vertex_count(source, banner[4], line)
    if field not in _VALUES or symmetry not in ("general", "symmetric"):
        raise source.error(f"a matrix that is {field} and {symmetry} holds no weights", 1)
    if vertex_count(source, banner[5], line) != n:
        raise source.error(
            f"the matrix has {n} rows and {banner[5]} columns; it must be square", line
        )
    is_sparse, body = layout == "coordinate", text[banner.end() :].replace("+", "")
    count = (
        int(banner[6] or 0) if is_sparse else n * n if symmetry == "general" else n * (n + 1) // 2
    )
    _check_entries(source, body, ["[0-9]++"] * 2 * is_sparse + _VALUES[field], count, line)
    # A symmetric matrix is parsed as the triangle that is stored.
    top = f"{layout} {field} {'general' if is_sparse else symmetry}\n{n} {n}"
    top += f" {count}" * is_sparse
    matrix = _parsed(source, f"%%MatrixMarket matrix {top}\n{body}") if count else None
    labels = range(1, n + 1)
    if matrix is None:
        yield Graph._of(labels, [], _source=source.name)
    elif is_sparse:
        yield _from_entries(source, labels, matrix, field, symmetry == "symmetric")
    else:
        yield graph_of_matrix(labels, matrix, source.name)


def _check_entries(source: Source, body: str, cells: list[str], count: int, above: int) -> None:
    entry = r"[ \t]++".join(cells)
    sound = re.match(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?\n)*+", body)
    if not cells or sound is None or sound.end() < len(body):
        line = above + 1 + body.count("\n", 0, sound.end() if sound else 0)
        raise source.error(f"expected an entry of {len(cells)} numbers, as the header says", line)
    found = sum(1 for _ in re.finditer(r"(?m)^[ \t]*\S", body))
    if found != count:
        hint = "; is the file cut off?" * (found < count)
        raise source.error(f"{count} entries are promised, but {found} follow{hint}", above)


def _parsed(source: Source, text: str) -> Any:
    from inspect import signature

    from scipy.io import mmread

    # Either kind of matrix will do, but a SciPy that has the choice warns unless it is made.
    choice = {"spmatrix": False} if "spmatrix" in signature(mmread).parameters else {}
    try:
        return mmread(io.BytesIO(text.encode()), **choice)
    except (ValueError, OverflowError) as error:
        cause = re.sub(r"Line \d+: ", "", str(error)).rstrip(".")
        raise source.error(f"an entry does not fit the matrix ({cause:.80})") from error


def _from_entries(source: Source, labels: range, matrix: Any, field: str, is_half: bool) -> Graph:
    keys = np.sort(matrix.row.astype(np.int64) * len(labels) + matrix.col)
    for key in keys[1:][keys[1:] == keys[:-1]][:1]:
        row, column = divmod(int(key), len(labels))
        raise source.error(
            f"the entry {row + 1} {column + 1} is there twice; add them, or drop one"
        )
    values = np.ones(matrix.nnz, np.int64) if field == "pattern" else matrix.data
    graph = graph_of_entries(labels, matrix.row, matrix.col, values, source.name, is_half)
    if is_half:  # some programs store both halves all the same
        graph = graph._merging_reversibly(graph._opposite_pairs(None))
    return replace(graph, _columns={}) if field == "pattern" else graph
