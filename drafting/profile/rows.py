"""The parts of a table of bands that profiles and cross-sections share: captions, heights and distances."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np
import shapely

from ...core.curves import Floats
from ...core.rounding import decimals_of, figure
from ...symbols.shapes import Line, Shape, Text, line, rectangle
from ...templates.bands import Form
from ..cutting import cut
from ..drawing import Box
from ..plan.content import Style
from ..typeface import Typeface
from .crowding import spread

TABLE, BLACK, RED, BLUE = "PS-PROFILE-TABLE", "PS-PROFILE-TEXT", "PS-PROFILE-RED", "PS-PROFILE-ZERO"
FIGURE_MM = 2.2
PITCH_MM = 3.0  # between upright figures
LEAD_MM = 6  # the bands reach this far past the first and last ordinates


def band_boxes(form: Form, left: float, right: float) -> list[Box]:
    """Top down from y = 0."""
    tops = -np.cumsum([0, *(band.height for band in form.bands)])
    return [Box(left, float(bottom), right, float(top)) for top, bottom in pairwise(tops)]


def table_frame(form: Form, left: float, right: float, style: Style) -> list[Shape]:
    """The rules of the bands, and their captions to the left of `left`."""
    boxes, edge = band_boxes(form, left, right), left - form.caption_width
    shapes: list[Shape] = [
        Line("PS-PROFILE-FRAME", rectangle(edge, -form.height, right, 0)),
        line("PS-PROFILE-FRAME", (left, 0), (left, -form.height)),
    ]

    def caption(key: str, box: Box) -> list[Text]:
        text, (x, y) = style.words(f"profile.{key}"), box.centre
        if box.height > 2 * box.width:
            rows = style.typeface.paragraph(Text(BLACK, text, (0, 0), 2.3, align="centre"), box.height - 2, box.width)
            return [Text(BLACK, row.text, (x - row.at[1], y), row.height, 90, "centre") for row in rows]
        return style.typeface.paragraph(Text(BLACK, text, (box.left + 1.5, y), 2.3), box.width - 3, box.height)

    def divide(rows: list[int], depth: int, x: float) -> None:
        for group, members in groupby(rows, lambda row: form.bands[row].groups[depth : depth + 1] or row):
            members = list(members)
            top, bottom = boxes[members[0]].top, boxes[members[-1]].bottom
            shapes.extend([line(TABLE, (x, top), (right, top))] if members[0] != rows[0] else [])
            if isinstance(group, int):
                shapes.extend(caption(form.bands[group].caption, Box(x, bottom, left, top)))
            else:
                inner = x + (9 if top - bottom > 18 else 34)
                shapes.extend(
                    [*caption(group[0], Box(x, bottom, inner, top)), line(TABLE, (inner, top), (inner, bottom))]
                )
                divide(members, depth + 1, inner)

    divide(list(range(len(boxes))), 0, edge)
    return shapes


def upright_figures(
    box: Box, at: Floats, places: Floats, texts: Sequence[str], layers: Sequence[str], typeface: Typeface
) -> list[Shape]:
    """Heights reading upward at `places`, each on a leader from its ordinate if it has had to move."""
    shapes: list[Shape] = []
    for x, place, text, layer in zip(at.tolist(), places.tolist(), texts, layers, strict=True):
        if text:
            label = typeface.fitted(Text(layer, text, (0, 0), FIGURE_MM, 90, "centre"), box.height - 4.2)
            shapes.append(
                Text(layer, text, (place + label.height / 2, box.centre[1] - 1.3), label.height, 90, "centre")
            )
            shapes.append(line(layer, (x, box.top), (x, box.top - 0.6), (place, box.top - 2.4), (place, box.top - 2.9)))
    return shapes


def length_text(metres: float, least: int = 0) -> str:
    metres = round(metres, 2)
    return figure(metres, max(least, decimals_of(metres)))


def distance_row(
    box: Box, ticks: Floats, spans: Sequence[tuple[float, float, str]], layer: str, typeface: Typeface
) -> list[Shape]:
    """Rules at `ticks`, and a figure for each span: along it if that fits, else upright, else moved aside."""
    rules = [line(layer, (x, box.top), (x, box.bottom)) for x in ticks.tolist()]
    if not spans:
        return [*rules]
    left, right = np.array([span[:2] for span in spans]).T
    widths = np.array([typeface.width(text, FIGURE_MM) + 0.9 for *_, text in spans])
    rooms, middles = right - left, (left + right) / 2
    along, narrow = widths <= rooms, rooms < PITCH_MM - 0.5
    # A figure too wide for its span stands just beside it, where the next span has room to spare.
    spare = np.concatenate([[np.inf], rooms - widths, [np.inf]]) > 2 * PITCH_MM + 1
    to_right, to_left = narrow & spare[2:], narrow & spare[:-2] & ~spare[2:]
    wanted = np.where(to_right, right + 1.8, np.where(to_left, left - 1.8, middles))
    places = spread(wanted, np.where(along, widths, PITCH_MM - 0.3), box.left, box.right)
    texts, leaders, squeezed = [], [], []
    for index, ((*_, text), middle, place) in enumerate(zip(spans, middles.tolist(), places.tolist(), strict=True)):
        if along[index]:
            texts.append(Text(layer, text, (place, box.centre[1] - FIGURE_MM / 2), FIGURE_MM, align="centre"))
            continue
        moved = bool(narrow[index] or abs(place - middle) > max(0.3, rooms[index] / 2 - 1.3))
        size = typeface.fitted(Text(layer, text, (0, 0), 1.9), box.height - (3.4 if moved else 1.2)).height
        texts.append(Text(layer, text, (place + size / 2, box.centre[1] - 1.1 * moved), size, 90, "centre"))
        leaders += [line(layer, (middle, box.top - 0.4), (place, box.top - 2.3))] if moved else []
        if moved and not (to_right[index] or to_left[index]):
            squeezed.append(
                shapely.box(min(place, middle) - 1.5, box.bottom - 1, max(place, middle) + 1.5, box.top - 0.9)
            )
    return [*clear_of(cut(rules, squeezed), texts, typeface), *leaders, *texts]


def clear_of(lines: Sequence[Line], shapes: Sequence[Shape], typeface: Typeface, margin: float = 0.2) -> list[Line]:
    """The lines, broken where they would run through any of the texts among `shapes`."""
    return cut(
        lines, [shapely.Polygon(typeface.outline(each, margin)) for each in shapes if isinstance(each, Text)], 0.6
    )
