"""The cells of an .xlsx sheet, as text."""

import datetime
import io
import warnings
import zipfile
from typing import Any

from ...core import limits
from ...core.problems import InputError, Source, suggestion
from .cells import DATE_MARK, FORMULA_MARK

Record = tuple[int, list[str]]  # a row's number in its file, and its cells


def read_sheet(data: bytes, sheet_name: str | None, file: str) -> tuple[list[Record], str]:
    """The rows of the named sheet, or of the only one that holds anything, and its name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > limits.WORKBOOK_UNPACKED_BYTES:
            most = limits.WORKBOOK_UNPACKED_BYTES // 2**20
            raise InputError.at(Source(file), f"the workbook unpacks to over {most} MB; save the table as CSV")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not read
            return _read(data, sheet_name, file)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the zip, zlib, XML or openpyxl layer, each in its own way
        cause = "declares XML entities, which are refused" if "Forbidden" in repr(error.__cause__ or error) else ""
        cause = cause or "is damaged, protected by a password, or not a workbook"
        raise InputError.at(Source(file), f"the file {cause}; open it in Excel and save it as .xlsx or CSV") from None


def _read(data: bytes, sheet_name: str | None, file: str) -> tuple[list[Record], str]:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True)
    title = _choose(values, sheet_name, file)
    sheets: list[Any] = [values[title], formulas[title]]
    for sheet in sheets:
        sheet.reset_dimensions()  # the stated size is often wrong
    records = []
    for number, (row, typed) in enumerate(zip(*(sheet.iter_rows() for sheet in sheets), strict=True), 1):
        if number > 2**20:
            raise InputError.at(Source(file, number), "the sheet has more rows than Excel allows; save it again")
        cells = [_text(cell, formula) for cell, formula in zip(row[: limits.COLUMNS], typed, strict=False)]
        if any(cells):
            records.append((number, cells))
    return records, title


def _choose(book: Any, wanted: str | None, file: str) -> str:
    titles = [sheet.title for sheet in book.worksheets]
    if wanted:
        if found := [title for title in titles if title.strip().casefold() == wanted.strip().casefold()]:
            return found[0]
        hint = suggestion(wanted, titles)
        raise InputError.at(Source(file), f"there is no sheet {wanted!r}{hint}; it has {', '.join(titles)}")
    filled = [
        sheet.title
        for sheet in book.worksheets
        if sheet.sheet_state == "visible" and any(any(row) for row in sheet.iter_rows(max_row=200, values_only=True))
    ]
    if len(filled) > 1:
        message = f"the workbook has several sheets ({', '.join(filled)}); name one, as in book.xlsx#{filled[0]}"
        raise InputError.at(Source(file), message)
    return (filled or titles)[0]


def _text(cell: Any, typed: Any) -> str:
    value = cell.value
    if value is None:
        unsaved = typed.data_type == "f" and cell.data_type != "str"
        return FORMULA_MARK + typed.coordinate if unsaved else ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DATE_MARK + cell.coordinate
    if isinstance(value, float):
        return f"{value:.15g}" if abs(value) >= 1e-4 else f"{value:.10f}".rstrip("0").rstrip(".")
    return str(value).strip()
