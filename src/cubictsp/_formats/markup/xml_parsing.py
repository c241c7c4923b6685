"""XML through expat, without entities."""

from collections.abc import Iterable
from xml.parsers import expat

from cubictsp._formats.source import CHUNK, Source


def xml_parser(source: Source) -> expat.XMLParserType:
    """A parser that refuses entities, which can expand a small file without bound."""

    def refuse(*_: object) -> None:
        raise source.error("XML entity declarations are refused", parser.CurrentLineNumber)

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.buffer_text = True
    return parser


def keeps_up(parser: expat.XMLParserType) -> bool:
    """Have it report all of each piece before it gets the next, if it can.

    From version 2.6, expat may put pieces off after a long token.
    """
    if switch := getattr(parser, "SetReparseDeferralEnabled", None):
        switch(False)
    return bool(switch) or expat.version_info < (2, 6)


def parse_xml(source: Source, parser: expat.XMLParserType, pieces: Iterable[str] = ()) -> None:
    """Parse the source's text, or these pieces of it."""
    text = source.text
    size = 16 * CHUNK
    try:
        for at, piece in enumerate(
            pieces or (text[i : i + size] for i in range(0, len(text), size))
        ):
            parser.Parse(piece if at else piece.lstrip())
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise source.error(f"the XML is damaged or cut off ({cause})", error.lineno) from None
