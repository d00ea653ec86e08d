"""The edges of two-edged roads, joined so that none runs across a carriageway."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.curves import Floats, cross, units
from ...core.geometry_arrays import nearest_chainages, point_array
from ...symbols.lines import along, is_ring, parts
from .figures import Figure

_REACH_MM = 0.6  # a road that ends this near another one joins it
_ON_LINE_MM = 0.02


def join_roads(roads: Sequence[Figure]) -> tuple[list[BaseGeometry], dict[tuple[int, bool], list[Floats]]]:
    """Each road's carriageway, and the edges by (index of the road, whether it is the left one)."""
    if not roads:
        return [], {}
    tree = shapely.STRtree([road.area for road in roads])
    ways, open_ends = [], []
    for index, road in enumerate(roads):
        pieces = [road.area]
        for end, inward in () if is_ring(road.line) else ((road.line[0], road.line[1]), (road.line[-1], road.line[-2])):
            mouth = _mouth(end, inward, road.width)
            near = [roads[i] for i in tree.query(shapely.Point(end), "dwithin", _REACH_MM) if i != index]
            pieces += [_junction(road, end, mouth, other) for other in near]
            open_ends += [] if near else [shapely.LineString(mouth).buffer(_ON_LINE_MM, cap_style="flat")]
        ways.append(shapely.union_all(pieces))
    network = shapely.union_all([way.buffer(1e-4, join_style="mitre") for way in ways])
    outline = network.boundary.difference(shapely.union_all(open_ends))
    lines = parts(shapely.segmentize(outline, 2.0))
    if not lines:
        return ways, {}
    segments = np.vstack([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    owner, on_left = _owners(roads, ways, segments.mean(axis=1))
    grouped = defaultdict(list)
    for segment, key in zip(segments, zip(owner.tolist(), on_left.tolist(), strict=True), strict=True):
        grouped[key].append(segment)
    return ways, {
        key: [
            shapely.get_coordinates(shapely.LineString(e).simplify(1e-5))
            for e in parts(shapely.MultiLineString(s), 0.1)
        ]
        for key, s in grouped.items()
    }


def _mouth(end: Floats, inward: Floats, width: float) -> Floats:
    """The two corners at a road's end."""
    across = units(end - inward)[::-1] * (-1, 1) * width / 2
    return np.array([end + across, end - across])


def _junction(road: Figure, end: Floats, mouth: Floats, other: Figure) -> BaseGeometry:
    """What fills the gap between a road's end and the road that it meets."""
    if not other.width:
        return shapely.Polygon()
    for other_end, inward in ((other.line[0], other.line[1]), (other.line[-1], other.line[-2])):
        if np.hypot(*(other_end - end)) < max(road.width, other.width) / 2:  # end to end: round the outside of the bend
            bend = shapely.Point((end + other_end) / 2).buffer(min(road.width, other.width) / 2)
            return shapely.MultiPoint([*mouth, *_mouth(other_end, inward, other.width)]).union(bend).convex_hull
    # Into its side: both edges run straight on until they are inside it.
    ahead = units((mouth[0] - mouth[1])[::-1] * (1, -1))
    reach = shapely.MultiPoint([*mouth, *(mouth + ahead * 2 * (road.width + _REACH_MM))]).convex_hull
    short_of_it = shapely.get_parts(reach.difference(other.axis.buffer(other.width / 4)))
    behind = shapely.LineString(mouth - ahead * 1e-3).buffer(2e-3)
    gaps = [part for part in short_of_it if part.intersects(behind) and part.area < 0.9 * reach.area]
    near_side = other.axis.distance(shapely.Point(end)) > other.width / 4
    return shapely.union_all(gaps) if near_side else shapely.Polygon()


def _owners(roads: Sequence[Figure], ways: list[BaseGeometry], middles: Floats) -> tuple[np.ndarray, np.ndarray]:
    points = point_array(middles)
    owner, on_left, best = np.zeros(len(points), int), np.zeros(len(points), bool), np.full(len(points), np.inf)
    near_road, near_point = shapely.STRtree(points).query(ways, predicate="dwithin", distance=0.01)
    for index, road in enumerate(roads):
        near = near_point[near_road == index]
        miss = shapely.distance(road.area, points[near]) + index * 1e-6
        near, miss = near[miss < best[near]], miss[miss < best[near]]
        foot, ahead = along(road.line, nearest_chainages(road.line, middles[near]))
        owner[near], best[near], on_left[near] = index, miss, cross(ahead, middles[near] - foot) > 0
    return owner, on_left
