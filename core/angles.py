"""Angles as exact fractions of arc seconds: reading them as typed, and writing them as printed."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Literal, Self

from .rounding import decimals_of, exact, figure

Angle = Fraction
AngleUnit = Literal["dms", "deg", "gon"]

SECOND = Fraction(1)
MINUTE = Fraction(60)
DEGREE = Fraction(3600)
GON = Fraction(3240)
RIGHT = 90 * DEGREE
STRAIGHT = 180 * DEGREE
CIRCLE = 360 * DEGREE


class Notation(Enum):
    """How an angle is written; the value is the size of its last field."""

    MINUTES = MINUTE
    SECONDS = SECOND
    DEGREES = DEGREE
    GONS = GON


class TypedAngle(Fraction):
    """An angle that remembers how it was written, so that a ledger can answer in the same notation."""

    notation: Notation

    @classmethod
    def of(cls, value: Fraction, notation: Notation) -> Self:
        angle = cls(value)
        angle.notation = notation
        return angle


_MARKS = str.maketrans(
    dict.fromkeys("º˚⁰∘", "°") | dict.fromkeys("′’‘`´ʹʼ", "'") | dict.fromkeys("″”“ʺ", '"') | {",": "."}
    | dict.fromkeys("−–—‒‑", "-")
)  # fmt: skip
_NUMBER = r"(\d+(?:\.\d*)?)"
_SEXAGESIMAL = re.compile(rf"(\d+)(?:\s*[°:-]\s*|\s+){_NUMBER}(?:(?:\s*[':-]\s*|\s+){_NUMBER}\s*\"?|\s*'?)", re.ASCII)
_SINGLE = re.compile(rf"{_NUMBER}\s*(°|g|gon|'|\"|)", re.ASCII | re.IGNORECASE)
_SPELLINGS = "write it as 135 28.5, 135°28'30\", 135-28-30, 135.475° or 150.25g"


def parse_angle(text: str, unit: AngleUnit | None = None) -> TypedAngle:
    """Read an angle in any usual spelling; `unit` says what a bare number means. Raises ValueError with the cause."""
    clean = " ".join(text.translate(_MARKS).replace("''", '"').split())
    sign = -1 if clean.startswith("-") else 1
    body = clean[1:].lstrip() if clean[:1] in ("+", "-") else clean
    body = re.sub(r"(['\"°])(\.\d+)$", r"\2\1", body)  # 28'.5, as older books print it
    if len(body) > 40:
        raise ValueError(f"{text[:40]!r}… is not an angle; {_SPELLINGS}")
    if match := _SEXAGESIMAL.fullmatch(body):
        value, notation = _sexagesimal(text, *match.groups())
    elif match := _SINGLE.fullmatch(body):
        value, notation = _single(text, match[1], match[2].lower(), unit)
    else:
        raise ValueError(f"{text!r} is not an angle; {_SPELLINGS}")
    if value > CIRCLE:
        raise ValueError(f"{text!r} is more than a full circle; check the degrees")
    return TypedAngle.of(sign * value, notation)


def _sexagesimal(text: str, degrees: str, minutes: str, seconds: str | None) -> tuple[Angle, Notation]:
    if seconds is not None and "." in minutes:
        raise ValueError(f"{text!r} has both a fraction of a minute and seconds; keep one of them")
    for field, name in ((minutes, "minutes"), (seconds or "0", "seconds")):
        if Fraction(field) >= 60:
            raise ValueError(f"{text!r} has {field} {name}; {name} must be under 60")
    value = int(degrees) * DEGREE + Fraction(minutes) * MINUTE + Fraction(seconds or 0)
    return value, Notation.MINUTES if seconds is None else Notation.SECONDS


def _single(text: str, number: str, mark: str, unit: AngleUnit | None) -> tuple[Angle, Notation]:
    value = Fraction(number)
    if mark in ("'", '"'):
        notation = Notation.MINUTES if mark == "'" else Notation.SECONDS
        return value * notation.value, notation
    if mark.startswith("g") or (not mark and unit == "gon"):
        return value * GON, Notation.GONS
    if value.denominator == 1:
        return value * DEGREE, Notation.MINUTES
    if mark or unit == "deg":
        return value * DEGREE, Notation.DEGREES
    if unit == "dms":
        degrees, packed = number.split(".")
        packed = packed.ljust(4, "0")
        return _sexagesimal(text, degrees, packed[:2], f"{packed[2:4]}.{packed[4:]}".rstrip("."))
    raise ValueError(
        f"{text!r} could be decimal degrees or packed degrees, minutes and seconds; "
        'set angle_unit = "dms", "deg" or "gon", or write it with a space, as 45 30'
    )


def radians(angle: Angle) -> float:
    return math.radians(angle / DEGREE)


def from_radians(value: float) -> Angle:
    return exact(math.degrees(value) * 3600)


def signed(angle: Angle) -> Angle:
    """The same direction, from -180° up to 180°."""
    return (angle + STRAIGHT) % CIRCLE - STRAIGHT


def mean_direction(directions: Iterable[Angle]) -> Angle:
    """The mean of directions that lie close together, right also where they straddle 0°."""
    first, *rest = directions
    return (first + Fraction(sum(signed(other - first) for other in rest), len(rest) + 1)) % CIRCLE


def rhumb(bearing: Angle) -> tuple[str, Angle]:
    """The quadrant (NE, SE, SW, NW) and the acute angle from the meridian."""
    bearing %= CIRCLE
    quarter = bearing // RIGHT
    acute = (bearing, STRAIGHT - bearing, bearing - STRAIGHT, CIRCLE - bearing)[quarter]
    return ("NE", "SE", "SW", "NW")[quarter], acute


@dataclass(frozen=True)
class AngleFormat:
    """A notation with the number of decimals in its last field."""

    notation: Notation = Notation.SECONDS
    decimals: int = 0

    @classmethod
    def showing(cls, angles: Iterable[Angle], notation: Notation) -> Self:
        """The shortest format that prints all these angles in full, in `notation` if it can."""
        angles = list(angles)
        most = {Notation.MINUTES: 2, Notation.SECONDS: 3, Notation.DEGREES: 6, Notation.GONS: 5}
        needed = max((decimals_of(angle / notation.value, 7) for angle in angles), default=0)
        if needed > most[notation] and notation is not Notation.SECONDS:
            return cls.showing(angles, Notation.SECONDS)
        return cls(notation, min(needed, most[notation]))

    @property
    def step(self) -> Angle:
        return self.notation.value / 10**self.decimals

    def text(self, angle: Angle, plus: bool = False) -> str:
        """The angle rounded as a whole first, so that 60 minutes or seconds never appear."""
        value = round(angle / self.step) * self.step
        sign = "-" if value < 0 else "+" if plus and value else ""
        value = abs(value)
        if self.notation in (Notation.DEGREES, Notation.GONS):
            mark = "g" if self.notation is Notation.GONS else "°"
            return sign + figure(value / self.notation.value, self.decimals) + mark
        degrees, rest = divmod(value, DEGREE)
        width = 2 + self.decimals + bool(self.decimals)
        if self.notation is Notation.MINUTES:
            return f"{sign}{degrees}°{figure(rest / MINUTE, self.decimals).zfill(width)}′"
        return f"{sign}{degrees}°{rest // MINUTE:02d}′{figure(rest % MINUTE, self.decimals).zfill(width)}″"

    def direction(self, angle: Angle) -> str:
        """A bearing or circle reading: what rounds up to 360° is 0°."""
        return self.text(round(angle / self.step) * self.step % CIRCLE)

    def small(self, angle: Angle, plus: bool = True) -> str:
        """A correction or misclosure, in the last field's unit alone."""
        if self.notation in (Notation.DEGREES, Notation.GONS) or abs(angle) >= DEGREE:
            return self.text(angle, plus)
        mark = "′" if self.notation is Notation.MINUTES else "″"
        return figure(angle / self.notation.value, self.decimals, plus) + mark

    def limit(self, seconds: float) -> str:
        """A limit, cut short and not rounded, so that what exceeds it never prints equal to it."""
        finer = AngleFormat(self.notation, max(self.decimals, int(self.notation is not Notation.SECONDS)))
        return finer.small(math.floor(seconds / finer.step + 1e-9) * finer.step, plus=False)
