"""The small figures in a plan's margins. Each is drawn from its own origin."""

import math

import numpy as np

from ...core.curves import curve_through
from ...symbols.shapes import Fill, Line, Shape, Text, line, rectangle
from ...templates.words import Words
from ..typeface import Typeface

_LAYER = "PS-FRAME"
SLOPE_SCALE_WIDTH = 58
_SLOPES = (0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 45)


def scale_bar(scale: float, words: Words) -> list[Shape]:
    """Four bases of 20 mm, the one left of zero in tenths. The origin is the middle of its lower edge."""
    base, height, left = 20, 1.4, -40
    shapes: list[Shape] = [Line(_LAYER, rectangle(left, 0, left + 4 * base, height))]
    parts = [(left + tenth * 2, 2) for tenth in range(0, 10, 2)] + [(left + base, base), (left + 3 * base, base)]
    shapes += [Fill(_LAYER, (rectangle(x, 0, x + width, height / 2),)) for x, width in parts]
    shapes += [line(_LAYER, (left + tenth * 2, 0), (left + tenth * 2, height)) for tenth in range(1, 10)]
    for index in range(5):
        x, metres = left + index * base, words.decimal(abs(index - 1) * base * scale / 1000)
        shapes += [line(_LAYER, (x, 0), (x, height + 0.7)), Text(_LAYER, metres, (x, height + 1.4), 2, align="centre")]
    return [*shapes, Text(_LAYER, words("sheet.m"), (left + 4 * base + 1.5, 0), 2)]


def slope_scale(scale: float, interval: float, words: Words, height: float) -> list[Shape]:
    """The distance between contours for each slope. The origin is its top left."""
    ordinates = [(slope, 1000 * interval / math.tan(math.radians(slope)) / scale) for slope in _SLOPES]
    ordinates = [(slope, mm) for slope, mm in ordinates if mm <= height][:8]
    if len(ordinates) < 3:
        return []
    base, step = -max(ordinates[0][1], 16) - 0.5, (SLOPE_SCALE_WIDTH - 6) / (len(ordinates) - 1)
    tips = np.array([(3 + index * step, base + mm) for index, (_, mm) in enumerate(ordinates)])
    right = SLOPE_SCALE_WIDTH - 2
    shapes: list[Shape] = [
        Text(_LAYER, words("sheet.slope_scale"), (right, -2.5), 2.5, align="right"),
        Text(_LAYER, words("sheet.for_interval", interval=words.decimal(interval)), (right, -6.2), 1.8, align="right"),
        Line(_LAYER, curve_through(tips, 0.01)[0]),
        line(_LAYER, (tips[0, 0], base), (tips[-1, 0], base)),
    ]
    for (slope, _), (x, y) in zip(ordinates, tips, strict=True):
        shapes += [
            line(_LAYER, (x, base), (x, y)),
            Text(_LAYER, f"{words.decimal(slope)}°", (x + 0.4, base - 3), 1.8, align="centre"),
        ]
    return shapes


def north_arrow(words: Words) -> list[Shape]:
    """6 wide and 18 high, from the middle of its foot."""
    tip, notch = (0, 13.5), (0, 2.5)
    return [
        line(_LAYER, tip, (-2.2, 0), notch, (2.2, 0), tip),
        Fill(_LAYER, (np.array([tip, notch, (2.2, 0), tip], float),)),
        Text(_LAYER, words("sheet.north"), (0, 14.8), 3, align="centre"),
    ]


def sheet_index(
    names: dict[tuple[int, int], str], here: tuple[int, int], typeface: Typeface
) -> tuple[list[Shape], float]:
    """This sheet, outlined, among those that join it; and the diagram's width. The origin is its bottom right."""
    near = {(c, r): name for (c, r), name in names.items() if max(abs(c - here[0]), abs(r - here[1])) <= 1}
    if len({c for c, _ in names}) <= 5 and len({r for _, r in names}) <= 3:
        near = names
    width, height = max(7.0, *(typeface.width(name, 2) + 2 for name in near.values())), 5.0
    last, first = max(c for c, _ in near), min(r for _, r in near)
    shapes: list[Shape] = []
    for (column, row), name in near.items():
        left, bottom = (column - last - 1) * width, (row - first) * height
        cell = rectangle(left, bottom, left + width, bottom + height)
        shapes.append(Line("PS-FRAME-THICK" if (column, row) == here else _LAYER, cell))
        if (column, row) == here:
            shapes.append(Line(_LAYER, rectangle(left + 0.7, bottom + 0.7, left + width - 0.7, bottom + height - 0.7)))
        shapes.append(Text(_LAYER, name, (left + width / 2, bottom + 1.5), 2, align="centre"))
    return shapes, (last + 1 - min(c for c, _ in near)) * width
