"""Turns shapes into the entities of a DXF document, defining each resource before its first use."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.entities.lwpolyline import LWPolylinePoints
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.base import BaseLayout
from ezdxf.lldxf.types import DXFTag

from ...core.curves import Floats
from ...symbols.shapes import XY, Circle, Faces, Fill, Insert, Line, Shape, Text
from ..drawing import Drawing

_ALIGN = {"left": TextEntityAlignment.LEFT, "centre": TextEntityAlignment.CENTER, "right": TextEntityAlignment.RIGHT}
_BY_LAYER = 256
_CONTINUOUS_PATTERN = 128  # without it, dashes start again at each vertex, and a smooth line looks solid
_DECIMALS = 6


def literal(text: str) -> str:
    """Text that CAD shows as typed: it would read %%d, ^J and \\U+0416 as codes."""
    text = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), text).replace("^", "^ ")
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)


class _Written(DXFTag):
    """Tags that are already text."""

    def dxfstr(self) -> str:
        return self.value


class _TextVertices(LWPolylinePoints):
    """Writes all its vertices as one piece of text, ten times as fast as tag by tag."""

    def dxftags(self) -> Iterator[Any]:
        yield _Written(999, " 10\n%.6f\n 20\n%.6f\n" * len(self.values) % tuple(self.values[:, :2].ravel().tolist()))


class Entities:
    """Writes into one space. `place` maps paper millimetres to its coordinates, and `unit` is the size of one."""

    vertex_store: type[LWPolylinePoints] = _TextVertices

    def __init__(
        self,
        document: Document,
        drawing: Drawing,
        space: BaseLayout,
        place: Callable[[Floats], Floats],
        unit: float,
        per_metre: float = 1.0,
    ) -> None:
        self.document, self.drawing, self.space, self.place, self.unit = document, drawing, space, place, unit
        self.per_metre, self.dash_unit = per_metre, unit
        self._names: dict[object, str] = {}  # of the resources met so far

    def add(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            common = {"layer": self._layer(shape.layer)}
            if isinstance(shape, Line):
                self._line(shape, common)
            elif isinstance(shape, Circle):
                self._circle(shape, common)
            elif isinstance(shape, Fill):
                self._fill(shape, common)
            elif isinstance(shape, Text):
                self._set(self.space.add_text(literal(shape.text), dxfattribs=self._lettering(shape)), shape)
            elif isinstance(shape, Insert):
                self._insert(shape, common)
            else:
                self._faces(shape, common)

    def _points(self, points: Floats) -> Floats:
        return np.round(self.place(points), _DECIMALS) + 0.0

    def _point(self, at: XY, z: float = 0.0) -> tuple[float, float, float]:
        x, y = self._points(np.array(at, float)).tolist()
        return x, y, round(z * self.per_metre, _DECIMALS)

    def _line(self, line: Line, common: dict[str, Any]) -> None:
        points = self._points(line.points)
        points = points[np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])]
        if len(points) < 2:
            return
        closed = line.closed and len(points) > 3
        common["flags"] = int(closed) | _CONTINUOUS_PATTERN
        common |= {"elevation": round(line.elevation * self.per_metre, _DECIMALS)} if line.elevation else {}
        common |= {"const_width": line.width * self.unit} if line.width else {}
        common |= self._dashes(line) if line.dash else {}
        self._polyline(points[:-1] if closed else points, common)

    def _dashes(self, line: Line) -> dict[str, Any]:
        return {"linetype": self._linetype(line.dash), "ltscale": float(f"{line.stretch * self.dash_unit:.7g}")}

    def _polyline(self, points: Floats, attributes: dict[str, Any]) -> None:
        polyline: Any = self.space.new_entity("LWPOLYLINE", attributes)
        polyline.lwpoints = self.vertex_store()
        polyline.lwpoints.values = np.zeros((len(points), 5))  # the array whole: point by point is far slower
        polyline.lwpoints.values[:, :2] = points

    def _circle(self, circle: Circle, common: dict[str, Any]) -> None:
        radius = circle.radius * self.unit
        if circle.filled:
            hatch = self.space.add_hatch(color=_BY_LAYER, dxfattribs=common)
            x, y, _ = self._point(circle.at)
            hatch.paths.add_polyline_path([(x - radius, y, 1), (x + radius, y, 1)], is_closed=True)
        else:
            self.space.add_circle(self._point(circle.at), radius, dxfattribs=common)

    def _fill(self, fill: Fill, common: dict[str, Any]) -> None:
        hatch = self.space.add_hatch(color=_BY_LAYER, dxfattribs=common)
        for index, ring in enumerate(fill.rings):
            hatch.paths.add_polyline_path(self._points(ring[:-1]).tolist(), is_closed=True, flags=16 if index else 1)

    def _faces(self, faces: Faces, common: dict[str, Any]) -> None:
        corners = np.dstack(
            [self._points(faces.corners[..., :2]), (faces.corners[..., 2] * self.per_metre).round(_DECIMALS)]
        )
        for triangle in corners.tolist():
            self.space.add_3dface([*triangle, triangle[-1]], dxfattribs=common)

    def _lettering(self, text: Text) -> dict[str, Any]:
        return {
            "layer": self._layer(text.layer),
            "style": self._style(text.italic),
            "height": round(text.height * self.unit, _DECIMALS),
            "width": self.drawing.typeface.condense,
            "rotation": round(text.angle % 360, 4),
        }

    def _set(self, entity: Any, text: Text, z: float = 0.0) -> None:
        entity.set_placement(self._point(text.at, z), align=_ALIGN[text.align])
        # Readers that ignore alignment, as GIS programs may, start the text at this point.
        x, y = self.drawing.typeface.start(text).tolist()
        entity.dxf.insert = self._point((x, y), z)

    def _insert(self, insert: Insert, common: dict[str, Any]) -> None:
        size = insert.size * self.unit
        common |= {"xscale": size, "yscale": size, "zscale": size, "rotation": round(insert.angle % 360, 4)}
        reference = self.space.add_blockref(self._block(insert), self._point(insert.at, insert.elevation), common)
        for attribute in insert.attributes:
            text = attribute.text
            lettering = self._lettering(text) | {"flags": int(not attribute.visible)}
            if not self.drawing.layers[insert.layer].on:  # or they would show while their point does not
                lettering |= {"layer": insert.layer, "flags": 0}
            self._set(
                reference.add_attrib(attribute.tag, literal(text.text), dxfattribs=lettering), text, insert.elevation
            )

    def _resource(self, table: Any, wanted: str, recipe: object, make: Callable[[str], Any]) -> str:
        """The name of a block, style or linetype. `make` adds it to its table, and `recipe` is what it is made from."""
        if wanted not in table:
            make(wanted)
        return wanted

    def _named(self, table: Any, wanted: str, recipe: object, make: Callable[[str], Any]) -> str:
        if recipe not in self._names:
            self._names[recipe] = self._resource(table, wanted, recipe, make)
        return self._names[recipe]

    def _block(self, insert: Insert) -> str:
        def make(name: str) -> Any:
            definition = self.document.blocks.new(name)
            type(self)(self.document, self.drawing, definition, lambda points: points, 1.0).add(insert.block.shapes)
            for side, attribute in zip((-1, 1), insert.attributes, strict=False):
                lettering = self._lettering(attribute.text) | {"height": attribute.text.height, "rotation": 0}
                place = (side * 1.5, -attribute.text.height / 2)
                definition.add_attdef(attribute.tag, dxfattribs=lettering).set_placement(
                    place, align=_ALIGN["left" if side > 0 else "right"]
                )
            return definition.block

        return self._named(self.document.blocks, insert.block.name, insert.block, make)

    def _layer(self, name: str) -> str:
        if name and name not in self._names:
            self._names[name] = name
            if name not in self.document.layers:
                self._new_layer(name)
        return name or "0"

    def _new_layer(self, name: str) -> Any:
        data = self.drawing.layers[name]
        layer = self.document.layers.add(name, color=data.index, lineweight=round(data.weight * 100))
        if data.index > 7:
            layer.rgb = data.rgb
        if not data.on:
            layer.off()
        return layer

    def _style(self, italic: bool) -> str:
        styles, font, width = (
            self.document.styles,
            self.drawing.typeface.cad_files[italic],
            self.drawing.typeface.condense,
        )
        return self._named(
            styles,
            "PS-ITALIC" if italic else "PS-TEXT",
            (font, width, italic),
            lambda name: styles.add(name, font=font, dxfattribs={"width": width}),
        )

    def _linetype(self, dash: tuple[float, ...]) -> str:
        """Named for its pattern in paper millimetres; each line scales it."""

        def make(name: str) -> Any:
            pattern = [-part if index % 2 else part for index, part in enumerate(dash)]
            return self.document.linetypes.add(
                name, [sum(dash), *pattern], description=" / ".join(f"{part:g}" for part in dash)
            )

        spelt = "-".join(f"{part:g}".replace(".", "_") for part in dash)
        wanted = "PS-DASH-" + (spelt if len(spelt) <= 23 and "+" not in spelt else f"{zlib.crc32(spelt.encode()):X}")
        return self._named(self.document.linetypes, wanted, dash, make)
