"""A ledger as a ruled table on paper.

Where sides stand between stations, the two kinds of row are staggered by half a row, as on the printed form:

    │ 2 │ 135°28.5′ ├───────────┼────────┤
    ├───┼───────────┤ 101°07.6′ │ 182.31 │
    │ 3 │ 144°02.0′ ├───────────┼────────┤
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from ...symbols.shapes import Line, Shape, Text, line, rectangle
from ..ledgers.ledger import Cell, Ledger, Row
from ..typeface import Typeface
from .lettering import lettered, width_of, words_of, wrapped

INK, RED, STRONG = "PS-TABLE", "PS-TABLE-RED", "PS-TABLE-STRONG"
_RULE, _BORDER = "PS-TABLE-RULE", "PS-TABLE-BORDER"
# In capital heights of the figures.
_PAD, _ROW, _LEADING, _CORRECTION, _HEADING, _LONGEST_WORDS = 0.55, 2.15, 1.5, 0.82, 0.92, 24


@dataclass(frozen=True)
class _Placed:
    row: Row
    top: float  # downwards from the first row
    bottom: float
    columns: range | list[int]


class TableLayout:
    def __init__(self, ledger: Ledger, typeface: Typeface, size: float, room: float, least: float = 0.0) -> None:
        """As wide as reads well, within `room` if it can be, and at `least` that wide. `size` is the capital height."""
        self.ledger, self.typeface, self.size, self.columns = ledger, typeface, size, ledger.used_columns
        self.headings = [ledger.columns[column].partition("|")[::2] for column in self.columns]
        self.contents = [self._content_width(column) for column in self.columns]
        self.widths = self._widths(room, least)
        self.edges = list(accumulate(self.widths, initial=0.0))
        between = {column for row in ledger.rows if row.between for column in row.cells}
        at_stations = {
            c for row in ledger.rows if not (row.between or row.opens) for c, cell in row.cells.items() if cell.text
        }
        self.between = (
            [] if between & at_stations else [i for i, column in enumerate(self.columns) if column in between]
        )
        self.grouped = any(row.opens for row in ledger.rows[:1])
        self.corrected = any(
            cell.correction and cell.correction.text for row in ledger.rows for cell in row.cells.values()
        )

    @property
    def width(self) -> float:
        return self.edges[-1]

    def _cells(self, column: str) -> list[Cell]:
        return [row.cells[column] for row in self.ledger.rows if column in row.cells]

    def _content_width(self, column: str) -> float:
        texts = {each.text for cell in self._cells(column) for each in (cell, cell.correction) if each}
        return min(max(self.typeface.width(text, self.size) for text in texts), _LONGEST_WORDS * self.size)

    def _groups(self) -> list[tuple[str, list[int]]]:
        """Each shared heading with its columns; a column that stands alone has an empty one."""
        keys = [(group, -1) if own else ("", index) for index, (group, own) in enumerate(self.headings)]
        return [(key[0], list(indexes)) for key, indexes in groupby(range(len(keys)), keys.__getitem__)]

    def _widths(self, room: float, least: float) -> list[float]:
        pad, height = 2 * _PAD * self.size, _HEADING * self.size

        def longest(text: str) -> float:
            return (
                min(max(width_of(word, height, self.typeface) for word in words_of(text)), _LONGEST_WORDS * self.size)
                + pad
            )

        widths = [
            max(content + pad, longest(own or group))
            for content, (group, own) in zip(self.contents, self.headings, strict=True)
        ]
        for group, indexes in self._groups():
            short = max(0.0, longest(group) - sum(widths[index] for index in indexes)) / len(indexes)
            widths = [width + short * (index in indexes) for index, width in enumerate(widths)]
        wordy = [i for i, column in enumerate(self.columns) if any(cell.left for cell in self._cells(column))]
        for index in wordy:  # words can wrap, and figures cannot
            widths[index] = max(
                min(widths[index], room - sum(widths) + widths[index]), min(widths[index], 11 * self.size)
            )
        spare = max(least - sum(widths), min(room - sum(widths), 2 * self.size * len(widths)), 0.0)
        return [width + spare / len(widths) for width in widths]

    def _lines(self, text: str, width: float, height: float) -> list[str]:
        return wrapped(text, height, width - 2 * _PAD * self.size, self.typeface)

    def heading(self) -> tuple[list[Shape], float]:
        """From the origin at its top left, and its depth."""
        height, edges = _HEADING * self.size, self.edges
        owns = [
            self._lines(own or group, width, height)
            for (group, own), width in zip(self.headings, self.widths, strict=True)
        ]
        groups = [
            (self._lines(text, edges[at[-1] + 1] - edges[at[0]], height), at) for text, at in self._groups() if text
        ]
        shared = {index for _, indexes in groups for index in indexes}

        def deep(lines: Sequence[str]) -> float:
            return height * (_LEADING * len(lines) + 0.9)

        upper = max((deep(lines) for lines, _ in groups), default=0.0)
        depth = max(deep(lines) + upper * (index in shared) for index, lines in enumerate(owns))
        boxes = [(lines, edges[at[0]], edges[at[-1] + 1], 0.0, upper) for lines, at in groups]
        boxes += [(lines, edges[i], edges[i + 1], upper * (i in shared), depth) for i, lines in enumerate(owns)]
        shapes: list[Shape] = []
        for lines, left, right, top, bottom in boxes:
            shapes.append(line(_RULE, (left, -bottom), (right, -bottom), (right, -top)))
            first = -(top + bottom) / 2 + height * (_LEADING * (len(lines) - 1) - 1) / 2
            for row, text in enumerate(lines):
                shapes += lettered(
                    INK, text, ((left + right) / 2, first - row * _LEADING * height), height, self.typeface, "centre"
                )
        return shapes, depth

    def _is_raised(self, row: Row) -> bool:
        """Whether it has room for corrections. Staggered rows are all alike, or they would not interlock."""
        if self.between and not row.opens:
            return self.corrected
        return any(cell.correction and cell.correction.text for cell in row.cells.values())

    def _depth(self, row: Row) -> float:
        cells = [(row.cells[c], width) for c, width in zip(self.columns, self.widths, strict=True) if c in row.cells]
        extra = max((len(self._lines(cell.text, width, self.size)) - 1 for cell, width in cells), default=0)
        raised = self._is_raised(row)
        return self.size * (_ROW - 0.25 * self.grouped + _LEADING * extra + 1.45 * _CORRECTION * raised)

    def fit(self, rows: Sequence[Row], room: float) -> list[_Placed]:
        """As many of the rows as fit in this depth, never parting a station's group if it can be helped."""
        placed: list[_Placed] = []
        everything, others = range(len(self.columns)), [i for i in range(len(self.columns)) if i not in self.between]
        for row in rows:
            staggered = bool(self.between) and not row.opens
            top = max((each.bottom for each in placed[-2:]), default=0.0)
            if staggered and placed and placed[-1].row.between != row.between and not placed[-1].row.opens:
                top = max([(placed[-1].top + placed[-1].bottom) / 2, *(each.bottom for each in placed[-2:-1])])
            if top + (depth := self._depth(row)) > room:
                opened = [index for index, each in enumerate(placed) if each.row.opens]
                is_parted = self.grouped and not row.opens and opened and opened[-1] > len(placed) - 12
                placed = placed[: opened[-1] or None] if is_parted else placed
                return placed[:-1] if row is rows[-1] and row.opens and not self.grouped and placed[1:] else placed
            placed.append(
                _Placed(row, top, top + depth, (self.between if row.between else others) if staggered else everything)
            )
        return placed

    def draw(self, placed: Sequence[_Placed]) -> tuple[list[Shape], float]:
        """The heading and these rows, from the origin at the top left, and their depth."""
        shapes, start = self.heading()
        depth, rules = start + max((each.bottom for each in placed), default=0.0), set()
        for each in placed:
            ruled = (each.top,) * each.row.opens if self.grouped else (each.top, each.bottom)
            for _, run in groupby(enumerate(each.columns), lambda pair: pair[1] - pair[0]):
                indexes = [index for _, index in run]
                rules |= {(round(start + y, 6), self.edges[indexes[0]], self.edges[indexes[-1] + 1]) for y in ruled}
            for index, column in enumerate(self.columns):
                if (cell := each.row.cells.get(column)) and cell.text:
                    shapes += self._cell(cell, index, -start - (each.top + each.bottom) / 2, each.row)
        shapes += [line(_RULE, (left, -y), (right, -y)) for y, left, right in sorted(rules)]
        shapes += [line(_RULE, (x, -start), (x, -depth)) for x in self.edges[1:-1]]
        heavy = [
            start,
            *(
                start + each.top
                for each in placed[-3:]
                if each.row.opens and any(c.strong for c in list(each.row.cells.values())[:1])
            ),
        ]
        shapes += [line(_BORDER, (0, -y), (self.width, -y)) for y in heavy]
        return [*shapes, Line(_BORDER, rectangle(0, -depth, self.width, 0))], depth

    def _cell(self, cell: Cell, index: int, middle: float, row: Row) -> list[Shape]:
        size, left, right = self.size, self.edges[index], self.edges[index + 1]
        lines = self._lines(cell.text, right - left, size)
        raised = self._is_raised(row)
        y = middle + size * (_LEADING * (len(lines) - 1) - 1 - 1.25 * _CORRECTION * raised) / 2
        # Figures stand units under units, in a column that is itself centred.
        is_figure = cell.number is not None or cell.text[-1] in "°′″"
        flush = (left + right + min(self.contents[index], right - left - 2 * _PAD * size)) / 2
        x, align = (
            (left + _PAD * size, "left")
            if cell.left
            else (flush, "right")
            if is_figure
            else ((left + right) / 2, "centre")
        )
        layer = RED if cell.faulty else STRONG if cell.strong else INK
        shapes: list[Shape] = [
            Text(layer, text, (x, y - n * _LEADING * size), size, align=align) for n, text in enumerate(lines)
        ]
        if cell.correction and cell.correction.text:
            shapes.append(Text(RED, cell.correction.text, (x, y + 1.3 * size), _CORRECTION * size, align=align))
        return shapes
