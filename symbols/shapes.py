"""What a drawing is made of. Coordinates are paper millimetres, right and up; angles are degrees anticlockwise.

Colour and line weight belong to the layer. Inside a block, a shape with no layer takes that of the insert.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core.curves import Floats

XY = tuple[float, float]
Align = Literal["left", "centre", "right"]


@dataclass(frozen=True, slots=True, eq=False)
class Line:
    layer: str
    points: Floats  # a closed line repeats its first point last
    dash: tuple[float, ...] = ()  # dash, gap, …; a dash of 0 is a dot
    stretch: float = 1.0  # of the dashes, so that a whole number of them fits
    elevation: float = 0.0  # metres
    width: float = 0.0  # for a line heavier than any pen

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and bool((self.points[0] == self.points[-1]).all())


@dataclass(frozen=True, slots=True)
class Circle:
    layer: str
    at: XY
    radius: float
    filled: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Fill:
    layer: str
    rings: tuple[Floats, ...]  # the outline anticlockwise, then its holes clockwise


@dataclass(frozen=True, slots=True)
class Text:
    layer: str
    text: str
    at: XY  # on the baseline
    height: float  # of the capitals
    angle: float = 0.0
    align: Align = "left"
    italic: bool = False


@dataclass(frozen=True, eq=False)
class Block:
    name: str
    shapes: tuple[Line | Circle | Fill, ...]

    @cached_property
    def hull(self) -> BaseGeometry:
        """The paper that it covers."""
        parts = [shapely.Point(0, 0).buffer(0.01)] if not self.shapes else []
        for shape in self.shapes:
            if isinstance(shape, Circle):
                parts.append(shapely.Point(shape.at).buffer(shape.radius, quad_segs=6))
            else:
                outline = shape.points if isinstance(shape, Line) else shape.rings[0]
                parts.append(shapely.LineString(outline).buffer(0.01, quad_segs=1))
        return shapely.GeometryCollection(parts).convex_hull


@dataclass(frozen=True, slots=True)
class Attribute:
    tag: str
    text: Text
    visible: bool = True


@dataclass(frozen=True, slots=True)
class Insert:
    layer: str
    block: Block
    at: XY
    angle: float = 0.0
    size: float = 1.0
    elevation: float = 0.0
    attributes: tuple[Attribute, ...] = ()

    def place(self, points: Floats) -> Floats:
        return turned(points * self.size, self.angle) + self.at

    @property
    def footprint(self) -> BaseGeometry:
        return shapely.transform(self.block.hull, lambda points: self.place(points).astype(np.float64))

    def exploded(self) -> list[Line | Circle | Fill]:
        """The block's shapes as they lie on the paper."""
        shapes: list[Line | Circle | Fill] = []
        for shape in self.block.shapes:
            layer = shape.layer or self.layer
            if isinstance(shape, Line):
                shapes.append(Line(layer, self.place(shape.points)))
            elif isinstance(shape, Fill):
                shapes.append(Fill(layer, tuple(map(self.place, shape.rings))))
            else:
                shapes.append(Circle(layer, xy(self.place(np.array(shape.at))), shape.radius * self.size, shape.filled))
        return shapes


@dataclass(frozen=True, slots=True, eq=False)
class Faces:
    """Triangles in space, for further work in CAD. They are never plotted."""

    layer: str
    corners: Floats  # paper right, paper up, and the height in metres


Shape = Line | Circle | Fill | Text | Insert | Faces


def xy(point: Floats) -> XY:
    return float(point[0]), float(point[1])


def turned(points: Floats, angle: float) -> Floats:
    if not angle:
        return points
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return points @ np.array([[cos, sin], [-sin, cos]])


def heading(direction: Floats) -> Floats:
    return np.degrees(np.arctan2(direction[..., 1], direction[..., 0]))


def line(layer: str, *points: XY, dash: tuple[float, ...] = ()) -> Line:
    return Line(layer, np.array(points, float), dash)


def rectangle(left: float, bottom: float, right: float, top: float) -> Floats:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], float)


def fills(layer: str, area: BaseGeometry) -> list[Fill]:
    """A Fill for each polygon of the area."""
    polygons = [part for part in shapely.get_parts(shapely.orient_polygons(area)) if part.area > 1e-4]
    return [Fill(layer, tuple(map(shapely.get_coordinates, shapely.get_rings(polygon)))) for polygon in polygons]


def moved(shapes: Iterable[Shape], right: float, up: float) -> list[Shape]:
    return [_moved(shape, right, up) for shape in shapes]


def _moved(shape: Shape, right: float, up: float) -> Shape:
    if isinstance(shape, Line):
        return replace(shape, points=shape.points + np.array([right, up]))
    if isinstance(shape, Fill):
        return replace(shape, rings=tuple(ring + np.array([right, up]) for ring in shape.rings))
    if isinstance(shape, Faces):
        return replace(shape, corners=shape.corners + np.array([right, up, 0]))
    if isinstance(shape, Insert):
        texts = [replace(a.text, at=(a.text.at[0] + right, a.text.at[1] + up)) for a in shape.attributes]
        shape = replace(
            shape, attributes=tuple(replace(a, text=t) for a, t in zip(shape.attributes, texts, strict=True))
        )
    return replace(shape, at=(shape.at[0] + right, shape.at[1] + up))
