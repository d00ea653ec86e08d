"""The frame of a plan and its coordinate grid."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.rounding import decimals_of, figure
from ...symbols.shapes import Block, Insert, Line, Shape, Text, line, rectangle
from ...templates.papers import FrameStyle
from ..drawing import Box, Projection, Window
from ..typeface import Typeface
from .layout import GRID_MM

_LAYER = "PS-FRAME"


def grid_lines(low: float, high: float) -> list[float]:
    return [GRID_MM * n for n in range(math.ceil(low / GRID_MM), math.floor(high / GRID_MM) + 1)]


def grid_crosses(views: Sequence[Box], cross: Block) -> list[Insert]:
    """The model's origin is on a round coordinate, so the crosses are too."""
    places = {(x, y) for v in views for x in grid_lines(v.left, v.right) for y in grid_lines(v.bottom, v.top)}
    return [Insert("PS-GRID", cross, place) for place in sorted(places)]


def draw_frame(window: Window, style: FrameStyle, projection: Projection, typeface: Typeface) -> list[Shape]:
    inner = window.frame
    shapes: list[Shape] = [Line(_LAYER if style.band else "PS-FRAME-THICK", rectangle(*inner))]
    if style.outer_width:
        shapes.append(
            Line(_LAYER, rectangle(*inner.grown(style.band - style.outer_width / 2)), width=style.outer_width)
        )
    if not style.grid:
        return shapes
    clear = style.band - style.outer_width
    for axis in (0, 1):
        low, high = window.view[axis], window.view[axis + 2]
        for value in grid_lines(low, high):
            metres = round(float(projection.to_cad(np.array([value, value], float))[axis]), 6)
            text = figure(metres, decimals_of(metres))
            for edge, outwards in ((inner[1 - axis], -1), (inner[3 - axis], 1)):
                at, outer = value + window.shift[axis], edge + outwards * (clear if style.outer_width else 1.5)
                ends = [(at, edge), (at, outer)] if axis == 0 else [(edge, at), (outer, at)]
                shapes.append(line(_LAYER, *ends))
                if low < value < high:  # half a cross inside the frame
                    tip = edge - outwards * 3
                    shapes.append(line("PS-GRID", ends[0], (at, tip) if axis == 0 else (tip, at)))
                middle = edge + outwards * (clear / 2 if style.outer_width else 3.6)
                if style.outer_width:  # beside its line, reading across the band, and never in a corner
                    east, north = at + (3 if value == low else -0.8), at + (-3 if value == high else 0.8)
                    place = (east, middle) if axis == 0 else (middle, north)
                    label = Text(_LAYER, text, place, 2.2, 90 * (axis == 0), "centre")
                    shapes.append(typeface.fitted(label, clear - 1.4))
                else:  # along the frame
                    place = (at, middle - 1) if axis == 0 else (middle + 1, at)
                    align = "left" if value == low else "right" if value == high else "centre"
                    shapes.append(Text(_LAYER, text, place, 2.0, 90 * (axis == 1), align))
    return shapes
