"""Answers `planshet sheet-name`: reads the place and the scale as typed, and draws the answer if asked."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from ..core.angles import STRAIGHT, Angle, parse_angle
from ..core.map_sheets import SCALES, MapSheet, sheet_at
from ..core.problems import COMMAND_LINE, InputError, Log
from ..templates.words import Language, Words

_HEMISPHERES = {
    "latitude": ("n|пн|с", "s|пд|ю"),
    "longitude": ("e|е|сх|в", "w|зх|з"),
}


@dataclass(frozen=True)
class SheetQuery:
    latitude: Angle
    longitude: Angle
    sheet: MapSheet
    words: Words


def find_sheet(latitude: str, longitude: str, scale: str, language: str | None) -> SheetQuery:
    log = Log()
    north, east = _angle("latitude", latitude, log), _angle("longitude", longitude, log)
    digits = re.sub(r"^\s*1\s*[:/]|[\s_,.]", "", scale)
    if digits not in map(str, SCALES):
        log.error(COMMAND_LINE, f"scale: sheets of {scale!r} have no names; choose from {', '.join(map(str, SCALES))}")
    chosen: Language | None = next((each for each in get_args(Language) if each == (language or "en")), None)
    if chosen is None:
        log.error(COMMAND_LINE, f"lang must be uk, ru or en, not {language!r}")
    if abs(east) > STRAIGHT:
        log.error(COMMAND_LINE, f"longitude: {longitude!r} is over 180°; west of Greenwich write it with - or W")
    log.stop_on_errors()
    try:
        return SheetQuery(north, east, sheet_at(north, east, int(digits), chosen == "ru"), Words(chosen or "en"))
    except ValueError as error:
        raise InputError.at(COMMAND_LINE, f"latitude {latitude!r} is not covered; {error}") from None


def _angle(kind: str, text: str, log: Log) -> Angle:
    """A bare number is decimal degrees, as map programs give it."""
    body, sense = text.strip().rstrip(","), 1
    for letters, sign in zip(_HEMISPHERES[kind], (1, -1), strict=True):
        if match := re.fullmatch(
            rf"(?:{letters})\s*(\d.*)|(\d.*?)\s*(?:{letters})[.\s]*(?:[шд]\.?)?", body, re.IGNORECASE
        ):
            body, sense = match[1] or match[2], sign
    try:
        return sense * parse_angle(body, "deg")
    except ValueError as error:
        log.error(COMMAND_LINE, f"{kind}: {error}")
        return Angle(0)


def write_chain(query: SheetQuery, out: Path, formats: list[str]) -> list[Path]:
    """`out` is a folder, or one file that ends in its format."""
    from ..drafting.map_sheet_chain import compose_chain
    from ..drafting.plan.content import Style
    from ..drafting.typeface import default_typeface
    from ..symbols.signs import Catalogue
    from .api import FORMATS
    from .outputs import write_files
    from .sheets import drawing_files

    drawing = compose_chain(
        query.sheet, query.latitude, query.longitude, Style(Catalogue.builtin(), default_typeface(), query.words)
    )
    if (ending := out.suffix[1:].lower()) in FORMATS:
        return write_files(out.parent, {out.name: drawing_files("", drawing, [ending])[f".{ending}"]})
    return write_files(out, drawing_files("sheet-name", drawing, formats))
