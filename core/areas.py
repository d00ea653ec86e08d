"""Areas by coordinates, by planimeter, and by triangles scaled from a plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from .plane import Position
from .rounding import CENTIMETRE, MILLIMETRE, decimals_of, exact, to_step

COUNTER = 10_000  # a planimeter's counter rolls over here
_LONG_COORDINATE_M = 100_000


@dataclass(frozen=True)
class Vertex:
    name: str
    x: Fraction
    y: Fraction
    across_x: Fraction  # X before − X after
    across_y: Fraction  # Y after − Y before


@dataclass(frozen=True)
class CoordinateArea:
    """2S = ΣX·(Y after − Y before) = ΣY·(X before − X after); both are negative for an anticlockwise outline."""

    vertices: tuple[Vertex, ...]
    origin: tuple[int, int]  # taken off long coordinates, to keep the products short
    decimals: int

    @property
    def by_x(self) -> Fraction:
        return sum((each.x * each.across_y for each in self.vertices), Fraction(0))

    @property
    def by_y(self) -> Fraction:
        return sum((each.y * each.across_x for each in self.vertices), Fraction(0))

    @property
    def m2(self) -> float:
        return float(abs(self.by_x) / 2)


def by_coordinates(names: Sequence[str], places: Sequence[Position]) -> CoordinateArea:
    """From coordinates as they are printed: in centimetres if that shows them in full, else in millimetres."""
    step = CENTIMETRE if all(decimals_of(round(value, 6)) <= 2 for place in places for value in place) else MILLIMETRE
    axes = [[to_step(round(value, 9), step) for value in axis] for axis in zip(*places, strict=True)]
    north, east = (min(axis) // 1000 * 1000 if abs(axis[0]) >= _LONG_COORDINATE_M else 0 for axis in axes)
    (xs, ys), count = axes, len(places)
    vertices = tuple(
        Vertex(name, xs[i] - north, ys[i] - east, xs[i - 1] - xs[(i + 1) % count], ys[(i + 1) % count] - ys[i - 1])
        for i, name in enumerate(names)
    )
    return CoordinateArea(vertices, (north, east), decimals_of(step))


@dataclass(frozen=True)
class Circuits:
    """A planimeter's readings before and after each clockwise circuit of one outline."""

    readings: tuple[Fraction, ...]

    @property
    def differences(self) -> list[Fraction]:
        return [(after - before) % COUNTER for before, after in pairwise(self.readings)]

    @property
    def mean(self) -> Fraction:
        return sum(self.differences, Fraction(0)) / len(self.differences)

    @property
    def spread(self) -> Fraction:
        return max(self.differences) - min(self.differences)

    def allowed(self, ratio: int) -> Fraction:
        """How far the circuits may differ: 1/ratio of their mean, and never under three divisions."""
        return Fraction(max(3, math.floor(self.mean / ratio)))


@dataclass(frozen=True)
class PlanimeterArea:
    circuits: Circuits
    division_m2: Fraction
    limit: int
    known: Circuits | None = None  # round the outline of known area that gave the value of a division

    @property
    def m2(self) -> float:
        return float(self.circuits.mean * self.division_m2)


@dataclass(frozen=True)
class Triangle:
    """Three sides, or a base and a height, in millimetres on the plan."""

    measures: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.measures) == 3 and self.half_perimeter <= exact(max(self.measures)):
            *others, longest = sorted(self.measures)
            raise ValueError(
                f"no triangle has these sides, since {others[0]:g} + {others[1]:g} is not over {longest:g}"
            )

    @property
    def half_perimeter(self) -> Fraction:
        return sum(map(exact, self.measures), Fraction(0)) / 2

    @property
    def mm2(self) -> float:
        if len(self.measures) == 2:
            return self.measures[0] * self.measures[1] / 2
        half = self.half_perimeter
        return math.sqrt(half * math.prod(half - exact(side) for side in self.measures))


@dataclass(frozen=True)
class TriangleArea:
    triangles: tuple[Triangle, ...]
    scale: int

    @property
    def m2_per_mm2(self) -> Fraction:
        return Fraction(self.scale, 1000) ** 2

    @property
    def m2(self) -> float:
        return sum(triangle.mm2 for triangle in self.triangles) * float(self.m2_per_mm2)


@dataclass(frozen=True)
class DrawnArea:
    """Of a curved outline or a strip, as the plan draws it."""

    m2: float


Measure = CoordinateArea | PlanimeterArea | TriangleArea | DrawnArea
