"""What fills each kind of band under a profile."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ...core.problems import Log, Source
from ...core.rounding import decimals_of, figure
from ...core.route.profile import ProfilePoint, ZeroPoint, printed
from ...symbols.lines import parts
from ...symbols.shapes import Insert, Line, Shape, Text, line, moved
from ...templates.bands import Band
from ..drawing import Box, Projection
from ..placer import Label, Placer, Poses
from ..plan.content import PlanContent
from ..plan.model import Ground
from .alignment_band import alignment_band
from .part import Part
from .rows import BLACK, BLUE, FIGURE_MM, RED, TABLE, clear_of, distance_row, length_text, upright_figures


def height_text(height: float | None) -> str:
    return "" if height is None else figure(printed(height), 2)


def _ground(part: Part, band: Band, box: Box) -> list[Shape]:
    texts = [height_text(each.ground) if isinstance(each, ProfilePoint) else "" for each in part.shown]
    # A height that was interpolated, not levelled, stands in brackets.
    texts = [
        f"({text})" if text and getattr(each, "interpolated", False) and not part.profile.axis else text
        for text, each in zip(texts, part.shown, strict=True)
    ]
    return upright_figures(box, part.ordinates, part.places, texts, [BLACK] * len(texts), part.style.typeface)


def _design(part: Part, band: Band, box: Box) -> list[Shape]:
    zeros = {zero.chainage for zero in part.profile.zero_points}
    texts = [height_text(each.h if isinstance(each, ZeroPoint) else each.design) for each in part.shown]
    layers = [BLUE if each.chainage in zeros else RED for each in part.shown]
    return upright_figures(box, part.ordinates, part.places, texts, layers, part.style.typeface)


def _distances(part: Part, band: Band, box: Box) -> list[Shape]:
    chainages = [each.chainage for each in part.shown if isinstance(each, ProfilePoint)]
    spans = [(part.x(a), part.x(b), length_text(b - a)) for a, b in pairwise(chainages)]
    return distance_row(box, np.array([part.x(at) for at in chainages]), spans, BLACK, part.style.typeface)


def _zero(part: Part, band: Band, box: Box) -> list[Shape]:
    """From each zero-work point to its neighbours on the sheet, so that the two add up to the distance below."""
    points = np.array([each.chainage for each in part.shown if isinstance(each, ProfilePoint)])
    zeros = np.array([each.chainage for each in part.shown if isinstance(each, ZeroPoint)])
    after = np.searchsorted(points, zeros)
    ticks = np.unique(np.concatenate([zeros, points[after - 1], points[np.minimum(after, len(points) - 1)]]))
    spans = [
        (part.x(a), part.x(b), length_text(b - a, 1)) for a, b in pairwise(ticks.tolist()) if a in zeros or b in zeros
    ]
    return distance_row(box, ticks * part.x(1), spans, BLUE, part.style.typeface)


def _grades(part: Part, band: Band, box: Box) -> list[Shape]:
    design, typeface = part.profile.design, part.style.typeface
    if design is None:
        return []
    placer, rules, texts = Placer(typeface, [box.grown(0.3)]), [], []
    for grade in design.grades:
        if not (ends := part.clipped(grade.start, grade.end)):
            continue
        (left, right), thousandths = ends, round(abs(grade.grade) * 1000, 1)
        rise = float(np.sign(round(grade.grade, 7)))
        rules += [line(RED, (x, box.top), (x, box.bottom)) for x in ends]
        rules.append(
            line(RED, (left, box.centre[1] - rise * box.height / 2), (right, box.centre[1] + rise * box.height / 2))
        )
        figures = ((figure(thousandths, decimals_of(thousandths)), 1), (length_text(grade.end - grade.start), -1))
        for text, side in figures:
            label = Label.of(
                typeface, typeface.fitted(Text(RED, text, (0, 0), FIGURE_MM), max(right - left - 0.8, 1.1 * len(text)))
            )
            inset = max(0.0, min((right - left) / 4, (right - left - label.width) / 2 - 0.5))
            xs = (left + right) / 2 - side * rise * inset + np.array([0, -1, 1, -2, 2, -3, 3])
            places = np.column_stack([xs, np.full(len(xs), box.centre[1] + side * box.height / 4)])
            texts += (
                placed.shapes
                if (placed := placer.place(label, Poses.upright(places, np.arange(len(xs)) * 0.1)))
                else []
            )
    return [*clear_of(rules, texts, typeface), *texts]


def _stretches(part: Part, band: Band, box: Box) -> list[Shape]:
    shapes: list[Shape] = []
    for stretch in (stretch for name, stretch in part.profile.stretches if name == band.name):
        if ends := part.clipped(stretch.start, stretch.end):
            shapes += [line(TABLE, (x, box.top), (x, box.bottom)) for x in ends]
            text = Text(BLACK, stretch.name, (sum(ends) / 2, box.centre[1]), 2.3, align="centre", italic=True)
            shapes += part.style.typeface.paragraph(text, (ends[1] - ends[0]) * 0.94, box.height)
    return shapes


def _strip(part: Part, band: Band, box: Box) -> list[Shape]:
    """The plan's own code draws the features; they are then cut to the band and turned red."""
    left, right = part.x(part.start), part.x(part.end)
    window, axis = Box(left, -box.height / 2, right, box.height / 2), np.array([(left, 0.0), (right, 0.0)])
    near = [
        each
        for each in part.profile.strip
        if each.trace.xy[:, 1].max() >= part.start and each.trace.xy[:, 1].min() <= part.end
    ]
    turns = [shape for index in range(len(part.profile.alignment.curves)) for shape in _turn(part, index, window)]
    reserved = [
        Box(left, -0.1, right, 0.1),
        *(Box.around(part.style.typeface.outline(s) if isinstance(s, Text) else s.points) for s in turns),
    ]
    ground = Ground(PlanContent(part.scale, features=near), part.style, Projection(part.scale))
    inside, shapes = shapely.box(*window), [Line("PS-PROFILE-AXIS", axis), *turns]
    for shape in ground.finish([window], [], reserved, Log(), Source()):
        if isinstance(shape, Line):
            shapes += [
                replace(shape, layer=RED, points=piece)
                for piece in parts(inside.intersection(shapely.LineString(shape.points)))
            ]
        elif isinstance(shape, Text) or (isinstance(shape, Insert) and inside.contains(shape.footprint)):
            shapes.append(replace(shape, layer=RED))
    return moved(shapes, 0, box.centre[1])


def _turn(part: Part, index: int, window: Box) -> list[Line | Text]:
    """An arrow from the vertex, to the side that the route turns."""
    curve = part.profile.alignment.curves[index]
    x, side = part.x(curve.vertex), -1 if curve.side == "right" else 1
    crowded = index > 0 and x - part.x(part.profile.alignment.curves[index - 1].vertex) < 9
    if not part.holds(curve.vertex):
        return []
    arrow = np.array([(0, 0), (5, 2.9), (3.5, 2.55), (5, 2.9), (3.95, 1.8)]) * (1, side) + (x, 0)
    name = Text(RED, part.style.words("profile.vertex", number=index + 1), (x, -side * 2 - 0.9), 1.8, align="centre")
    return [Line(RED, arrow), *([] if crowded or window.height < 8 else [name])]


DRAWERS: dict[str, Callable[[Part, Band, Box], list[Shape]]] = {
    "stretches": _stretches,
    "strip": _strip,
    "zero": _zero,
    "design": _design,
    "grades": _grades,
    "ground": _ground,
    "distances": _distances,
    "alignment": alignment_band,
}
