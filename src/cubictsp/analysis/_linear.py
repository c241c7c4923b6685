"""Quantities that are linear in the weights of the measure, in exact arithmetic."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from cubictsp._model.errors import InputError

Exact: TypeAlias = Fraction | int

# The range of a number in a user's vector; in it, roots are found to full precision.
SMALLEST, LARGEST = Fraction(1, 10**6), 10**6


class Weights(NamedTuple):
    """The free weights of the measure; w3, the weight of an unforced vertex, is 1."""

    forced_weight: Fraction  # w3'
    gamma: Fraction
    delta: Fraction


@dataclass(frozen=True)
class Linear:
    """The coefficients of w3, w3', gamma and delta."""

    terms: tuple[Exact, ...]

    def __add__(self, other: "Linear") -> "Linear":
        return Linear(tuple(a + b for a, b in zip(self.terms, other.terms, strict=True)))

    def __sub__(self, other: "Linear") -> "Linear":
        return self + -1 * other

    def __rmul__(self, factor: Exact) -> "Linear":
        return Linear(tuple(factor * term for term in self.terms))

    def at(self, weights: Weights) -> Fraction:
        constant, *factors = self.terms
        return sum((a * b for a, b in zip(factors, weights, strict=True)), Fraction(constant))

    def __str__(self) -> str:
        parts = [
            f"{'-' if term < 0 else '+'} {'' if name and abs(term) == 1 else abs(term)}{name}"
            for term, name in zip(self.terms, _SYMBOLS, strict=True)
            if term
        ]
        return " ".join(parts).removeprefix("+ ") or "0"


W3 = Linear((1, 0, 0, 0))
W = Linear((0, 1, 0, 0))  # w3'
GAMMA = Linear((0, 0, 1, 0))
DELTA = Linear((0, 0, 0, 1))
DELTA3 = W3 - W
ZERO = 0 * W3

_SYMBOLS = {"": W3, "w": W, "gamma": GAMMA, "delta": DELTA}
_NAMES = _SYMBOLS | {"w3": W3, "w3'": W}
_TERM = re.compile(
    r"\s*(?P<sign>[+-]?)\s*(?P<number>[\d.]+(?:[eE][+-]?\d{1,3})?(?:/\d+)?)?\s*"
    r"(?:(?(number)\*?)\s*(?P<name>[A-Za-z][\w']*))?\s*"
)


def parse_linear(text: str) -> Linear:
    """Read a sum such as `2 + 6w - 1/3 gamma`."""
    total, position = ZERO, 0
    while True:
        term = _TERM.match(text, position)
        assert term is not None  # every part of the pattern is optional
        sign, number, name = term["sign"], term["number"], term["name"] or ""
        if not (number or name) or (position and not sign) or name not in _NAMES:
            raise InputError(
                f"cannot read {text.strip()!r}: expected a sum of numbers and multiples of "
                "w, gamma and delta, such as '2 + 6w - gamma'"
            )
        total += (-1 if sign == "-" else 1) * parse_number(number or 1) * _NAMES[name]
        position = term.end()
        if position == len(text):
            return total


def parse_number(value: object) -> Fraction:
    """A number, or a text such as `1/3`, as the fraction that its digits say."""
    text = str(value).strip()
    try:
        # Fraction would expand an exponent such as 1e999999999 in full.
        if re.search(r"[eE][+-]?[\d_]{4}", text):
            raise ValueError
        number = Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not a number such as 0.25 or 1/3") from None
    if number and not SMALLEST <= abs(number) <= LARGEST:
        raise InputError(f"{text} is out of range: its size must be between 1e-6 and 1e6")
    return number
