"""Cuts real gaps in lines. A mask would depend on the order of drawing, which CAD does not always keep."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from ..symbols.lines import parts
from ..symbols.shapes import Line
from .placer import pieces


def cut(lines: Sequence[Line], masks: Sequence[BaseGeometry], least: float = 0.3) -> list[Line]:
    """The lines without what lies in the masks. Where a line is cut, pieces shorter than `least` go too."""
    if not len(masks) or not lines:
        return list(lines)
    shapes, owner = pieces([line.points for line in lines])
    hits = defaultdict(set)
    for piece, mask in shapely.STRtree(masks).query(shapes, predicate="intersects").T.tolist():
        hits[owner[piece]].add(mask)
    kept = []
    for index, line in enumerate(lines):
        if index in hits:
            rest = shapely.LineString(line.points).difference(
                shapely.union_all([masks[m] for m in sorted(hits[index])])
            )
            kept += [replace(line, points=points) for points in parts(rest, least)]
        else:
            kept.append(line)
    return kept


def touching(geometries: Sequence[BaseGeometry], masks: Sequence[BaseGeometry]) -> set[int]:
    """Which of the geometries touch any mask."""
    if not len(geometries) or not len(masks):
        return set()
    return set(shapely.STRtree(masks).query(geometries, predicate="intersects")[0].tolist())
