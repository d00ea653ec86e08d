"""Tells an instrument's format by the file's content, and reads it."""

import re
from pathlib import Path

from ...core import limits
from ...core.field_book import FieldBook
from ...core.problems import InputError, Log, Source
from ..files import decode
from . import gsi, m5, nikon, sdr

_BY_ENDING = {".gsi": "gsi", ".sdr": "sdr", ".raw": "nikon", ".m5": "m5"}
_SIGNATURES = {"gsi": gsi.FIRST_WORD, "sdr": sdr.HEADER, "nikon": nikon.SIGNATURE, "m5": m5.SIGNATURE}
_FRAMING = re.compile("[\x02\x03\x1a]")


def instrument_format(start: str, path: Path) -> str | None:
    """From the first lines. A file that shows no format is judged by its ending, to say what is wrong with it."""
    lines = list(filter(None, map(str.strip, _FRAMING.sub("", start).split("\n")[:30])))
    found = (name for name, signature in _SIGNATURES.items() if any(map(signature.match, lines)))
    return next(found, _BY_ENDING.get(path.suffix.lower()))


def read_field_book(data: bytes, path: Path, log: Log) -> FieldBook:
    text, encoding = decode(data, str(path))
    if text.count("\n") > limits.INSTRUMENT_RECORDS:
        raise InputError.at(
            Source(str(path)), f"the file has over {limits.INSTRUMENT_RECORDS:,} records, which is the limit; split it"
        )
    numbered = enumerate(_FRAMING.sub("", text).split("\n"), 1)
    lines = [(Source(str(path), number), line.lstrip()) for number, line in numbered if line.strip()]
    kind = instrument_format(text[:20_000], path)
    if kind is None or not lines:
        raise InputError.at(
            lines[0][0] if lines else Source(str(path)),
            "this is not Leica GSI, Sokkia SDR, Nikon RAW or Trimble M5; export one of these, or a point list",
        )
    readers = {"gsi": gsi.read_gsi, "nikon": nikon.read_nikon, "m5": m5.read_m5}
    book = sdr.read_sdr(lines, log) if kind == "sdr" else readers[kind](lines)
    book.occupations = [each for each in book.occupations if each.sightings or each.station.name]
    if not (book.fixes or book.runs or any(each.sightings or each.station.position for each in book.occupations)):
        raise InputError.at(lines[0][0], f"this {book.form} file holds no point or measurement; export the job again")
    book.form = f"{encoding}; {book.form}"
    return book


def describe(book: FieldBook, source: Source, log: Log) -> str:
    """How the file was understood. The records that were skipped are counted in a note."""
    counts = {
        "set-ups": sum(bool(each.sightings) for each in book.occupations),
        "observations": sum(len(each.sightings) for each in book.occupations),
        "coordinate records": len(book.fixes),
        "levelling lines": len(book.runs),
        "levelling set-ups": sum(len(run.setups) for run in book.runs),
    }
    if book.skipped:
        kinds = ", ".join(f"{kind}: {count}" for kind, count in book.skipped.most_common())
        log.note(source, f"{book.skipped.total()} records were skipped ({kinds})")
    return "; ".join([book.form, *(f"{count} {kind}" for kind, count in counts.items() if count)])
