"""Where the entities of a drawing lie, found quickly enough for a hundred thousand of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from ezdxf import path as paths

from ...core.curves import Floats
from ..drawing import Box

_ANCHORS = ("insert", "location", "center", "defpoint", "vtx0")
_ENDLESS = ("XLINE", "RAY")
_NOWHERE = (np.nan,) * 4


@dataclass(frozen=True)
class Reach:
    entities: list[Any]
    boxes: Floats  # left, bottom, right, top; NaN where it is not known

    @classmethod
    def of(cls, entities: Iterable[Any]) -> "Reach":
        listed, blocks = list(entities), {}
        return cls(listed, np.array([_safe_box(entity, blocks, 0) for entity in listed], float).reshape(-1, 4))

    def extents(self) -> Box | None:
        """Without the odd entity that lies far from all the rest, such as a stray at the origin."""
        boxes = self.boxes[np.isfinite(self.boxes).all(axis=1)]
        if not len(boxes):
            return None
        low, high = (
            np.percentile(boxes[:, :2], 10, axis=0, method="nearest"),
            np.percentile(boxes[:, 2:], 90, axis=0, method="nearest"),
        )
        slack = 10 * (high - low).max()
        near = boxes[(boxes[:, :2] >= low - slack).all(axis=1) & (boxes[:, 2:] <= high + slack).all(axis=1)]
        return Box.around((near if len(near) else boxes).reshape(-1, 2))

    def within(self, view: Box) -> list[Any]:
        """Those that may show in a view, and those whose place is not known."""
        spill = np.array([_spill(entity) for entity in self.entities], float).reshape(-1, 1)
        left, bottom, right, top = (self.boxes + spill * np.array([-1, -1, 1, 1])).T
        outside = (left > view.right) | (right < view.left) | (bottom > view.top) | (top < view.bottom)
        return [self.entities[index] for index in np.flatnonzero(~outside)]


def _spill(entity: Any) -> float:
    """A text's box is its anchor alone; this is how far its letters may run from there."""
    if entity.DXFTYPE == "TEXT":
        return entity.dxf.height * len(entity.dxf.text) * abs(entity.dxf.width)
    return entity.dxf.char_height * min(len(entity.text), 60) if entity.DXFTYPE == "MTEXT" else 0.0


def _safe_box(entity: Any, blocks: dict[str, Box | None], depth: int) -> tuple[float, ...]:
    try:
        return _box(entity, blocks, depth)
    except Exception:  # a malformed entity fails somewhere inside ezdxf; it is then simply of unknown place
        return _NOWHERE


def _box(entity: Any, blocks: dict[str, Box | None], depth: int) -> tuple[float, ...]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        (x0, y0, _), (x1, y1, _) = dxf.start.xyz, dxf.end.xyz
        return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
    if kind in _ENDLESS:
        return _NOWHERE
    if kind == "INSERT":
        return _insert_box(entity, blocks, depth)
    is_flat = "extrusion" not in vars(dxf) or dxf.extrusion.z == 1
    if kind == "LWPOLYLINE" and is_flat:
        xs, ys, _, _, bulges = entity.lwpoints.values.T.tolist()
        if not any(bulges):
            return min(xs), min(ys), max(xs), max(ys)
    if anchor := next((key for key in _ANCHORS if key in vars(dxf)), None):
        at = (
            getattr(dxf, anchor)
            if is_flat or kind in ("MTEXT", "POINT", "ELLIPSE")
            else entity.ocs().to_wcs(getattr(dxf, anchor))
        )
        size = _size(entity, kind)
        return at.x - size, at.y - size, at.x + size, at.y + size
    if kind == "POLYLINE" and not entity.is_2d_polyline:
        return Box.around(np.array([each.dxf.location.vec2 for each in entity.vertices if not each.is_face_record]))
    outlines = paths.from_hatch(entity) if kind in ("HATCH", "MPOLYGON") else [paths.make_path(entity)]
    return Box.around(np.array([vertex.vec2 for outline in outlines for vertex in outline.control_vertices()]))


def _size(entity: Any, kind: str) -> float:
    """How far it may reach from its anchor."""
    dxf = entity.dxf
    if kind == "ELLIPSE":
        return dxf.major_axis.magnitude
    others = (
        dxf.get(key) for key in ("defpoint2", "defpoint3", "text_midpoint", "vtx1", "vtx2", "vtx3") if key in vars(dxf)
    )
    anchor = vars(dxf).get("defpoint", vars(dxf).get("vtx0"))
    return (
        abs(vars(dxf).get("radius", 0))
        if anchor is None
        else max((anchor.distance(each) for each in others), default=0)
    )


def _insert_box(insert: Any, blocks: dict[str, Box | None], depth: int) -> tuple[float, ...]:
    name = insert.dxf.name
    if name not in blocks:
        blocks[name] = None  # so that a block that holds itself comes to an end
        boxes = np.array([_safe_box(each, blocks, depth + 1) for each in insert.block()] if depth < 20 else []).reshape(
            -1, 4
        )
        boxes = boxes[np.isfinite(boxes).all(axis=1)]
        blocks[name] = Box.around(boxes.reshape(-1, 2)) if len(boxes) else None
    box = blocks[name] or Box(0, 0, 0, 0)
    corners = list(
        insert.matrix44().transform_vertices([(x, y) for x in (box.left, box.right) for y in (box.bottom, box.top)])
    )
    corners += [attribute.dxf.insert for attribute in insert.attribs]
    xs, ys = [corner.x for corner in corners], [corner.y for corner in corners]
    return (min(xs), min(ys), max(xs), max(ys)) if insert.mcount == 1 else _NOWHERE
