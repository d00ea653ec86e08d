"""Traces what a client's drawing shows as our own shapes on the paper, to lie in grey beneath ours."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.document import Drawing as Document
from ezdxf.math import Vec3
from ezdxf.protocols import SupportsVirtualEntities
from shapely.geometry.base import BaseGeometry

from ...core import limits
from ...core.curves import Floats
from ...core.geometry_arrays import line_array
from ...core.problems import Log, Source, listing
from ...core.similarity import Similarity
from ...symbols.lines import parts
from ...symbols.shapes import Circle, Line, Shape, Text, fills, xy
from ..drawing import Box
from ..typeface import Typeface
from .lettering import TEXT_KINDS, texts_of
from .reach import Reach

LAYER = "PS-UNDERLAY"
_FLATNESS_MM = 0.03
_LEGIBLE_MM = 0.3
_OUTLINES = (
    "LWPOLYLINE",
    "POLYLINE",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "SPLINE",
    "HELIX",
    "SOLID",
    "TRACE",
    "3DFACE",
    "WIPEOUT",
)


@dataclass
class Tracing:
    """In paper millimetres."""

    lines: list[Line] = field(default_factory=list)
    dots: list[Circle] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    text_boxes: list[BaseGeometry] = field(default_factory=list)  # generous, since the client's font is unknown
    unseen: Counter[str] = field(default_factory=Counter)  # by kind, what could not be traced


@dataclass(frozen=True)
class BaseDrawing:
    """A client's drawing, and how its coordinates come on to our paper."""

    document: Document
    reach: Reach
    to_paper: Similarity

    def trace(self, view: Box, typeface: Typeface) -> Tracing:
        """All that may show in a view of the paper."""
        corners = (complex(x, y) for x in (view.left, view.right) for y in (view.bottom, view.top))
        seen = np.array([(corner - self.to_paper.shift) / self.to_paper.factor for corner in corners], np.complex128)
        tracer = _Tracer(self, typeface, view)
        tracer.add(self.reach.within(Box.around(np.column_stack([seen.real, seen.imag]))), None, 0)
        return tracer.found


class _Tracer:
    def __init__(self, base: BaseDrawing, typeface: Typeface, view: Box) -> None:
        self.document, self.to_paper, self.typeface, self.view = base.document, base.to_paper, typeface, view
        self.found, self.budget = Tracing(), limits.TRACED_ENTITIES
        self.layers = {layer.dxf.name.upper(): layer for layer in self.document.layers}
        self.sizes: dict[str, float] = {}
        self.dashes: dict[tuple[str, float], tuple[float, ...]] = {}

    def add(self, entities: Iterable[Any], parent_layer: Any, depth: int) -> None:
        for entity in entities:
            name = vars(entity.dxf).get("layer", "0")
            layer = parent_layer if name == "0" and depth else self.layers.get(name.upper())
            is_off = layer is not None and (layer.is_frozen() or (layer.is_off() and entity.dxftype() != "INSERT"))
            if is_off or vars(entity.dxf).get("invisible") or (depth and name.upper() == "DEFPOINTS"):
                continue
            try:
                if not depth:
                    size = self._opened_size(entity, 0)
                    if size > self.budget:
                        raise ValueError("there is too much of it")
                    self.budget -= size
                elif depth > 2 * limits.NESTING:
                    raise ValueError("it holds itself")
                self._trace(entity, layer, depth)
            except Exception:  # a malformed or exotic entity fails anywhere inside ezdxf
                self.found.unseen[entity.dxftype()] += 1

    def _opened_size(self, entity: Any, depth: int) -> float:
        """How many entities it comes to with every block opened; endless for a block that holds itself."""
        name = {"INSERT": "name", "DIMENSION": "geometry"}.get(entity.dxftype())
        if name is None or (name := entity.dxf.get(name, "")) not in self.document.blocks:
            return 1
        if name not in self.sizes:
            self.sizes[name] = math.inf
            if depth < limits.NESTING:
                self.sizes[name] = 1 + sum(self._opened_size(each, depth + 1) for each in self.document.blocks[name])
        return self.sizes[name] * getattr(entity, "mcount", 1)

    def _trace(self, entity: Any, layer: Any, depth: int) -> None:
        kind, dxf = entity.dxftype(), entity.dxf
        if kind == "LINE":
            self._line([dxf.start, dxf.end], entity, layer)
        elif kind in TEXT_KINDS:
            if not getattr(entity, "is_invisible", False):
                self._texts(entity)
        elif kind == "POINT":
            self.found.dots.append(Circle(LAYER, xy(self._placed([dxf.location])[0]), 0.2, filled=True))
        elif kind in ("XLINE", "RAY"):
            far = (
                abs(self.to_paper(complex(*dxf.start.vec2)) - complex(*self.view.centre))
                + self.view.width
                + self.view.height
            ) / self.to_paper.scale
            self._line(
                [dxf.start - dxf.unit_vector * far * (kind == "XLINE"), dxf.start + dxf.unit_vector * far],
                entity,
                layer,
            )
        elif kind in ("HATCH", "MPOLYGON") or (
            kind in _OUTLINES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh))
        ):
            for outline in paths.from_hatch(entity) if kind not in _OUTLINES else [paths.make_path(entity)]:
                size = max(outline.bbox().size) if outline.has_curves else 0
                for part in outline.sub_paths():
                    self._line(
                        list(part.flattening(max(_FLATNESS_MM / self.to_paper.scale, size * 1e-5))), entity, layer
                    )
        elif kind == "MESH":
            for face in entity.faces:
                self._line([Vec3(entity.vertices[index]) for index in (*face, face[0])], entity, layer)
        elif kind == "INSERT":
            if entity.block() is None or entity.block().block.is_xref:
                raise ValueError("its content is not in this file")
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self.add(
                    [*each.virtual_entities(skipped_entity_callback=self._skipped), *each.attribs], layer, depth + 1
                )
        elif (inner := _virtual(entity)) and kind != "VIEWPORT":
            self.add(inner, layer, depth + 1)
        else:
            self.found.unseen[kind] += 1

    def _skipped(self, entity: Any, _reason: str) -> None:
        self.found.unseen[entity.dxftype()] += 1

    def _placed(self, vertices: list[Any]) -> Floats:
        places = np.array([self.to_paper(complex(vertex.x, vertex.y)) for vertex in vertices], np.complex128)
        if not np.isfinite(places).all():
            raise ValueError("it has no place")
        return np.column_stack([places.real, places.imag])

    def _line(self, vertices: list[Any], entity: Any, layer: Any) -> None:
        if len(vertices) > 1:
            self.found.lines.append(Line(LAYER, self._placed(vertices), self._dash(entity, layer)))

    def _dash(self, entity: Any, layer: Any) -> tuple[float, ...]:
        name, scale = vars(entity.dxf).get("linetype", "BYLAYER"), vars(entity.dxf).get("ltscale", 1.0)
        name = layer.dxf.linetype if name.upper() == "BYLAYER" and layer is not None else name
        if (name, scale) not in self.dashes:
            known = name in self.document.linetypes
            size = scale * self.document.header.get("$LTSCALE", 1.0) * self.to_paper.scale
            pattern = (
                [round(abs(part * size), 1) for part in self.document.linetypes.get(name).simplified_line_pattern()]
                if known
                else []
            )
            is_legible = pattern and len(pattern) % 2 == 0 and min(pattern[1::2]) >= 0.2 and sum(pattern) < 200
            self.dashes[name, scale] = tuple(pattern) if is_legible else ()
        return self.dashes[name, scale]

    def _texts(self, entity: Any) -> None:
        for text, factor in texts_of(entity, LAYER, self.typeface):
            at = self.to_paper(complex(*text.at))
            text = replace(
                text,
                text=text.text[: limits.TEXT_LENGTH],
                at=(at.real, at.imag),
                height=text.height * self.to_paper.scale,
                angle=text.angle + self.to_paper.turn,
            )
            if text.height >= _LEGIBLE_MM:
                wide = replace(self.typeface, condense=max(factor, self.typeface.condense))
                self.found.text_boxes.append(shapely.Polygon(wide.outline(text, 0.15 * text.height)))
                self.found.texts.append(
                    replace(text, height=text.height * min(1, math.sqrt(factor / self.typeface.condense)))
                )


def _virtual(entity: Any) -> list[Any]:
    if isinstance(entity, SupportsVirtualEntities):
        return list(entity.__virtual_entities__())
    return list(entity.virtual_entities()) if hasattr(entity, "virtual_entities") else []


def clipped(tracing: Tracing, views: list[Box], typeface: Typeface) -> list[Shape]:
    """What lies in the views. A text that an edge cuts, or that lies on another, becomes the shapes of its letters."""
    area, shapes = shapely.union_all([shapely.box(*view) for view in views]), []
    shapely.prepare(area)
    for line in tracing.lines:
        whole = line_array(line.points)
        if shapely.contains(area, whole):
            shapes.append(line)
        elif shapely.intersects(area, whole):
            shapes += [replace(line, points=part) for part in _inside(line.points, views)]
    shapes += [dot for dot in tracing.dots if shapely.contains_xy(area, *dot.at)]
    boxes = [shapely.Polygon(typeface.outline(text)) for text in tracing.texts]
    covered = {b for a, b in shapely.STRtree(boxes).query(boxes, "intersects").T.tolist() if a < b} if boxes else set()
    for index, (text, box) in enumerate(zip(tracing.texts, boxes, strict=True)):
        if index not in covered and any(shapely.box(*view).contains(box) for view in views):
            shapes.append(text)
        elif area.intersects(box):
            shapes += fills(LAYER, typeface.letter_shapes(text).intersection(area).buffer(0))
    return shapes


def _inside(points: Floats, views: list[Box]) -> Iterator[Floats]:
    return (part for view in views for part in parts(shapely.clip_by_rect(shapely.LineString(points), *view)))


def report_unseen(unseen: Counter[str], where: str, source: Source, log: Log) -> None:
    if unseen:
        kinds = listing(f"{number} {kind}" for kind, number in unseen.most_common())
        log.warning(
            source, f"{unseen.total()} of the drawing's entities cannot be shown {where} ({kinds}); its DXF keeps them"
        )
