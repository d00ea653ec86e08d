"""A specimen of a sign, drawn by the same code as the plan, for a legend or the sheet of signs."""

import numpy as np

from ...core.curves import Floats, curve_through
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import Log, Source
from ...symbols.shapes import Insert, Shape, rectangle
from ..drawing import Box, Projection
from .content import PlanContent, Style
from .figures import Figure
from .model import Ground


def sample(name: str, style: Style, scale: int, width: float, height: float) -> list[Shape]:
    """The sign within a box of this size, round the origin. A tall box shows a line sign on a bend."""
    sign = style.catalogue.sign(name, scale)
    w, h = width / 2, height / 2
    box, label, roomy = Box(-w, -h, w, h), sign.word.get(style.words.language, ""), height > 10
    figures, points = [], []

    def add(line: Floats, corners: Floats | None = None, sign_name: str = name, **more: object) -> None:
        figure = Figure(style.catalogue.sign(sign_name, scale), line, line if corners is None else corners, **more)  # pyright: ignore[reportArgumentType]
        figures.append(figure)

    if sign.role in ("control", "height"):
        role = Role.CONTROL if sign.role == "control" else Role.DETAIL
        points = [Point("7", "7", role, Source(), Position(0, -0.003 * scale), 125.4, sign=name)]
    elif sign.kind == "point":
        foot = Box(*Insert("", style.catalogue.block(sign.symbol), (0, 0), size=sign.small).footprint.bounds).centre[1]
        add(np.array([(0.0, -foot - (1.2 if label else 0))]), label=label)
    elif sign.kind == "area":
        inset = 0.7 if sign.role in ("building", "paved") and roomy else 1.0
        add(rectangle(-w * inset, -h * inset, w * inset, h * inset), label=label)
    elif sign.role == "gate":
        add(np.array([(-w, 0.0), (w, 0.0)]), sign_name="fence_wood")
        add(np.array([(-3.0, 0.0), (3.0, 0.0)]))
    elif sign.kind == "line":
        rise = h * 0.3 * roomy
        corners = np.array([(-w + 0.6, -rise), (0, rise), (w - 0.6, -rise * 0.3)])[:: 1 if roomy else 2]
        is_smooth = sign.role in ("road", "shore", "automatic") or sign.group == "relief" or bool(sign.hachures)
        line = curve_through(corners, 0.01)[0] if is_smooth else corners
        two_edged = sign.width or (sign.role == "road" and name != "path") or name in ("embankment", "cutting")
        across = min(sign.width * 1000 / scale or 3.5, h * 0.7) if two_edged else 0.0
        if sign.hachures and not two_edged:
            lift = np.array([0, h * 0.45])
            add(line + lift, toes=(line - lift,))
        else:
            add(
                line * (0.6 if sign.wings or name == "culvert" else 1),
                corners,
                width=across * (2.4 if name == "cutting" else 1),
            )
    content = PlanContent(scale, points, point_names=sign.role == "control")
    shapes = Ground(content, style, Projection(scale), figures).finish([box.grown(2)], [], [], Log(), Source())
    return [piece for shape in shapes for piece in _without_attributes(shape)]


def _without_attributes(shape: Shape) -> list[Shape]:
    """A specimen is no surveyed point, so it must not show up when attributes are extracted in CAD."""
    if not isinstance(shape, Insert) or not shape.attributes:
        return [shape]
    return [*shape.exploded(), *(attribute.text for attribute in shape.attributes if attribute.visible)]
