"""Sokkia SDR33 and SDR2x: two digits of record type, two letters of origin, then fields of fixed width."""

import math
import re
from dataclasses import replace
from itertools import accumulate, pairwise

from ...core.angles import CIRCLE, RIGHT, Angle, TypedAngle, from_radians
from ...core.field_book import FieldBook, Fix, Occupation, Sighting
from ...core.problems import Log, Source
from . import fields

HEADER = re.compile(r"00..SDR(33|2\d)")
# The fields of each record: i an id, n a number, d a description.
_RECORDS = {"02": "innnnd", "03": "n", "06": "n", "07": "iinn", "08": "innnd", "09": "iinnnd", "11": "iinnnd"}
_REMARKS = {
    "01": "instrument records",
    "10": "job records",
    "13": "notes",
    "04": "collimation records",
    "05": "weather records",
}
_VERTICAL_OPTION = 50  # its column in the instrument's record: 2 means angles from the horizon


def read_sdr(lines: fields.Lines, log: Log) -> FieldBook:
    reader = _Reader(log)
    fields.read_each(lines, reader.read)
    return reader.book


class _Reader:
    def __init__(self, log: Log) -> None:
        self.book, self.log = FieldBook("Sokkia SDR"), log
        self.widths: dict[str, int] = {}
        self.unit, self.angle_unit, self.east_first, self.sense = 1.0, "deg", False, 1
        self.target_height, self.from_horizon = 0.0, False

    def read(self, source: Source, line: str) -> None:
        kind, origin = line[:2], line[2:4]
        if line.strip().isdigit():
            return  # the checksum
        if not re.match(r"\d\d[A-Z0-9]{2}", line, re.ASCII):
            raise ValueError(f"{line[:30]!r} is not an SDR record")
        if kind == "00":
            self._header(line)
        elif not self.widths:
            raise ValueError("this record comes before the header, 00NMSDR33 or 00NMSDR20, that gives its units")
        elif kind in _RECORDS and (kind != "09" or origin in ("F1", "F2")):
            edges = list(accumulate((self.widths[each] for each in _RECORDS[kind]), initial=4))
            getattr(self, f"_record_{kind}")(source, *(line[a:b] for a, b in pairwise(edges)))
        else:
            self.from_horizon = (
                line[_VERTICAL_OPTION : _VERTICAL_OPTION + 1] == "2" if kind == "01" else self.from_horizon
            )
            self.book.skipped[_REMARKS.get(kind, f"records {kind}{origin}")] += 1

    def _header(self, line: str) -> None:
        version, flags = HEADER.match(line), line.rstrip()[-6:]
        if not version or not re.fullmatch("[123][123]..[12][12]", flags):
            raise ValueError("the header does not end in the six digits that give its units")
        self.widths = {"i": 16, "n": 16, "d": 16} if version[1] == "33" else {"i": 4, "n": 10, "d": 16}
        self.angle_unit, self.unit = (
            ("deg", "gon", "mil")[int(flags[0]) - 1],
            (1.0, 0.3048, 1200 / 3937)[int(flags[1]) - 1],
        )
        self.east_first, self.sense = flags[4] == "2", 1 if flags[5] == "1" else -1
        self.book.form = f"Sokkia SDR{version[1]}, {'east' if self.east_first else 'north'} first"

    def _name(self, field: str) -> str:
        if not (name := fields.text(field)):
            raise ValueError("a point has no name")
        return name.lstrip("0") or "0" if name.isdigit() else name

    def _fix(self, source: Source, name: str, first: str, second: str, height: str, code: str) -> Fix:
        north, east = (
            fields.metres(each, self.unit) for each in ((second, first) if self.east_first else (first, second))
        )
        return Fix(
            self._name(name), fields.position(north, east), fields.metres(height, self.unit), source, fields.text(code)
        )

    def _reading(self, field: str) -> Angle | None:
        value = fields.angle(field, self.angle_unit)
        return value if value is None or self.sense > 0 else TypedAngle.of(-value % CIRCLE, value.notation)

    def _stand_at(self, station: str, source: Source) -> None:
        if (name := self._name(station)) != self.book.current(source).station.name:
            self.book.occupations.append(Occupation(Fix(name, None, None, source)))

    def _record_02(self, source: Source, name: str, first: str, second: str, h: str, height: str, code: str) -> None:
        self.book.occupations.append(
            Occupation(self._fix(source, name, first, second, h, code), fields.metres(height, self.unit) or 0.0)
        )

    def _record_03(self, _source: Source, height: str) -> None:
        self.target_height = fields.metres(height, self.unit) or 0.0

    def _record_06(self, source: Source, factor: str) -> None:
        if fields.metres(factor) not in (None, 1):
            self.log.warning(
                source, f"the scale factor {factor.strip()} is not applied; distances stay as they were measured"
            )

    def _record_07(self, source: Source, station: str, target: str, bearing: str, reading: str) -> None:
        self._stand_at(station, source)
        azimuth, circle = fields.angle(bearing, self.angle_unit), self._reading(reading)
        zero = None if azimuth is None or circle is None else azimuth - circle
        self.book.change(
            source, backsight=self._name(target) if target.strip() else "", backsight_reading=circle, zero=zero
        )

    def _record_08(self, source: Source, name: str, first: str, second: str, h: str, code: str) -> None:
        self.book.fixes.append(self._fix(source, name, first, second, h, code))

    def _record_09(
        self, source: Source, station: str, target: str, slope: str, vertical: str, horizontal: str, code: str
    ) -> None:
        self._stand_at(station, source)
        reading, zenith = self._reading(horizontal), fields.angle(vertical, self.angle_unit)
        if reading is None:
            raise ValueError("the observation has no horizontal angle")
        zenith = (RIGHT - zenith) % CIRCLE if zenith is not None and self.from_horizon else zenith
        length = fields.distance(fields.metres(slope, self.unit))
        self.book.add(
            Sighting(self._name(target), reading, zenith, length, self.target_height, source, fields.text(code))
        )

    def _record_11(
        self, source: Source, station: str, target: str, bearing: str, level: str, rise: str, code: str
    ) -> None:
        """Already reduced: a bearing, and the distance and height from mark to mark."""
        self._stand_at(station, source)
        azimuth, length = fields.angle(bearing, self.angle_unit), fields.distance(fields.metres(level, self.unit))
        if azimuth is None or length is None:
            self.book.skipped["reduced observations with no distance"] += 1
            return
        current, up = self.book.current(source), fields.metres(rise, self.unit)
        self.book.change(source, zero=current.zero or Angle(0))
        zenith = None if up is None else RIGHT - from_radians(math.atan2(up, length))
        sighting = Sighting(
            self._name(target),
            (azimuth - (current.zero or 0)) % CIRCLE,
            zenith,
            None,
            current.instrument_height,
            source,
        )
        self.book.add(replace(sighting, code=fields.text(code), horizontal=length))
