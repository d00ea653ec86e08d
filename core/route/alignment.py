"""Straights and circular curves. Elements are worked in centimetres, so that their checks hold on paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..angles import CIRCLE, RIGHT, SECOND, Angle, AngleFormat, Notation, radians, signed
from ..curves import Floats
from ..detail import Hand
from ..plane import Position, direct, inverse
from ..problems import InputError, Log, Source
from ..rounding import to_step

_SAG_M = 0.002  # between an arc and the chords that stand for it


@dataclass(frozen=True)
class Curve:
    """A turn of the route. With a radius of 0 it is a plain corner."""

    vertex: float  # chainage
    turn: Angle
    side: Hand
    radius: float
    source: Source = Source()

    @property
    def tangent(self) -> float:
        return round(self.radius * math.tan(radians(self.turn) / 2), 2)

    @property
    def length(self) -> float:
        return round(self.radius * radians(self.turn), 2)

    @property
    def external(self) -> float:
        return round(self.radius * (1 / math.cos(radians(self.turn) / 2) - 1), 2)

    @property
    def excess(self) -> float:
        return round(2 * self.tangent - self.length, 2)

    @property
    def start(self) -> float:
        return round(self.vertex - self.tangent, 2)

    @property
    def end(self) -> float:
        return round(self.start + self.length, 2)

    @property
    def swing(self) -> Angle:
        return self.turn if self.side == "right" else -self.turn


@dataclass(frozen=True)
class Straight:
    start: float
    end: float
    bearing: Angle | None

    @property
    def length(self) -> float:
        return round(self.end - self.start, 2)


@dataclass(frozen=True)
class Alignment:
    curves: tuple[Curve, ...]
    straights: tuple[Straight, ...]  # one more than the curves

    @cached_property
    def angle_format(self) -> AngleFormat:
        bearings = (straight.bearing for straight in self.straights if straight.bearing is not None)
        angles = [*(curve.turn for curve in self.curves), *bearings]
        return AngleFormat.showing(angles, Notation.SECONDS if any(angle % 6 for angle in angles) else Notation.MINUTES)


@dataclass(frozen=True)
class Axis:
    """The route on the ground: (X, Y) of its vertices, and the chainage at each."""

    xy: Floats
    chainage: Floats

    def at(self, chainage: Floats) -> Floats:
        return np.column_stack([np.interp(chainage, self.chainage, self.xy[:, k]) for k in (0, 1)])

    def right_of(self, chainage: float) -> Floats:
        """The unit vector square to the route, pointing to its right."""
        behind, ahead = self.at(np.array([chainage - 0.05, chainage + 0.05]))
        north, east = (ahead - behind) / math.dist(ahead, behind)
        return np.array([-east, north])


def align(curves: Sequence[Curve], start: float, end: float, bearing: Angle | None) -> Alignment:
    """Raises InputError when curves overlap each other or the route's ends."""
    problems, curves = Log(), sorted(curves, key=lambda curve: curve.vertex)
    for curve in curves:
        if curve.start < start - 0.015 or curve.end > end + 0.015:
            problems.error(
                curve.source,
                f"the curve runs from {curve.start:.2f} to {curve.end:.2f} m, outside the route "
                f"({start:g} to {end:g} m); reduce its radius, or check its vertex",
            )
    for first, second in pairwise(curves):
        if second.start < first.end - 0.015:
            problems.error(
                second.source,
                f"the curves overlap: the one at {first.vertex:g} m ends at {first.end:.2f}, and the one at "
                f"{second.vertex:g} m starts at {second.start:.2f}; reduce a radius",
            )
    problems.stop_on_errors()
    straights, behind = [], start
    for curve in curves:
        straights.append(Straight(behind, max(behind, curve.start), bearing))
        behind, bearing = curve.end, None if bearing is None else (bearing + curve.swing) % CIRCLE
    return Alignment(tuple(curves), (*straights, Straight(behind, max(behind, end), bearing)))


def lay_route(
    vertices: Sequence[Position], radii: Sequence[float], start: float, source: Source
) -> tuple[Alignment, Axis]:
    """The route through these points, rounded at each inner one. Chainage runs along the curves."""
    try:
        legs = [inverse(a, b) for a, b in pairwise(vertices)]
    except ValueError:
        raise InputError.at(source, "two points that follow each other are at the same place; remove one") from None
    curves, places, chainages = [], [vertices[0]], [start]
    reached = start
    for vertex, radius, ((bearing, length), (onward, _)) in zip(vertices[1:], radii, pairwise(legs), strict=False):
        swing = signed(onward - bearing)
        reached = round(reached + length, 2)
        curve = Curve(reached, to_step(abs(swing), SECOND), "right" if swing > 0 else "left", radius, source)
        if curve.turn > 2 * RIGHT - 60:
            raise InputError.at(
                source, f"at {reached:g} m the route turns straight back; check the order of its points"
            )
        curves += [curve] if curve.turn else []
        reached -= curve.excess
        if curve.length:
            square = RIGHT if swing > 0 else -RIGHT
            centre = direct(
                direct(vertex, bearing, -radius * math.tan(radians(abs(swing)) / 2)), bearing + square, radius
            )
            count = math.ceil(curve.length / math.sqrt(8 * _SAG_M * radius))
            places += [direct(centre, bearing - square + swing * step / count, radius) for step in range(count + 1)]
            chainages += np.linspace(curve.start, curve.end, count + 1).tolist()
        else:
            places.append(vertex)
            chainages.append(reached)
    end = round(reached + legs[-1][1], 2)
    alignment = align(curves, start, end, to_step(legs[0][0], SECOND) % CIRCLE)
    return alignment, Axis(np.array([*places, vertices[-1]], float), np.maximum.accumulate([*chainages, end]))
