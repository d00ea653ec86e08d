"""Area signs: marks on a lattice, and ruled lines."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core.curves import Floats, lengths
from .lines import parts
from .schema import Pattern
from .shapes import Block, heading, turned

_CLEARANCE_MM = 0.6


def long_side(area: BaseGeometry) -> float:
    """The direction in which an area is longest, from -90° to 90°."""
    box = shapely.get_coordinates(shapely.oriented_envelope(area))
    sides = np.diff(box[:3], axis=0)
    angles = (heading(sides) + 90) % 180 - 90
    about_square = len(sides) == 2 and abs(np.subtract(*lengths(sides))) < 0.3 * lengths(sides).max()
    return float(angles[np.abs(angles).argmin() if about_square else lengths(sides).argmax()])


def middle(area: BaseGeometry) -> tuple[Floats, float]:
    """The point with most room round it, or the centroid if that has nearly as much; and that room."""
    tolerance: Any = max(0.05, area.area**0.5 / 100)
    spoke: Any = shapely.maximum_inscribed_circle(area, tolerance)
    centroid = area.centroid
    room = area.boundary.distance(centroid) if area.contains(centroid) else 0.0
    if room > 0.8 * spoke.length:
        return shapely.get_coordinates(centroid)[0], room
    return shapely.get_coordinates(spoke)[0], spoke.length


def mark_count(area: BaseGeometry, pattern: Pattern, size: float) -> float:
    return area.area / (pattern.pitch[0] * pattern.pitch[1] * size**2)


def lattice(area: BaseGeometry, pattern: Pattern, size: float) -> Floats:
    """The lattice over an area. It is fixed to the ground, so neighbours line up; only an orchard has its own."""
    angle = long_side(area) if pattern.along else 0.0
    outline = turned(shapely.get_coordinates(area), -angle)
    pitch, low, high = np.array(pattern.pitch) * size, outline.min(axis=0), outline.max(axis=0)
    anchor = np.array(pattern.shift) * size
    if pattern.along:  # the rows are centred in the plot
        anchor = (low + high) / 2 - (np.maximum((high - low) // pitch, 1) - 1) * pitch / 2
    first, last = np.floor((low - anchor) / pitch) - 1, np.ceil((high - anchor) / pitch)
    column, row = (each.ravel() for each in np.meshgrid(*map(np.arange, first, last + 1)))
    cells = np.column_stack([column + pattern.stagger * (row % 2) / 2, row])
    if pattern.scatter:  # by a hash of the cell, so that every build gives the same sheet
        noise = np.sin(np.column_stack([column * 12.9898 + row * 78.233, column * 39.346 + row * 11.135])) * 437.585
        cells += (noise % 1 * 2 - 1) * pattern.scatter
    points = turned(anchor + cells * pitch, angle)
    return points[shapely.contains_xy(area, points[:, 0], points[:, 1])]


def fitting(places: Floats, block: Block, size: float, free: BaseGeometry) -> Floats:
    """The places where the whole mark lies in the free part of the area, with clear paper round it."""
    left, bottom, right, top = np.array(block.hull.bounds) * size + np.array([-1, -1, 1, 1]) * _CLEARANCE_MM
    x, y = places.T
    shapely.prepare(free)
    return places[shapely.contains(free, shapely.box(x + left, y + bottom, x + right, y + top))]


def lone_mark(block: Block, size: float, free: BaseGeometry) -> tuple[Floats, float] | None:
    """One mark for an area that its lattice misses: in the middle, and smaller if it must be."""
    if free.area < 0.5:
        return None
    centre, _ = middle(free)
    left, bottom, right, top = block.hull.bounds
    for smaller in (size, 0.8 * size, 0.6 * size):
        place = centre - np.array([left + right, bottom + top]) / 2 * smaller
        if free.contains(shapely.transform(block.hull, lambda points: points * smaller + place)):  # noqa: B023
            return place, smaller
    return None


def rules(area: BaseGeometry, pitch: float, angle: float, even: bool) -> list[Floats]:
    """Parallel lines across an area. `even` ones divide it into equal strips, as the steps of a porch do."""
    outline = turned(shapely.get_coordinates(area), -angle)
    (left, bottom), (right, top) = outline.min(axis=0), outline.max(axis=0)
    if even:
        levels = np.linspace(bottom, top, max(2, round((top - bottom) / pitch)) + 1)[1:-1]
    else:
        levels = np.arange(np.ceil(bottom / pitch), top / pitch) * pitch
    across = [turned(np.array([(left - 1, level), (right + 1, level)]), angle) for level in levels]
    return parts(shapely.MultiLineString(across).intersection(area), least=0.4)
