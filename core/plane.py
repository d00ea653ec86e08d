"""The direct and inverse problems on the plane."""

import math
from typing import NamedTuple

from .angles import CIRCLE, Angle, from_radians, radians


class Position(NamedTuple):
    x: float  # north
    y: float  # east


def increments(bearing: Angle, distance: float) -> tuple[float, float]:
    return distance * math.cos(radians(bearing)), distance * math.sin(radians(bearing))


def direct(start: Position, bearing: Angle, distance: float) -> Position:
    dx, dy = increments(bearing, distance)
    return Position(start.x + dx, start.y + dy)


def inverse(start: Position, end: Position) -> tuple[Angle, float]:
    """Bearing and distance. Raises ValueError when the two points coincide."""
    distance = math.dist(start, end)
    if distance < 1e-6:
        raise ValueError("the two points are at the same place, so they give no direction")
    return from_radians(math.atan2(end.y - start.y, end.x - start.x)) % CIRCLE, distance
