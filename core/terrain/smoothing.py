"""Smooths contours in a way that cannot make them cross.

Each piece of a contour is kept inside its own triangle, and inside a band of heights of less than half an interval
either side of its level. That room is convex and no other contour shares it, so contours never meet, and none passes
on the wrong side of a surveyed point. Within it:

1. crossings slide a little along their edges, to where the line bends least;
2. cubic pieces join them, with handles cut short where they would leave the room.
"""

import numpy as np

from ..curves import Floats, Ints, cross, flatten, lengths, ramps, tangents, units
from .contours import Contour, Tracing

_SLIDE = 0.18  # of the interval, at most
_BAND = 0.45
_FAIRING_ROUNDS = 3
_BANDS = 5


def smooth_contours(tracing: Tracing, tolerance: float) -> list[Contour]:
    """Smooth lines, flattened to `tolerance` metres."""
    if not len(tracing.level):
        return []
    surface = tracing.surface
    before, after = tracing.neighbours()
    corner = surface.mesh.among(surface.breaks)[tracing.edge]
    xy = tracing.positions(_fair(tracing, before, after, corner))

    close = 12 * tolerance  # crossings that crowd round one point say nothing about the line's direction
    direction = tangents(xy - xy[_beyond(xy, before, close)], xy[_beyond(xy, after, close)] - xy)
    chord = xy[after] - xy
    leaving = np.where(corner[:, None], units(chord), direction)
    arriving = np.where(corner[after, None], units(chord), direction[after])
    third = lengths(chord) / 3
    first = xy + leaving * np.minimum(third, _room(tracing, xy, leaving))[:, None]
    second = xy[after] - arriving * np.minimum(third, _room(tracing, xy[after], -arriving))[:, None]
    return tracing.contours(*flatten(xy, first, second, xy[after], tolerance))


def _beyond(xy: Floats, link: Ints, distance: float) -> Ints:
    """The nearest crossing along `link` that is not within `distance`."""
    found = link.copy()
    for _ in range(4):
        near = np.flatnonzero(lengths(xy[found] - xy) < distance)
        near = near[link[link[found[near]]] != near]
        found[near] = link[found[near]]
    return found


def _room(tracing: Tracing, xy: Floats, direction: Floats) -> Floats:
    """How far a handle may reach from `xy` before it leaves the piece's triangle or band."""
    surface, triangles = tracing.surface, tracing.surface.mesh.triangles[tracing.triangle]
    corners = surface.mesh.xy[triangles]
    sides = np.roll(corners, -1, axis=1) - corners
    # The barycentric weight of the corner opposite each side, and its change per metre along the handle.
    doubled = 2 * surface.mesh.areas[tracing.triangle, None]
    weight, change = cross(sides, xy[:, None] - corners) / doubled, cross(sides, direction[:, None]) / doubled
    lift = np.roll(tracing.h[triangles], 1, axis=1) - tracing.level[:, None]
    height, climb = (weight * lift).sum(axis=1), (change * lift).sum(axis=1)
    to_side = np.where(change < 0, np.maximum(weight, 0) / np.maximum(-change, 1e-300), np.inf).min(axis=1)
    to_band = (_BAND * tracing.interval - np.sign(climb) * height) / np.maximum(np.abs(climb), 1e-300)
    return 0.9 * np.minimum(to_side, to_band)


def _fair(tracing: Tracing, before: Ints, after: Ints, corner: np.ndarray) -> Floats:
    """The height by which each crossing slides: least squares of the line's bending against the slides."""
    from scipy.linalg import solveh_banded

    surface, index = tracing.surface, np.arange(len(before))
    ends = tracing.h[surface.mesh.edges[tracing.edge]] - tracing.level[:, None]
    down, up = -ends.min(axis=1), ends.max(axis=1)
    # Never all the way to a point, and not far from one that lies almost on the level.
    most = _SLIDE * tracing.interval
    low, high = -np.minimum(most, np.minimum(0.7 * down, 4 * up)), np.minimum(most, np.minimum(0.7 * up, 4 * down))
    free = ~surface.mesh.among(surface.pinned)[tracing.edge]
    start = tracing.positions()
    per_metre = (tracing.positions(1.0) - start) * free[:, None]
    bends = (before != index) & (after != index) & ~corner
    lift, hold = np.zeros(len(index)), np.ones(len(index))
    seat = _banded_order(tracing)
    seats, count = (seat[before], seat, seat[after]), len(index)
    for _ in range(_FAIRING_ROUNDS):
        xy = start + lift[:, None] * per_metre
        arriving, leaving = xy - xy[before], xy[after] - xy
        a, b = np.maximum(lengths(arriving), 1e-9), np.maximum(lengths(leaving), 1e-9)
        turn = np.arctan2(cross(arriving, leaving), (arriving * leaving).sum(axis=1))
        swing_in, swing_out = arriving / (a * a)[:, None], leaving / (b * b)[:, None]
        weight = bends / np.sqrt(np.maximum((a + b) / np.mean(a + b), 0.05))
        slopes = (
            cross(swing_in, per_metre[before]),
            -cross(swing_in + swing_out, per_metre),
            cross(swing_out, per_metre[after]),
        )
        stiffness, rows = hold * (0.25 / (high - low)) ** 2, [slope * weight for slope in slopes]
        bands, right = np.zeros(_BANDS * count), np.zeros(count)
        bands[seat], right[seat] = stiffness, -stiffness * lift
        for i in range(3):
            right -= np.bincount(seats[i], rows[i] * weight * turn, count)
            for j in range(i + 1):
                gap = np.abs(seats[i] - seats[j])
                twice = 1 + ((gap == 0) & (i != j))
                bands += np.bincount(
                    gap * count + np.minimum(seats[i], seats[j]), rows[i] * rows[j] * twice, len(bands)
                )
        bands[:count] *= 1 + 1e-12  # so that rounding cannot make it indefinite
        wanted = lift + solveh_banded(bands.reshape(_BANDS, count), right, lower=True, check_finite=False)[seat]
        lift = np.clip(wanted, low, high) * free
        hold *= np.where(wanted == lift, 1, 3)  # held at its bound, it must leave the work to its neighbours
    return lift


def _banded_order(tracing: Tracing) -> Ints:
    """Each line is numbered from both ends in turn, so that neighbours stay close even where a ring closes."""
    sizes = np.diff(tracing.starts)
    place, size = ramps(sizes), np.repeat(sizes, sizes)
    return np.repeat(tracing.starts[:-1], sizes) + np.minimum(2 * place, 2 * (size - 1 - place) + 1)
