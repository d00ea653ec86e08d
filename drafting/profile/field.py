"""The field above the bands: ground, design line, ordinates and working heights."""

import math

import numpy as np

from ...core.curves import Floats
from ...core.rounding import figure
from ...core.route.ground import heights_on
from ...core.route.profile import ProfilePoint, ZeroPoint
from ...symbols.shapes import Circle, Line, Shape, Text, line
from ..placer import Label, Placer, Poses
from .crowding import spread
from .part import Datum, Part
from .rows import BLACK, BLUE, FIGURE_MM, PITCH_MM, RED, TABLE, clear_of, length_text

_SAG_MM = 0.02


def draw_field(part: Part, height: float) -> list[Shape]:
    typeface = part.style.typeface
    profiles = [each for datum in part.datums for each in _profile_lines(part, datum)]
    texts = _working_heights(part, profiles)
    lines = [each for station in part.shown for each in _ordinate(part, station)]
    dots: list[Shape] = [
        Circle(BLUE, (part.x(z.chainage), part.y(z.chainage, z.h)), 0.55, True)
        for z in part.profile.zero_points
        if part.holds(z.chainage)
    ]
    placer = Placer(typeface)
    placer.fix(texts)
    placer.weigh_lines([each.points for each in profiles], 10)
    placer.weigh_lines([each.points for each in lines], 0.3)
    for before, datum in zip(part.datums, part.datums[1:], strict=False):
        x, level = part.x(datum.start), heights_on(part.profile.ground, np.array([datum.start]))[0]
        tops = [(level - each.h) * 1000 / part.vertical_scale for each in (before, datum)]
        lines.append(line(TABLE, (x, 0), (x, max(10, *np.nan_to_num(tops))), dash=(3, 1)))
        label = Label.of(
            typeface, Text(BLACK, part.style.words("profile.datum_short", h=figure(datum.h, 2)), (0, 0), FIGURE_MM)
        )
        places = np.array([(x + label.width / 2 + 1, y) for y in np.arange(2.2, 40, 3)])
        texts += placed.shapes if (placed := placer.place(label, Poses.upright(places, places[:, 1] / 10))) else []
    texts += _vertical_curves(part, placer)
    return [*profiles, *clear_of(lines, texts, typeface, 0.4), *dots, *texts, *_ruler(part, height)]


def _profile_lines(part: Part, datum: Datum) -> list[Line]:
    ground, design = part.profile.ground, part.profile.design

    def within(chainage: Floats) -> Floats:
        return np.union1d([datum.start, datum.end], chainage[(chainage > datum.start) & (chainage < datum.end)])

    chainage = within(ground[:, 0])
    points = part.on_paper(chainage, heights_on(ground, chainage), datum)
    runs = (run[np.isfinite(run[:, 1])] for run in np.split(points, np.flatnonzero(np.isnan(points[:, 1]))))
    lines = [Line("PS-PROFILE-GROUND", run) for run in runs if len(run) > 1]
    if design:
        chainage = within(design.vertices(_SAG_MM * part.vertical_scale / 1000))
        lines.append(Line("PS-PROFILE-DESIGN", part.on_paper(chainage, design.heights(chainage), datum)))
    return lines


def _ordinate(part: Part, station: ProfilePoint | ZeroPoint) -> list[Line]:
    x = part.x(station.chainage)
    if isinstance(station, ZeroPoint):
        return [line(BLUE, (x, part.y(station.chainage, station.h)), (x, 0), dash=(3, 1))]
    if station.ground is None:
        return []
    top = part.y(station.chainage, station.ground)
    lines = [line(BLUE if station.working == 0 else "PS-PROFILE-ORDINATE", (x, 0), (x, top))]
    if station.design is not None and (station.working or 0) > 0:
        lines.append(line(RED, (x, top), (x, part.y(station.chainage, station.design))))
    return lines


def _working_heights(part: Part, profiles: list[Line]) -> list[Shape]:
    """Fill above the design line and cut below it: level where there is room, else upright."""
    typeface, shapes = part.style.typeface, []
    stations = [each for each in part.shown if isinstance(each, ProfilePoint) and each.working is not None]
    ordinates = np.array([part.x(station.chainage) for station in stations])
    rows = list(
        zip(ordinates.tolist(), spread(ordinates, PITCH_MM, part.left, part.right).tolist(), stations, strict=True)
    )
    places = np.array([-np.inf, *(place for _, place, _ in rows), np.inf])
    widest = max((typeface.width(figure(abs(station.working or 0), 2), FIGURE_MM) for *_, station in rows), default=0)
    for index, (x, place, station) in enumerate(rows, 1):
        text, above = figure(abs(station.working or 0), 2), (station.working or 0) >= 0
        layer, on_line = RED if station.working else BLUE, part.y(station.chainage, station.design or 0)
        level = min(place - places[index - 1], places[index + 1] - place) > widest + 0.8 and abs(place - x) < 0.3
        half = widest / 2 + 0.3 if level else PITCH_MM / 2
        # Clear of both lines over the text's whole width; the far side of a datum step does not count.
        datum = next(datum for datum in part.datums if station.chainage <= datum.end)
        span = np.clip(
            np.linspace(min(x, place - half), max(x, place + half), 9),
            part.x(datum.start) + 1e-6,
            part.x(datum.end) - 1e-6,
        )
        near = np.concatenate(
            [[on_line], *(np.interp(span, *each.points.T, left=np.nan, right=np.nan) for each in profiles)]
        )
        moved = abs(place - x) > 0.3
        edge = np.nanmax(near) + 1.1 + 2 * moved if above else np.nanmin(near) - 1.1 - 2 * moved
        if level:
            shapes.append(Text(layer, text, (place, edge if above else edge - FIGURE_MM), FIGURE_MM, align="centre"))
        else:
            shapes.append(Text(layer, text, (place + FIGURE_MM / 2, edge), FIGURE_MM, 90, "left" if above else "right"))
        shapes += [line(layer, (x, on_line), (place, edge - 0.4 if above else edge + 0.4))] if moved else []
    return shapes


def _vertical_curves(part: Part, placer: Placer) -> list[Shape]:
    design, shapes = part.profile.design, []
    for curve in (curve for curve in (design.curves if design else ()) if part.holds(curve.vertex.chainage)):
        length = figure(round(curve.length, 2), 2)
        text = f"R={length_text(curve.vertex.radius)}  {part.style.words('profile.length')}={length}"
        label = Label.of(part.style.typeface, Text(RED, text, (0, 0), 2, italic=True))
        x, y = part.x(curve.vertex.chainage), part.y(curve.vertex.chainage, curve.vertex.h)
        x = min(max(x, part.left + label.width / 2 + 1), part.right - label.width / 2)
        places = np.array(
            [(x, y + rise) for rise in (*np.arange(8, 17, 1.5), *np.arange(-9, -30, -1.5)) if y + rise > 2]
        )
        if placed := placer.place(label, Poses.upright(places, np.arange(len(places)) * 0.2)):
            shapes += placed.shapes
    return shapes


def _ruler(part: Part, height: float) -> list[Shape]:
    """The scale of heights, over the captions. It holds as far as the datum's first step."""
    per_metre, datum, x = 1000 / part.vertical_scale, part.datums[0].h, part.left
    step = next(
        step for step in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 1e4, 1e5) if step * per_metre >= 9
    )
    marks = np.arange(math.ceil(datum / step - 1e-9), (datum + height / per_metre) / step) * step
    shapes: list[Shape] = [line(TABLE, (x, 0), (x, (marks[-1] - datum) * per_metre))]
    for mark in marks[(marks - datum) * per_metre > 7].tolist():
        y = (mark - datum) * per_metre
        shapes += [
            line(TABLE, (x - 1.5, y), (x, y)),
            Text(BLACK, length_text(mark), (x - 2.3, y - 1), 2, align="right"),
        ]
    return [
        *shapes,
        Text(BLACK, part.style.words("profile.datum", h=figure(datum, 2)), (x - 1.5, 1.3), 2.2, align="right"),
    ]
