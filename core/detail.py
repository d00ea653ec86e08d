"""Ways to fix a detail point from known ones. Right and left are as seen along the line."""

import math
from typing import Literal

from .angles import RIGHT, STRAIGHT, Angle, from_radians, radians
from .plane import Position, direct, inverse

Hand = Literal["left", "right"]
Turn = Literal["left", "right", "straight"]

_TURNS: dict[Turn, Angle] = {"left": -RIGHT, "right": RIGHT, "straight": Angle(0)}
_TAPE_SLACK = 0.005  # m: circles that miss by less than a tape can tell are taken to touch


def offset_point(start: Position, end: Position, along: float, offset: float) -> Position:
    """A point `along` the line and `offset` square to it, to the right when positive."""
    bearing, _ = inverse(start, end)
    return direct(direct(start, bearing, along), bearing + RIGHT, offset)


def angular_intersection(a: Position, b: Position, angle_a: Angle, angle_b: Angle, hand: Hand) -> Position:
    """The apex of a triangle on the base a-b, from its angles at a and at b."""
    if angle_a <= 0 or angle_b <= 0 or angle_a + angle_b >= STRAIGHT:
        raise ValueError("the two rays do not meet: each angle must be over 0°, and together under 180°")
    bearing, base = inverse(a, b)
    distance = base * math.sin(radians(angle_b)) / math.sin(radians(angle_a + angle_b))
    return direct(a, bearing + (angle_a if hand == "right" else -angle_a), distance)


def linear_intersection(a: Position, b: Position, distance_a: float, distance_b: float, hand: Hand) -> Position:
    """The apex of a triangle on the base a-b, from its distances to a and to b."""
    bearing, base = inverse(a, b)
    miss = max(base - distance_a - distance_b, abs(distance_a - distance_b) - base)
    if miss > _TAPE_SLACK:
        raise ValueError(
            f"circles of {distance_a:g} and {distance_b:g} m on a base of {base:.2f} m "
            f"do not meet (they miss by {miss:.2f} m)"
        )
    cosine = (distance_a**2 + base**2 - distance_b**2) / (2 * distance_a * base)
    angle = from_radians(math.acos(max(-1.0, min(1.0, cosine))))
    return direct(a, bearing + (angle if hand == "right" else -angle), distance_a)


def next_corner(previous: Position, corner: Position, turn: Turn, distance: float) -> Position:
    """The next corner of a wall taped with square turns."""
    bearing, _ = inverse(previous, corner)
    return direct(corner, bearing + _TURNS[turn], distance)


def rectangle(first: Position, second: Position, depth: float) -> list[Position]:
    """Four corners from two, lying to the right when `depth` is positive."""
    _, length = inverse(first, second)
    return [first, second, offset_point(first, second, length, depth), offset_point(first, second, 0, depth)]
