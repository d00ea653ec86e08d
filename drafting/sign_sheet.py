"""The whole catalogue on A3 sheets, each sign with its id."""

from ..symbols.shapes import Line, Shape, Text, line, moved, rectangle
from ..symbols.signs import GROUPS
from ..templates.papers import paper
from .drawing import Drawing, Sheet
from .plan.content import Style
from .plan.samples import sample
from .sheet.legend import sign_name

_COLUMNS, _ROWS = 4, 15
_WIDTH, _HEIGHT, _HEADING = 97, 17.2, 8
_SAMPLE = (36, 13)
_LEFT, _TOP = 18, 273


def sign_sheet(style: Style, scale: int) -> Drawing:
    catalogue, words = style.catalogue, style.words
    title = words("sheet.signs", scale=scale)
    columns: list[list[Shape]] = [[]]
    used = 0.0
    for group in (*GROUPS, "own"):
        names = [name for name in catalogue.sign_data if catalogue.sign(name).group == group]
        for index, name in enumerate(names):
            if used + _HEIGHT + _HEADING * (index == 0) > _ROWS * _HEIGHT:
                columns.append([])
                used = 0.0
            if index == 0:
                columns[-1].append(Text("PS-FRAME", words(f"sheet.{group}"), (2, -used - 5.8), 3.2))
                used += _HEADING
            columns[-1] += moved(_entry(name, style, scale), 0, -used)
            used += _HEIGHT
    sheets, a3 = [], paper("A3", "landscape")
    for start in range(0, len(columns), _COLUMNS):
        shapes: list[Shape] = [
            Text("PS-FRAME", title, (a3.width / 2, _TOP + 7), 5, align="centre"),
            Line("PS-FRAME-THICK", rectangle(_LEFT, _TOP - _ROWS * _HEIGHT, _LEFT + _COLUMNS * _WIDTH, _TOP)),
        ]
        for place, column in enumerate(columns[start : start + _COLUMNS]):
            right = _LEFT + (place + 1) * _WIDTH
            shapes += [
                *moved(column, right - _WIDTH, _TOP),
                line("PS-FRAME", (right, _TOP), (right, _TOP - _ROWS * _HEIGHT)),
            ]
        sheets.append(Sheet(f"Signs {len(sheets) + 1}", a3, shapes))
    return Drawing(title, catalogue.layers(style.mono, style.blue_water), style.typeface, sheets)


def _entry(name: str, style: Style, scale: int) -> list[Shape]:
    sign, left = style.catalogue.sign(name), _SAMPLE[0] + 7
    shapes = moved(sample(name, style, scale, *_SAMPLE), 3 + _SAMPLE[0] / 2, -_HEIGHT / 2)
    shapes.append(style.typeface.fitted(Text("PS-FRAME", name, (left, -6), 2.5), _WIDTH - left - 17))
    if sign.number:
        shapes.append(
            style.typeface.fitted(Text("PS-FRAME", f"№ {sign.number}", (_WIDTH - 2, -6), 1.8, align="right"), 14)
        )
    caption = Text("PS-FRAME", sign_name(name, style), (left, -11.5), 2.1, italic=True)
    return shapes + style.typeface.paragraph(caption, _WIDTH - left - 2, 8)
