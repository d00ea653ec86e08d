"""A tie card: the sketch of a mark's ties, beside its coordinates and description."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.angles import CIRCLE, AngleFormat, Notation, radians
from ...core.curves import Floats, lengths
from ...core.points import Role
from ...core.rounding import decimals_of, figure
from ...core.ties import Tie, TieCard
from ...symbols.shapes import Fill, Insert, Line, Shape, Text, heading, line, moved, rectangle, turned, xy
from ..drawing import Box
from ..placer import Label, Placed, Placer, Poses, readable
from ..plan.content import Style
from ..sheet.diagrams import north_arrow
from ..sheet.inscriptions import Inscriptions
from .pages import Picture
from .table import INK, STRONG

_WIDTH, _HEIGHT, _SKETCH = 180, 118, 106
_LONGEST_MM, _SHORTEST_MM, _ARROW_MM = 36, 17, 42
_TEXT_MM = 2.4


def tie_card_picture(card: TieCard, style: Style, notes: Inscriptions) -> Picture:
    shapes: list[Shape] = [Line("PS-TABLE-BORDER", rectangle(0, 0, _WIDTH, _HEIGHT))]
    shapes += [
        line("PS-TABLE-BORDER", (_SKETCH, 12), (_SKETCH, _HEIGHT)),
        line("PS-TABLE-BORDER", (0, 12), (_WIDTH, 12)),
    ]
    shapes += moved(_sketch(card, style), _SKETCH / 2, 12 + _SKETCH / 2) + _fields(card, style, notes)
    for left, role, name in ((4, "surveyed", notes.surveyor), (94, "checked", notes.checked_by)):
        shapes += [
            Text(INK, style.words(f"sheet.{role}"), (left, 4.5), _TEXT_MM),
            line(INK, (left + 21, 4), (left + (45 if name else 80), 4)),
        ]
        shapes += [style.typeface.fitted(Text(INK, name, (left + 47, 4.5), _TEXT_MM), 36)] if name else []
    return Picture(style.words("report.tie_card", name=card.point.label), shapes, _WIDTH, _HEIGHT)


def _towards(bearing: float) -> Floats:
    return np.array([math.sin(bearing), math.cos(bearing)])


def _bearings(ties: tuple[Tie, ...]) -> list[float]:
    """A tie with no bearing goes in the widest gap."""
    known, found = [radians(tie.bearing % CIRCLE) for tie in ties if tie.bearing is not None], []
    if not known:
        return [math.tau * (index / len(ties) - 0.13) for index in range(len(ties))]
    for tie in ties:
        if tie.bearing is None:
            gaps = np.diff([*(known := sorted(known)), known[0] + math.tau])
            known.append((known[gaps.argmax()] + gaps.max() / 2) % math.tau)
        found.append(known[-1] if tie.bearing is None else radians(tie.bearing))
    return found


def _arrowhead(tip: Floats, direction: Floats) -> Fill:
    return Fill(
        INK, (turned(np.array([(0, 0), (-2.4, 0.45), (-2.4, -0.45), (0, 0)]), float(heading(direction))) + tip,)
    )


def _object(tie: Tie, at: Floats, outwards: Floats, style: Style) -> tuple[list[Shape], BaseGeometry]:
    """Its sign, and the paper that this covers. A corner is two walls that run away from the mark."""
    if tie.sign == "corner":
        turn = float(heading(outwards)) - 45
        hatches = [Line("PS-TABLE-RULE", turned(np.array([(n, 0), (0, n)]), turn) + at) for n in (1.5, 3, 4.5, 6)]
        walls = turned(np.array([(8.0, 0), (0, 0), (0, 8)]), turn) + at
        return [Line("PS-TABLE-BORDER", walls), *hatches], shapely.Polygon(walls)
    sign = style.catalogue.sign(tie.sign or "spot_height")
    insert = Insert(sign.layer, style.catalogue.block(sign.symbol), xy(at), size=1.4 if tie.sign else 2)
    return [insert], insert.footprint


def _sketch(card: TieCard, style: Style) -> list[Shape]:
    """Round the mark at the origin, north up. Lengths are in proportion as far as they stay readable."""
    half, typeface, words = _SKETCH / 2, style.typeface, style.words
    placer = Placer(typeface, [Box(-half, -half, half, half).grown(-1)])
    name = card.point.sign or ("polygonometry" if card.point.role is Role.CONTROL else "station")
    mark = Insert("PS-CONTROL", style.catalogue.block(style.catalogue.sign(name).symbol), (0, 0), size=1.3)
    schematic = any(tie.bearing is None for tie in card.ties)
    note = Text(
        INK, words("report.no_directions" if schematic else "report.no_scale"), (3 - half, 2.5 - half), 1.8, italic=True
    )
    shapes: list[Shape] = [mark, note, *moved(north_arrow(words), 6 - half, half - 21)]
    placer.fix([note])
    for taken in (mark.footprint, shapely.box(-half, half - 22, 10 - half, half)):
        placer.block(taken)
    longest, ends, boxes = max(tie.distance for tie in card.ties), [], []
    for tie, bearing in zip(card.ties, _bearings(card.ties), strict=True):
        outwards = _towards(bearing)
        ends.append(at := outwards * max(_SHORTEST_MM, _LONGEST_MM * tie.distance / longest))
        drawn, covered = _object(tie, at, outwards, style)
        tip = at - outwards * (0 if tie.sign == "corner" else 1.2)
        shapes += [*drawn, Line(INK, np.array([outwards * 2.2, tip])), _arrowhead(tip, outwards)]
        placer.block(covered)
        placer.block(shapely.LineString([outwards * 2.2, tip]))
        boxes.append(Box(*covered.bounds))
    tips = [_towards(radians(bearing)) * _ARROW_MM for _, bearing in card.neighbours]
    for tip in tips:
        shapes += [Line("PS-TABLE-RULE", np.array([tip * 2.4 / _ARROW_MM, tip]), (3, 1.5)), _arrowhead(tip, tip)]
    placer.weigh([shapely.LineString([(0, 0), tip]) for tip in tips], 4.0)
    placed = [_distance(tie, at, placer) for tie, at in zip(card.ties, ends, strict=True)]
    placed.append(placer.place_beside(Label.of(typeface, Text(STRONG, card.point.label, (0, 0), 3)), Box(-2, -2, 2, 2)))
    for tie, box in zip(card.ties, boxes, strict=True):
        lines = typeface.wrap(tie.object, 2.2, 28, True)
        placed.append(
            placer.place_beside(
                Label.stacked(typeface, [Text(INK, each, (0, 0), 2.2, italic=True) for each in lines]), box
            )
        )
    for (station, _), tip in zip(card.neighbours, tips, strict=True):
        label = Label.of(typeface, Text(INK, words("report.towards", name=station), (0, 0), 2.2))
        placed.append(placer.place_beside(label, Box(*tip, *tip).grown(0.8)))
    return shapes + [shape for each in placed if each for shape in each.shapes]


def _distance(tie: Tie, end: Floats, placer: Placer) -> Placed | None:
    label = Label.of(placer.typeface, Text(INK, _metres(tie.distance), (0, 0), _TEXT_MM))
    angle = float(readable(heading(end)))
    shares, sides = (each.ravel() for each in np.meshgrid(np.linspace(0.35, 0.8, 10), (1, -1)))
    at = np.outer(shares, end) + np.outer(sides, turned(np.array([0, label.height / 2 + 0.7]), angle))
    poses = Poses(at, np.full(len(at), angle), 4 * np.abs(shares - 0.53) + (sides < 0))
    far = np.dstack(np.meshgrid(*[np.arange(-45.0, 46, 2)] * 2)).reshape(-1, 2)
    placed = placer.place(label, poses) or placer.place_on_leader(label, Box(*end * 0.7, *end * 0.7), range(4, 20, 3))
    if placed is None and (placed := placer.place(label, Poses.upright(far, lengths(far - end * 0.7)))):
        # Among crowded ties, a leader has to cross the others.
        foot = placed.at - (0, label.height / 2 + 0.4)
        shelf = sorted(
            (foot + np.array([sense * label.width / 2, 0]) for sense in (1, -1)), key=lambda at: lengths(at - end * 0.7)
        )
        placed.shapes.append(Line("PS-TABLE-RULE", np.array([end * 0.7, *shelf])))
    return placed


def _metres(value: float) -> str:
    return figure(round(value, 6), max(2, decimals_of(round(value, 3))))


def _fields(card: TieCard, style: Style, notes: Inscriptions) -> list[Shape]:
    words, typeface, point = style.words, style.typeface, card.point
    left, right, y, shapes = _SKETCH + 3, _WIDTH - 3, float(_HEIGHT), []

    def row(caption: str, value: str, pitch: float = 5.0) -> None:
        nonlocal y
        y -= pitch
        written = typeface.fitted(Text(INK, value, (right, y), _TEXT_MM, align="right"), 42)
        room = right - left - 2 - typeface.width(value, written.height)
        shapes.extend(
            each for each in (typeface.fitted(Text(INK, caption, (left, y), _TEXT_MM), room), written) if each.text
        )

    def heading_row(key: str) -> None:
        nonlocal y
        y -= 2.5 * (y < _HEIGHT)
        shapes.extend(
            [line("PS-TABLE-RULE", (_SKETCH, y), (_WIDTH, y)), Text(STRONG, words(key), (left, y - 4.8), _TEXT_MM)]
        )
        y -= 4.8

    heading_row("ledger.coordinates")
    for letter, value in zip("XYH", (*(point.position or (None, None)), point.h), strict=True):
        row(letter, "—" if value is None else _metres(value), 4.6)
    if systems := ", ".join(filter(None, (notes.coordinate_system, notes.height_system))):
        row(systems, "", 4.6)
    heading_row("report.ties")
    shown = AngleFormat(Notation.DEGREES, 0)
    for tie in card.ties:
        row(
            tie.object + ("" if tie.bearing is None else f", {shown.direction(tie.bearing)}"),
            _metres(tie.distance),
            4.4,
        )
    heading_row("report.description")
    text = ". ".join(filter(None, (card.mark.rstrip("."), card.description or point.note)))
    if text:
        block = typeface.paragraph(Text(INK, text, (left, 0), _TEXT_MM), right - left, y - 15)
        return shapes + moved(block, 0, y - 2.3 - block[0].at[1] - block[0].height)
    return shapes + [line("PS-TABLE-RULE", (left, each), (right, each)) for each in np.arange(y - 7, 15, -7)]
