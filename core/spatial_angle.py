"""The triangle through three points that are measured from one set-up, and its errors."""

import math
from dataclasses import dataclass

import numpy as np

from .angles import Angle, AngleFormat, radians
from .curves import Floats

_LEAST_SINE = 1e-4


@dataclass(frozen=True)
class Ray:
    name: str
    direction: Angle
    slope: Angle  # above the horizon
    distance: float


@dataclass(frozen=True)
class SpatialTriangle:
    """Side k and angle k are opposite each other; angle k is at point k. The angle asked for is at the middle point."""

    name: str
    rays: tuple[Ray, ...]
    angle_format: AngleFormat
    sigmas: tuple[float, float, float]  # of a direction and a vertical angle in radians, and of a distance
    places: Floats  # from the instrument: along the circle's zero, to its right, and up
    sides: list[float]
    side_errors: list[float]
    angles: list[float]
    angle_errors: list[float]


def spatial_triangle(
    name: str, rays: tuple[Ray, ...], shown: AngleFormat, sigmas: tuple[float, float, float], ppm: float = 0.0
) -> SpatialTriangle:
    """Errors are propagated from the nine measurements, since the three sides share them. Raises ValueError."""
    places, spreads = np.zeros((3, 3)), np.zeros((3, 3, 3))
    for k, ray in enumerate(rays):
        (sin_a, cos_a), (sin_v, cos_v) = (
            (math.sin(each), math.cos(each)) for each in map(radians, (ray.direction, ray.slope))
        )
        outwards = np.array([cos_v * cos_a, cos_v * sin_a, sin_v])
        places[k] = ray.distance * outwards
        sideways, upwards = (
            np.array([-cos_v * sin_a, cos_v * cos_a, 0]),
            np.array([-sin_v * cos_a, -sin_v * sin_a, cos_v]),
        )
        spreads[k] = [
            ray.distance * sigmas[0] * sideways,
            ray.distance * sigmas[1] * upwards,
            (sigmas[2] + ppm * 1e-6 * ray.distance) * outwards,
        ]

    def error(*gradients: tuple[int, Floats]) -> float:
        return math.hypot(*(part for k, gradient in gradients for part in spreads[k] @ gradient))

    sides, side_errors, angles, angle_errors = [], [], [], []
    for k, i, j in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        u, v, opposite = places[i] - places[k], places[j] - places[k], places[j] - places[i]
        a, b, c = (float(np.linalg.norm(each)) for each in (u, v, opposite))
        if min(a, b, c) < 1e-4:
            raise ValueError("two of them are at the same place")
        u, v = u / a, v / b
        cosine, sine = float(u @ v), float(np.linalg.norm(np.cross(u, v)))
        if sine < _LEAST_SINE:
            raise ValueError("they lie in one line")
        at_i, at_j = (cosine * u - v) / (a * sine), (cosine * v - u) / (b * sine)
        sides.append(c)
        side_errors.append(error((i, opposite / c), (j, opposite / c)))
        angles.append(math.atan2(sine, cosine))
        angle_errors.append(error((i, at_i), (j, at_j), (k, at_i + at_j)))
    return SpatialTriangle(name, rays, shown, sigmas, places, sides, side_errors, angles, angle_errors)
