"""The legend: just the signs that a plan uses."""

import math
from collections.abc import Sequence

from ...symbols.shapes import Shape, Text, moved
from ..drawing import Box
from ..plan.content import Style
from ..plan.samples import sample
from .layout import LEGEND_COLUMN_MM, LEGEND_HEAD_MM, LEGEND_ROW_MM

_INDENT, _SAMPLE_WIDTH, _SAMPLE_HEIGHT = 7, 21, 6.5


def sign_name(name: str, style: Style) -> str:
    sign = style.catalogue.sign(name)
    text = getattr(sign, style.words.language) or sign.en or sign.uk or sign.ru or name
    return text[0].upper() + text[1:]


def draw_legend(signs: Sequence[str], columns: int, outer: Box, style: Style, scale: int) -> list[Shape]:
    """To the right of the outer frame, from its top down."""
    rows = math.ceil(len(signs) / columns)
    middle = outer.right + (_INDENT + columns * LEGEND_COLUMN_MM) / 2
    shapes: list[Shape] = [
        Text("PS-FRAME", style.words("sheet.legend"), (middle, outer.top - 4.5), 3.5, align="centre")
    ]
    for index, name in enumerate(signs):
        left = outer.right + _INDENT + index // rows * LEGEND_COLUMN_MM
        y = outer.top - LEGEND_HEAD_MM - (index % rows + 0.3) * LEGEND_ROW_MM
        shapes += moved(sample(name, style, scale, _SAMPLE_WIDTH, _SAMPLE_HEIGHT), left + _SAMPLE_WIDTH / 2, y)
        caption = Text("PS-FRAME", sign_name(name, style), (left + _SAMPLE_WIDTH + 3.5, y), 2.2)
        shapes += style.typeface.paragraph(caption, LEGEND_COLUMN_MM - _INDENT - _SAMPLE_WIDTH - 4, LEGEND_ROW_MM)
    return shapes
