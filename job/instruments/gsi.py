"""Leica GSI-8 and GSI-16. A line is a block of words of fixed width: `21.322+03496940` is index 21, in unit 2."""

import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction

from ...core.angles import RIGHT, STRAIGHT, Angle, TypedAngle, from_radians
from ...core.field_book import FieldBook, Fix, Occupation, Sighting
from ...core.plane import direct
from ...core.problems import Source
from . import fields
from .gsi_levels import LevelReader

FIRST_WORD = re.compile(r"\*?\d\d[\d.]{4}[+-].{8}", re.ASCII)
_FOOT = Fraction(3048, 10_000)
_LENGTH_UNITS = {
    "0": Fraction(1, 10**3),
    "6": Fraction(1, 10**4),
    "8": Fraction(1, 10**5),
    "1": _FOOT / 10**3,
    "7": _FOOT / 10**4,
}
_STATION_CODE = "21"  # in a code block: the station's name follows, and then its instrument height in millimetres
_SAME_STATION_M = 0.02


@dataclass(frozen=True)
class Block:
    words: dict[int, tuple[str, str]]  # by index: the unit digit, and the signed data

    @classmethod
    def of(cls, line: str) -> "Block":
        body, width = (line[1:], 24) if line.startswith("*") else (line, 16)
        words = {}
        for start in range(0, len(body.rstrip()), width):
            word = body[start : start + width]
            if len(word) < width - 1 or not FIRST_WORD.match(word) or word[width - 1 :].strip():
                raise ValueError(f"{word.strip()[:24]!r} is not a word of GSI-{width - 8}")
            words[int(word[:2] if not start or word[2] == "." else word[:3])] = word[5], word[6 : width - 1]
        return cls(words)

    def has(self, index: int) -> bool:
        return index in self.words and not self.words[index][1].endswith("--")

    def text(self, index: int) -> str:
        return fields.text(self.words[index][1][1:].strip().lstrip("0") or "0") if self.has(index) else ""

    def unit(self, index: int) -> Fraction:
        digit = self.words[index][0].replace(".", "0")
        if digit not in _LENGTH_UNITS:
            raise ValueError(f"word {index} has the unit {digit}, which is no unit of length")
        return _LENGTH_UNITS[digit]

    def exact(self, index: int) -> Fraction | None:
        return fields.decimal(self.words[index][1]) * self.unit(index) if self.has(index) else None

    def length(self, index: int) -> float | None:
        return None if (value := self.exact(index)) is None else fields.within_limit(float(value))

    def angle(self, index: int) -> TypedAngle | None:
        if not self.has(index):
            return None
        digit, data = self.words[index]
        if digit not in "2345":
            raise ValueError(f"word {index} has the unit {digit}, which is no unit of angle")
        places = 4 if digit == "5" else 5
        return fields.angle(
            f"{data[:-places]}.{data[-places:]}", {"2": "gon", "3": "deg", "4": "dms", "5": "mil"}[digit]
        )

    def fix(self, first: int, source: Source, code: str = "") -> Fix:
        east, north, height = (self.length(first + offset) for offset in range(3))
        return Fix(self.text(11), fields.position(north, east), height, source, code)


def read_gsi(lines: fields.Lines) -> FieldBook:
    reader = _Reader(FieldBook("Leica GSI-16" if any(line.startswith("*") for _, line in lines[:5]) else "Leica GSI-8"))
    fields.read_each(lines, reader.read)
    fields.read_each(lines[-1:], lambda *_: reader.levels.finish())
    return reader.book


class _Reader:
    def __init__(self, book: FieldBook) -> None:
        self.book, self.levels, self.target_height = book, LevelReader(book), 0.0

    def read(self, source: Source, line: str) -> None:
        if not FIRST_WORD.match(line):
            raise ValueError(f"{line[:30]!r} is not a GSI record")
        if line.lstrip("*")[:2] not in ("11", "41"):
            self.book.skipped["blocks of other kinds"] += 1
            return
        block = Block.of(line)
        if 41 in block.words:
            self._code_block(block, source)
        elif any(330 <= index <= 336 or index in (571, 572, 573, 574) for index in block.words) or (
            self.levels.open and block.words.keys() <= {11, 71, 83}
        ):
            readings = {index: value * 1000 for index in range(330, 337) if (value := block.exact(index)) is not None}
            step = min((block.unit(index) * 1000 for index in readings), default=Fraction(1))
            self.levels.read(block.text(11), readings, step, block.length(83), source)
        else:
            self._point_block(block, source)

    def _code_block(self, block: Block, source: Source) -> None:
        if block.text(41).startswith("?"):
            self.levels.begin()
        elif block.text(41) == _STATION_CODE and block.has(42):
            self.book.occupations.append(Occupation(Fix(block.text(42), None, None, source), block.length(43) or 0.0))
        else:
            self.book.skipped["code blocks"] += 1

    def _point_block(self, block: Block, source: Source) -> None:
        book, code = (
            self.book,
            " ".join(filter(None, (block.text(index) for index in range(71, 80) if block.text(index) != "0"))),
        )
        self.target_height = self.target_height if (height := block.length(87)) is None else height
        if (
            block.has(84) and block.has(21) and (block.length(31) or block.length(32))
        ):  # a shot that repeats its station
            stood, last = replace(block.fix(84, source), name=""), book.current(source).station
            if (stood.position, stood.h) != (last.position, last.h):
                book.occupations.append(Occupation(stood, book.current(source).instrument_height, zero=Angle(0)))
            del block.words[84]
        if block.has(84):
            # The circle is oriented when such a station is set, so its readings are bearings.
            book.occupations.append(Occupation(block.fix(84, source), block.length(88) or 0.0, zero=Angle(0)))
        elif block.has(88) and block.words.keys() <= {11, 87, 88}:
            book.occupations.append(Occupation(Fix(block.text(11), None, None, source), block.length(88) or 0.0))
        elif (reading := block.angle(21)) is not None:
            if (height := block.length(88)) is not None:
                book.change(source, instrument_height=height)
            self._sighting(block, reading, code, source)
        elif block.has(81) or block.has(82) or block.has(83):
            book.fixes.append(block.fix(81, source, code))
        elif block.has(31) or block.has(32):
            raise ValueError(f"point {block.text(11)} has a distance and no horizontal angle")
        else:
            book.skipped["blocks with no measurement"] += 1

    def _sighting(self, block: Block, reading: Angle, code: str, source: Source) -> None:
        zenith, slope, level = block.angle(22), fields.distance(block.length(31)), fields.distance(block.length(32))
        if zenith is None and level and (rise := block.length(33)) is not None:
            raised = rise - self.book.current(source).instrument_height + self.target_height
            zenith = RIGHT - from_radians(math.atan2(raised, level))
        written = block.fix(81, source, code) if block.has(81) else None
        sighting = Sighting(block.text(11), reading, zenith, slope, self.target_height, source, code, level, written)
        current = self.book.current(source)
        if (
            not current.recorded
            and written
            and written.position
            and (shot := sighting.reduced(current.instrument_height))
        ):
            # With no station record, the instrument's own coordinates still tell where it stood.
            stood = direct(written.position, shot.direction + STRAIGHT, shot.distance)
            h = None if written.h is None else written.h - shot.height_difference
            station = current.station
            if (
                not station.position
                or math.dist(stood, station.position) + abs((h or 0) - (station.h or 0)) > _SAME_STATION_M
            ):
                self.book.change(source, station=replace(station, position=stood, h=h, source=source), zero=Angle(0))
        self.book.add(sighting)
