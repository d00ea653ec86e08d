"""Line signs: strokes beside a line, dashes that end cleanly, and marks along it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core.curves import Floats, chainages, cross, lengths, units
from .schema import Mark
from .shapes import Line, heading

_CORNER_DEGREES = 25


def parts(geometry: BaseGeometry, least: float = 0.05) -> list[Floats]:
    """The lines in a geometry, joined where they meet end to start, without crumbs shorter than `least`."""
    pieces = [part for part in shapely.get_parts(shapely.get_parts(geometry)) if part.geom_type.startswith("Line")]
    pieces = [part for part in pieces if part.length > 0]
    if len(pieces) > 1:
        pieces = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces), directed=True))
    return [shapely.get_coordinates(part) for part in pieces if part.length > least]


def is_ring(line: Floats) -> bool:
    return len(line) > 3 and bool((line[0] == line[-1]).all())


def clockwise(ring: Floats) -> Floats:
    """The ring with its inside on the right."""
    return ring[::-1] if cross(ring[:-1] - ring[0], ring[1:] - ring[0]).sum() > 0 else ring


def beside(line: Floats, offset: float) -> list[Floats]:
    """The line moved to its left, with square corners and no loops inside bends."""
    if not offset:
        return [line]
    if is_ring(line) and (inside := shapely.Polygon(line)).is_valid:
        turns_right = clockwise(line) is line
        grown = inside.buffer(offset if turns_right else -offset, join_style="mitre", mitre_limit=3)
        return [clockwise(ring) if turns_right else clockwise(ring)[::-1] for ring in parts(grown.boundary)]
    return parts(shapely.LineString(line).offset_curve(offset, join_style="mitre", mitre_limit=3))


class Ruler:
    """A line with its distances worked out once, for measuring along it many times."""

    def __init__(self, line: Floats) -> None:
        self.chainage, self.places = chainages(line), line[:, 0] + 1j * line[:, 1]
        self.length, self.is_ring = float(self.chainage[-1]), is_ring(line)

    def at(self, distances: Floats) -> Floats:
        where = distances % self.length if self.is_ring and self.length else distances
        return np.interp(where, self.chainage, self.places).view(np.float64).reshape(-1, 2)

    def direction(self, distances: Floats, span: float) -> Floats:
        return units(self.at(distances + span) - self.at(distances - span))


def along(line: Floats, distances: Floats, span: float = 0.02) -> tuple[Floats, Floats]:
    """The points at these distances, and the line's direction at each, taken over `span` either side."""
    ruler = Ruler(line)
    return ruler.at(distances), ruler.direction(distances, span)


def runs(line: Floats) -> list[Floats]:
    """The line cut at its corners."""
    chords = np.diff(line, axis=0)
    turn = np.degrees(np.arctan2(cross(chords[:-1], chords[1:]), (chords[:-1] * chords[1:]).sum(axis=1)))
    cuts = [0, *(np.flatnonzero(np.abs(turn) > _CORNER_DEGREES) + 1), len(line) - 1]
    return [line[start : end + 1] for start, end in pairwise(cuts)]


def dashed(line: Line, whole: bool = False) -> list[Line]:
    """The line with a dash or dot at each end and corner. With `whole`, it is kept as one line."""
    if not line.dash:
        return [line]
    period, fitted = sum(line.dash), []
    for run in [line.points] if whole else runs(line.points):
        length, last = float(chainages(run)[-1]), 0.0 if is_ring(run) else line.dash[0]
        count = max(round((length - last) / period), 0 if last else 1)
        if count:
            fitted.append(replace(line, points=run, stretch=length * (1 - 1e-6) / (count * period + last)))
        else:
            fitted.append(replace(line, points=run, dash=()))
    return fitted


def mark_places(line: Floats, corners: Floats, mark: Mark, size: float) -> tuple[Floats, Floats]:
    """Where a line's marks stand, and how each is turned. `corners` are its surveyed points."""
    length = chainages(line)[-1]
    if mark.at == "spaced":
        places = []
        for run in runs(line):
            stretch = chainages(run)[-1]
            count = round(stretch / (mark.every * size) + 0.1)
            places.append(along(run, (np.arange(count) + 0.5) * stretch / max(count, 1)))
        points, directions = (np.vstack(each) for each in zip(*places, strict=True))
        if not len(points):
            points, directions = along(line, np.array([length / 2]))
    elif mark.at == "middle":
        points, directions = along(line, np.array([length / 2]))
    elif mark.at == "ends":  # facing outwards
        points, directions = line[[0, -1]], units(line[[0, -1]] - line[[1, -2]])
    elif mark.at == "corners":
        points = corners[:-1] if is_ring(corners) else corners
        directions = units(np.vstack([np.diff(corners, axis=0), corners[-1:] - corners[-2:-1]]))[: len(points)]
    else:  # one on each side of a corner, facing away from it, where the span has room for two
        spans = np.diff(corners, axis=0)
        roomy = lengths(spans) > mark.every * size
        points = np.vstack([corners[:-1][roomy], corners[1:][roomy]])
        directions = units(np.vstack([spans[roomy], -spans[roomy]]))
    return points, np.zeros(len(points)) if mark.upright else heading(directions)


def winged(edge: Floats, size: float, side: int) -> Floats:
    """A bridge's edge with its ends turned out at 45°; `side` is 1 for the left edge and -1 for the right."""
    ahead = units(edge[[1, -1]] - edge[[0, -2]])
    outward = side * np.column_stack([-ahead[:, 1], ahead[:, 0]])
    tips = edge[[0, -1]] + size / 2**0.5 * (outward + ahead * [[-1], [1]])
    return np.vstack([tips[0], edge, tips[1]])


def tapered(line: Floats, width: float) -> BaseGeometry:
    """The outline of a line that grows from nothing to `width`."""
    length = chainages(line)[-1]
    distances = np.union1d(chainages(line), np.linspace(0, length, 20))
    points, directions = along(line, distances, 0.3)
    half = np.column_stack([-directions[:, 1], directions[:, 0]]) * (width / 2 * distances / length)[:, None]
    return shapely.Polygon(np.vstack([points + half, (points - half)[:0:-1]])).buffer(0)
