"""The words and signs of DOT."""

import re
from collections.abc import Iterator
from sys import intern

from cubictsp._formats.source import Source, in_one_form
from cubictsp._model.errors import InputError

NAME = "a name"  # the kind of any name, number or string; a keyword or sign is its own kind

_KEYWORDS = frozenset(["strict", "graph", "digraph", "subgraph", "node", "edge"])
_BLANK = r"(?:\s++|//.*+|/\*(?s:.*?)\*/|\#.*+)*+"
_STRING = r'"(?:[^"\\]++|\\(?s:.))*+"'
_TOKEN = re.compile(
    rf"{_BLANK}(?:(--|->|[{{}}\[\];,=:<])|(-?[\w.\x80-\U0010ffff]++)"
    rf"|({_STRING}(?:{_BLANK}\+{_BLANK}{_STRING})*+)|(\Z|.))"
)
_PLAIN = r'(?:(?!(?i:strict|(?:di|sub)?graph|node|edge)\b)-?[\w.]++|"[^"\\]*+")'
_SETTING = rf"\s*+(\w++) ?= ?({_PLAIN})[,;]?"
_SETTINGS = re.compile(_SETTING, re.ASCII)
# What follows must not carry the statement on.
_STATEMENT = re.compile(
    rf"({_PLAIN})(?: ?(--|->) ?({_PLAIN}))?+\s*+(?:\[((?:{_SETTING})*+)\s*+\])?+"
    r'\s*+(?:;\s*+|(?<=\s)(?=[\w"}]))',
    re.ASCII,
)


class Tokens:
    """`kind` is that of the next token, or empty at the end."""

    def __init__(self, source: Source) -> None:
        self._source, self._text = source, in_one_form(source.text)
        self._start = self._end = 0
        self.kind = self._value = ""
        self._advance()

    def skip(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self._advance()
        return True

    def take(self, kind: str) -> str:
        value = self._value
        if not self.skip(kind):
            found = f"found {value!r:.40}" if self.kind else "but the file ends; is it cut off?"
            raise self.error(f"expected {kind if kind == NAME else repr(kind)}, {found}")
        return value

    def plain_statements(self, link: str) -> Iterator[tuple[str, str | None, dict[str, str]]]:
        """Take the statements `a [...]` and `a -- b [...]` that come next, each in one step.

        This is only a shortcut for what programs write. It stops at anything else.
        """
        while (match := _STATEMENT.match(self._text, self._start)) and match[2] in (None, link):
            self._start = match.end()
            settings = _SETTINGS.findall(match[4]) if match[4] else ()
            data = {intern(key): value.strip('"') for key, value in settings}
            yield match[1].strip('"'), match[3] and match[3].strip('"'), data
        self._end = self._start
        self._advance()

    def error(self, cause: str) -> InputError:
        return self._source.error(cause, self._text.count("\n", 0, self._start) + 1)

    def _advance(self) -> None:
        match = _TOKEN.match(self._text, self._end)
        assert match is not None and match.lastindex is not None
        self._start, self._end = match.span(match.lastindex)
        sign, word, strings, other = match.groups()
        if word:
            self.kind, self._value = word.lower() if word.lower() in _KEYWORDS else NAME, word
        elif strings:
            joined = "".join(string[1:-1] for string in re.findall(_STRING, strings))
            self.kind, self._value = NAME, joined.replace('\\"', '"').replace("\\\n", "")
        elif sign == "<":
            self.kind, self._value = NAME, self._html()
        else:
            self.kind = self._value = sign or other

    def _html(self) -> str:
        depth = 1
        for bracket in re.compile("[<>]").finditer(self._text, self._end):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                self._end = bracket.end()
                return re.sub("<[^<>]*>", "", self._text[self._start + 1 : bracket.start()])
        raise self.error("a < is never closed; is the file cut off?")
