"""Reads a user's file as text, whatever Windows program saved it."""

import codecs
import re
from collections import Counter
from contextvars import ContextVar
from pathlib import Path

from ..core import limits
from ..core.problems import InputError, Source, suggestion

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
)
# Ukrainian and Russian letters, commonest first. The wrong code page turns them into rare ones and box corners.
_BY_FREQUENCY = "оаеинтірсвлкпмдуязьбгыйчхжшюцїєщфэґъё"
_WEIGHT = {letter: 2 - rank / 25 for rank, letter in enumerate(_BY_FREQUENCY)} | dict.fromkeys("°№«»–—’′\xa0", 1.5)


Stamp = tuple[int, int, int] | None
# While it is set, each file that is asked for is noted here as it then was, whether or not it could be read.
asked_for: ContextVar[dict[Path, Stamp] | None] = ContextVar("asked_for", default=None)


def stamp_of(path: Path) -> Stamp:
    """What changes when a file is saved or replaced; None while it is missing."""
    try:
        facts = path.stat()
    except (OSError, ValueError):
        return None
    return facts.st_mtime_ns, facts.st_size, facts.st_ino


def resolve(folder: Path, reference: str) -> Path:
    """A path as typed in a job: either slash serves, and case is forgiven, as Windows forgives it."""
    path = folder / reference.replace("\\", "/")
    try:
        if not path.exists():
            alike = [other for other in path.parent.iterdir() if other.name.casefold() == path.name.casefold()]
            return alike[0] if len(alike) == 1 else path
    except (OSError, ValueError):
        pass  # reading it will say what is wrong
    return path


def read_bytes(path: Path, asked_at: Source, most: int = limits.FILE_BYTES) -> bytes:
    """The whole file. `asked_at` is where it was named, for the message when it cannot be read."""
    if (noted := asked_for.get()) is not None:
        noted.setdefault(path, stamp_of(path))
    try:
        if path.is_file():
            if (size := path.stat().st_size) <= most:
                return path.read_bytes()
            cause = f"has {size / 2**20:.0f} MB, over the limit of {most // 2**20} MB; split it or thin it out"
        elif path.exists():
            cause = "is a folder or a device, not a file; name the file itself"
        else:
            beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            cause = f"does not exist{suggestion(path.name, beside)}; check its name and folder"
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        if noted is not None:
            noted[path] = (0, 0, 0)  # unlike any real stamp, so that it is tried again
        cause = f"cannot be read ({reason}); close any program that holds it, and check its name"
    raise InputError.at(asked_at, f"the file {path} {cause}")


def read_start(path: Path) -> bytes:
    """Enough of a file to tell its kind; nothing if it cannot be read, which read_bytes will explain."""
    try:
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(20_000)
    except (OSError, ValueError):
        pass
    return b""


def decode(data: bytes, file: str) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    text, encoding = _decode(data, file)
    if "\0" in text.rstrip("\0"):
        raise InputError.at(Source(file), "this is not a text file; save it as CSV, TXT or XLSX")
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    return text.replace("\ufeff", "").rstrip("\0\x1a"), encoding


def _decode(data: bytes, file: str) -> tuple[str, str]:
    wide = next(((codec, name) for mark, codec, name in _MARKED if data.startswith(mark)), None)
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if not wide and max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 10:
        wide = ("utf-16-be" if even > odd else "utf-16-le"), "UTF-16"
    codec, name = wide or ("utf-8", "UTF-8")
    try:
        return data.decode(codec), name
    except UnicodeDecodeError as error:
        if wide or data.startswith(codecs.BOM_UTF8) or _mostly_utf8(data):
            where = Source(file, data.count(b"\n", 0, error.start) + 1)
            raise InputError.at(where, f"the file is {name}, but this line is not; retype it and save again") from None
    codec = _code_page(data)
    return data.decode(codec, "replace"), codec


def _mostly_utf8(data: bytes) -> bool:
    """Whether whole words of UTF-8 Cyrillic stand in it, as in two files of different encodings joined into one."""
    return re.search(rb"(?:[\xd0\xd1][\x80-\xbf]){3}", data) is not None


def _code_page(data: bytes) -> str:
    high = b"".join(re.findall(rb"[\x80-\xff]+", data)[:5000])
    accents = re.findall(rb"(?<=[A-Za-z])[\xc0-\xff](?![\x80-\xff])|(?<![\x80-\xff])[\xc0-\xff](?=[A-Za-z])", data)
    if len(accents) > 0.6 * len(re.findall(rb"[\xc0-\xff]", high)) > 0:
        return "cp1252"  # single letters inside Latin words

    def likelihood(codec: str) -> float:
        letters = Counter(high.decode(codec, "replace").lower())
        return sum(_WEIGHT.get(letter, -2) * count for letter, count in letters.items())

    # Bytes E0-EF are letters in both, so the rarer DOS code page has to win clearly.
    return "cp866" if likelihood("cp866") > likelihood("cp1251") + 0.25 * len(high) else "cp1251"
