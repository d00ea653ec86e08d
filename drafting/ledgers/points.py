"""The tacheometry journal and the catalogue of coordinates."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...core.angles import AngleFormat, Notation
from ...core.points import Point, Role
from ...core.rounding import CENTIMETRE, MILLIMETRE, decimals_of, exact, figure, to_step
from ...core.tacheometry import ReducedShot, StationJournal
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, number

_MOST_LISTED = 2000
_SHOT_COLUMNS = (
    *("point", "measured_distance", "circle_horizontal", "circle_vertical", "slope", "horizontal"),
    *("raw_rise", "target_height", "rise", "height", "note"),
)


def _step(journal: StationJournal) -> Fraction:
    lengths = (value for each in journal.shots for value in (each.shot.length, each.shot.target_height))
    return CENTIMETRE if all(decimals_of(value) <= 2 for value in (journal.instrument_height, *lengths)) else MILLIMETRE


def _printed(journal: StationJournal, step: Fraction) -> Iterator[tuple[ReducedShot, Fraction, Fraction, Cell]]:
    """Each shot with its rise, height difference and height.

    Each follows from the printed figures before it, so a height may be a unit off the unrounded one.
    """
    start = None if journal.height is None else to_step(round(journal.height, 6), step)
    for each in journal.shots[:_MOST_LISTED]:
        rise = to_step(each.rise, step)
        difference = to_step(rise + exact(journal.instrument_height) - exact(each.shot.target_height), step)
        yield each, rise, difference, number(None if start is None else start + difference, decimals_of(step))


def tacheometry_ledger(journal: StationJournal, words: Words) -> Ledger:
    shots = [each.shot for each in journal.shots]
    angles = [journal.index_error, *(angle for shot in shots for angle in (shot.reading, shot.vertical))]
    shown = AngleFormat.showing(angles, getattr(shots[0].reading, "notation", Notation.SECONDS))
    step = _step(journal)
    places, rows = decimals_of(step), []
    for each, rise, difference, height in _printed(journal, step):
        shot = each.shot
        cells = {
            "point": Cell(shot.name),
            "measured_distance": number(shot.length, places),
            "circle_horizontal": Cell(shown.direction(shot.reading)),
            "circle_vertical": Cell(shown.text(shot.vertical, plus=not shot.from_zenith)),
            "slope": Cell(shown.text(each.slope, plus=True)),
            "horizontal": number(each.distance, places),
            "raw_rise": number(rise, places, True),
            "target_height": number(shot.target_height, places),
            "rise": number(difference, places, True),
            "height": height,
            "note": Cell(shot.note, left=True),
        }
        rows.append(Row(cells))
    metres = words("sheet.m")
    facts = [f"H = {figure(round(journal.height, 6), places)} {metres}"] if journal.height is not None else []
    facts += [f"i = {figure(journal.instrument_height, places)} {metres}"]
    facts += [f"{words('ledger.index_error')} = {shown.text(journal.index_error, plus=True)}"]
    facts += [words("ledger.oriented_on", name=journal.backsight)] if journal.backsight else []
    columns = {key: words(f"ledger.{key}") for key in _SHOT_COLUMNS}
    title = words("ledger.tacheometry", name=journal.station)
    return Ledger(
        title,
        columns,
        rows,
        _rest(len(shots), words),
        ";  ".join(facts),
        words("report.tab_station", name=journal.station),
    )


def catalogue_ledger(points: Sequence[Point], journals: Sequence[StationJournal], words: Words) -> Ledger:
    """Control first. Coordinates are given to the millimetre only where that is how they were worked."""
    control = [point for point in points if point.role in (Role.CONTROL, Role.STATION)]
    rest = [point for point in points if point.role in (Role.DETAIL, Role.NODE)]
    shot = {
        each.shot.source: h
        for journal in journals
        if _step(journal) == CENTIMETRE
        for each, _, _, h in _printed(journal, _step(journal))
    }
    places = min(3, max([2, *(decimals_of(value) for point in control for value in point.position or ())]))
    rows = [
        Row(
            {
                "point": Cell(point.name),
                "x": number(point.position.x if point.position else None, places),
                "y": number(point.position.y if point.position else None, places),
                "height": shot.get(point.source) or number(point.h, 2 if point.by_stadia else 3),
                "note": Cell(point.note, left=True),
            }
        )
        for point in (control + rest)[:_MOST_LISTED]
    ]
    group = words("ledger.coordinates")
    columns = {"point": words("ledger.point"), "x": f"{group}|X", "y": f"{group}|Y"}
    columns |= {key: words(f"ledger.{key}") for key in ("height", "note")}
    has_places, has_heights = (any(row.cells[key].text for row in rows) for key in ("x", "height"))
    title = "catalogue" if has_places and has_heights else "plane_catalogue" if has_places else "height_catalogue"
    return Ledger(words(f"ledger.{title}"), columns, rows, _rest(len(control) + len(rest), words))


def _rest(count: int, words: Words) -> list[Remark]:
    return [Remark(words("ledger.more_points", count=count - _MOST_LISTED))] if count > _MOST_LISTED else []
