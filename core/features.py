"""A thing on the ground, with the shape that its points give it."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from .curves import Floats, Ints, chainages, curve_through, lengths
from .problems import Source

_CURVE_TOLERANCE_M = 0.005


@dataclass(frozen=True)
class Trace:
    """A line of (X, Y) with a height at each vertex, NaN where there is none. A ring repeats its first vertex."""

    xy: Floats
    h: Floats
    knots: Ints  # which vertices are surveyed points, the others being those of a curve through them

    @property
    def closed(self) -> bool:
        return len(self.xy) > 3 and np.array_equal(self.xy[0], self.xy[-1])

    def filled(self) -> "Trace":
        """Heights carried along the line between the known ones; round a ring, and not past the ends of a line."""
        known, along = np.isfinite(self.h), chainages(self.xy)
        if not known.any():
            return self
        if self.closed:
            h = np.interp(along, along[known], self.h[known], period=along[-1])
        else:
            h = np.interp(along, along[known], self.h[known], left=np.nan, right=np.nan)
        return Trace(self.xy, h, self.knots)


@dataclass(frozen=True)
class Feature:
    sign: str
    trace: Trace
    points: tuple[str, ...] = ()
    toes: tuple[Trace, ...] = ()
    width: float | None = None
    level: float | None = None
    label: str = ""
    name: str = ""
    pole: str | None = None
    bearing: float | None = None  # degrees, for a point sign that points somewhere
    source: Source = Source()
    coded: bool = False  # joined up from field codes, and so not looked over by anyone

    @property
    def title(self) -> str:
        """How a message names it."""
        called = self.name or self.label
        ends = "-".join(self.points if len(self.points) <= 3 else (self.points[0], "…", self.points[-1]))
        return " ".join(filter(None, [self.sign, repr(called) if called else "", ends]))


def make_trace(xy: Floats, h: Floats, smooth: bool = False, corners: Ints | None = None) -> Trace:
    """The line through the points, without repeats. A smooth one keeps sharp the `corners`, given by index."""
    distinct = np.concatenate([[True], lengths(np.diff(xy, axis=0)) > 1e-4])
    sharp = np.unique((np.cumsum(distinct) - 1)[corners]) if corners is not None else np.empty(0, np.intp)
    closed = len(xy) > 3 and np.array_equal(xy[0], xy[-1])
    xy, h = xy[distinct], h[distinct]
    if closed:
        xy[-1] = xy[0]
    straight = Trace(xy, h, np.arange(len(xy)))
    if not smooth or len(xy) < 3:
        return straight
    for stiffness in (1.0, 0.6, 0.3):  # a narrow shape is rounded less, before its banks would cross
        curve, knots = curve_through(xy, _CURVE_TOLERANCE_M, stiffness, sharp)
        if shapely.is_simple(shapely.linestrings(curve)) or not shapely.is_simple(shapely.linestrings(xy)):
            heights = np.full(len(curve), np.nan)
            heights[knots] = h
            return Trace(curve, heights, knots)
    return straight


def outline_fault(xy: Floats) -> str | None:
    """Why these points enclose no proper area, if they do not."""
    if len(xy) < 3 or shapely.MultiPoint(xy).convex_hull.area < 1e-6:
        return "its points enclose nothing; give three that are not in line"
    if place := re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(shapely.Polygon(xy)) or ""):
        x, y = map(float, place.groups())
        return f"its outline crosses itself at X {x:.2f}, Y {y:.2f}; list the points in order round it"
    return None
