"""Undo the ways in which programs print rows and people type them, so that a table is left."""

import re
from collections.abc import Callable

_BRACKETED = r"(?:[\w.]*+\(|[\[{])[(\[{ ]*+([^()\[\]{}]*+)[)\]}][)\]},;. ]*+"
_LINKED = r"(\w[^<>]*?) *(<?--?>|<--?|---?|=>|[\u2190\u2192\u2194]) *(\w.*)"
_SPOKEN = r"(\w[^,;\t:=\"]{0,99}?) (?:-|\u2013|to) (\w[^,;\t:=\"]{0,99}?) *[,:=] *(-?\d[\d.]* ?\w*)"
_DOT_WEIGHT = r'\[(?:label|weight) ?= ?("[^"]*"|[^\s,\]]+)\]$'
# The word before the two ends in `Edge 1 2`, `arc a -> b` and `Edge (1, 2)`, if it is in no name.
_EDGE_WORD = (
    r"(?i)^\s*(edge|arc) +(?!.*\1)"
    r"(?=(?:[a-z]\d*|\d+)[-<=> ]+\w[^,;|\t]*;?\s*$|\(\w+,|\d+, *\d+\s*$)"
)
_TUPLE = r"\([\w', -]+\)"  # a vertex of a grid, as networkx writes it
_END_MARK = r"(?<=\n)[ \t]*(?:-1|EOF|END|\(\d+ rows\))[\s,;]*\Z"
_R_MARGIN = r"\[(?:\d+,|,\d+)\]"  # R prints these round a matrix


def unwrapped(text: str) -> str:
    """Without what MATLAB and R put round a matrix, and with the rows that NumPy wraps joined."""
    if re.match(r"\s*\[\[[-+.\de ]++\n[-+.\de\s]++\]\n", text):
        return re.sub(r"(?<![\]\n])\n", " ", text)
    if re.match(rf"\s*{_R_MARGIN}", text):
        return re.sub(_R_MARGIN, "", text)
    opening = re.match(r" *(?:\w+ *= *)?\[(?=[^\[\](){}]*+\][;\s]*+\Z)", text)
    return text[opening.end() : text.rindex("]")].replace(";\n", "\n") if opening else text


def without_end_mark(text: str) -> str:
    mark = re.search(_END_MARK, text[-100:])
    return text[: -len(mark[0])] if mark else text


def without_brackets(line: str) -> str:
    """Undo Python's way to print an edge: `('a', 'b', 3),`."""
    match = re.fullmatch(_BRACKETED, line.strip())
    return match[1].replace("'", '"') if match else line.strip("[] \t")


def _without_bullet(line: str) -> str:
    return line.strip().removeprefix("- ").removeprefix("* ")


def _without_edge_word(line: str) -> str:
    return re.sub(_EDGE_WORD, "", line)


def _with_bare_weight(line: str) -> str:
    """From a statement of DOT, `a -- b [label=5]`, to `a -- b 5`."""
    return re.sub(_DOT_WEIGHT, r" \1", line.rstrip())


def _with_quoted_parts(line: str) -> str:
    """From `New York to Boston: 5 km` to `"New York" - "Boston" "5 km"`."""
    match = re.fullmatch(_SPOKEN, line.strip())
    return line if match is None else '"{}" - "{}" "{}"'.format(*match.groups())


def _with_quotes(line: str) -> str:
    names, brace, data = line.partition("{")
    return re.sub(_TUPLE, r'"\g<0>"', names) + brace + data


def _without_closing_mark(line: str) -> str:
    return line.rstrip().rstrip(";,")


def _is_linked(line: str) -> bool:
    has_link = "--" in line or ">" in line or "<" in line or not line.isascii()
    match = has_link and re.fullmatch(_LINKED, line)
    return bool(match and not re.search(r"[,;\t]", match[1]) and _with_spaced_link(line) != line)


def _with_spaced_link(line: str) -> str:
    """From `a->b: 5`, `a -> b = 5` or `New York -> Boston, 5` to `"New York" -> Boston 5`."""
    match = re.fullmatch(_LINKED, line.strip())
    if match is None or '"' in line:
        return line
    second, *rest = re.split(r"\s*(?:[:=;,]\s|[:=,;](?=-?\d+(?:\.\d+)?$))\s*", match[3], maxsplit=1)
    word, _, last = match[1].rpartition(" ")
    if word.lower() in ("node", "vertex") and last.isdigit() and second[0].isdigit():
        word = ""  # it is said once for both ends
    if word and not rest and (alike := re.fullmatch(rf"({re.escape(word)} \w+)( \d.*)?", second)):
        second, rest = alike[1], [alike[2] or ""]  # in `Stop 1 -> Stop 2`, 2 is no weight
    first = f'"{match[1]}"' if word else last
    return " ".join([first, match[2], f'"{second}"' if rest and " " in second else second, *rest])


# A test of a line, and the rewrite for all lines if most of them pass it. The order matters.
HABITS: list[tuple[Callable[[str], object], Callable[[str], str]]] = [
    (lambda line: re.fullmatch(r"[-*] \w[^,]*,.*", line), _without_bullet),
    (lambda line: re.match(_EDGE_WORD, line), _without_edge_word),
    (lambda line: re.fullmatch(_BRACKETED, line), without_brackets),
    (lambda line: line[-1] in ";," and line.count(line[-1]) == 1, _without_closing_mark),
    (lambda line: line[-1] == "]" and re.search(_DOT_WEIGHT, line), _with_bare_weight),
    (lambda line: re.fullmatch(_SPOKEN, line), _with_quoted_parts),
    (_is_linked, _with_spaced_link),
    (lambda line: line[0] == "(" and re.match(f"{_TUPLE} {_TUPLE}", line), _with_quotes),
]
