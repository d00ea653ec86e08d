"""Smooth curves through surveyed points, as chains of cubic Bézier pieces."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.intp]


def lengths(vectors: Floats) -> Floats:
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2)


def units(vectors: Floats) -> Floats:
    return vectors / np.maximum(lengths(vectors), 1e-300)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def chainages(line: Floats) -> Floats:
    """The distance along a polyline to each of its vertices."""
    return np.concatenate([[0.0], np.cumsum(lengths(np.diff(line, axis=0)))])


def ramps(counts: Ints) -> Ints:
    """0, 1, … count-1 for each count in turn."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def tangents(arriving: Floats, leaving: Floats) -> Floats:
    """Unit directions at vertices. The shorter chord counts for more, as it does on a circle."""
    weight_in, weight_out = np.sqrt(lengths(leaving))[:, None], np.sqrt(lengths(arriving))[:, None]
    return units(units(arriving) * weight_in + units(leaving) * weight_out + 1e-12 * (arriving + leaving))


def flatten(start: Floats, first: Floats, second: Floats, end: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """Points along cubic pieces, each without its end, and how many each piece took to keep within the tolerance."""
    along = units(end - start)
    a, b = cross(along, first - start), cross(along, second - start)
    bend = np.maximum(np.abs(b - 2 * a), np.abs(a - 2 * b))
    counts = np.clip(np.ceil(np.sqrt(0.75 * bend / tolerance)), 1, 64).astype(np.intp)
    piece = np.repeat(np.arange(len(start)), counts)
    t = (ramps(counts) / counts[piece])[:, None]
    s = 1 - t
    return s**3 * start[piece] + 3 * s * t * (s * first[piece] + t * second[piece]) + t**3 * end[piece], counts


def curve_through(
    line: Floats, tolerance: float, stiffness: float = 1.0, corners: Ints | None = None
) -> tuple[Floats, Ints]:
    """A smooth line through the vertices, and where each of them is in it. A ring repeats its first vertex last.

    A `stiffness` under 1 keeps the curve nearer to the chords. The vertices listed in `corners` stay sharp.
    """
    chords = np.diff(line, axis=0)
    if len(chords) < 2:
        return line, np.arange(len(line))
    closed = np.array_equal(line[0], line[-1])
    arriving = np.vstack([chords[-1 if closed else 0], chords])
    leaving = np.vstack([chords, chords[0 if closed else -1]])
    direction = tangents(arriving, leaving)
    # A handle is never much longer than the shorter chord at its vertex, or a long side would balloon.
    reach = 0.6 * np.minimum(lengths(arriving), lengths(leaving))
    if corners is not None:
        reach[corners] = 0
    third = lengths(chords) / 3
    first = line[:-1] + direction[:-1] * (stiffness * np.minimum(third, reach[:-1]))[:, None]
    second = line[1:] - direction[1:] * (stiffness * np.minimum(third, reach[1:]))[:, None]
    points, counts = flatten(line[:-1], first, second, line[1:], tolerance)
    return np.vstack([points, line[-1]]), np.concatenate([[0], np.cumsum(counts)])
