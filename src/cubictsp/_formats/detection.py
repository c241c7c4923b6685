"""Recognise a format by its content, never by the name of the file."""

import re

from cubictsp._formats.nauty_codec import decode
from cubictsp._formats.source import CHUNK, Source, plain_line_ends

TABLE = "table"  # an edge list, an adjacency list or a matrix

_NAUTY_LINE = rb"[:;&]?[?-~]+"
_START = rb"\A(?:[ \t]*(?:[#%][^\n]*)?\n)*+[ \t]*"  # past comments and blank lines
_REAL = rb"[ \t]+[-+]?[\d.][-+\d.,eE]*+"
# Searched for in this order at the start of a text.
_MARKS = {
    "graphml": rb"(?s)\A\s*(?=<).*?<(?:\w+:)?graphml\b",
    "gexf": rb"(?s)\A\s*(?=<).*?<gexf\b",
    "off": _START + rb"(?:ST)?C?N?OFF\s*?(?:#|\n|\d+ +\d+ +\d)",
    "stl": rb"(?i)\A\s*solid[^\n]*\n\s*facet",
    "pajek": _START + rb"(?i:\*(?:vertices|network))",
    "gml": rb"(?m)^[ \t]*graph\s*\[\s*(?:#|[A-Za-z]\w*+[\s\[])",
    "tsplib": rb"(?im)^[ \t]*(?:DIMEN[ST]ION[ \t]*+(?::[ \t]*\d|\d+\s+[A-Z]+_)"
    rb"|(?:EDGE_DATA|NODE_COORD|TOUR)_SE\w+)",
    "dimacs": rb"(?m)^[ \t]*p[ \t]+(?:(?:edges?|col|sp|tw)[ \t]+\d+[ \t]+\d+[ \t]*$"
    rb"|(?:\w+[ \t]+)?\d+[ \t]+\d+[ \t]*\n(?:[ \t]*(?:[cn]\b[^\n]*)?\n)*+"
    rb"[ \t]*[ea][ \t]+\d+[ \t]+\d)",
    "obj": rb"(?m)^[ \t]*v(?:%s){3}" % _REAL,
    "xyz": _START + rb"\d+[ \t]*\n[^\n]*\n\s*\w{1,4}(?:(?=[ \t]+-?\d*[.,])%s){3}" % _REAL,
}
_AS_CSV = "save the edges as CSV"
_REFUSALS = {
    rb"\APK\x03\x04": f"this is a ZIP archive or a workbook; unpack it, or {_AS_CSV}",
    rb"\A\xd0\xcf\x11\xe0": f"this is an Excel or Office file; {_AS_CSV}",
    rb"\A(?:BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)": "of packed files only gzip is read; unpack it",
    rb"\Aversion https://git-lfs": "this is a Git LFS pointer; fetch the file with git lfs pull",
    rb"(?i)\A\s*<(?:\?xml|!doctype|html)": "this is XML or HTML, but neither GraphML nor GEXF",
    rb'\A\s*(?:\{\s*"[^"]*"\s*:\s*[^\s\[]|\[\s*\{)': f"JSON is not read as a graph; {_AS_CSV}",
    rb"\A[^\n#]*[\t,;](?:graph6|sparse6)\b": (
        "this table holds whole graphs in one column; pass that column alone, without its heading"
    ),
    rb"(?m)^[ \t]*(?:strict )?(?:di)?graph\b[^\n{]*\n?\{": (
        "Graphviz DOT is not read; convert it with Graphviz's gv2gml"
    ),
}


def detect(source: Source) -> str:
    """The name of the format. A stream of graphs is recognised without waiting for more of it."""
    while not (stream := _stream_format(source.head)) and len(source.head) < CHUNK:
        if not source.look_further():
            break
    if stream:
        return stream
    if re.match(rb"ply\s+(?:format|comment)", source.head):
        return "ply"
    head = plain_line_ends(source.head)
    if b"\0" not in head:
        if _is_mostly_nauty(head):
            return "graph6"
        for name, mark in _MARKS.items():
            if re.search(mark, head):
                return name
    for mark, cause in _REFUSALS.items():
        if re.search(mark, head):
            raise source.error(cause)
    # Binary STL has no mark, only a count of triangles after a free header.
    return "stl" if source.head[83:84] == b"\0" and any(source.head[80:83]) else TABLE


def _stream_format(head: bytes) -> str | None:
    if head.startswith(b">>planar_code"):
        return "planar_code"
    if re.match(rb"\s*>>(?:graph6|sparse6|digraph6)<<", head):
        return "graph6"
    if not re.fullmatch(rb"\s*+(?:%s\r?\n)++[:?-~]*" % _NAUTY_LINE, head):
        return None
    try:
        decode(head.split(maxsplit=1)[0])
    except ValueError:
        return None
    return "graph6"


def _is_mostly_nauty(head: bytes) -> bool:
    """True also for a damaged file, so that its reader can name the line."""
    lines = [line.strip() for line in head.strip().split(b"\n", 50)[:50] if line.strip()]
    lines = [line for line in lines if not re.fullmatch(rb"[a-z]+(?:\|[a-z]+)+", line)]
    return 2 * sum(bool(re.fullmatch(_NAUTY_LINE, line)) for line in lines) > len(lines)
