"""A class job: ${column} in the job file is filled from each row of a table of variants."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..core import limits
from ..core.problems import InputError, Log, Source, listing, suggestion
from .files import decode, read_bytes
from .jobfile import job_path
from .tables.cells import clean_text, is_number, parse_name, refuse_spoilt
from .tables.delimited import declared_separator, split
from .tables.reader import Content, load
from .tables.workbook import Record
from .toml_file import BLANK, Key, TomlFile, parse_toml, quote_bare_blanks
from .values import check_file_name

SUMMARY = "summary.xlsx"
_BARE = "\x02"  # opens a blank that stood without quotes, and may become a number


@dataclass(frozen=True)
class Variant:
    name: str
    source: Source
    values: Mapping[str, str]  # by folded column
    fault: str = ""  # why its row cannot be used


@dataclass(frozen=True)
class ClassJob:
    path: Path
    toml: TomlFile
    table: Path
    variants: list[Variant]

    def filled(self, variant: Variant) -> TomlFile:
        return replace(self.toml, data=_fill(self.toml.data, variant.values))


def open_class_job(path: Path, table: str) -> ClassJob:
    """Raises InputError for whatever spoils the whole class; a fault in one row is left in its Variant."""
    path, log = job_path(path), Log()
    text, _ = decode(read_bytes(path, Source(str(path)), limits.JOB_BYTES), str(path))
    toml = parse_toml(quote_bare_blanks(text, "\\u0002"), str(path))
    blanks = list(_blanks(toml, toml.data, ()))
    content = load(table, Path(), Source(table))
    (line, header), *rows = _records(content, {_fold(name) for name, _ in blanks})
    file, columns = content.start.file, [_fold(title) for title in header]
    for name, source in blanks:
        if _fold(name) not in columns:
            known = suggestion(name, header) or f"; it has {listing(filter(None, header), 20)}"
            log.error(source, f"${{{name}}} has no column in {file}{known}")
    for title in {title for title in columns if title and columns.count(title) > 1}:
        log.error(Source(file, line), f"two columns are headed {title!r}; rename one")
    if not blanks:
        log.error(Source(str(path)), "the job has no ${column} to fill, so every variant would be the same; add some")
    if not 0 < len(rows) <= limits.VARIANTS:
        log.error(Source(file, line), f"the table has {len(rows):,} variants; it needs from 1 to {limits.VARIANTS:,}")
    log.stop_on_errors()
    used, variants = {_fold(name) for name, _ in blanks}, {}
    for line, cells in (row for row in rows if row[1] != header):
        source = Source(file, line)
        try:
            name = check_file_name(parse_name(cells[0]))
            if name.casefold() == SUMMARY:
                raise ValueError(f"{name!r} is the name of the summary; choose another")
        except ValueError as error:
            log.error(source, f"the variant's name: {error}")
            continue
        variant = Variant(
            name, source, dict(zip(columns, [name, *cells[1:]], strict=False)), _fault(cells, header, used)
        )
        if (first := variants.setdefault(name.casefold(), variant)) is not variant:
            log.error(source, f"the variant {name!r} is already at line {first.source.line}; rename one of them")
    log.stop_on_errors()
    return ClassJob(path, toml, content.path or Path(table), list(variants.values()))


def _fold(column: str) -> str:
    return clean_text(column).casefold().translate(str.maketrans("хуасеорі", "xyaceopi"))


def _blanks(toml: TomlFile, value: Any, key: Key) -> Iterator[tuple[str, Source]]:
    if isinstance(value, str):
        for match in BLANK.finditer(value):
            line = toml.text_lines[key] + value.count("\n", 0, match.start()) if key in toml.text_lines else None
            yield match[1], Source(toml.name, line) if line else toml.source(key)
    elif isinstance(value, dict | list):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _blanks(toml, inner, (*key, part))


def _records(content: Content, wanted: set[str]) -> list[Record]:
    """The header and the rows under it. The header is the row, under whichever separator, that names most blanks."""
    readings = [content.records]
    if content.records is None:
        text, declared = declared_separator(content.text)
        readings = [split(text, separator, content.start) for separator in declared or "\t;, "]
    tables = [records[start:] for records in readings if records for start in range(min(10, len(records)))]
    if not tables:
        raise InputError.at(content.start, "the table is empty; it needs a header, and a row for each variant")
    best = max(tables, key=lambda records: len(wanted & set(map(_fold, records[0][1]))))
    margin = min(next(place for place, cell in enumerate(cells) if cell) for _, cells in best)
    return [(line, cells[margin:]) for line, cells in best]


def _fault(cells: list[str], header: list[str], used: set[str]) -> str:
    if any(cells[len(header) :]):
        return f"the row has {len(cells)} cells for {len(header)} columns; with decimal commas, separate by semicolons"
    for title, cell in zip(header, [*cells, *[""] * len(header)], strict=False):
        if _fold(title) in used:
            if not cell:
                return f"{title} is empty or missing in this row; fill it in, or write - for no value"
            try:
                refuse_spoilt(cell if re.search(r"^[\x01\x02#]|[^\W\d]", cell) else "")  # a real date may be meant
            except ValueError as error:
                return f"{title}: {error}"
    return ""


def _fill(value: Any, values: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _fill(inner, values) for key, inner in value.items()}
    if isinstance(value, list):
        return [_fill(inner, values) for inner in value]
    if not isinstance(value, str):
        return value
    text = BLANK.sub(lambda match: _entry(clean_text(values[_fold(match[1])]), in_table="\n" in value), value)
    if value.startswith(_BARE):
        text = text[1:]
        if re.fullmatch(r"-?(0|[1-9]\d{0,12})([.,]\d+)?", text):
            return int(text) if text.lstrip("-").isdigit() else float(text.replace(",", "."))
    return text


def _entry(text: str, in_table: bool) -> str:
    """In an inline table, a value's own commas must not part it into cells."""
    if not in_table or not re.search("[,;]", text):
        return text
    if text.count(",") == 1 and "." not in text and (is_number(text) or re.fullmatch(r"[\W\d]*\d,\d+\W*g?", text)):
        return text.replace(",", ".")
    return '"' + text.replace('"', '""') + '"'
