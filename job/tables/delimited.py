"""Splits text into rows of cells."""

import csv
import io
import re

from ...core import limits
from ...core.problems import InputError, Source
from .workbook import Record

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", "  ": "runs of spaces", " ": "spaces"}

_CAREFUL_CHARS = 20_000
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,; \t]*\n', re.IGNORECASE)


def declared_separator(text: str) -> tuple[str, str | None]:
    """The text with Excel's `sep=;` line left empty, and that separator."""
    match = _DECLARED.match(text)
    return ("\n" * match[0].count("\n") + text[match.end() :], match[1]) if match else (text, None)


def plain_tail(text: str, separator: str) -> tuple[str, list[list[str]]]:
    """The start of a long list, and the rest of it as columns, if that is nothing but full rows of plain figures.

    A drone's list has millions of such rows, and they need none of the care that typed ones do.
    """
    cut = text.find("\n", _CAREFUL_CHARS) if text.count("\n") <= limits.ROWS and len(separator) == 1 else -1
    start = (
        text.rfind("\n", 0, max(cut, 0)) + 1
    )  # the last careful row must be one of them, so that lines count on from it
    tail = text[start:].rstrip("\n") if cut > 0 else ""
    if not tail or not re.fullmatch(f"[-0-9.\n{re.escape(separator)}]*", tail) or "--" in tail or '"' in text[:cut]:
        return text, []
    width, cells = (
        text.count(separator, start, cut) + 1,
        tail.replace("\n", f"{separator}\n{separator}").split(separator),
    )
    rows = tail.count("\n") + 1
    if (
        rows < 2
        or len(cells) != rows * (width + 1) - 1
        or cells[width :: width + 1].count("\n") != rows - 1
        or "" in cells
    ):
        return text, []
    return text[:cut], [cells[width + 1 + place :: width + 1] for place in range(width)]


def split(text: str, separator: str, start: Source) -> list[Record]:
    """The rows that hold anything. `start` is the file, and the line on which the text begins."""
    first = start.line or 1
    if text.count("\n") > limits.ROWS:
        raise InputError.at(start, f"the table has over {limits.ROWS:,} rows, which is the limit; thin it out")
    if separator.startswith(" "):
        rows = enumerate((_words(line, separator) for line in text.split("\n")), first)
    elif '"' in text:
        rows = _quoted(text, separator, start)
    else:
        rows = enumerate((line.split(separator) for line in text.split("\n")), first)
    stripped = ((line, [cell.strip() for cell in cells]) for line, cells in rows)
    return [(line, cells) for line, cells in stripped if any(cells)]


def _words(line: str, separator: str) -> list[str]:
    if separator == "  ":
        return re.split(r"[ \t]{2,}|\t", line.strip())
    if '"' not in line and line.isascii():
        return line.split()
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"(?![^ \t])|([^ \t]+)', line)]


def _quoted(text: str, separator: str, start: Source) -> list[Record]:
    # A quote inside a cell is a seconds or inch mark. One that opens a cell and never closes would swallow rows.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], start.line or 1
    unclosed = "a quotation mark opens a cell here and does not close it; remove it, or add the closing one"
    try:
        for cells in reader:
            swallowed = (cell for cell in cells if "\n" in cell)
            if any(cell.partition("\n")[2].count(separator) >= max(2, len(cells) - 1) for cell in swallowed):
                raise InputError.at(Source(start.file, line), unclosed)
            rows.append((line, cells))
            line = (start.line or 1) + reader.line_num
    except csv.Error:
        raise InputError.at(Source(start.file, line), unclosed) from None
    return rows
