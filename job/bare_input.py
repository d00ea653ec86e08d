"""A point list, instrument file, network or drawing given in place of a job: the job that it stands for."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..core.problems import COMMAND_LINE, InputError, Source
from .files import decode
from .instruments.reader import instrument_format
from .tables.cells import clean_text
from .toml_file import Key, TomlFile
from .xml_file import is_xml

# The flags that each kind of file takes.
_FLAGS = {
    "points": ("columns", "units", "codes", "breaklines"),
    "instrument": ("codes",),
    "drawing": ("units",),
    "network": (),
}


def _start_of(head: bytes, file: str) -> str:
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return ""
    if re.match(rb"AC\d\.?\d|AutoCAD Binary DXF", head):
        return "0\nSECTION\n"
    try:
        return decode(head, file)[0]
    except InputError:  # cut in the middle of a letter; if it is worse than that, its reader will say so
        return head.replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n")


def kind_of(head: bytes, path: Path) -> str:
    """'job', or the section that reads such a file."""
    if path.suffix.lower() == ".toml":
        return "job"
    start = _start_of(head, str(path))
    if re.search(r"(?m)^\s*(format\s*=\s*\d|\[\[\w+\]\])", start):
        return "job"
    if is_xml(start):
        return "network" if "<gama-" in start or path.suffix.lower() == ".gkf" else "points"
    if re.search(r"(?m)^\s*0\s*\n\s*SECTION\s*$", start):
        return "drawing"
    return "instrument" if instrument_format(start, path) else "points"


def bare_job(kind: str, path: Path, sheet: str, flags: Mapping[str, str]) -> TomlFile:
    """`sheet` is '#Name' for a workbook."""
    if strangers := [flag for flag in flags if flag not in _FLAGS[kind]]:
        raise InputError.at(
            COMMAND_LINE, f"--{strangers[0]} does not apply to {path.name}, which states that itself; leave it out"
        )
    keys: dict[str, Any] = {"table": path.name + sheet} if kind == "points" else {"file": path.name}
    keys |= {"points": "*", "breaklines": "*"} if kind == "drawing" else {}
    is_file = {"codes": flags.get("codes") != "default", "breaklines": True}
    keys |= {flag: str(Path(value).absolute()) if is_file.get(flag) else value for flag, value in flags.items()}
    elsewhere: dict[Key, Source] = {(kind, 0, flag): COMMAND_LINE for flag in flags}
    return TomlFile(str(path), {"format": 1, "title": clean_text(path.stem)[:200], kind: [keys]}, {}, {}, elsewhere)
