"""Trimble and Zeiss M5: `For M5|Adr 00009|PI1 code  name|SD 6.552 m|Hz 340.0105 DMS|V1 91.1619 DMS|`."""

import math
import re
from dataclasses import replace

from ...core.angles import CIRCLE, RIGHT, Angle, from_radians
from ...core.field_book import FieldBook, Fix, Occupation, Sighting
from ...core.problems import Source
from . import fields

SIGNATURE = re.compile(r"For[ _]M5\|")
_LENGTHS = {"m": 1.0, "ft": 0.3048}
_ANGLES = {"dms": "dms", "grd": "gon", "gon": "gon", "deg": "deg", "mil": "mil"}
_STATION, _BACKSIGHT = "S", "A"
_STAFF_READINGS = {"Rb", "Rf", "Rz", "Lr", "Lv", "Lz"}


def read_m5(lines: fields.Lines) -> FieldBook:
    reader = _Reader()
    fields.read_each(lines, reader.read)
    return reader.book


class _Reader:
    def __init__(self) -> None:
        self.book, self.target_height = FieldBook("Trimble M5, X north"), 0.0
        self.is_setting_up = False
        self.values: dict[str, tuple[str, str]] = {}
        self.backsight: tuple[str, Angle] | None = None  # sighted while a station is being set, before its record

    def _length(self, label: str) -> float | None:
        number, unit = self.values.get(label, ("", "m"))
        if unit not in _LENGTHS:
            raise ValueError(f"{label} has the unit {unit!r}, which is no unit of length")
        return fields.metres(number, _LENGTHS[unit])

    def _angle(self, label: str) -> Angle | None:
        number, unit = self.values.get(label, ("", "dms"))
        if unit not in _ANGLES:
            raise ValueError(f"{label} has the unit {unit!r}, which is no unit of angle")
        return fields.angle(number, _ANGLES[unit])

    def read(self, source: Source, line: str) -> None:
        parts = line.split("|")
        if line.strip() == "END":
            return
        if not SIGNATURE.match(line) or len(parts) < 7:
            raise ValueError(f"{line[:30]!r} is not a whole M5 record")
        info, book = parts[2], self.book
        self.values = {
            part[:2].strip(): ((words := [*part[2:].split(), "", ""])[0], words[1].lower())
            for part in parts[3:6]
            if part.strip()
        }
        if self.values.keys() & _STAFF_READINGS:
            raise ValueError("this is a digital level's record, and of M5 only total stations are read")
        self.target_height = self.target_height if (height := self._length("th")) is None else height
        if (height := self._length("ih")) is not None:
            book.change(source, instrument_height=height)
        if self.backsight and (turn := self._angle("Om")) is not None:  # the readings that follow have it applied
            book.change(source, backsight=self.backsight[0], backsight_reading=(self.backsight[1] + turn) % CIRCLE)
            self.backsight = None
        if info.startswith("TI") and ("STAT" in info or "POLAR" in info):
            self.is_setting_up = "STAT" in info
        if info.startswith("PI") and "#####" not in info and self.values.keys() & {"Hz", "X", "Y", "Z"}:
            code, _, name = fields.text(info[4:]).rpartition(" ")
            self._point(source, name, code)
        elif not self.values.keys() & {"th", "ih", "Om"}:
            book.skipped["text and settings"] += 1

    def _point(self, source: Source, name: str, code: str) -> None:
        book, reading = self.book, self._angle("Hz")
        if not name:
            raise ValueError("a point has no name")
        if reading is not None and code == _BACKSIGHT and (self.is_setting_up or not self.values.keys() & {"SD", "HD"}):
            self.backsight = name, reading
        elif reading is not None:
            zenith, level, rise = self._angle("V1"), fields.distance(self._length("HD")), self._length("h")
            if zenith is None and (up := self._angle("V2") if "V2" in self.values else self._angle("V3")) is not None:
                zenith = (RIGHT - up) % CIRCLE
            if zenith is None and level and rise is not None:
                zenith = RIGHT - from_radians(
                    math.atan2(rise - book.current(source).instrument_height + self.target_height, level)
                )
            book.add(
                Sighting(
                    name, reading, zenith, fields.distance(self._length("SD")), self.target_height, source, code, level
                )
            )
        else:
            own = "" if code in (_STATION, _BACKSIGHT) else code
            fix = Fix(name, fields.position(self._length("X"), self._length("Y")), self._length("Z"), source, own)
            last = book.occupations[-1] if book.occupations else Occupation(fix)
            if (
                last.sightings
                and last.sightings[-1].name == name
                and not last.sightings[-1].written
                and code in ("", last.sightings[-1].code)
            ):
                last.sightings[-1] = replace(last.sightings[-1], written=fix)
            elif code == _STATION:
                book.occupations.append(Occupation(fix, last.instrument_height, zero=Angle(0)))
                self.is_setting_up = False
            else:
                book.fixes.append(fix)
