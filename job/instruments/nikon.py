"""Nikon RAW, also written by the Trimble M3 and Ruide: records of comma-separated fields, with settings in comments."""

import re

from ...core.angles import CIRCLE, RIGHT, STRAIGHT, Angle
from ...core.field_book import FieldBook, Fix, Occupation, Sighting
from ...core.problems import Source
from . import fields

SIGNATURE = re.compile(r"CO,.*(RAW|Dist Units|Angle Units)", re.IGNORECASE)
# For each setting, what its value may start with.
_SETTINGS = {
    "dist units": {"met": "1", "us": "1200/3937", "feet us": "1200/3937", "f": "0.3048", "int": "0.3048"},
    "angle units": {"ddd": "dms", "gon": "gon", "deg": "deg", "mil": "mil"},
    "zero va": {"zen": "zenith", "hor": "horizon", "com": "horizon"},
    "zero azimuth": {"nor": "north", "sou": "south"},
    "coord order": {"ne": "north first", "en": "east first"},
    "ha raw data": {"azi": "bearings", "": "readings"},
}


def read_nikon(lines: fields.Lines) -> FieldBook:
    reader = _Reader()
    fields.read_each(lines, reader.read)
    reader.book.form += f", {reader.settings['coord order']}"
    return reader.book


class _Reader:
    def __init__(self) -> None:
        self.book = FieldBook("Nikon RAW")
        self.settings = {"dist units": "1", "zero va": "zenith", "zero azimuth": "north", "coord order": "north first"}

    def read(self, source: Source, line: str) -> None:
        kind, *cells = (cell.strip() for cell in line.split(","))
        if not re.fullmatch(r"\*?[A-Z][A-Z0-9]", kind):
            raise ValueError(f"{line[:30]!r} is not a Nikon RAW record")
        if kind == "CO":
            self._comment(line[3:])
        elif kind in ("UP", "MP", "CC", "RE", "MC"):
            self._point(source, *self._padded(cells, 4, 6))
        elif kind == "ST":
            self._station(source, *self._padded(cells, 5, 7))
        elif kind in ("F1", "F2") and self.settings.get("ha raw data") == "bearings":
            self.book.skipped["backsight readings from before orientation"] += 1
        elif kind in ("SS", "F1", "F2", "CP", "SO"):
            self._shot(source, *self._padded(cells[:1] + cells[1 + (kind in ("CP", "SO")) :], 5, 7))
        else:
            self.book.skipped["superseded records" if kind[0] == "*" else f"records {kind}"] += 1

    @staticmethod
    def _padded(cells: list[str], least: int, count: int) -> list[str]:
        if len(cells) < least:
            raise ValueError(f"the record has {len(cells)} fields, and needs at least {least}")
        return [*cells[: count - 1], ",".join(cells[count - 1 :]), *[""] * count][:count]

    def _comment(self, text: str) -> None:
        key, _, value = (part.strip().lower() for part in text.partition(":"))
        if key not in _SETTINGS:
            self.book.skipped["comments"] += 1
        elif found := [meaning for start, meaning in _SETTINGS[key].items() if value.startswith(start)]:
            self.settings[key] = found[0]
        else:
            raise ValueError(f"the setting {text[:40]!r} is not understood")

    def _metres(self, field: str) -> float | None:
        top, _, bottom = self.settings["dist units"].partition("/")
        return fields.metres(field, float(top) / float(bottom or 1))

    def _angle(self, field: str) -> Angle | None:
        if "angle units" not in self.settings:
            raise ValueError("no line 'CO,Angle Units: DDDMMSS' or 'Gons' has said what the angles are in")
        return fields.angle(field, self.settings["angle units"])

    def _point(self, source: Source, name: str, _id: str, first: str, second: str, h: str, code: str) -> None:
        north, east = map(
            self._metres, (first, second) if self.settings["coord order"] == "north first" else (second, first)
        )
        self.book.fixes.append(
            Fix(self._name(name), fields.position(north, east), self._metres(h), source, fields.text(code))
        )

    @staticmethod
    def _name(field: str) -> str:
        if not (name := fields.text(field)):
            raise ValueError("a point has no name")
        return name

    def _station(
        self, source: Source, name: str, _id: str, backsight: str, _other: str, height: str, bearing: str, circle: str
    ) -> None:
        azimuth = self._angle(bearing)
        reading = azimuth if self.settings.get("ha raw data") == "bearings" else self._angle(circle) or Angle(0)
        south = STRAIGHT * (self.settings["zero azimuth"] == "south")
        zero = None if azimuth is None or reading is None else azimuth - reading + south
        station = Fix(self._name(name), None, None, source)
        self.book.occupations.append(
            Occupation(station, self._metres(height) or 0.0, fields.text(backsight), reading, zero)
        )

    def _shot(
        self, source: Source, name: str, height: str, slope: str, horizontal: str, vertical: str, _time: str, code: str
    ) -> None:
        reading, zenith, length = self._angle(horizontal), self._angle(vertical), fields.distance(self._metres(slope))
        if reading is None:
            raise ValueError("the shot has no horizontal angle")
        if not name and not length:
            self.book.skipped["sights with no name or distance"] += 1
            return
        zenith = (RIGHT - zenith) % CIRCLE if zenith is not None and self.settings["zero va"] == "horizon" else zenith
        self.book.add(
            Sighting(self._name(name), reading, zenith, length, self._metres(height) or 0.0, source, fields.text(code))
        )
