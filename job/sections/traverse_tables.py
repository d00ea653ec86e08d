"""A traverse's two tables, matched to its route."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ...core.angle_journal import MeasuredAngle, Reading, measure_angle
from ...core.angles import Angle, TypedAngle
from ...core.detail import Hand
from ...core.names import name_key
from ...core.problems import Source, listing
from ...core.sides import MeasuredSide
from ..tables.headings import Layout
from ..tables.table import Row, Table

ANGLES = Layout(("station",), ("angle", "target", "face", "reading", "note"), angles=("angle", "reading"))
SIDES = Layout((), ("from", "to", "line", "distance", "forward", "back", "slope", "note"), angles=("slope",))


@dataclass
class AngleBook:
    """The angles of a table, typed ready or as circle readings. It notes which rows have been used."""

    table: Table
    typed: list[TypedAngle] = field(default_factory=list)
    ready: dict[str, list[tuple[Angle, Source]]] = field(default_factory=lambda: defaultdict(list))
    readings: dict[str, list[Reading]] = field(default_factory=lambda: defaultdict(list))
    used: set[Source] = field(default_factory=set)
    measured: list[MeasuredAngle] = field(default_factory=list)

    @classmethod
    def of(cls, table: Table) -> "AngleBook | None":
        book, is_journal = cls(table), "target" in table or "face" in table
        if is_journal and "reading" not in table and "angle" in table:
            table.cells["reading"] = table.cells["angle"]
        if missing := [name for name in (("target", "reading") if is_journal else ("angle",)) if name not in table]:
            forms = "station, angle; or, for a journal, station, target, face, reading"
            table.log.error(table.source, f"the column {missing[0]!r} is missing; this table takes {forms}")
            return None
        for column in ("station", "face") if is_journal else ():
            table.fill_down(column)
        for row in table:
            station, value = row.name("station"), row.angle("reading" if is_journal else "angle")
            if value < 0:
                row.error("a horizontal angle or reading cannot be negative; check its sign")
            book.typed.append(value)
            if is_journal:
                face = row.word("face", ("L", "R")) if "face" in table else "L"
                book.readings[name_key(station)].append(Reading(station, row.name("target"), face, value, row.source))
            else:
                book.ready[name_key(station)].append((value, row.source))
        return None if table.bad else book

    def sights(self, station: str, target: str | None) -> bool:
        return any(name_key(each.target) == name_key(target or "") for each in self.readings[name_key(station)])

    def has(self, station: str) -> bool:
        return bool(self.ready[name_key(station)] or self.readings[name_key(station)])

    def take(
        self, station: str, back: str | None, ahead: str | None, hand: Hand, step: Angle, limit: Angle
    ) -> tuple[Angle, Source] | None:
        """The angle at a station between two targets. A target that has no name is the station's other one."""
        key, log = name_key(station), self.table.log
        if not self.has(station) or (self.ready[key] and all(s in self.used for _, s in self.ready[key])):
            log.error(self.table.source, f"there is no angle at station {station!r}; add it, or check the route")
            return None
        if self.ready[key]:
            angle, source = next(each for each in self.ready[key] if each[1] not in self.used)
            self.used.add(source)
            return angle, source
        pairs = self._half_sets(station, back, ahead)
        if not pairs:
            return None
        self.used.update(reading.source for pair in pairs for reading in pair)
        self.measured.append(measure_angle(pairs, hand, step, limit))
        return self.measured[-1].mean, pairs[0][0].source

    def unused(self) -> list[Source]:
        return [row.source for row in self.table if row.source not in self.used]

    def _half_sets(self, station: str, back: str | None, ahead: str | None) -> list[tuple[Reading, Reading]]:
        readings = self.readings[name_key(station)]
        named = {name_key(name) for name in (back, ahead) if name}
        others = list(dict.fromkeys(each.target for each in readings if name_key(each.target) not in named))
        if (back is None or ahead is None) and len(others) != 1:
            key = "backsight" if back is None else "foresight"
            message = f"station {station!r} has readings on {listing(others) or 'one target only'}; name its {key}"
            self.table.log.error(readings[0].source, message)
            return []
        targets = [name or others[0] for name in (back, ahead)]
        pairs = []
        for face in dict.fromkeys(each.face for each in readings):
            on = [[r for r in readings if r.face == face and name_key(r.target) == name_key(t)] for t in targets]
            if len(on[0]) != len(on[1]):
                has, lacks = (0, 1) if len(on[0]) > len(on[1]) else (1, 0)
                message = f"station {station!r}, face {face}: the reading on {targets[lacks]!r} is missing; add it"
                self.table.log.error(on[has][-1].source, message)
                return []
            pairs += zip(*on, strict=True)
        if not pairs:
            message = f"station {station!r} has no readings on {targets[0]!r} and {targets[1]!r}; check the route"
            self.table.log.error(readings[0].source, message)
        return pairs


def read_sides(table: Table, route: Sequence[str]) -> tuple[list[MeasuredSide] | None, list[Source]]:
    """The sides of the route in its order, and the rows that are none of them."""
    if not (("from" in table and "to" in table) or "line" in table) or not ("distance" in table or "forward" in table):
        forms = "from, to, and either distance or forward and back; and slope, if the sides are not level"
        table.log.error(table.source, f"a column is missing; this table takes {forms}")
        return None, []
    rows: dict[frozenset[str], list[MeasuredSide]] = defaultdict(list)
    for side in map(_side, table):
        rows[frozenset(map(name_key, (side.start, side.end)))].append(side)
    if table.bad:
        return None, []
    errors, sides = table.log.error_count, []
    for start, end in pairwise(route):
        found = rows.pop(frozenset(map(name_key, (start, end))), [])
        if not found:
            table.log.error(table.source, f"there is no side {start}-{end}; add it, or check the route")
        elif len(found) == 1:
            sides.append(found[0])
        elif len(found) == 2 and found[0].start != found[1].start and found[0].back is found[1].back is None:
            there, back = found  # taped both ways, a row for each
            sides.append(
                MeasuredSide(start, end, there.forward, back.forward, there.slope or back.slope, None, there.source)
            )
        else:
            table.log.error(found[-1].source, f"the side {start}-{end} is already at line {found[0].source.line}")
    return sides if errors == table.log.error_count else None, [s.source for found in rows.values() for s in found]


def _side(row: Row) -> MeasuredSide:
    if "from" in row.table:
        ends = [row.name("from"), row.name("to")]
    elif len(ends := re.split(r"\s*[-–—]\s*", row.name("line"))) != 2:
        row.error(f"line: {row.raw('line')!r} must be two names joined by a dash, as 1-2")
        ends = ["", ""]
    taped = row.has("forward") or "distance" not in row.table
    forward = row.length("forward" if taped else "distance")
    back = row.length("back") if row.has("back") else None
    slope = row.angle("slope") if row.has("slope") else None
    return MeasuredSide(ends[0], ends[1], forward, back, slope, None, row.source)
