"""A table whose columns are known. Reading a bad cell logs the cause at its line and marks the row."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from ...core import limits
from ...core.angles import AngleUnit, TypedAngle, parse_angle
from ...core.problems import Log, Source
from .cells import clean_text, is_blank, parse_name, parse_number, refuse_spoilt
from .headings import meaning

T = TypeVar("T")
Word = TypeVar("Word", bound=str)

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "us-ft": 1200 / 3937}

_NO_ANGLE = parse_angle("0")
_PLAIN_COLUMN = re.compile(r"[-+0-9.\n]*")
_COMMA_AND_THREE = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass
class Table:
    file: str
    header_line: int
    lines: list[int]
    cells: dict[str, list[str]]  # by column
    log: Log
    units: dict[str, str] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    angle_unit: AngleUnit | None = None
    bad: set[int] = field(default_factory=set)  # rows that have had an error

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, index) for index in range(len(self)))

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    @property
    def source(self) -> Source:
        return Source(self.file, self.header_line)

    def fill_down(self, column: str) -> None:
        """A station written once stands for the rows under it."""
        cells = self.cells.get(column, [])
        for index in range(1, len(cells)):
            if cells[index] in ("", '"', "-//-", "—//—", "//"):
                cells[index] = cells[index - 1]

    def numbers(self, column: str, required: bool = True) -> list[float | None]:
        """A whole column, quickly where it is plain: point lists run to millions of rows."""
        cells = self.cells.get(column)
        if cells is None:
            return [None] * len(self)
        if _PLAIN_COLUMN.fullmatch("\n".join(cells)) and self.units.get(column, "m") == "m":
            try:
                values = list(map(float, cells))
                if max(map(abs, values), default=0) <= limits.COORDINATE_M:
                    return [*values]
            except ValueError:
                pass
        return [row.number(column) if required else row.optional_number(column) for row in self]


@dataclass(frozen=True, slots=True)
class Row:
    """Where a cell is bad, its reader returns a stand-in and `ok` turns false."""

    table: Table
    index: int

    @property
    def source(self) -> Source:
        return Source(self.table.file, self.table.lines[self.index])

    @property
    def ok(self) -> bool:
        return self.index not in self.table.bad

    def error(self, message: str) -> None:
        self.table.bad.add(self.index)
        self.table.log.error(self.source, message)

    def raw(self, column: str) -> str:
        cells = self.table.cells.get(column)
        return cells[self.index] if cells else ""

    def has(self, column: str) -> bool:
        return not is_blank(self.raw(column))

    def text(self, column: str) -> str:
        text = clean_text(self.raw(column))
        return text[1:] if re.match(r"'+[=+@-]", text) else text

    def name(self, column: str) -> str:
        return self._read(column, parse_name, "")

    def number(self, column: str, unit: str = "m") -> float:
        """The value in `unit`, which is also what the column is in unless its heading says otherwise."""
        return self._read(column, lambda text: self._number(text, column, unit), 0.0)

    def optional_number(self, column: str, unit: str = "m") -> float | None:
        return self.number(column, unit) if self.has(column) else None

    def length(self, column: str) -> float:
        value = self.number(column)
        if value <= 0 and self.ok:
            self.error(f"{column}: {self.raw(column)!r} must be more than zero")
        return value

    def angle(self, column: str) -> TypedAngle:
        unit = "gon" if self.table.units.get(column) == "gon" else self.table.angle_unit

        def read(text: str) -> TypedAngle:
            refuse_spoilt(text)
            return parse_angle(clean_text(text), unit)

        return self._read(column, read, _NO_ANGLE)

    def word(self, column: str, choices: Sequence[Word]) -> Word:
        def read(text: str) -> Word:
            found = meaning(text, "words", choices)
            if found is None:
                raise ValueError(f"{text[:40]!r} is not understood; write {' or '.join(choices)}")
            return choices[choices.index(found)]

        return self._read(column, read, choices[0])

    def _number(self, text: str, column: str, unit: str) -> float:
        if _COMMA_AND_THREE.fullmatch(text) and any(re.search(r",\d{3}\.", c) for c in self.table.cells[column]):
            raise ValueError(f"{text!r} could be a decimal or thousands, as commas mark them here; remove those commas")
        value, given = parse_number(text), self.table.units.get(column, unit)
        return value if given == unit or given not in METRES else round(value * METRES[given] / METRES[unit], 9)

    def _read(self, column: str, parse: Callable[[str], T], stand_in: T) -> T:
        if not self.has(column):
            if self.ok:  # a short row is said to be short once
                self.error(f"{column} is empty or missing in this row; fill it in")
            return stand_in
        try:
            return parse(self.raw(column))
        except ValueError as error:
            self.error(f"{column}: {error}")
            return stand_in
