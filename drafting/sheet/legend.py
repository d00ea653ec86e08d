"""The column beside a plan: its table of land areas, and a legend of just the signs that it uses."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...core.land import LandTable
from ...symbols.shapes import Shape, Text, moved
from ..drawing import Box
from ..ledgers.areas import land_ledger
from ..plan.content import Style
from ..plan.samples import sample
from ..report.table import TableLayout
from .layout import LEGEND_COLUMN_MM, LEGEND_HEAD_MM, LEGEND_ROW_MM

_INDENT, _SAMPLE_WIDTH, _SAMPLE_HEIGHT = 7, 21, 6.5


def sign_name(name: str, style: Style) -> str:
    sign = style.catalogue.sign(name)
    text = getattr(sign, style.words.language) or sign.en or sign.uk or sign.ru or name
    return text[0].upper() + text[1:]


class Panel(NamedTuple):
    shapes: list[Shape]  # from the origin at the top left
    rows: int  # of the legend, whose place it takes


def land_panel(tables: Sequence[LandTable], style: Style) -> Panel:
    shapes: list[Shape] = []
    width, top = LEGEND_COLUMN_MM - _INDENT, 0.0
    for ledger in (land_ledger(table, style.words, on_plan=True) for table in tables):
        layouts = (TableLayout(ledger, style.typeface, size, width, width) for size in (2.2, 2.0, 1.8, 1.5))
        table = next(each for each in layouts if each.width <= width + 1e-6 or each.size == 1.5)
        drawn, depth = table.draw(table.fit(ledger.rows, math.inf))
        shapes += [
            Text("PS-FRAME", ledger.title, (width / 2, top - 4.5), 3.5, align="centre"),
            *moved(drawn, 0, top - 8),
        ]
        top -= depth + 14
    return Panel(shapes, math.ceil(-top / LEGEND_ROW_MM))


def draw_legend(
    signs: Sequence[str], two_edged: Collection[str], panel: Panel, columns: int, outer: Box, style: Style, scale: int
) -> list[Shape]:
    """To the right of the outer frame, from its top down."""
    rows = max(math.ceil((len(signs) + panel.rows) / columns), panel.rows)
    shapes = moved(panel.shapes, outer.right + _INDENT, outer.top)
    if signs:
        column, row = divmod(panel.rows, rows)
        middle = (
            outer.right + column * LEGEND_COLUMN_MM + (_INDENT + (1 if panel.rows else columns) * LEGEND_COLUMN_MM) / 2
        )
        at = middle, outer.top - 4.5 - row * LEGEND_ROW_MM
        shapes.append(Text("PS-FRAME", style.words("sheet.legend"), at, 3.5, align="centre"))
    for index, name in enumerate(signs, panel.rows):
        left = outer.right + _INDENT + index // rows * LEGEND_COLUMN_MM
        y = outer.top - LEGEND_HEAD_MM - (index % rows + 0.3) * LEGEND_ROW_MM
        shapes += moved(
            sample(name, style, scale, _SAMPLE_WIDTH, _SAMPLE_HEIGHT, name not in two_edged),
            left + _SAMPLE_WIDTH / 2,
            y,
        )
        caption = Text("PS-FRAME", sign_name(name, style), (left + _SAMPLE_WIDTH + 3.5, y), 2.2)
        shapes += style.typeface.paragraph(caption, LEGEND_COLUMN_MM - _INDENT - _SAMPLE_WIDTH - 4, LEGEND_ROW_MM)
    return shapes
