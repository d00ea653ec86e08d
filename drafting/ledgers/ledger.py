"""A ledger: a table of cells, with its checks written out below."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ...core.rounding import figure

_DOWN, _UP = "\x0e", "\x0f"  # round a subscript; users' text has no control characters


def low(text: str) -> str:
    """A subscript, in a heading or a remark. Where there can be none, it is printed on the line."""
    return _DOWN + text + _UP


def runs(text: str) -> list[tuple[str, bool]]:
    """The text in pieces, each with whether it is a subscript."""
    return [(part, index % 2 == 1) for index, part in enumerate(text.replace(_UP, _DOWN).split(_DOWN)) if part]


def plain(text: str) -> str:
    return text.replace(_DOWN, "").replace(_UP, "")


@dataclass(frozen=True)
class Cell:
    text: str = ""
    number: float | None = None  # the printed figure, where it is one
    decimals: int = 0
    signed: bool = False
    correction: "Cell | None" = None  # written in red above it
    strong: bool = False  # a given value, or a sum
    faulty: bool = False  # over its limit
    left: bool = False  # words, set to the left
    width: int = 0  # the fewest digits before the point


@dataclass(frozen=True)
class Remark:
    marked: str  # with its subscripts
    ok: bool | None = None  # whether it meets its limit, if it has one
    faulty: bool = False  # it tells of something wrong

    @property
    def text(self) -> str:
        return plain(self.marked)


@dataclass(frozen=True)
class Row:
    cells: Mapping[str, Cell]  # by column
    opens: bool = False  # the first row of a group, such as a station's
    between: bool = False  # stands between the rows above and below, as a side does between stations


@dataclass(frozen=True)
class Ledger:
    title: str
    columns: Mapping[str, str]  # heading by column; 'group|own' for one of several under a shared heading
    rows: Sequence[Row]
    remarks: Sequence[Remark] = field(default_factory=tuple)
    subtitle: str = ""
    tab: str = ""  # a short name, for its sheet of the workbook

    def heading(self, column: str) -> str:
        """The heading on its own: 'Readings, mm|back' is 'Readings back, mm'."""
        group, _, own = plain(self.columns[column]).partition("|")
        name, comma, unit = group.partition(", ")
        return f"{name} {own}{comma}{unit}" if own else group

    @property
    def used_columns(self) -> list[str]:
        """Those that hold anything."""
        used = {column for row in self.rows for column, cell in row.cells.items() if cell.text}
        return [column for column in self.columns if column in used]


def number(
    value: float | Fraction | None,
    decimals: int,
    signed: bool = False,
    *,
    correction: Cell | None = None,
    strong: bool = False,
    faulty: bool = False,
    width: int = 0,
) -> Cell:
    if value is None:
        return Cell()
    text = figure(round(value, 9) if isinstance(value, float) else value, decimals, signed)
    padded = text.zfill(width + decimals + bool(decimals) + (text[0] in "+-"))
    return Cell(padded, float(text), decimals, signed, correction, strong, faulty, width=width)


def bracketed(text: str) -> str:
    """A figure as it stands after a minus sign in a formula."""
    return f"({text})" if text[0] in "+-" else text
