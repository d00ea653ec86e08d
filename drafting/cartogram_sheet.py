"""Composes the cartogram of earthworks: node heights, the zero line, hatched cut, volumes and their table."""

import numpy as np
import shapely

from ..core.cartogram import Cartogram
from ..core.problems import InputError, Source
from ..core.rounding import figure
from ..symbols.lines import dashed, parts
from ..symbols.patterns import middle, rules
from ..symbols.shapes import Line, Shape, Text, line, moved, rectangle
from ..templates.papers import Paper
from .drawing import Box, Drawing, Projection
from .placer import Label, Placer, Poses
from .plan.content import Style
from .plan.model import square_lines
from .profile.bands import height_text
from .profile.rows import clear_of
from .sheet.inscriptions import Inscriptions
from .sheet.layout import SheetChoices
from .sheet.plain import PlainSheets

_BLACK, _RED, _BLUE, _ZERO, _HATCH = "PS-SQUARES", "PS-EARTH-FILL", "PS-EARTH-CUT", "PS-EARTH-ZERO", "PS-EARTH-HATCH"
_LEAST_SQUARE_MM = 24  # the three heights at a node need this much
_SCALES = (10_000, 5000, 2000, 1000, 500, 200, 100, 50, 20, 10)
_SIDE_MM, _ROW_MM, _BELOW_MM, _KEY_MM = 26, 8, 9, 11


def compose_cartogram(
    cartogram: Cartogram, scale: int | None, paper_name: str | None, style: Style, notes: Inscriptions, source: Source
) -> Drawing:
    """`scale` is only a wish: a larger one is taken if the squares would be too small for their figures."""
    grid, plane, words = cartogram.grid, cartogram.plane, style.words
    if scale is None or grid.step * 1000 / scale < _LEAST_SQUARE_MM:
        scale = next((each for each in _SCALES if grid.step * 1000 / each >= _LEAST_SQUARE_MM), _SCALES[-1])
    projection, side = Projection(scale, *grid.corner), grid.step * 1000 / scale
    design = words("profile.level", h=height_text(plane.h))
    if plane.grade_x or plane.grade_y:
        design = words("profile.plane", north=f"{plane.grade_x * 1000:+g}", east=f"{plane.grade_y * 1000:+g}")
    title = words("profile.cartogram")
    sheets = PlainSheets(style, notes, title, f"{words('profile.scale', scale=scale)}; {design}")
    rows, columns = np.array(grid.heights.shape) - 1
    box = Box(-_SIDE_MM, -_BELOW_MM - 2 * _ROW_MM - _KEY_MM, max(columns * side + _SIDE_MM, 105), rows * side + 5)
    paper = _paper(box, paper_name, sheets, source)

    placer, texts = Placer(style.typeface), _node_heights(cartogram, projection)
    placer.fix(texts)
    sides = [each for square in cartogram.squares for each in square.zero_lines]
    zero = [
        Line(_ZERO, run, (3, 1.2))
        for run in parts(
            shapely.line_merge(
                shapely.union_all([shapely.LineString(projection.to_paper(each)) for each in sides], grid_size=1e-4)
            )
        )
    ]
    placer.weigh_lines([each.points for each in zero], 3)
    texts += _volumes(cartogram, projection, placer)
    cuts = [
        shapely.Polygon(projection.to_paper(f.outline)).buffer(1e-3)
        for s in cartogram.squares
        for f in s.figures
        if f.volume < 0
    ]
    hatch = [Line(_HATCH, rule) for rule in rules(shapely.union_all(cuts), 2.5, 45, even=False)] if cuts else []
    shapes = [*square_lines(grid, projection), *clear_of(hatch, texts, style.typeface, 0.5), *texts]
    shapes += [piece for each in clear_of(zero, texts, style.typeface) for piece in dashed(each, whole=True)]
    shapes += [*_table(cartogram, side, style), *moved(_key(style), -_SIDE_MM + 1, box.bottom + 4.5)]
    return sheets.drawing("Cartogram", paper, [(shapes, box)], projection)


def _paper(box: Box, name: str | None, sheets: PlainSheets, source: Source) -> Paper:
    for paper in SheetChoices(name).papers():
        if sheets.field(paper).width >= box.width and sheets.field(paper).height >= box.height:
            return paper
    size = f"{box.width:.0f} by {box.height:.0f} mm"
    raise InputError.at(
        source, f"the cartogram takes {size}, more than {name or 'A0'} holds; choose a larger paper, or divide the grid"
    )


def _node_heights(cartogram: Cartogram, projection: Projection) -> list[Shape]:
    """Working height upper left, design upper right, ground lower right."""
    grid, texts = cartogram.grid, []
    for node in np.unique(grid.squares).tolist():
        (x, y), working = (
            projection.to_paper(grid.nodes.reshape(-1, 2)[node]).tolist(),
            float(cartogram.working.flat[node]),
        )
        texts += _node(
            (x, y),
            figure(working, 2, True),
            height_text(cartogram.design.flat[node]),
            height_text(grid.heights.flat[node]),
            working < 0,
        )
    return texts


def _node(at: tuple[float, float], working: str, design: str, ground: str, is_cut: bool = False) -> list[Shape]:
    x, y = at
    return [
        Text(_BLUE if is_cut else _RED, working, (x - 0.7, y + 0.8), 2, align="right"),
        Text(_RED, design, (x + 0.7, y + 0.8), 2),
        Text(_BLACK, ground, (x + 0.7, y - 2.8), 2),
    ]


def _volumes(cartogram: Cartogram, projection: Projection, placer: Placer) -> list[Shape]:
    shapes: list[Shape] = []
    for square in cartogram.squares:
        areas = [(each.volume, shapely.Polygon(projection.to_paper(each.outline))) for each in square.figures]
        whole = Box(*shapely.total_bounds([area for _, area in areas]).tolist())
        for volume, layer in sorted(((square.fill, _RED), (-square.cut, _BLUE)), key=lambda pair: abs(pair[0])):
            if not volume:
                continue
            own = max((area for each, area in areas if each * volume > 0), key=lambda area: area.area)
            label = Label.of(
                placer.typeface, Text(layer, figure(volume, cartogram.decimals, True), (0, 0), 2.8, italic=True)
            )
            centre = middle(own)[0]
            axes = np.linspace(whole.left, whole.right, 17), np.linspace(whole.bottom, whole.top, 17)
            places = np.vstack([centre, np.dstack(np.meshgrid(*axes)).reshape(-1, 2)])
            poses = Poses.upright(places, np.hypot(*(places - centre).T) / 3)
            placed = placer.place(label, poses, within=own) or placer.place(label, poses, within=shapely.box(*whole))
            shapes += placed.shapes if placed else []
    return shapes


def _table(cartogram: Cartogram, side: float, style: Style) -> list[Shape]:
    columns, words, typeface = cartogram.grid.heights.shape[1] - 1, style.words, style.typeface
    left, right, top, bottom = -25, columns * side + 25, -_BELOW_MM, -_BELOW_MM - 2 * _ROW_MM
    shapes: list[Shape] = [Line(_BLACK, rectangle(left, bottom, right, top))]
    shapes += [line(_BLACK, (x, top), (x, bottom)) for x in (left + 5, *np.arange(columns + 1) * side, right - 20)]
    shapes += [
        line(_BLACK, (a, top - _ROW_MM), (b, top - _ROW_MM)) for a, b in ((left + 5, right - 25), (right - 20, right))
    ]
    for key, x in (("subtotal", left), ("total", right - 25)):
        shapes.append(
            typeface.fitted(Text(_BLACK, words(f"profile.{key}"), (x + 3.5, top - _ROW_MM), 2, 90, "centre"), 14.5)
        )
    for row, (kind, sense, layer) in enumerate((("fill", 1, _RED), ("cut", -1, _BLUE))):
        y = top - (row + 0.5) * _ROW_MM - 1.25
        shapes.append(typeface.fitted(Text(_BLACK, words(f"profile.{kind}"), (-10, y), 2.3, align="centre"), 18))
        sums = [sum(getattr(s, kind) for s in cartogram.squares if s.column == column) for column in range(columns)]
        for x, volume in zip([*(np.arange(columns) + 0.5) * side, right - 10], [*sums, sum(sums)], strict=True):
            text = figure(round(sense * volume, 6), cartogram.decimals, True) if volume else "–"
            shapes.append(typeface.fitted(Text(layer, text, (x, y), 2.5, align="centre"), 18))
    return shapes


def _key(style: Style) -> list[Shape]:
    words = style.words
    swatch = rectangle(92, -2.5, 102, 2.5)
    return [
        *_node((15, 0), words("profile.key_working"), words("profile.key_design"), words("profile.key_ground")),
        line(_BLACK, (1, 0), (32, 0)),
        line(_BLACK, (15, -3.5), (15, 3.5)),
        line(_ZERO, (39, 0), (50.4, 0), dash=(3, 1.2)),
        Text(_BLACK, words("profile.key_zero"), (52, -1), 2),
        Line(_BLACK, swatch),
        *(Line(_HATCH, rule) for rule in rules(shapely.Polygon(swatch), 2.5, 45, even=False)),
        Text(_BLACK, words("profile.key_cut"), (104, -1), 2),
    ]
