"""The ground along a line: pairs of (chainage, height), with NaN where it is not known."""

import numpy as np
import shapely

from ..curves import Floats, chainages
from ..geometry_arrays import line_array
from ..names import PICKET_M
from ..terrain.surface import Surface
from .alignment import Axis

_STEP_M = 0.1  # plus points are set out to this, so that distances add up as printed


def heights_on(ground: Floats, chainage: Floats) -> Floats:
    """Linear between points; NaN in a gap, but not at the known point on its edge."""
    between = np.interp(chainage, ground[:, 0], ground[:, 1], left=np.nan, right=np.nan)
    nearest = np.clip(np.searchsorted(ground[:, 0], chainage - 1e-6), 0, len(ground) - 1)
    return np.where(np.abs(ground[nearest, 0] - chainage) < 1e-6, ground[nearest, 1], between)


def gaps(ground: Floats) -> list[tuple[float, float]]:
    edges = np.flatnonzero(np.diff(np.isnan(ground[:, 1]), prepend=False, append=False))
    last = len(ground) - 1
    return [(float(ground[max(a - 1, 0), 0]), float(ground[min(b, last), 0])) for a, b in edges.reshape(-1, 2)]


def pickets(start: float, end: float) -> Floats:
    return np.arange(np.ceil(start / PICKET_M - 1e-9), np.floor(end / PICKET_M + 1e-9) + 1) * PICKET_M


def cut_ground(surface: Surface, axis: Axis, keep: Floats, tolerance: float) -> Floats:
    """The surface along an axis: at the chainages in `keep`, and wherever else it bends by more than `tolerance`."""
    start, end = axis.chainage[[0, -1]]
    crossings = np.interp(_crossings(surface, axis.xy), chainages(axis.xy), axis.chainage) / _STEP_M
    # Both neighbours of a crossing are tried: at the surface's edge, only one of them is on it.
    near = np.concatenate([np.floor(crossings + 1e-6), np.ceil(crossings - 1e-6)]) * _STEP_M
    keep = np.round([start, end, *keep], 2)
    chainage = np.unique(np.round(np.clip(np.concatenate([near, keep]), start, end), 2))
    middles = (chainage[:-1] + chainage[1:]) / 2
    unsurveyed = middles[np.isnan(surface.heights_at(axis.at(middles)))]
    chainage = np.union1d(chainage, unsurveyed)
    h = surface.heights_at(axis.at(chainage))

    known, kept = np.isfinite(h), np.isin(chainage, keep)
    kept |= known & ~(np.roll(known, 1) & np.roll(known, -1))
    anchors = np.flatnonzero(kept)
    for first, last in zip(anchors[:-1].tolist(), anchors[1:].tolist(), strict=True):
        if known[first : last + 1].all():
            _keep_bends(chainage, h, first, last, tolerance, kept)
        elif known[first] and known[last]:
            kept[(first + last) // 2] = True  # a gap needs one unknown point in it
    return np.column_stack([chainage, np.round(h, 3)])[kept]


def _crossings(surface: Surface, line: Floats) -> Floats:
    """How far along the line it crosses the edges of triangles, and of the surface's region."""
    local = line - surface.origin
    edges = surface.edges_near(shapely.LineString(local))
    if surface.region is not None:
        rings = shapely.get_rings(shapely.get_parts(surface.region))
        edges = np.append(edges, shapely.transform(rings, lambda xy: xy - surface.origin))
    segments, reached = line_array(np.stack([local[:-1], local[1:]], axis=1)), chainages(local)
    segment, edge = shapely.STRtree(edges).query(segments, predicate="dwithin", distance=1e-6)
    met = shapely.intersection(segments[segment], edges[edge])
    met = np.where(shapely.is_empty(met), shapely.shortest_line(segments[segment], edges[edge]), met)
    xy, pair = shapely.get_coordinates(met, return_index=True)
    return reached[segment[pair]] + np.hypot(*(xy - local[segment[pair]]).T)


def _keep_bends(chainage: Floats, h: Floats, first: int, last: int, tolerance: float, kept: np.ndarray) -> None:
    """Douglas and Peucker's thinning, by height alone."""
    spans = [(first, last)]
    while spans:
        a, b = spans.pop()
        miss = np.abs(h[a : b + 1] - np.interp(chainage[a : b + 1], chainage[[a, b]], h[[a, b]]))
        if miss.max() > tolerance:
            worst = a + int(miss.argmax())
            kept[worst] = True
            spans += [(a, worst), (worst, b)]
