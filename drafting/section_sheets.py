"""Composes a route's cross-sections, looking along rising chainage, as many to a sheet as fit."""

import math
from itertools import pairwise

import numpy as np

from ..core import limits
from ..core.curves import Floats
from ..core.names import picket_name
from ..core.problems import InputError, Source
from ..core.rounding import figure
from ..core.route.profile import Profile
from ..core.route.sections import CrossSection
from ..symbols.shapes import Line, Shape, Text, heading, line, moved
from ..templates.bands import Band, Form
from ..templates.papers import paper
from .drawing import Box, Drawing, Projection
from .placer import Label, Placer, Poses
from .plan.content import Style
from .profile.bands import height_text
from .profile.crowding import spread, thinned
from .profile.rows import (
    BLACK,
    LEAD_MM,
    PITCH_MM,
    RED,
    band_boxes,
    clear_of,
    distance_row,
    length_text,
    table_frame,
    upright_figures,
)
from .sheet.inscriptions import Inscriptions
from .sheet.plain import PlainSheets

_SCALES = (100, 200, 500, 1000, 2000, 5000, 10_000, 25_000)
_CAPTIONS_MM, _GAP_MM, _HEAD_MM, _FOOT_MM = 38, 8, 22, 14
_DESIGN_BANDS = (Band("design", "", "design", 15), Band("design_distances", "", "design_distances", 8))
_GROUND_BANDS = (Band("ground", "", "ground", 15), Band("distances", "", "distances", 9))


def compose_sections(profile: Profile, scale: int | None, style: Style, notes: Inscriptions, source: Source) -> Drawing:
    extent = np.max([np.ptp(_all_points(section), axis=0) for section in profile.sections], axis=0)
    scale = scale or next(
        (s for s in _SCALES if (extent * 1000 / s <= (330, 110)).all() and (s > 100 or extent[0] <= 14)), _SCALES[-1]
    )
    sheets = PlainSheets(style, notes, style.words("profile.sections"), style.words("profile.scale", scale=scale))
    cells = [_section(section, scale, style, profile) for section in profile.sections]
    width, height = (max(getattr(box, side) for _, box in cells) + _GAP_MM for side in ("width", "height"))
    for chosen in (paper(name, "landscape") for name in ("A4", "A3", "A2", "A1", "A0")):
        field = sheets.field(chosen)
        columns, rows = int((field.width + _GAP_MM - 2) // width), int((field.height + _GAP_MM - 2) // height)
        if columns * rows >= (len(cells) if chosen.name == "A4" else 1):
            break
    else:
        raise InputError.at(source, f"at 1:{scale} a cross-section is larger than A0; choose a smaller scale")
    if len(cells) > limits.SHEETS * columns * rows:
        raise InputError.at(
            source, f"{len(cells)} cross-sections need over {limits.SHEETS} sheets; list fewer in sections.at"
        )
    pages = []
    for first in range(0, len(cells), columns * rows):
        page, shapes = cells[first : first + columns * rows], []
        for index, (cell, box) in enumerate(page):
            shapes += moved(cell, index % columns * width - box.left, -(index // columns + 1) * height - box.bottom)
        pages.append(
            (
                shapes,
                Box(0, -math.ceil(len(page) / columns) * height, min(len(page), columns) * width - _GAP_MM, -_GAP_MM),
            )
        )
    return sheets.drawing("Sections", chosen, pages, Projection(scale))


def _all_points(section: CrossSection) -> Floats:
    return section.ground if section.formation is None else np.vstack([section.ground, section.formation])


def _section(section: CrossSection, scale: int, style: Style, profile: Profile) -> tuple[list[Shape], Box]:
    words, per_metre, points = style.words, 1000 / scale, _all_points(section)
    step = 1 if scale <= 200 else 5
    datum = math.floor((points[:, 1].min() - _FOOT_MM / per_metre) / step) * step

    def on_paper(pairs: Floats) -> Floats:
        return (pairs - np.array([0, datum])) * per_metre

    left, right = min(points[:, 0].min() * per_metre, -20) - LEAD_MM, max(points[:, 0].max() * per_metre, 20) + LEAD_MM
    top = (points[:, 1].max() - datum) * per_metre + 8
    form = Form(_CAPTIONS_MM, (() if section.formation is None else _DESIGN_BANDS) + _GROUND_BANDS)
    boxes, shapes = band_boxes(form, left, right), table_frame(form, left, right, style)
    figures, ordinates = _figures(section.ground, per_metre, boxes[-2:], BLACK, style)
    lines = [line("PS-PROFILE-ORDINATE", (x, 0), (x, y)) for x, y in on_paper(ordinates).tolist() if x]
    lines.append(line("PS-PROFILE-ORDINATE", (0, 0), (0, top), dash=(6, 1, 0.5, 1)))
    shapes += [*figures, Line("PS-PROFILE-GROUND", on_paper(section.ground))] if len(section.ground) > 1 else figures
    texts: list[Shape] = [
        Text(BLACK, picket_name(section.chainage, words("profile.picket")), (0, top + 7), 3.5, align="centre"),
        style.typeface.fitted(
            Text(BLACK, words("profile.datum_short", h=figure(datum, 2)), (left - 1.5, 1.3), 2.2, align="right"), 29
        ),
    ]
    if section.formation is not None and profile.formation:
        outline = section.formation
        if section.is_short:
            ends = [np.array([(outline[k, 0], section.ground[k, 1]), section.ground[k]]) for k in (0, -1)]
            shapes += [
                Line("PS-PROFILE-GROUND", on_paper(end), (2, 1))
                for end, sense in zip(ends, (1, -1), strict=True)
                if sense * (end[1, 0] - end[0, 0]) > 0
            ]
        with_axis = np.round(np.vstack([outline[:2], (0, outline[1, 1]), outline[2:]]), 2)
        figures, ordinates = _figures(
            with_axis[np.unique(with_axis[:, 0], return_index=True)[1]], per_metre, boxes[:2], RED, style
        )
        lines += [line(RED, (x, 0), (x, y)) for x, y in on_paper(ordinates).tolist() if x]
        shapes += [*figures, Line("PS-PROFILE-DESIGN", on_paper(outline))]
        areas = words("profile.areas", fill=figure(section.fill, 2), cut=figure(section.cut, 2))
        texts += [
            Text(RED, areas, (0, top + 2), 2.3, align="centre"),
            *_slopes(on_paper(outline), on_paper(section.ground), style),
        ]
    return [*shapes, *clear_of(lines, texts, style.typeface), *texts], Box(
        left - _CAPTIONS_MM, -form.height, right, top + _HEAD_MM - 10
    )


def _figures(
    points: Floats, per_metre: float, boxes: list[Box], layer: str, style: Style
) -> tuple[list[Shape], Floats]:
    """A band of heights and one of distances, and the points that they have room for."""
    heights, distances = boxes
    importance = (points[:, 0] == 0) + np.isin(points[:, 0], points[[0, -1], 0])
    points = points[thinned(points[:, 0] * per_metre, PITCH_MM, importance, heights.left, heights.right)]
    at = points[:, 0] * per_metre
    places, texts = spread(at, PITCH_MM, heights.left, heights.right), [height_text(h) for h in points[:, 1].tolist()]
    spans = [(a * per_metre, b * per_metre, length_text(b - a)) for a, b in pairwise(points[:, 0].tolist())]
    shapes = upright_figures(heights, at, places, texts, [layer] * len(at), style.typeface)
    return shapes + distance_row(distances, at, spans, layer, style.typeface), points


def _slopes(outline: Floats, ground: Floats, style: Style) -> list[Shape]:
    """1:m by each side slope, on the side of the open air."""
    placer, shapes = Placer(style.typeface), []
    placer.weigh_lines([outline, ground], 6)
    for a, b in (outline[:2], outline[2:]):
        run, rise = b - a
        if abs(rise) > 0.2 and run > 0:
            label = Label.of(style.typeface, Text(RED, f"1:{length_text(run / abs(rise))}", (0, 0), 1.9))
            normal, lifts = np.array([-rise, run]) / math.hypot(run, rise), np.arange(1.6, 9, 0.5)
            poses = Poses((a + b) / 2 + np.outer(lifts, normal), np.full(len(lifts), heading(b - a)), lifts / 2)
            shapes += placed.shapes if (placed := placer.place(label, poses)) else []
    return shapes
