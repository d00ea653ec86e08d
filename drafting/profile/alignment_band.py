"""The band of pickets, straights and curves. A right turn bulges up, and a left one down."""

import numpy as np

from ...core.angles import rhumb
from ...core.names import PICKET_M
from ...core.rounding import figure
from ...core.route.alignment import Curve
from ...core.route.ground import pickets
from ...symbols.shapes import Circle, Fill, Line, Shape, Text, line
from ...templates.bands import Band
from ..drawing import Box
from ..placer import Label, Placer, Poses
from .part import Part
from .rows import BLACK, RED, TABLE, clear_of, length_text

_SMALL_MM = 1.9


def alignment_band(part: Part, band: Band, box: Box) -> list[Shape]:
    typeface, alignment = part.style.typeface, part.profile.alignment
    roomy = box.height >= 28
    under_pickets = box.top - (6 if roomy else 4.5)
    field = Box(box.left, box.bottom, box.right, under_pickets)
    axis, bulge = field.bottom + field.height * 0.45, 4 if roomy else 2
    placer, texts = Placer(typeface, [field.grown(0.3)]), []
    lines = [
        line(RED, (ends[0], axis), (ends[1], axis))
        for s in alignment.straights
        if (ends := part.clipped(s.start, s.end))
    ]
    curves = [curve for curve in alignment.curves if curve.end >= part.start and curve.start <= part.end]
    for curve in curves:
        lines += _curve_lines(part, curve, axis, bulge, under_pickets)
    placer.weigh_lines([each.points for each in lines], 2)

    def put(rows: list[str], x: float, y: float, slide: float, angle: float = 0, most: float = 9) -> bool:
        label = Label.stacked(typeface, [Text(RED, row, (0, 0), _SMALL_MM * (1 if roomy else 0.85)) for row in rows])
        shifts = np.linspace(-slide, slide, 2 * int(slide / 0.7) + 1)
        places = np.column_stack([x + shifts, np.full(len(shifts), y)])
        placed = placer.place(label, Poses(places, np.full(len(shifts), angle), np.abs(shifts) / 5), most)
        texts.extend(placed.shapes if placed else [])
        return placed is not None

    for curve in curves:
        for at in dict.fromkeys(at for at in (curve.start, curve.end) if part.holds(at) and at % PICKET_M):
            for side, distance in ((-1, at % PICKET_M), (1, -at % PICKET_M)):
                put(
                    [figure(round(distance, 2), 2)],
                    part.x(at) + side * 1.5,
                    under_pickets - (5 if roomy else 4.2),
                    3,
                    90,
                )
    for curve in curves:
        items, middle = (
            _elements(part, curve),
            (part.x(max(curve.start, part.start)) + part.x(min(curve.end, part.end))) / 2,
        )
        top = axis - 0.6 if curve.side == "right" or not curve.radius else axis - bulge - 0.6
        for count in (2, 3, 1, 5) if roomy else (1, 2):
            per_row = -(-len(items) // count)
            rows = ["  ".join(items[i : i + per_row]) for i in range(0, len(items), per_row)]
            if put(rows, middle, (top + field.bottom) / 2, 14):
                break
    for straight in alignment.straights:
        if ends := part.clipped(straight.start, straight.end):
            slide, middle = (ends[1] - ends[0]) / 2, sum(ends) / 2
            put([figure(straight.length, 2)], middle, axis + 1.9, slide, most=1.9 + slide / 5)
            if straight.bearing is not None:
                quadrant, acute = rhumb(straight.bearing)
                text = f"{part.style.words(f'ledger.{quadrant}')} {alignment.angle_format.text(acute)}"
                put([text], middle, axis - 2.1, slide, most=1.9 + slide / 5)
    rule = line(TABLE, (box.left, under_pickets), (box.right, under_pickets))
    return [rule, *_pickets(part, box, under_pickets), *clear_of(lines, texts, typeface), *texts]


def _elements(part: Part, curve: Curve) -> list[str]:
    words = part.style.words
    items = [f"{words('profile.turn')}={part.profile.alignment.angle_format.text(curve.turn)}"]
    if curve.radius:
        items.append(f"R={length_text(curve.radius)}")
        items += [
            f"{words(f'profile.{key}')}={figure(getattr(curve, key), 2)}"
            for key in ("tangent", "length", "external", "excess")
        ]
    return items


def _curve_lines(part: Part, curve: Curve, axis: float, bulge: float, top: float) -> list[Line]:
    side, (left, right) = (1 if curve.side == "right" else -1), (part.x(curve.start), part.x(curve.end))
    ends = [line(RED, (part.x(at), axis), (part.x(at), top)) for at in {curve.start, curve.end} if part.holds(at)]
    if right - left < 0.5:
        return [*ends, line(RED, (left - 1.5, axis), (left, axis + side * bulge / 2), (left + 1.5, axis))]
    # A bracket with rounded shoulders: it stays legible however long or short the curve is.
    shoulder, turns = min(bulge, (right - left) / 2), np.linspace(0, np.pi / 2, 9)
    x = np.concatenate([left + shoulder * (1 - np.cos(turns)), right - shoulder * (1 - np.sin(turns))])
    y = axis + side * bulge * np.concatenate([np.sin(turns), np.cos(turns)])
    seen = np.clip(x, part.x(part.start), part.x(part.end))
    return [
        *sorted(ends, key=lambda each: each.points[0, 0]),
        Line(RED, np.column_stack([seen, np.interp(seen, x, y)])),
    ]


def _pickets(part: Part, box: Box, bottom: float) -> list[Shape]:
    """Every picket's number, or every second, fifth or tenth where they stand close; kilometres get their sign."""
    size, pitch, shapes = min(3.0, box.top - bottom - 2.2), part.x(PICKET_M), []
    needed = part.style.typeface.width(f"{part.end // PICKET_M:.0f}", size) + 2
    every = next((n for n in (1, 2, 5, 10, 20, 50, 100) if n * pitch >= needed), 1000)
    for chainage in pickets(part.start, part.end).tolist():
        number, x, y = round(chainage / PICKET_M), part.x(chainage), (box.top + bottom) / 2
        if number % every == 0:
            shapes.append(Text(BLACK, str(number), (x, y - size / 2), size, align="centre"))
        if number and number % 10 == 0 and pitch > needed + 6 and x + needed / 2 + 3 < box.right:
            centre, turns = (x + needed / 2 + 1.4, y), np.linspace(-np.pi / 2, np.pi / 2, 13)
            half = np.column_stack([np.cos(turns), np.sin(turns)]) * size / 2 + centre
            shapes += [Circle(BLACK, centre, size / 2), Fill(BLACK, (np.vstack([half, half[0]]),))]
    return shapes
