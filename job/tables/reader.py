"""From a file or inline text to a Table: finds the separator and the header, and accounts for every row."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ...core import limits
from ...core.problems import InputError, Log, Source, listing, suggestion
from ..files import decode, read_bytes, resolve
from .cells import is_number, parse_number
from .delimited import SEPARATORS, declared_separator, plain_tail, split
from .headings import Header, Layout, find_header, fold, meaning
from .table import Table
from .workbook import Record, read_sheet

_SAMPLE_CHARS = 20_000
_WIDEST_LIST = 7  # numbers in a row; more than that is no list of points
_LETTERS = {"P": "name", "N": "x", "E": "y", "Z": "h", "D": "note", "X": "x", "Y": "y", "H": "h", "C": "code"}
COLUMN_LETTERS = "".join(_LETTERS)


@dataclass(frozen=True)
class Content:
    """A table's text, or its rows when it is a workbook's sheet."""

    start: Source
    form: str  # how it was decoded; empty for inline text
    text: str = ""
    records: list[Record] | None = None
    path: Path | None = None


def load(reference: str, folder: Path, asked_at: Source) -> Content:
    """Inline text, which begins at `asked_at`, or the file that the reference names."""
    if "\n" in reference:
        return Content(asked_at, "", reference)
    match = re.fullmatch(r"(.*\.xls[xm])#(.*)", reference, re.IGNORECASE)
    path = resolve(folder, match[1] if match else reference)
    data = read_bytes(path, asked_at)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError.at(Source(str(path)), "this is an old or locked Excel file; save it as .xlsx or CSV")
    if match or data.startswith(b"PK\x03\x04"):
        records, title = read_sheet(data, match[2] if match else None, str(path))
        return Content(Source(f"{path}#{title}", 1), f"workbook, sheet {title}", records=records, path=path)
    text, encoding = decode(data, str(path))
    return Content(Source(str(path), 1), encoding, text, path=path)


def read_table(content: Content, layout: Layout, log: Log, letters: str | None = None) -> tuple[Table, str]:
    """The table, and a line on how it was understood. With `letters`, even empty, it may be a list with no header."""
    records, form, plain = content.records, [content.form], []
    if records is None:
        text, separator = declared_separator(content.text)
        separator = separator or _separator(text, layout, letters is not None)
        text, plain = plain_tail(text, separator)
        records = split(text, separator, content.start)
        form.append(SEPARATORS.get(separator, repr(separator)))
    else:
        separator = ""
    if not records:
        raise InputError.at(content.start, f"the table is empty; it needs the columns {', '.join(layout.required)}")
    header = find_header(records, layout)
    if letters is not None and (header is None or letters):
        header = _implied_header(records, letters, header, content.start.file)
    if header is None:
        wanted = ", ".join(layout.columns)
        raise InputError.at(Source(content.start.file, records[0][0]), f"no header was found; the columns are {wanted}")
    where = Source(content.start.file, records[min(header.start, len(records) - 1)][0])
    _check_header(header, layout, where, log)
    body, skipped = _body(records, header, where, log)
    if not body:
        raise InputError.at(where, "the table has a header and no rows; fill it in, or remove its section")
    if len(plain) > header.width or (plain and len(plain) != len(body[-1][1])):  # the rows are not all alike after all
        body += enumerate(map(list, zip(*plain, strict=True)), records[-1][0] + 1)
        plain = []
    table = _fill(body, header, where, separator, log)
    if plain:
        count = len(plain[0])
        table.lines += range(records[-1][0] + 1, records[-1][0] + 1 + count)
        for name, places in header.places.items():
            columns = [plain[place] if place < len(plain) else [""] * count for place in places]
            table.cells[name] += map(_joined_angle, map(list, zip(*columns, strict=True))) if places[1:] else columns[0]
    form += [f"{len(table)} rows", "columns " + ", ".join(_described(header))]
    form += [f"skipped {kind}: line {listing(map(str, lines), 5)}" for kind, lines in skipped.items()]
    return table, "; ".join(filter(None, form))


def _described(header: Header) -> list[str]:
    return [
        name
        + (f" = {header.titles[name]}" if fold(header.titles[name]) != fold(name) else "")
        + (f" [{header.units[name]}]" if name in header.units else "")
        for name in sorted(header.places, key=header.places.__getitem__)
    ]


def _separator(text: str, layout: Layout, may_lack_header: bool) -> str:
    """The one under which the header reads best and the rows fit it; with no header, which gives most numbers."""
    sample = text[:_SAMPLE_CHARS].rpartition("\n")[0] if len(text) > _SAMPLE_CHARS else text
    scores = {}
    for separator in SEPARATORS:
        try:
            records = split(sample, separator, Source())
        except InputError:
            records = split(sample.replace('"', ""), separator, Source())
        header = find_header(records, layout)
        rows = [cells for _, cells in records[header.stop if header else 0 :][:60]]
        if header and header.score(layout)[0] >= min(2, len(layout.required)):
            fitting = sum(len(cells) == header.width for cells in rows)
            scores[separator] = (1, *header.score(layout)[:2], separator[0] != " ", fitting)
        elif may_lack_header:
            numeric = sum(sum(map(is_number, cells[:4])) >= 2 for cells in rows)
            # "1 100,5 200,5" is split by spaces, though commas also cut numbers out of it.
            ragged = sum(any(re.fullmatch(r"\d+ +\S+", cell) for cell in cells[:3]) for cells in rows)
            scores[separator] = (
                0,
                numeric > len(rows) / 2,
                -ragged * (separator == ","),
                numeric * (separator != "  "),
            )
    return max(scores, key=scores.__getitem__, default=",")


def _implied_header(records: list[Record], letters: str, found: Header | None, file: str) -> Header:
    """The columns of a point list, from their letters. Lines of words above the first point are its title."""
    start = found.stop if found else 0
    last = records[-1][1]
    if not letters and len(records) > 2 and sum(map(is_number, last)) > _WIDEST_LIST:
        raise InputError.at(
            Source(file, records[0][0]),
            f"this looks like a matrix of heights, {len(last)} to a row, with no coordinates; use it in a job as "
            f'[grid] with heights = "{Path(file).name}" and step = the side of a square in metres',
        )
    while start < len(records) and not any(re.fullmatch(r"[-+−]?\d[\w\s.,]*", cell) for cell in records[start][1][1:3]):
        line, cells = records[start]
        if not letters and len(cells) >= 3 and all(cells[:3]) and len(cells) == len(records[-1][1]):
            raise InputError.at(
                Source(file, line),
                f"the headings {listing(cells)} are not understood; call them name, x, y, h, "
                'or give their order, as in columns = "PENZD"',
            )
        start += 1
    if start == len(records):
        raise InputError.at(Source(file, records[0][0]), "no points were found; a row is name, north, east, height")
    widths = Counter(max(i for i, cell in enumerate(cells) if cell) + 1 for _, cells in records[start : start + 200])
    if not letters:
        named = any(not is_number(cells[0]) for _, cells in records[start : start + 1] + records[-1:])
        letters = "PNEZD" if named else _usual_letters(records[start : start + 200], max(widths), file)
    header = Header(start, start, len(letters))
    for place, letter in enumerate(letters.upper()):
        if letter in _LETTERS:
            header.places[_LETTERS[letter]], header.titles[_LETTERS[letter]] = [place], f"column {place + 1}"
    return header


def _usual_letters(records: list[Record], width: int, file: str) -> str:
    """For a list whose first column holds numbers, which may be names or northings."""
    firsts = [cells[0] for _, cells in records]
    if width <= 3:
        counts = [int(first) for first in firsts if first.isascii() and first.isdigit() and len(first) < 6]
        is_count = len(counts) == len(firsts) > 2 and all(0 < b - a < 3 for a, b in pairwise(counts))
        return "PNE" if is_count and len({tuple(cells[1:2]) for _, cells in records}) > 1 else "NEZ"
    if all(re.search(r"[.,]\d", first) for first in firsts) and not any(
        re.search(r"\d[.,]\d", "".join(cells[3:4])) for _, cells in records
    ):
        raise InputError.at(
            Source(file, records[0][0]),
            'the first column could be names or coordinates; give the order, as in columns = "NEZD" or --columns NEZD',
        )
    return "PNEZD"


def _check_header(header: Header, layout: Layout, where: Source, log: Log) -> None:
    absent = [name for name in layout.columns if name not in header.places]
    problems = Log()
    for title in header.repeated:
        problems.error(where, f"two columns are headed {title!r}; remove or rename one")
    for title in header.unknown:
        hint = suggestion(title, absent + ["height"] * ("h" in absent))
        if hint and (len(title) > 3 or any(repr(name) in hint for name in layout.required)):
            problems.error(where, f"the column {title!r} is not known{hint}")
        else:
            log.warning(where, f"the column {title!r} is not used; this table takes {', '.join(layout.columns)}")
    for name in layout.required:
        if name in absent and not any(repr(name) in problem.message for problem in problems.problems):
            problems.error(where, f"the column {name!r} is missing; this table takes {', '.join(layout.columns)}")
    problems.stop_on_errors()


def _body(records: list[Record], header: Header, where: Source, log: Log) -> tuple[list[Record], dict[str, list[int]]]:
    """The rows of data, and the lines of each kind that are not data."""
    above = {tuple(filter(None, cells)) for _, cells in records[: header.stop]}
    openers = {cells[0] for cells in above}
    skipped: dict[str, list[int]] = {}
    for line, cells in records[: header.start]:
        skipped.setdefault("title", []).append(line)
        if sum(map(is_number, cells)) >= 2 and all(map(is_number, filter(None, cells[1:3]))):
            log.error(Source(where.file, line), "this row of figures stands above the header; move it under it")
    body = []
    for record in records[header.stop :]:
        cells = record[1]
        first = cells[0] or next(filter(None, cells))
        kind = None
        if not body and header.width >= 5 and cells == [str(n + 1) for n in range(len(cells))]:
            kind = "column numbers"
        elif not body and header.start < header.stop and _take_units(cells, header):
            kind = "units"
        elif first in openers and tuple(filter(None, cells)) in above:
            kind = "repeated header"
        elif not first[-1].isdigit() or not first[0].isalnum() or " " in first:
            kind = _kind_of_remark(first, cells)
        if kind == "totals" and _is_a_point(cells, header, body):
            if record is records[-1]:
                log.warning(
                    Source(where.file, record[0]), f"{first!r} is taken as a row of totals; if it is a point, rename it"
                )
            else:
                kind = None
        if kind:
            skipped.setdefault(kind, []).append(record[0])
        else:
            body.append(record)
    for line in skipped.get("totals", []):
        log.note(Source(where.file, line), "this row of totals is not read as data")
    return body, skipped


def _is_a_point(cells: list[str], header: Header, above: list[Record]) -> bool:
    """Whether a row that is named like a total has both coordinates, and they are no sum of those above."""

    def value(row: list[str], axis: str) -> float | None:
        text = "".join(row[header.places[axis][0] :][:1]) if axis in header.places else ""
        return parse_number(text) if is_number(text) else None

    x = value(cells, "x")
    return (
        x is not None
        and value(cells, "y") is not None
        and abs(x - sum(value(row, "x") or 0 for _, row in above)) > 0.05
    )


def _take_units(cells: list[str], header: Header) -> bool:
    """Whether the row holds nothing but units; if so, they are its columns'."""
    units = [meaning(cell.strip("()[]"), "units") for cell in cells]
    if not any(units) or any(re.search(r"\d", cell) or len(cell) > 10 for cell in cells):
        return False
    header.units |= {name: unit for name, (at, *_) in header.places.items() if at < len(units) and (unit := units[at])}
    return True


def _kind_of_remark(first: str, cells: list[str]) -> str | None:
    word = re.split(r"[\s.:=]", first)[0]
    if re.match(r"#(?!\d+$|\S+[!?]$|N/A|Н/Д|#)|//|-{3,}|={3,}", first):
        return "comment"
    if first[0] in "Σ∑" or meaning(word, "words", ["totals"]):
        return "totals"
    return "page heading" if meaning(word, "words", ["page"]) and sum(map(bool, cells)) == 1 else None


def _fill(body: list[Record], header: Header, where: Source, separator: str, log: Log) -> Table:
    width, bad = header.width, set()
    last = next((name for name, places in header.places.items() if places == [width - 1]), None)
    measured = [places[0] for name, places in header.places.items() if name in ("x", "y", "h")]
    implied = header.start == header.stop
    for index, (line, cells) in enumerate(body):
        if len(cells) == width:
            continue
        if len(cells) > limits.COLUMNS:
            raise InputError.at(
                Source(where.file, line), f"the row has over {limits.COLUMNS} cells; check its line ends"
            )
        problem = None
        if any(cells[width:]):
            overflow = list(filter(None, cells[width - 1 :]))
            if last in ("note", "code") and (separator.startswith(" ") or not is_number(overflow[0])):
                cells[width - 1] = (" " if separator.startswith(" ") else separator + " ").join(overflow)
            else:
                cure = (
                    "with decimal commas, separate the cells by semicolons" if separator == "," else "remove the extra"
                )
                cure = "with spaces in a value, separate the cells by commas" if separator.startswith(" ") else cure
                problem = f"the row has {len(cells)} cells for {width} columns; {cure}"
        elif separator.startswith(" ") and not implied and len(cells) < width - (last in ("note", "code", "h")):
            problem = f"the row has {len(cells)} cells for {width} columns; write - in an empty cell, or use commas"
        elif separator and separator[0] != " " and measured and len(cells) <= max(measured) and _is_odd(cells, body):
            problem = f"the row has {len(cells)} cells for {width} columns; fill it in, or end it with {separator!r}"
        if problem:
            bad.add(index)
            log.error(Source(where.file, line), problem)
    rows = [cells if len(cells) >= width else cells + [""] * (width - len(cells)) for _, cells in body]
    columns = {name: _column(rows, places) for name, places in header.places.items()}
    named = {place for places in header.places.values() for place in places}
    if not implied and not header.unknown:
        for place in set(range(width)) - named:
            if any(cells[place] for cells in rows):
                log.warning(where, f"column {place + 1} has no heading, and is not used")
    lines = [line for line, _ in body]
    return Table(where.file, where.line or 1, lines, columns, log, header.units, header.titles, bad=bad)


def _is_odd(cells: list[str], body: list[Record]) -> bool:
    """Whether the row is shorter than others of its list, so that a value may have dropped out of it."""
    return len(cells) < max(len(body[0][1]), len(body[len(body) // 2][1]), len(body[-1][1]))


def _column(rows: list[list[str]], places: list[int]) -> list[str]:
    if len(places) == 1:
        return [cells[places[0]] for cells in rows]
    return [_joined_angle([cells[place] for place in places]) for cells in rows]


def _joined_angle(parts: list[str]) -> str:
    while parts and not parts[-1]:
        parts.pop()
    return " ".join(part or "?" for part in parts)  # an empty field before a full one makes it unreadable, not shifted
