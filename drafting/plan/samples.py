"""A specimen of a sign, drawn by the same code as the plan, for a legend or the sheet of signs."""

import numpy as np

from ...core.curves import curve_through
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import Log, Source
from ...symbols.schema import Sign
from ...symbols.shapes import Insert, Shape, rectangle
from ..drawing import Box, Projection
from .content import PlanContent, Style
from .figures import Figure
from .model import Ground

_TALL_MM = 10
_TWO_EDGED = ("embankment", "cutting")


def sample(name: str, style: Style, scale: int, width: float, height: float, single: bool = False) -> list[Shape]:
    """The sign within a box of this size, round the origin. A tall box shows a line sign on a bend."""
    sign = style.catalogue.sign(name, scale)
    box, label = Box(-width / 2, -height / 2, width / 2, height / 2), sign.word.get(style.words.language, "")
    figures, points = [], []
    if sign.role in ("control", "height"):
        role = Role.CONTROL if sign.role == "control" else Role.DETAIL
        points = [Point("7", "7", role, Source(), Position(0, -0.003 * scale), 125.4, sign=name)]
    elif sign.kind == "point":
        foot = Box(*style.catalogue.block(sign.symbol).hull.bounds).centre[1] * sign.small
        place = np.array([(0.0, -foot - (1.2 if label else 0))])
        figures = [Figure(sign, place, place, label=label)]
    elif sign.role == "gate":
        fence, gate = np.array([(box.left, 0.0), (box.right, 0.0)]), np.array([(-3.0, 0.0), (3.0, 0.0)])
        figures = [Figure(style.catalogue.sign("fence_wood", scale), fence, fence), Figure(sign, gate, gate)]
    elif sign.kind == "line" or (sign.role == "water" and sign.label_along):
        figures = [_line_figure(name, sign, scale, box, label, single)]
    elif sign.kind == "area":
        outline = rectangle(*box) * (0.7 if sign.role in ("building", "paved", "porch") and height > _TALL_MM else 1.0)
        if sign.role == "water":
            outline = curve_through(outline * np.array([0.85, 0.55]), 0.01)[0]
        figures = [Figure(sign, outline, outline, label=label)]
    content = PlanContent(scale, points, point_names=sign.role == "control")
    shapes = Ground(content, style, Projection(scale), figures).finish([box.grown(2)], [], [], Log(), Source())
    return [piece for shape in shapes for piece in _without_attributes(shape)]


def _line_figure(name: str, sign: Sign, scale: int, box: Box, label: str, single: bool) -> Figure:
    crossing = bool(sign.wings) or any(mark.at == "ends" for mark in sign.marks)  # a bridge or a culvert
    bends = box.height > _TALL_MM and not crossing
    rise, reach = box.top * 0.3 * bends, (box.right - 0.6) * (0.6 if crossing else 1)
    corners = np.array([(-reach, -rise), (0, rise), (reach, -rise * 0.3)])[:: 1 if bends else 2]
    is_smooth = sign.group in ("roads", "water", "relief") and not sign.marks
    line = curve_through(corners, 0.01)[0] if is_smooth or sign.group == "relief" else corners
    two_edged = (
        sign.width
        or sign.role == "water"
        or name in _TWO_EDGED
        or (sign.role == "road" and name != "path" and not single)
    )
    if sign.hachures and not two_edged:
        lift = np.array([0, box.top * 0.45])
        return Figure(sign, line + lift, corners, (line - lift,))
    across = min(sign.width * 1000 / scale or 3.5, box.top * 0.7) if two_edged else 0.0
    if sign.role == "lettering":
        return Figure(sign, line[[0, -1]], corners, label=label)
    return Figure(sign, line, corners, width=across * (2.2 if sign.hachures and sign.hachures.inward else 1))


def _without_attributes(shape: Shape) -> list[Shape]:
    """A specimen is no surveyed point, so it must not show up when attributes are extracted in CAD."""
    if not isinstance(shape, Insert) or not shape.attributes:
        return [shape]
    return [*shape.exploded(), *(attribute.text for attribute in shape.attributes if attribute.visible)]
