"""The chain of divisions that leads to a map sheet's name, as a page to hand in."""

import numpy as np
import shapely

from ..core.angles import DEGREE, Angle
from ..core.map_sheets import DIVISIONS, MapSheet, degrees_text, marks, neighbourhood, scale_text
from ..symbols.patterns import rules
from ..symbols.shapes import Circle, Line, Shape, Text, line, moved, rectangle
from ..templates.papers import paper
from .cutting import cut
from .drawing import Box, Drawing, Sheet
from .plan.content import Style
from .report.table import INK, RED, STRONG
from .sheet.inscriptions import Inscriptions
from .sheet.margins import signatures
from .sheet.title_block import border

_WIDTH, _HEIGHT = 62.0, 52.0  # of one diagram
_RULE, _BORDER = "PS-TABLE-RULE", "PS-TABLE-BORDER"


def compose_chain(sheet: MapSheet, latitude: Angle, longitude: Angle, style: Style) -> Drawing:
    words, page = style.words, paper("A4", "portrait")
    frame, (million, *divisions) = border(page), sheet.chain
    point = latitude, million.west + (longitude - million.west) % (360 * DEGREE)
    panels = [_neighbours(million, point, style, scale_text(million.scale))]
    panels += [_division(each, point, style) for each in divisions]
    panels += [_neighbours(sheet, point, style, words("sheets.neighbours"))] if divisions else []
    side = words("sheets.west" if longitude < 0 else "sheets.east")
    place = f"B = {degrees_text(latitude)} {words('sheets.north')},  L = {degrees_text(abs(longitude))} {side}"
    middle, title = frame.centre[0], words("sheets.title", scale=scale_text(sheet.scale))
    shapes: list[Shape] = [
        Line("PS-FRAME-THICK", rectangle(*frame)),
        style.typeface.fitted(Text(STRONG, title, (middle, frame.top - 11), 4, align="centre"), frame.width - 10),
        Text(INK, place, (middle, frame.top - 18), 3, align="centre"),
        Text(INK, words("sheets.answer"), (frame.right - 8, 21), 2.5, align="right"),
        Text(STRONG, sheet.name, (frame.right - 8, 12), 5, align="right"),
        *moved(signatures(style, Inscriptions()), frame.left + 8, 24),
    ]
    rows = (len(panels) + 1) // 2
    for index, panel in enumerate(panels):
        alone = index == len(panels) - 1 and index % 2 == 0
        x = middle - _WIDTH / 2 + 7 + (0 if alone else 45 * (1 if index % 2 else -1))
        shapes += moved(panel, x, frame.top - 37 - _HEIGHT - index // 2 * (78 if rows == 3 else 90) - 12 * (3 - rows))
    return Drawing(title, style.catalogue.layers(), style.typeface, [Sheet("Sheet name", page, shapes)])


def _division(sheet: MapSheet, point: tuple[Angle, Angle], style: Style) -> list[Shape]:
    parent, parts = sheet.parent or sheet, DIVISIONS[sheet.scale][1]
    names = marks(sheet.scale, style.words.language == "ru")
    chosen = names.index(sheet.mark)
    if parts > 12:  # too many to letter them all
        names = [name if index % parts in (0, parts - 1) or index == chosen else "" for index, name in enumerate(names)]
    captions = (
        f"{scale_text(sheet.scale)}:  {sheet.name}",
        style.words("sheets.divided", name=parent.name, count=parts**2),
    )
    return _diagram(names, parts, chosen, sheet, point, captions, style) + _bounds(Box(0, 0, _WIDTH, _HEIGHT), parent)


def _neighbours(sheet: MapSheet, point: tuple[Angle, Angle], style: Style, caption: str) -> list[Shape]:
    names = [each.name if each else "—" for row in neighbourhood(sheet, style.words.language == "ru") for each in row]
    size = f"ΔB = {degrees_text(sheet.height)},  ΔL = {degrees_text(sheet.width)}"
    shapes = _diagram(names, 3, 4, sheet, point, (f"{caption}:  {sheet.name}", size), style)
    return shapes + _bounds(Box(_WIDTH / 3, _HEIGHT / 3, 2 * _WIDTH / 3, 2 * _HEIGHT / 3), sheet)


def _bounds(cell: Box, sheet: MapSheet) -> list[Shape]:
    """Latitudes to the left of the diagram, and longitudes under it."""
    shapes: list[Shape] = []
    for y, angle in ((cell.bottom, sheet.south), (cell.top, sheet.north)):
        shapes += [line(_RULE, (0, y), (-1.5, y)), Text(INK, degrees_text(angle), (-2.2, y - 1), 2.1, align="right")]
    for x, angle in ((cell.left, sheet.west), (cell.right, sheet.east)):
        shapes += [line(_RULE, (x, 0), (x, -1.5)), Text(INK, degrees_text(angle), (x, -4.8), 2.1, align="centre")]
    return shapes


def _diagram(
    names: list[str],
    parts: int,
    chosen: int,
    sheet: MapSheet,
    point: tuple[Angle, Angle],
    captions: tuple[str, str],
    style: Style,
) -> list[Shape]:
    """Cells in rows from the north-west, the chosen one hatched and the point in it. The origin is the bottom left."""
    typeface, width, height = style.typeface, _WIDTH / parts, _HEIGHT / parts
    cells = [
        Box(0, 0, width, height).moved(index % parts * width, _HEIGHT - (index // parts + 1) * height)
        for index in range(parts**2)
    ]
    own, texts = cells[chosen], []
    dot = (
        own.left + float((point[1] - sheet.west) / sheet.width) * width,
        own.bottom + float((point[0] - sheet.south) / sheet.height) * height,
    )
    size = min(4.0 if parts == 2 else 3.0, height / 2.6, (width - 1.2) / max(typeface.width(name, 1) for name in names))
    for index, (name, cell) in enumerate(zip(names, cells, strict=True)):
        x, y = cell.centre
        if (
            index == chosen
            and parts <= 3
            and abs(dot[1] - y) < size / 2 + 1.2
            and abs(dot[0] - x) < typeface.width(name, size) / 2 + 1.2
        ):
            y = dot[1] + (size / 2 + 1.6) * (1 if dot[1] < y else -1)
        texts += (
            [Text(STRONG if index == chosen else INK, name, (x, y - size / 2), size, align="centre")] if name else []
        )
    hatch = [Line(_RULE, each) for each in rules(shapely.box(*own), 1.8 if parts <= 6 else 0.7, 45, False)]
    shapes: list[Shape] = [*cut(hatch, [shapely.Polygon(typeface.outline(text, 0.4)) for text in texts]), *texts]
    for share in np.arange(1, parts) / parts:
        shapes += [
            line(_RULE, (share * _WIDTH, 0), (share * _WIDTH, _HEIGHT)),
            line(_RULE, (0, share * _HEIGHT), (_WIDTH, share * _HEIGHT)),
        ]
    shapes += [Line(_BORDER, rectangle(0, 0, _WIDTH, _HEIGHT)), Line(_BORDER, rectangle(*own))]
    shapes += [Circle(RED, dot, 0.7, filled=True)] if parts <= 3 else []
    for layer, text, y, height in ((STRONG, captions[0], 8, 2.7), (INK, captions[1], 3.2, 2.2)):
        shapes.append(
            typeface.fitted(Text(layer, text, (_WIDTH / 2, _HEIGHT + y), height, align="centre"), _WIDTH + 10)
        )
    return shapes
