"""Writes our shapes into a client's document, leaving its resources alone and keeping to what its version can hold."""

import zlib
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np
import shapely
from ezdxf.document import Drawing as Document
from ezdxf.entities.lwpolyline import LWPolylinePoints
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf import const

from ...core.curves import Floats
from ...symbols.shapes import Block, Circle, Fill, Line
from ..drawing import Drawing
from ..writers.dxf_entities import Entities
from .marks import mark_resource, recipe_of


def guest_writer(
    document: Document, drawing: Drawing, place: Callable[[Floats], Floats], unit: float, per_metre: float
) -> "GuestEntities":
    """`per_metre` is the number of the drawing's units in a metre, for heights."""
    kind = GuestEntities if document.dxfversion > const.DXF12 else _R12Entities
    return kind(document, drawing, document.modelspace(), place, unit, per_metre)


class GuestEntities(Entities):
    vertex_store = LWPolylinePoints  # the client's file may be binary

    def __init__(
        self,
        document: Document,
        drawing: Drawing,
        space: BaseLayout,
        place: Callable[[Floats], Floats],
        unit: float,
        per_metre: float = 1.0,
    ) -> None:
        super().__init__(document, drawing, space, place, unit, per_metre)
        self.dash_unit = unit / (abs(document.header.get("$LTSCALE", 1.0)) or 1.0)

    def _resource(self, table: Any, wanted: str, recipe: object, make: Callable[[str], Any]) -> str:
        """A name that is taken, by the client or by something else of ours, gets a number after it."""
        digest = f"{zlib.crc32(_spelt(recipe).encode()):08X}"
        for name in (wanted if number == 1 else f"{wanted[:27]}-{number}" for number in count(1)):
            if name not in table:
                mark_resource(make(name), digest)
            existing = table.get(name)
            if recipe_of(getattr(existing, "block", existing)) == digest:
                return name
        raise AssertionError("there is always a free name")

    def _new_layer(self, name: str) -> Any:
        mark_resource(layer := super()._new_layer(name))
        return layer


def _spelt(recipe: object) -> str:
    if isinstance(recipe, Block):
        parts = (
            each.points
            if isinstance(each, Line)
            else each.rings[0]
            if isinstance(each, Fill)
            else [*each.at, each.radius, each.filled]
            for each in recipe.shapes
        )
        return repr([np.round(part, 4).tolist() for part in parts])
    return repr(recipe)


class _R12Entities(GuestEntities):
    """R12 has no light polyline, no hatch, and no linetype scale of an entity's own."""

    def _dashes(self, line: Line) -> dict[str, Any]:
        return {"linetype": self._linetype(tuple(float(f"{part * self.dash_unit:.6g}") for part in line.dash))}

    def _polyline(self, points: Floats, attributes: dict[str, Any]) -> None:
        width, elevation = attributes.pop("const_width", 0), attributes.pop("elevation", 0)
        attributes |= {"default_start_width": width, "default_end_width": width} if width else {}
        closed = bool(attributes["flags"] & 1)
        self.space.add_polyline2d(
            points.tolist(), close=closed, dxfattribs=attributes | {"elevation": (0, 0, elevation)}
        )

    def _circle(self, circle: Circle, common: dict[str, Any]) -> None:
        if not circle.filled:
            return super()._circle(circle, common)
        (x, y, _), radius = self._point(circle.at), circle.radius * self.unit
        common |= {"default_start_width": radius, "default_end_width": radius}  # a ring with no hole
        self.space.add_polyline2d(
            [(x - radius / 2, y, 1), (x + radius / 2, y, 1)], "xyb", close=True, dxfattribs=common
        )
        return None

    def _fill(self, fill: Fill, common: dict[str, Any]) -> None:
        area = shapely.Polygon(self._points(fill.rings[0]), [self._points(ring) for ring in fill.rings[1:]]).buffer(0)
        for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(area)):
            self.space.add_solid(shapely.get_coordinates(triangle)[:3].tolist(), dxfattribs=common)
