"""The rows of a levelling journal, gathered into set-ups."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...core.levelling import Setup, Sight
from ...core.names import PICKET_M, is_turning_point, name_key, picket_chainage, plus_distance, side_offset
from ...core.rounding import exact
from ..tables.headings import Layout
from ..tables.table import Row, Table

LAYOUT = Layout(("point", "back"), ("station", "back_red", "fore", "fore_red", "side", "note"))

_LONGEST_STAFF_MM = 12_000  # a red side starts near 4.7 m
_LEAST_HEEL_MM = 3000


@dataclass
class _Draft:
    label: str
    back: Sight
    fore: Sight | None = None
    intermediate: list[Sight] = field(default_factory=list)


def read_setups(table: Table) -> tuple[Setup, ...] | None:
    """A backsight opens a set-up and a foresight closes it; a row that has both does the closing first."""
    drafts: list[_Draft] = []
    station = ""
    for row in table:
        station = row.name("station") if row.has("station") else station
        if _take_red_row(row, drafts):
            continue
        name = row.name("point") if row.has("point") or not (drafts and row.has("back")) else ""
        if not any(row.has(column) for column in ("back", "fore", "side")) and row.ok:
            row.error(f"point {name!r} has no reading; add its back, fore or side reading, or remove the row")
        if row.has("fore") or row.has("fore_red"):
            sight = _sight(row, name, "fore")
            if drafts and drafts[-1].fore is None:
                drafts[-1].fore = sight
            elif not table.bad:
                row.error(f"the foresight on {name!r} has no backsight before it; add it, or move this to 'side'")
        if row.has("back") or row.has("back_red"):
            name = name or (drafts[-1].fore.point if drafts and drafts[-1].fore else "")
            _check_link(row, name, drafts)
            fresh = station and not (drafts and drafts[-1].label == station)
            drafts.append(_Draft(station if fresh else str(len(drafts) + 1), _sight(row, name, "back")))
        if row.has("side"):
            named = [draft for draft in drafts if draft.label == row.text("station")] or drafts
            if named:
                named[-1].intermediate.append(_sight(row, name, "side"))
            else:
                row.error(f"the intermediate sight on {name!r} has no backsight before it; move it under one")
    if not table.bad:
        _check_sides(drafts, table)
    if table.bad:
        return None
    return _with_full_names([Setup(d.label, d.back, d.fore, tuple(d.intermediate)) for d in drafts])


def _reading(row: Row, column: str) -> Fraction:
    value = row.number(column, "mm")
    if abs(value) < 10 and (value != int(value) or not row.raw(column).lstrip("+-").isdigit()) and row.ok:
        if column not in row.table.units:
            row.error(f"{column}: {row.raw(column)!r} looks like metres; readings are millimetres, as 1234")
    elif abs(value) > _LONGEST_STAFF_MM:
        row.error(f"{column}: {row.raw(column)!r} mm is longer than any staff; check for a doubled digit")
    return exact(value)


def _sight(row: Row, name: str, column: str) -> Sight:
    red = _reading(row, f"{column}_red") if row.has(f"{column}_red") else None
    return Sight(name, _reading(row, column), red, row.source)


def _take_red_row(row: Row, drafts: list[_Draft]) -> bool:
    """A paper journal has each red reading under its black one, in a row with no point or the same point."""
    columns = [column for column in ("back", "fore") if row.has(column)]
    if not columns or not drafts or "back_red" in row.table or row.has("side"):
        return False
    above = row.table.lines[row.index - 1]
    owners = [[d for d in drafts[-2:] if (s := getattr(d, column)) and s.source.line == above] for column in columns]
    if not all(owners):
        return False
    for column, (draft, *_) in zip(columns, owners, strict=True):
        black: Sight = getattr(draft, column)
        if row.has("point") and name_key(row.text("point")) != name_key(black.point):
            return False
        red = _reading(row, column)
        if abs(red - black.black) < _LEAST_HEEL_MM and row.ok:
            row.error(f"{column}: {row.raw(column)} has no point, and is no red reading for {black.black}; name it")
        setattr(draft, column, replace(black, red=red))
    return True


def _check_link(row: Row, name: str, drafts: list[_Draft]) -> None:
    if not drafts or row.table.bad:
        return
    fore = drafts[-1].fore
    if fore is None:
        row.error(f"station {drafts[-1].label} has no foresight before this backsight; add it")
    elif name_key(fore.point) != name_key(name) and not (is_turning_point(name) and is_turning_point(fore.point)):
        row.error(
            f"the backsight is on {name!r}, but the last foresight was on {fore.point!r}; "
            "correct the name, or give each line its own [[levelling]]"
        )


def _check_sides(drafts: list[_Draft], table: Table) -> None:
    """Either every back and fore reading has its red one, or none has."""
    sights = [sight for draft in drafts if draft.fore for sight in (draft.back, draft.fore)]
    if any(sight.red is not None for sight in sights):
        for sight in sights:
            if sight.red is None:
                table.bad.add(0)
                table.log.error(sight.source, f"the red reading on {sight.point!r} is missing; add it")


def _with_full_names(setups: list[Setup]) -> tuple[Setup, ...]:
    """On a route, +60 becomes ПК2+60 and Лів30 becomes 'ПК1 Лів30', since the short names repeat."""
    picket = route_point = None
    previous: Sight | None = None
    named = []
    for setup in setups:
        sights = [setup.back, *setup.intermediate, *([setup.fore] if setup.fore else [])]
        # Intermediate sights are often booked after the foresight, though they lie before it.
        full = {}
        for sight in sights:
            name = previous.point if sight is setup.back and previous else sight.point
            if (chainage := picket_chainage(name)) is not None:
                picket, route_point = int(chainage // PICKET_M), name
            elif picket is not None and (plus := plus_distance(name)) is not None:
                name = route_point = f"ПК{picket}+{plus:g}"
            elif route_point and side_offset(name) is not None:
                after_fore = setup.fore and (sight.source.line or 0) > (setup.fore.source.line or 0)
                at_fore = after_fore and setup.fore and picket_chainage(setup.fore.point) is not None
                name = f"{setup.fore.point if at_fore and setup.fore else route_point} {name}"
            full[sight] = replace(sight, point=name)
        previous = full[setup.fore] if setup.fore else None
        named.append(Setup(setup.label, full[setup.back], previous, tuple(full[s] for s in setup.intermediate)))
    return tuple(named)
