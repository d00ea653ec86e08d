"""The traverse scheme and the network diagram as figures of the report."""

from collections.abc import Sequence

import numpy as np

from ...core.names import name_key
from ...core.network.results import AdjustedNetwork
from ...core.points import Point
from ...core.problems import Log, Source
from ...core.traverse import WorkedTraverse
from ...symbols.shapes import Line, Shape, Text, moved, rectangle
from ..drawing import Box, Projection
from ..plan.content import PlanContent, Style
from ..plan.model import Ground
from ..plan.scheme import STUB_MM
from ..sheet.diagrams import north_arrow
from .pages import FIELDS, Picture
from .table import INK

WIDTH_MM = FIELDS["portrait"].width
_TALLEST_MM = 245
_FAR = 1.5  # a backsight further off than this many sizes of the traverse is shown by its direction alone


def fitted_view(places: np.ndarray, margin: float, tallest: float = _TALLEST_MM) -> tuple[Projection, Box]:
    """The largest round scale at which ground points fit the page's width, and the paper that they then take."""
    north_south, east_west = np.ptp(places, axis=0)
    needed = 1000 * max(east_west / (WIDTH_MM - 2 * margin), north_south / (tallest - 2 * margin))
    scales = (first * 10**power for power in range(12) for first in (10, 15, 20, 25, 30, 40, 50, 75))
    projection = Projection(next(scale for scale in scales if scale >= needed), *(places.min(0) + places.max(0)) / 2)
    half = max(north_south / projection.metres_per_mm / 2 + margin, 35)
    return projection, Box(-WIDTH_MM / 2, -half, WIDTH_MM / 2, half)


def corner_boxes(view: Box) -> list[Box]:
    """The paper kept for the north arrow and the scale."""
    return [
        Box(view.right - 12, view.top - 23, view.right, view.top),
        Box(view.left, view.bottom, view.left + 26, view.bottom + 8),
    ]


def framed(title: str, shapes: list[Shape], view: Box, projection: Projection, style: Style) -> Picture:
    shapes = [
        *shapes,
        Line("PS-TABLE-RULE", rectangle(*view)),
        *moved(north_arrow(style.words), view.right - 6, view.top - 21),
    ]
    shapes.append(Text(INK, f"1:{projection.scale:.0f}", (view.left + 3, view.bottom + 3), 2.8))
    return Picture(title, moved(shapes, -view.left, -view.bottom), view.width, view.height)


def traverse_scheme(traverses: Sequence[WorkedTraverse], points: dict[str, Point], style: Style) -> Picture:
    """`points` are by name_key."""
    shown = {name_key(name): points[name_key(name)] for each in traverses for name in each.ledger.traverse.route}
    places = np.array([point.position for point in shown.values()], float)
    centre, size, stubs = places.mean(axis=0), np.ptp(places, axis=0).max(), False
    for each in traverses:
        for name, bearing in ((each.backsight, each.fixed_start), (each.foresight, each.fixed_end)):
            far = points.get(name_key(name or ""))
            if far and far.position and np.hypot(*(far.position - centre)) <= _FAR * size:
                shown[name_key(far.name)] = far
            elif bearing is not None:
                stubs = True
    places = np.array([point.position for point in shown.values()], float)
    projection, view = fitted_view(
        places, 18 + (STUB_MM - 12) * stubs, min(_TALLEST_MM, 100 + 12 * len(shown) + 20 * stubs)
    )
    ground = Ground(
        PlanContent(int(projection.scale), [point._replace(h=None) for point in shown.values()], traverses=traverses),
        style,
        projection,
    )
    shapes = ground.finish([view], [], corner_boxes(view), Log(), Source())
    return framed(style.words("sheet.scheme"), shapes, view, projection, style)


def network_diagram(adjusted: AdjustedNetwork, points: dict[str, Point], style: Style) -> Picture:
    shown = [point._replace(h=None) for name in adjusted.places if (point := points.get(name_key(name)))]
    projection, view = fitted_view(np.array([point.position for point in shown], float), 20, 190)
    view = view._replace(bottom=view.bottom - 12)  # for the ellipses' scale
    ground = Ground(PlanContent(int(projection.scale), shown, networks=[adjusted]), style, projection)
    shapes = ground.finish([view], [], corner_boxes(view), Log(), Source())
    return framed(
        f"{style.words('network.diagram')}: {adjusted.network.name}".removesuffix(": main"),
        shapes,
        view,
        projection,
        style,
    )
