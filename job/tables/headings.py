"""Finds a table's header, and tells which column is which."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib import resources

from .cells import is_number
from .workbook import Record

_HEADER_SEARCH_ROWS = 40
_PARTS = ("degrees", "minutes", "seconds")
_LOOK_ALIKE = str.maketrans("хунезаврсокмтіїёє′’″”º˚", "xyhe3abpcokmtiiee''\"\"°°")


@dataclass(frozen=True)
class Layout:
    """The columns that one kind of table may have."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    angles: tuple[str, ...] = ()  # which of them hold angles

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


@dataclass
class Header:
    start: int  # the index of its first row among the records
    stop: int
    width: int
    places: dict[str, list[int]] = field(default_factory=dict)  # an angle may take up to three
    units: dict[str, str] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)  # as typed
    unknown: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)

    def score(self, layout: Layout) -> tuple[int, int, int]:
        return sum(name in self.places for name in layout.required), len(self.places), -len(self.unknown)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Text without its case, spaces and punctuation, and with Cyrillic look-alikes as Latin letters."""
    text = unicodedata.normalize("NFC", text).casefold().translate(_LOOK_ALIKE).replace("''", '"')
    return re.sub(r"[\W_]+", "", text.replace("№", "no").replace("#", "no")) or text.strip()


@cache
def vocabulary(group: str) -> dict[str, frozenset[str]]:
    """Each entry of a group in headings.toml, with all the folded spellings of it."""
    data = tomllib.loads(resources.files("planshet.job.tables").joinpath("headings.toml").read_text("utf-8"))
    return {name: frozenset(fold(word) for word in [name, *words.split(",")]) for name, words in data[group].items()}


def meaning(text: str, group: str, among: Sequence[str] | None = None) -> str | None:
    folded, words = fold(text), vocabulary(group)
    return next((name for name in among or words if folded in words[name]), None)


def find_header(records: Sequence[Record], layout: Layout) -> Header | None:
    """The row, or pair of rows, that names most of the layout's columns. Titles may stand above it."""
    best = None
    for index, (_, cells) in enumerate(records[:_HEADER_SEARCH_ROWS]):
        if cells[0].startswith("# ") and not any(cells[1:]):
            continue  # a comment
        if sum(map(is_number, cells)) >= 2:
            if best:
                break
            continue
        readings = [_read(index, [cells], layout)]
        below = records[index + 1][1] if index + 1 < len(records) else []
        if sum(map(bool, below)) >= 2 and not any(re.match(r"[+-]?\d", cell) for cell in below):
            readings.append(_read(index, [cells, below], layout))
        for header in readings:
            if len(header.places) >= 2 and (best is None or _merit(header, layout) > _merit(best, layout)):
                best = header
    return best


def _merit(header: Header, layout: Layout) -> tuple[int, ...]:
    return *header.score(layout)[:2], sum(map(len, header.places.values())), len(header.units), -len(header.unknown)


def _split_unit(title: str) -> tuple[str, str | None]:
    """'X, м', 'X (m)' and 'x_m' are X in metres. Anything else in brackets is only dropped."""
    if match := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", title, re.DOTALL):
        return match[1], meaning(match[2], "units")
    if match := re.fullmatch(r"(.+?)[,\s_]+(us.ft|[^,\s_]+)", title, re.DOTALL):
        unit = meaning(match[2], "units")
        if unit or "," in title:
            return match[1], unit
    return title, None


@lru_cache(maxsize=4096)
def _columns_named(title: str, layout: Layout) -> tuple[list[str], str | None]:
    """The columns that a heading may mean, and its unit."""
    words = vocabulary("columns")
    bare, unit = _split_unit(title)
    # In 'X (East)' the word for the direction counts, and not the letter.
    for text in (title, bare) if "x" in layout.columns else ():
        if (match := re.fullmatch(r"[xyху][\W_]+([^\W_]{3,})\W*", text, re.IGNORECASE)) and (
            axis := meaning(match[1], "columns", "xy")
        ):
            return [axis], unit
    # 'Висота H' and 'Distance d' carry the quantity's letter after its name.
    for text in (title, bare, re.sub(r"\s+\S$", "", bare)):
        if fold(text) in (exact := {fold(name): name for name in layout.columns}):
            return [exact[fold(text)]], unit if text != title else None
        if named := [name for name in layout.columns if fold(text) in words.get(name, ())]:
            return named, unit if text != title else None
    return [], unit


def _angle_part(title: str) -> tuple[str, int | None]:
    """'angle_min' is the minutes of 'angle'; '°' alone is the degrees of an angle not named."""
    match = re.fullmatch(r"(?:(.*?)[\s_,(\[]+)?([^\s_,(\[)\]]+)[)\]]?", title, re.DOTALL)
    part = meaning(match[2], "angle_parts") if match else None
    return (match[1] or "", _PARTS.index(part)) if match and part else (title, None)


def _read(start: int, rows: list[list[str]], layout: Layout) -> Header:
    width = max(map(len, rows))
    top, below = (row + [""] * (width - len(row)) for row in (rows[0], rows[1] if rows[1:] else []))
    header = Header(start, start + len(rows), width)
    found: list[tuple[list[str], list[int], str, str | None]] = []
    group = ""
    for place in range(width):
        group = top[place] or (group if below[place] else "")  # a merged heading stands in its first column only
        title = f"{group} {below[place]}".strip()
        named, unit = _columns_named(title, layout)
        stem, part = _angle_part(title)
        last = found[-1] if found and found[-1][1][-1] == place - 1 and found[-1][0][0] in layout.angles else None
        if last and len(last[1]) < 3 and (part == len(last[1]) or not title):
            last[1].append(place)
            continue
        if not named and part == 0:
            named = _columns_named(stem, layout)[0] if stem else list(layout.angles)
        if not named and below[place]:
            named, unit = _columns_named(below[place], layout)
            unit = unit or _split_unit(group)[1]
        if not named and below[place] and top[place]:
            named, unit = _columns_named(top[place], layout)
        if named:
            found.append((named, [place], title, unit))
        elif title:
            header.unknown.append(title)
    # A column's own name beats a synonym, and a heading with one meaning beats one with several.
    for named, places, title, unit in sorted(found, key=lambda each: (fold(each[2]) != fold(each[0][0]), len(each[0]))):
        if name := next((name for name in named if name not in header.places), None):
            header.places[name], header.titles[name] = places, title
            header.units |= {name: unit} if unit else {}
        else:
            same = any(fold(title) == fold(header.titles[name]) for name in named)
            (header.repeated if same else header.unknown).append(title)
    _prefer_real_names(header, found)
    return header


def _prefer_real_names(header: Header, found: list[tuple[list[str], list[int], str, str | None]]) -> None:
    """With both a running number and a name, the name names the point."""
    counters = {fold(word) for word in ("no", "n", "id", "№ п/п", "number", "номер")}
    if fold(header.titles.get("name", "")) in counters:
        for named, places, title, _ in found:
            if "name" in named and title in header.unknown and fold(title) not in counters:
                header.unknown[header.unknown.index(title)] = header.titles["name"]
                header.places["name"], header.titles["name"] = places, title
                return
