"""Breaklines made ready for a triangulation: joined to the points, and split where they cross or touch one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ..curves import Floats, Ints, cross
from ..geometry_arrays import line_array, point_array
from ..problems import Log, Source
from .screening import SAME_PLACE_M, first_at_place

_AGREE_M = 0.05  # heights at a crossing that differ by less are the same
_CONFLICT_M = 0.25


@dataclass(frozen=True)
class Breakline:
    title: str  # how a message names it
    xy: Floats
    h: Floats
    source: Source = Source()
    implied: bool = False  # a shore or slope that only acts as a breakline: its conflicts are warnings
    overrides: bool = False  # its heights replace those of the points on it, as a water level does


def node_breaklines(
    xy: Floats, h: Floats, lines: Sequence[Breakline], origin: Floats, log: Log
) -> tuple[Floats, Floats, Ints]:
    """The points with the breaklines' own vertices and crossings added after them, and the segments between them.

    `xy` is measured from `origin`; the lines are at true coordinates.
    """
    if not lines:
        return xy, h, np.empty((0, 2), np.intp)
    ends = np.vstack([np.stack([line.xy[:-1], line.xy[1:]], axis=1) for line in lines]) - origin
    end_h = np.vstack([np.column_stack([line.h[:-1], line.h[1:]]) for line in lines])
    owner = [line for line in lines for _ in range(len(line.xy) - 1)]
    crossing_xy, crossing_h = _crossings(ends, end_h, owner, origin, log)

    all_xy = np.vstack([xy, ends.reshape(-1, 2), crossing_xy])
    all_h = np.concatenate([h, end_h.ravel(), crossing_h])
    kept, index = np.unique(first_at_place(all_xy), return_inverse=True)
    segments = index[len(xy) : len(xy) + end_h.size].reshape(-1, 2)
    xy, h = all_xy[kept], all_h[kept]
    levelled = np.array([line.overrides for line in owner])
    h[segments[levelled]] = end_h[levelled]
    return xy, h, _split_at_points(xy, segments[segments[:, 0] != segments[:, 1]])


def _crossings(ends: Floats, end_h: Floats, owner: list[Breakline], origin: Floats, log: Log) -> tuple[Floats, Floats]:
    shapes = line_array(ends)
    one, other = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=SAME_PLACE_M / 5)
    along = ends[:, 1] - ends[:, 0]
    wanted = (one < other) & (np.abs(cross(along[one], along[other])) > 1e-9)
    one, other = one[wanted], other[wanted]
    gap, skew = ends[other, 0] - ends[one, 0], cross(along[one], along[other])
    t, u = np.clip(cross(gap, along[other]) / skew, 0, 1), np.clip(cross(gap, along[one]) / skew, 0, 1)
    places = ends[one, 0] + t[:, None] * along[one]
    h_one = end_h[one, 0] + t * (end_h[one, 1] - end_h[one, 0])
    h_other = end_h[other, 0] + u * (end_h[other, 1] - end_h[other, 0])
    for k in np.flatnonzero(np.abs(h_one - h_other) > _AGREE_M):
        first, second = owner[one[k]], owner[other[k]]
        x, y = places[k] + origin
        conflict = abs(h_one[k] - h_other[k])
        message = (
            f"{second.title} crosses {first.title} ({first.source}) at X {x:.2f}, Y {y:.2f} with heights "
            f"{h_other[k]:.2f} and {h_one[k]:.2f}, a conflict of {conflict:.2f} m; "
        )
        if conflict > _CONFLICT_M and not (first.implied or second.implied):
            log.error(second.source, message + "end one of them there, or take both through one surveyed point")
        else:
            log.warning(second.source, message + "check the points of both")
    return places, (h_one + h_other) / 2


def _split_at_points(xy: Floats, segments: Ints) -> Ints:
    if not len(segments):
        return segments
    tree = shapely.STRtree(line_array(xy[segments]))
    near = tree.query(point_array(xy), predicate="dwithin", distance=SAME_PLACE_M)
    on_segment = defaultdict(list)
    for point, segment in near.T.tolist():
        on_segment[segment].append(point)
    pieces = []
    for segment, points in on_segment.items():
        start, end = xy[segments[segment]]
        pieces += pairwise(np.array(points)[np.argsort((xy[points] - start) @ (end - start))])
    return np.unique(np.sort(pieces, axis=1), axis=0)
