"""Recognise a format by its content, never by the name of the file."""

import re

from cubictsp._formats.source import CHUNK, Source

# Tried in order on the start of a text. Each allows what may precede its mark.
_COMMENTS = rb"(?:[ \t]*(?:#[^\n]*)?\n)*+[ \t]*"
_TEXT_MARKS = {
    "tsplib": rb"(?im)^[ \t]*(?:DIMEN[ST]ION[ \t]*[: \t][ \t]*\d+[ \t]*$"
    rb"|(?:EDGE_DATA|NODE_COORD|TOUR)_SE\w+)",
    "dimacs": rb"(?m)^[ \t]*p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+[ \t]*$"
    rb"|^[ \t]*p[ \t]+\d+[ \t]+\d+\s*\n(?:[ \t]*(?:c\b[^\n]*)?\n)*+[ \t]*e[ \t]+\d+[ \t]+\d",
}
_NAUTY_LINE = rb"[:;&]?[?-~]+"


def detect(source: Source) -> str:
    """The name of the format. A stream of graphs is recognised without waiting for more of it."""
    while len(source.head) < CHUNK and not _starts_nauty_stream(source.head):
        if not source.look_further():
            break
    if _starts_nauty_stream(source.head) or _is_mostly_nauty(source.head):
        return "graph6"
    head = source.head.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for name, mark in _TEXT_MARKS.items():
        if re.search(mark, head):
            return name
    return "edgelist"


def _starts_nauty_stream(head: bytes) -> bool:
    from cubictsp._formats.nauty_codec import decode

    if re.match(rb"\s*>>(?:graph6|sparse6|digraph6)<<", head):
        return True
    if not re.fullmatch(rb"\s*(?:%s\r?\n)+[:?-~]*" % _NAUTY_LINE, head):
        return False
    try:
        return decode(head.split(maxsplit=1)[0]) is not None
    except ValueError:
        return False


def _is_mostly_nauty(head: bytes) -> bool:
    """True also for a damaged file, so that its reader can name the line."""
    lines = [line.strip() for line in head.strip().splitlines()[:50] if line.strip()]
    return 2 * sum(bool(re.fullmatch(_NAUTY_LINE, line)) for line in lines) > len(lines)
