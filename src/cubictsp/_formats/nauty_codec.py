"""Decode one line of graph6, sparse6 or digraph6, without the GIL and without allocating.

Each character holds six bits. graph6 lists the upper triangle of the adjacency matrix by
columns. sparse6 lists pairs (b, x): b = 1 moves on to the next vertex v, then x > v jumps to x
and any other x is an edge x-v. digraph6 lists the whole matrix by rows. Time is linear in the
length of the line.

Source: B. McKay, "Description of graph6, sparse6 and digraph6 encodings" (nauty's formats.txt).
"""

import cython
from cython.cimports.libc.string import memcmp

from cubictsp._model import limits

MOST_VERTICES = cython.declare(cython.longlong, limits.MOST_VERTICES)

BLANK = -1
BAD_CHARACTER = -2
TOO_SHORT = -3
TOO_LONG = -4
TOO_MANY_VERTICES = -5
INCREMENTAL = -6

_CAUSES = {
    BAD_CHARACTER: "the line has a character that graph6 and sparse6 do not use",
    TOO_SHORT: "the graph is cut off",
    TOO_LONG: "the line is too long for its number of vertices",
    TOO_MANY_VERTICES: f"the graph is over the limit of {limits.MOST_VERTICES:,} vertices",
    INCREMENTAL: "this is incremental sparse6; convert it with nauty's copyg -s",
    BLANK: "the line is blank",
}


def explain(code: int) -> str:
    """The cause that a negative result of `decode_line` stands for."""
    return _CAUSES[code]


def decode(line: bytes) -> tuple[int, bytearray, bool] | None:
    """The number of vertices, the edges' ends as C ints, and whether they are arcs.

    None for a blank line. Raises ValueError with the cause.
    """
    n: cython.int = 0
    are_arcs: cython.bint = False
    m: cython.Py_ssize_t = decode_line(
        line, len(line), cython.address(n), cython.address(are_arcs), cython.NULL, 0
    )
    if m == BLANK:
        return None
    if m < 0:
        raise ValueError(explain(m))
    if m > limits.MOST_EDGES:
        raise ValueError(f"the graph is over the limit of {limits.MOST_EDGES:,} edges")
    ends = bytearray(2 * m * cython.sizeof(cython.int))
    cells: cython.p_int = cython.cast(cython.p_int, cython.cast(cython.p_char, ends))
    decode_line(line, len(line), cython.address(n), cython.address(are_arcs), cells, m)
    return n, ends, are_arcs


def decode_line(
    line: cython.p_const_uchar,
    length: cython.Py_ssize_t,
    n: cython.p_int,
    are_arcs: cython.p_bint,
    ends: cython.p_int,
    capacity: cython.Py_ssize_t,
) -> cython.Py_ssize_t:
    """Return the number m of edges, or a negative code. Blanks and a header are skipped.

    The number of vertices goes to n[0], and edge e to ends[2 * e] <= ends[2 * e + 1]. Arcs come
    in order of tail and then of head. Only the first `capacity` edges are stored: if m is more,
    call again with more room.
    """
    while length > 0 and line[length - 1] <= ord(" "):
        length -= 1
    at: cython.Py_ssize_t = _after_header(line, length)
    if at == length:
        return BLANK
    if line[at] == ord(";"):
        return INCREMENTAL
    sparse: cython.bint = line[at] == ord(":")
    are_arcs[0] = line[at] == ord("&")
    at += sparse + are_arcs[0]
    if not _holds_only_digits(line + at, length - at):
        return BAD_CHARACTER
    used: cython.int = _read_order(line + at, length - at, n)
    if used < 0:
        return used
    at += used
    if sparse:
        return _sparse6_edges(line + at, length - at, n[0], ends, capacity)
    return _matrix_edges(line + at, length - at, n[0], are_arcs[0], ends, capacity)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _after_header(line: cython.p_const_uchar, length: cython.Py_ssize_t) -> cython.Py_ssize_t:
    at: cython.Py_ssize_t = 0
    while at < length and line[at] <= ord(" "):
        at += 1
    if length - at >= 10 and memcmp(line + at, b">>graph6<<", 10) == 0:
        return at + 10
    if length - at >= 11 and memcmp(line + at, b">>sparse6<<", 11) == 0:
        return at + 11
    if length - at >= 12 and memcmp(line + at, b">>digraph6<<", 12) == 0:
        return at + 12
    return at


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _holds_only_digits(text: cython.p_const_uchar, length: cython.Py_ssize_t) -> cython.bint:
    seen: cython.int = 0
    i: cython.Py_ssize_t
    for i in range(length):
        seen |= text[i] - 63
    return 0 <= seen < 64


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _read_order(
    text: cython.p_const_uchar, length: cython.Py_ssize_t, n: cython.p_int
) -> cython.int:
    """Store the number of vertices; return how many characters it took, or a negative code."""
    first: cython.int = 0
    used: cython.int = 1
    if length > 0 and text[0] == 126:
        first = 2 if length > 1 and text[1] == 126 else 1
        used = 4 * first
    if length < used:
        return TOO_SHORT
    order: cython.longlong = 0
    i: cython.int
    for i in range(first, used):
        order = 64 * order + text[i] - 63
    if order > MOST_VERTICES:
        return TOO_MANY_VERTICES
    n[0] = cython.cast(cython.int, order)
    return used


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _matrix_edges(
    text: cython.p_const_uchar,
    length: cython.Py_ssize_t,
    n: cython.longlong,
    are_arcs: cython.bint,
    ends: cython.p_int,
    capacity: cython.Py_ssize_t,
) -> cython.Py_ssize_t:
    """Each vertex v has a run of bits: one for every head of an arc, or for every lower vertex."""
    needed: cython.longlong = ((n * n if are_arcs else n * (n - 1) // 2) + 5) // 6
    if length != needed:
        return TOO_SHORT if length < needed else TOO_LONG
    m: cython.Py_ssize_t = 0
    v: cython.int = 0
    run_start: cython.longlong = 0
    run_end: cython.longlong = n if are_arcs else 0
    i: cython.longlong
    for i in range(length):
        bits: cython.int = text[i] - 63
        while bits:
            zeros: cython.int = _leading_zeros(bits)
            bits ^= 32 >> zeros
            position: cython.longlong = 6 * i + zeros
            while position >= run_end:
                v += 1
                run_start = run_end
                run_end += n if are_arcs else v
            if v >= n:
                return m
            if m < capacity:
                ends[2 * m + are_arcs] = cython.cast(cython.int, position - run_start)
                ends[2 * m + 1 - are_arcs] = v
            m += 1
    return m


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _leading_zeros(bits: cython.int) -> cython.int:
    """Of six bits, not all zero."""
    return (bits < 32) + (bits < 16) + (bits < 8) + (bits < 4) + (bits < 2)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sparse6_edges(
    text: cython.p_const_uchar,
    length: cython.Py_ssize_t,
    n: cython.int,
    ends: cython.p_int,
    capacity: cython.Py_ssize_t,
) -> cython.Py_ssize_t:
    width: cython.int = 0
    while 1 << width < n:
        width += 1
    m: cython.Py_ssize_t = 0
    v: cython.int = 0
    bits: cython.longlong = 0  # the last `held` of them are read but not yet used
    held: cython.int = 0
    at: cython.Py_ssize_t = 0
    while v < n:
        if held <= width:
            bits &= (1 << held) - 1
            while held <= 54 and at < length:
                bits = bits << 6 | (text[at] - 63)
                held += 6
                at += 1
            if held <= width:
                # Padding is all ones, but for its first bit. Anything else starts a lost edge.
                is_padding: cython.bint = held == 0 or bits | 1 << (held - 1) == (1 << held) - 1
                return m if is_padding else TOO_SHORT
        held -= width + 1
        v += bits >> (held + width) & 1
        x: cython.int = bits >> held & ((1 << width) - 1)
        if x > v:
            v = x
        elif v < n:
            if m < capacity:
                ends[2 * m] = x
                ends[2 * m + 1] = v
            m += 1
    unused: cython.Py_ssize_t
    for unused in range(at - held // 6, length):
        if text[unused] != 126:
            return TOO_LONG
    return m
