"""Writes ledgers as a workbook, a sheet to each, set up to print."""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from ...templates.words import Words
from ..ledgers.ledger import Cell, Ledger, plain

_EPOCH = datetime.datetime(2000, 1, 1)  # in place of the time of writing, so that the same job gives the same bytes
_WIDEST = 48  # characters
_PORTRAIT_WIDTH = 100
_LINE_PT = 13.5
_PIXELS_PER_MM = 96 / 25.4
_RULE = Side("thin")

# A figure: its title, a PNG of it, and its width and height in millimetres.
Figure = tuple[str, bytes, float, float]


def write_xlsx(title: str, ledgers: Sequence[Ledger], words: Words, figures: Sequence[Figure] = ()) -> bytes:
    book: Any = Workbook()
    book.remove(book.active)
    for ledger in ledgers:
        _Table(_new_sheet(book, ledger.tab or ledger.title), ledger, words).write()
    for name, png, width, height in figures:
        sheet = _new_sheet(book, name)
        _put(sheet.cell(1, 1), Cell(name, strong=True, left=True), size=12, wrap=False)
        picture: Any = Image(io.BytesIO(png))
        picture.width, picture.height = width * _PIXELS_PER_MM, height * _PIXELS_PER_MM
        sheet.add_image(picture, "A3")
        sheet.page_setup.fitToHeight = 1
    book.properties.title, book.properties.creator = title, "Planshet"
    book.properties.created = book.properties.modified = _EPOCH
    loose, stream = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(loose, "w")).save()
    with zipfile.ZipFile(loose) as parts, zipfile.ZipFile(stream, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _new_sheet(book: Any, wanted: str) -> Any:
    """Excel allows 31 characters, none of []:*?/\\, and no two names that differ only in case."""
    stem = " ".join(re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", " ", wanted).split())
    taken = {"history", *(name.casefold() for name in book.sheetnames)}
    names = (stem[: 31 - len(end)].rstrip() + end for end in ("", *(f" ({n})" for n in range(2, len(taken) + 3))))
    sheet = book.create_sheet(next(name for name in names if name and name.casefold() not in taken))
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight, sheet.page_setup.orientation = (
        sheet.PAPERSIZE_A4,
        0,
        "portrait",
    )
    margins = sheet.page_margins
    margins.left, margins.right, margins.top, margins.bottom, margins.footer = 0.8, 0.4, 0.6, 0.7, 0.3
    sheet.oddFooter.right.text = "&P"
    return sheet


@cache
def _style(size: float, bold: bool, red: bool, align: str, wrap: bool, rules: str) -> tuple[Font, Alignment, Border]:
    sides: Any = {side: _RULE for side in ("left", "right", "top", "bottom") if side[0] in rules}
    font = Font(name="Arial", size=size, bold=bold, color="FFFF0000" if red else "FF000000")
    return (
        font,
        Alignment(horizontal=align, vertical="center", wrap_text=wrap, indent=int(align != "center")),
        Border(**sides),
    )


def _put(target: Any, cell: Cell, rules: str = "", size: float = 10, red: bool = False, wrap: bool = True) -> None:
    if cell.number is not None:
        digits = "0" * max(1, cell.width) + ("." + "0" * cell.decimals) * bool(cell.decimals)
        target.value, target.number_format = cell.number, f"+{digits};-{digits};{digits}" if cell.signed else digits
    elif cell.text:
        target.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", plain(cell.text))
        target.data_type = "s"  # whatever it starts with
        target.quotePrefix = cell.text[0] in "=+-@"
    is_figure = cell.number is not None or cell.text[-1:] in ("°", "′", "″")
    align = "left" if cell.left else "right" if is_figure else "center"
    target.font, target.alignment, target.border = _style(
        size, cell.strong, red or cell.faulty, align, wrap and not is_figure, rules
    )


def _lines(text: str, width: float) -> int:
    """How many lines a text takes in so many characters, at the most."""
    count, used = 1, 0.0
    for size in (1.1 * len(word) + 0.6 for word in text.split()):
        count, used = (
            (count + math.ceil(size / width), size % width) if used and used + size > width else (count, used + size)
        )
    return count


class _Table:
    def __init__(self, sheet: Any, ledger: Ledger, words: Words) -> None:
        self.sheet, self.ledger, self.words, self.columns = sheet, ledger, words, ledger.used_columns
        self.headings = [plain(ledger.columns[column]).partition("|")[::2] for column in self.columns]
        self.widths = [
            self._width(column, heading) for column, heading in zip(self.columns, self.headings, strict=True)
        ]
        self.widths = [width + max(0, 70 - sum(self.widths)) / len(self.widths) for width in self.widths]
        self.row = 1

    def _width(self, column: str, heading: Sequence[str]) -> float:
        texts = [row.cells[column].text for row in self.ledger.rows if column in row.cells]
        sharing = sum(other[0] == heading[0] for other in self.headings)
        longest = max(*map(len, texts + heading[1].split()), *(len(word) / sharing for word in heading[0].split()), 3)
        return min(_WIDEST, 1.15 * longest + 3)

    def write(self) -> None:
        sheet, ledger = self.sheet, self.ledger
        for index, width in enumerate(self.widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = round(width, 1)
        self._across(Cell(ledger.title, strong=True), 12)
        if ledger.subtitle:
            self._across(Cell(ledger.subtitle))
        first = self.row = self.row + 1
        self._heading()
        sheet.print_title_rows, sheet.freeze_panes = f"{first}:{self.row - 1}", f"B{self.row}"
        self._body()
        self.row += 1
        for remark in ledger.remarks:
            verdict = (
                "" if remark.ok is None else " — " + self.words("ledger.within" if remark.ok else "ledger.exceeded")
            )
            self._across(Cell(remark.text + verdict, left=True, faulty=remark.faulty or remark.ok is False))
        sheet.page_setup.orientation = "landscape" if sum(self.widths) > _PORTRAIT_WIDTH else "portrait"

    def _merge(
        self, cell: Cell, rows: tuple[int, int], columns: tuple[int, int], rules: str = "", size: float = 10
    ) -> None:
        _put(self.sheet.cell(rows[0], columns[0]), cell, rules, size)
        if rows[0] != rows[1] or columns[0] != columns[1]:
            self.sheet.merge_cells(None, rows[0], columns[0], rows[1], columns[1])

    def _across(self, cell: Cell, size: float = 10) -> None:
        self._merge(cell, (self.row, self.row), (1, len(self.columns)), size=size)
        self.sheet.row_dimensions[self.row].height = (
            size / 10 * _LINE_PT * _lines(cell.text, sum(self.widths) * 10 / size) + 3
        )
        self.row += 1

    def _heading(self) -> None:
        top, bottom = self.row, self.row + any(own for _, own in self.headings)
        keys = [(group, -1 if own else index) for index, (group, own) in enumerate(self.headings)]
        upper, lower, whole = 1, 1, 1
        for (group, alone), run in groupby(range(len(keys)), keys.__getitem__):
            at = list(run)
            lines = _lines(group, sum(self.widths[index] for index in at))
            self._merge(Cell(group), (top, top if alone < 0 else bottom), (at[0] + 1, at[-1] + 1), "lrtb")
            upper, whole = (max(upper, lines), whole) if alone < 0 else (upper, max(whole, lines))
            for index in at if alone < 0 else ():
                _put(self.sheet.cell(bottom, index + 1), Cell(self.headings[index][1]), "lrtb")
                lower = max(lower, _lines(self.headings[index][1], self.widths[index]))
        self.sheet.row_dimensions[bottom].height = _LINE_PT * lower + 3
        self.sheet.row_dimensions[top].height = _LINE_PT * (max(upper, whole - lower) if bottom > top else whole) + 3
        self.row = bottom + 1

    def _body(self) -> None:
        """A correction has a row of its own, above the figure that it corrects."""
        rows = self.ledger.rows
        grouped = any(row.opens for row in rows[:1])
        for row in rows:
            cells = [row.cells.get(column, Cell()) for column in self.columns]
            top = "t" if row.opens or not grouped else ""
            if any(cell.correction and cell.correction.text for cell in cells):
                for index, cell in enumerate(cells, 1):
                    _put(self.sheet.cell(self.row, index), cell.correction or Cell(), "lr" + top, 8, red=True)
                self.sheet.row_dimensions[self.row].height, self.row, top = 11, self.row + 1, ""
            for index, cell in enumerate(cells, 1):
                _put(self.sheet.cell(self.row, index), cell, "lr" + top + "b" * (row is rows[-1] or not grouped))
            if (
                lines := max(
                    _lines(cell.text, width) if len(cell.text) > 30 else 1
                    for cell, width in zip(cells, self.widths, strict=True)
                )
            ) > 1:
                self.sheet.row_dimensions[self.row].height = min(400, _LINE_PT * lines + 2)
            self.row += 1
