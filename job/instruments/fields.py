"""Fields that the instrument formats have in common. Each reader raises ValueError with the cause."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction

from ...core import limits
from ...core.angles import CIRCLE, DEGREE, GON, Notation, TypedAngle, parse_angle
from ...core.plane import Position
from ...core.problems import Log, Source
from ..tables.cells import clean_text

Lines = list[tuple[Source, str]]
MIL = CIRCLE / 6400
_NUMBER = re.compile(r"[-+]?(\d{1,20}\.?\d{0,20}|\.\d{1,20})", re.ASCII)
_MOST_ERRORS = 50


def read_each(lines: Iterable[tuple[Source, str]], read: Callable[[Source, str], None]) -> None:
    """Raises InputError with every record that cannot be read."""
    log = Log()
    for source, line in lines:
        try:
            read(source, line)
        except ValueError as error:
            log.error(source, f"{error}; mend the record, or download the file from the instrument again")
            if log.error_count >= _MOST_ERRORS:
                break
    log.stop_on_errors()


def decimal(text: str) -> Fraction:
    if not _NUMBER.fullmatch(text := text.strip()):
        raise ValueError(f"{text[:30]!r} is not a number")
    return Fraction(text)


def metres(text: str, unit: float = 1.0) -> float | None:
    """None for a blank field."""
    return within_limit(float(decimal(text)) * unit) if text.strip() else None


def within_limit(value: float) -> float:
    if abs(value) > limits.COORDINATE_M:
        raise ValueError(f"{value:g} is over the limit of {limits.COORDINATE_M:.0e}")
    return round(value, 9)


def distance(value: float | None) -> float | None:
    """A distance of 0 means that none was measured."""
    if value is not None and value < 0:
        raise ValueError(f"the distance {value:g} is negative")
    return value or None


def angle(text: str, unit: str) -> TypedAngle | None:
    """`unit` is dms (packed), deg, gon or mil. None for a blank field."""
    if not text.strip():
        return None
    value = decimal(text)
    if unit == "dms":
        return TypedAngle.of(parse_angle(re.sub(r"^([-+]?)\.", r"\g<1>0.", text.strip()), "dms"), Notation.SECONDS)
    seconds = value * {"deg": DEGREE, "gon": GON, "mil": MIL}[unit]
    if abs(seconds) > CIRCLE:
        raise ValueError(f"the angle {text.strip()} is more than a full circle")
    # Decimal degrees are a conversion of whole seconds or their tenths, and are shown as those.
    return (
        TypedAngle.of(seconds, Notation.GONS) if unit == "gon" else TypedAngle.of(round(seconds, 3), Notation.SECONDS)
    )


def position(north: float | None, east: float | None) -> Position | None:
    if (north is None) != (east is None):
        raise ValueError("the point has one coordinate and not the other")
    return None if north is None or east is None else Position(north, east)


def text(field: str) -> str:
    return clean_text(field)[: limits.TEXT_LENGTH]
