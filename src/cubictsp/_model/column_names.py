"""What the name of a column says about it: weights, identifiers or neither."""

import re
from collections.abc import Iterable, Mapping

from cubictsp._model.columns import WEIGHT, Column, holds_numbers


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


UNITS = _set_of(
    """m km cm mm nm mi ft yd nmi meter metre kilometer kilometre mile feet foot yard angstrom s ms
    h sec min hr second minute hour day eur euro usd dollar gbp cent kg"""
)
_MEASURES = _set_of(
    """weight wt wgt w length leng len lgth distance dist cost value time duration price fare toll
    impedance latency delay traveltime drivetime walktime mileage dauer entfernung distanz
    kosten gewicht länge laenge zeit poids longueur coût cout durée temps peso distancia
    distância distanza longitud lunghezza comprimento costo coste custo tiempo tempo afstand
    lengte"""
)
# Numbers that describe an edge, and that nobody would add up along a tour.
_DESCRIPTIONS = _set_of(
    """limit max maximum restriction capacity speed class clas type unit rank rating zone timestamp
    date year lane width height depth diameter elevation slope axle flag center centre"""
)
# Beside a measure, these make it a property of the road and not the price of taking it.
_OTHER_QUANTITIES = _DESCRIPTIONS | _set_of("per stamp count start end p")
# These do so only on their own.
_PROPERTIES = _DESCRIPTIONS | _set_of(
    """kind category group status level layer floor color colour zip voltage direction dir required
    name order maxspeed maxweight maxheight maxwidth maxlength"""
)
_IDENTIFIERS = _set_of(
    """id fid oid gid uid uuid guid pk index idx key no nr num number code ref serial seq row
    rownum rowname unnamed cat identifier"""
)
_WORDS_IN_ID = _set_of("paid prepaid bid grid valid invalid solid rapid fluid liquid hybrid mid")
_THINGS = "edge|link|arc|segment|seg|way|road|street|pipe|line|route|feature|object|record|row"
_THING = rf"(?:{_THINGS})?(?:id|no|nr|num|number)?"
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")


def words_of(name: object) -> list[str]:
    """`edgeID`, `Length (km)` and `travel_times` have two words each; a plural s is dropped."""
    words = map(str.lower, _WORD.findall(str(name)))
    return [
        word if word in _MEASURES or len(word) < 3 else word.removesuffix("s") for word in words
    ]


def is_identifier(name: object) -> bool:
    """Whether a column so named numbers or names the rows."""
    words = words_of(name)
    if not words:
        return not str(name).strip(" #._\u2116")
    is_marked = not _IDENTIFIERS.isdisjoint([words[0], words[-1]]) and not is_measure(words[-1])
    is_marked |= words[-1].endswith("id") and words[-1] not in _WORDS_IN_ID
    return is_marked or re.fullmatch(_THING, "".join(words)) is not None


def is_property(name: object) -> bool:
    """Whether a column so named holds something else than weights, as `lanes` does."""
    return not _PROPERTIES.isdisjoint(words_of(name)) and not is_measure(name)


def is_measure(name: object) -> bool:
    """Whether tools and people give this name to weights."""
    words = words_of(name)
    if not _OTHER_QUANTITIES.isdisjoint(words) or not _IDENTIFIERS.isdisjoint(words[-1:]):
        return False
    long_words = [word.removeprefix("edge") for word in words if len(word) > 1 or len(words) == 1]
    is_unit = sum(word in UNITS for word in words) == 1 and not UNITS.isdisjoint(long_words)
    return is_unit or not _MEASURES.isdisjoint(long_words)


def named_as_weights(names: Iterable[str]) -> tuple[str, ...]:
    """The names that say "weight" and no more, or else all that name a measure."""
    measures = [name for name in names if is_measure(name)]
    if WEIGHT in measures:
        return (WEIGHT,)
    plain = [name for name in measures if words_of(name) in (["weight"], ["edge", "weight"])]
    return tuple(plain or measures)


def possible_weights(columns: Mapping[str, Column]) -> list[str]:
    """The columns of numbers that are neither identifiers nor flags, the likeliest first."""

    def is_flag(column: Column) -> bool:
        return all(
            value is None or (isinstance(value, int) and 0 <= value <= 1)
            for value in column.tolist()
        )

    names = [name for name in columns if not is_identifier(name) and holds_numbers(columns[name])]
    measures = [name for name in names if is_measure(name)]
    return measures + [n for n in names if n not in measures and not is_flag(columns[n])]
