"""The ways in which a figure is usually misread or mistyped."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from .angles import CIRCLE, DEGREE, GON, MINUTE, Angle, AngleFormat, Notation, parse_angle
from .rounding import figure

Cause = Literal["transposed", "digit", "point", "tape", "degrees", "minutes", "hand", "repeat", "swapped", "unknown"]


class Guess(NamedTuple):
    value: Fraction  # that may have been meant
    cause: Cause
    chance: float  # among all the slips in that one figure


def retypings(text: str) -> Iterator[tuple[str, Cause, float]]:
    """The text with two neighbouring digits exchanged, or with one digit changed."""
    places = [index for index, letter in enumerate(text) if letter.isdigit()]
    for first, second in pairwise(places):
        if text[first] != text[second]:
            letters = list(text)
            letters[first], letters[second] = letters[second], letters[first]
            yield "".join(letters), "transposed", 0.25 / len(places)
    for place in places:
        for digit in "0123456789".replace(text[place], ""):
            yield text[:place] + digit + text[place + 1 :], "digit", 0.2 / 9 / len(places)


def number_guesses(value: Fraction, decimals: int, width: int = 0) -> list[Guess]:
    return [
        Guess(Fraction(text), cause, chance) for text, cause, chance in retypings(figure(value, decimals).zfill(width))
    ]


def length_guesses(value: Fraction, decimals: int, tape: Fraction) -> list[Guess]:
    guesses = number_guesses(value, decimals, width=decimals + 4)
    guesses += [Guess(value + count * tape, "tape", 0.08 / count**2) for count in (-2, -1, 1, 2)]
    guesses += [Guess(value * factor, "point", 0.01) for factor in (Fraction(1, 100), Fraction(1, 10), Fraction(10))]
    return [guess for guess in guesses if guess.value > 0]


def angle_guesses(value: Angle, shown: AngleFormat) -> list[Guess]:
    guesses: list[Guess] = [Guess(CIRCLE - value, "hand", 0.1)]
    for text, cause, chance in retypings("0" * (value < 100 * DEGREE) + shown.text(value)):
        try:
            guesses.append(Guess(parse_angle(text), cause, chance))
        except ValueError:
            continue  # 74 minutes were not meant
    whole = GON if shown.notation is Notation.GONS else DEGREE
    for sense in (1, -1):
        guesses += [Guess((value + sense * count * whole) % CIRCLE, "degrees", 0.04 / count) for count in range(1, 181)]
        guesses += [Guess((value + sense * count * MINUTE) % CIRCLE, "minutes", 0.005) for count in (10, 20, 30)]
    return guesses
