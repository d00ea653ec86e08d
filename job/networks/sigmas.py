"""The standard errors that a job gives its observations."""

import math

from ...core.network.observations import RHO, Kind
from ..values import NotNegative, Positive, Spec

_USUAL_SEC, _USUAL_MM = 5.0, 5.0


class SigmaSpec(Spec):
    angle_sec: Positive | None = None
    direction_sec: Positive | None = None
    azimuth_sec: Positive | None = None
    distance_mm: Positive | None = None
    distance_ppm: NotNegative = 0
    height_mm: Positive | None = None

    def of(self, kind: Kind, size: float = 1.0) -> float:
        """In radians or metres. `size` is a distance's metres, or a levelled line's kilometres or stations."""
        if kind == "distance":
            return (self.distance_mm or _USUAL_MM) / 1000 + self.distance_ppm * 1e-6 * size
        if kind == "dh":
            return (self.height_mm or _USUAL_MM) / 1000 * math.sqrt(size)
        # An angle is the difference of two directions.
        angle = self.angle_sec or (self.direction_sec and self.direction_sec * math.sqrt(2)) or _USUAL_SEC
        return {
            "angle": angle,
            "direction": self.direction_sec or angle / math.sqrt(2),
            "azimuth": self.azimuth_sec or angle,
        }[kind] / RHO
