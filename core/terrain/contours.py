"""Traces contours through a surface, triangle by triangle, and chains them into whole lines."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..curves import Floats, Ints, cross, lengths, ramps
from .surface import Surface

_HAIR_M = 1e-4  # a height on a level counts as this much above it
_LEAST_M = 0.05  # a contour shorter than this, or a ring thinner, is the trace of such a height
INTERVALS = (0.1, 0.25, 0.5, 1.0, 2.0, 2.5, 5.0, 10.0, 20.0, 25.0, 50.0, 100.0, 200.0, 500.0)


@dataclass(frozen=True)
class Contour:
    """Seen on the plan, the higher ground is on the right of the line. A ring repeats its first vertex last."""

    level: float
    xy: Floats


@dataclass(frozen=True)
class Tracing:
    """Every crossing of a level with an edge, in order along the lines. Rings do not repeat their first."""

    surface: Surface
    h: Floats  # the surface's heights, moved off the levels
    interval: float
    level: Floats
    edge: Ints
    triangle: Ints  # the one entered here; -1 at the end of an open line
    starts: Ints  # where each line begins, and one past the last

    @property
    def levels(self) -> list[float]:
        return np.unique(self.level).tolist()

    def neighbours(self) -> tuple[Ints, Ints]:
        """The crossing before and the one after each; itself at the ends of an open line."""
        index = np.arange(len(self.level))
        first, last = self.starts[:-1], self.starts[1:] - 1
        ring = self.triangle[last] >= 0
        before, after = index - 1, index + 1
        before[first], after[last] = np.where(ring, last, first), np.where(ring, first, last)
        return before, after

    def positions(self, lift: Floats | float = 0.0) -> Floats:
        """Where each edge is `lift` above the level, measured from the surface's origin."""
        a, b = self.surface.mesh.edges[self.edge].T
        xy = self.surface.mesh.xy
        return xy[a] + ((self.level + lift - self.h[a]) / (self.h[b] - self.h[a]))[:, None] * (xy[b] - xy[a])

    def contours(self, xy: Floats | None = None, counts: Ints | None = None) -> list[Contour]:
        """The lines at true coordinates, cut to the surface's region. `xy` may hold `counts` vertices per crossing."""
        xy = (self.positions() if xy is None else xy) + self.surface.origin
        starts = self.starts if counts is None else np.concatenate([[0], np.cumsum(counts)])[self.starts]
        found = []
        for i, (first, stop) in enumerate(zip(self.starts[:-1], self.starts[1:], strict=True)):
            line = xy[starts[i] : starts[i + 1]]
            if self.triangle[stop - 1] >= 0:
                line = np.vstack([line, line[0]])
            found += [Contour(float(self.level[first]), part) for part in _within(line, self.surface)]
        return found

    def only(self, lines: np.ndarray) -> "Tracing":
        sizes = np.diff(self.starts)
        kept, starts = np.repeat(lines, sizes), np.concatenate([[0], np.cumsum(sizes[lines])])
        return Tracing(
            self.surface, self.h, self.interval, self.level[kept], self.edge[kept], self.triangle[kept], starts
        )


def _within(line: Floats, surface: Surface) -> list[Floats]:
    if surface.region is None:
        return [line]
    inside = shapely.line_merge(shapely.LineString(line).intersection(surface.region), directed=True)
    return [shapely.get_coordinates(part) for part in shapely.get_parts(inside) if part.length > _LEAST_M]


def crossing_count(surface: Surface, interval: float) -> int:
    """How many vertices the contours would have, found without tracing them."""
    bands = np.floor(surface.h / interval)[surface.mesh.edges]
    return int(np.abs(bands[:, 0] - bands[:, 1]).sum())


def trace(surface: Surface, interval: float) -> Tracing:
    mesh, hair = surface.mesh, min(_HAIR_M, interval / 100)
    band = np.floor(surface.h / interval + 1e-7).astype(np.intp)  # the highest level at or under each point
    h = np.clip(surface.h, band * interval + hair, (band + 1) * interval - hair)
    lowest = band[mesh.edges].min(axis=1) + 1
    counts = band[mesh.edges].max(axis=1) + 1 - lowest
    offset = np.cumsum(counts) - counts - lowest  # crossing of edge e with level k is number offset[e] + k

    corner_bands = band[mesh.triangles]
    spans = corner_bands.max(axis=1) - corner_bands.min(axis=1)
    triangle = np.repeat(np.arange(len(spans)), spans)
    k = corner_bands.min(axis=1)[triangle] + 1 + ramps(spans)
    above = corner_bands[triangle] >= k[:, None]
    next_above = np.roll(above, -1, axis=1)
    entry = offset[mesh.sides[triangle, (above & ~next_above).argmax(axis=1)]] + k
    leave = offset[mesh.sides[triangle, (~above & next_above).argmax(axis=1)]] + k

    following, entered = np.full(counts.sum(), -1), np.full(counts.sum(), -1)
    following[entry], entered[entry] = leave, triangle
    order, starts = _chain(following)
    level = np.round((np.repeat(lowest, counts) + ramps(counts)) * interval, 9).astype(np.float64) + 0.0
    edge = np.repeat(np.arange(len(counts)), counts)
    return _without_traces(Tracing(surface, h, interval, level[order], edge[order], entered[order], starts))


def _chain(following: Ints) -> tuple[Ints, Ints]:
    """Follow the links, open lines first from their heads, then the rings that remain."""
    heads = np.flatnonzero(np.bincount(following[following >= 0], minlength=len(following)) == 0).tolist()
    links, seen = following.tolist(), bytearray(len(following))
    order, starts = [], [0]
    for at in heads + list(range(len(links))):
        if not seen[at]:
            while at >= 0 and not seen[at]:
                seen[at] = 1
                order.append(at)
                at = links[at]
            starts.append(len(order))
    return np.array(order, np.intp), np.array(starts, np.intp)


def _without_traces(tracing: Tracing) -> Tracing:
    if not len(tracing.level):
        return tracing
    xy, first = tracing.positions(), tracing.starts[:-1]
    xy = xy - np.repeat(xy[first], np.diff(tracing.starts), axis=0)
    ahead = xy[tracing.neighbours()[1]]
    length = np.add.reduceat(lengths(ahead - xy), first)
    area = np.abs(np.add.reduceat(cross(xy, ahead), first)) / 2
    returns = (tracing.triangle[tracing.starts[1:] - 1] >= 0) | (lengths(xy[tracing.starts[1:] - 1]) < _LEAST_M)
    return tracing.only((length > _LEAST_M) & ~(returns & (area < length * _LEAST_M / 4)))


def default_interval(surface: Surface, scale: int) -> float:
    """The usual interval for the scale: finer on flat ground, coarser where contours would run together."""
    low, high = surface.height_range
    usual = 0.5 if scale <= 1000 else 1.0 if scale <= 2000 else 2.0 if scale <= 5000 else scale / 4000
    slopes = lengths(surface.gradients)
    order = np.argsort(slopes)
    covered = np.cumsum(surface.mesh.areas[order])
    steep = slopes[order[np.searchsorted(covered, 0.75 * covered[-1])]]
    two_mm_apart = steep * 0.002 * scale
    least = max(usual if high - low >= 2 * usual else usual / 2, two_mm_apart, (high - low) / 200)
    return next((interval for interval in INTERVALS if interval >= least), INTERVALS[-1])


def default_index_every(interval: float) -> int:
    """Every 4th contour at 0.25 and 0.5 m, every 10th at 2.5 m, else every 5th: round heights in each case."""
    return {0.25: 4, 0.5: 4, 2.5: 10, 25.0: 4}.get(interval, 5)
