"""Taped sides reduced to horizontal distances. Corrections are worked in millimetres."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .angles import Angle, radians
from .problems import Source
from .rounding import MILLIMETRE, exact, to_step

STEEL_EXPANSION = 12.5e-6  # per °C


@dataclass(frozen=True)
class Tape:
    length: float = 20.0
    correction: float = 0.0  # true length minus nominal
    warming: float = 0.0  # °C above the temperature of calibration
    expansion: float = STEEL_EXPANSION


@dataclass(frozen=True)
class MeasuredSide:
    start: str
    end: str
    forward: float
    back: float | None = None
    slope: Angle | None = None
    rise: float | None = None  # height difference of the ends, in place of a slope angle
    source: Source = Source()


@dataclass(frozen=True)
class ReducedSide:
    measured: MeasuredSide
    mean: Fraction
    calibration: Fraction
    temperature: Fraction
    inclination: Fraction
    horizontal: Fraction
    relative: int | None  # N of the 1/N by which forward and back differ; None when they do not
    limit: int

    @property
    def ok(self) -> bool:
        return self.relative is None or self.relative >= self.limit


def reduce_side(side: MeasuredSide, tape: Tape, step: Fraction, limit: int) -> ReducedSide:
    forward = exact(side.forward)
    back = forward if side.back is None else exact(side.back)
    mean = to_step((forward + back) / 2, MILLIMETRE)
    calibration = to_step(mean * exact(tape.correction) / exact(tape.length), MILLIMETRE)
    temperature = to_step(mean * exact(tape.expansion) * exact(tape.warming), MILLIMETRE)
    length = mean + calibration + temperature
    inclination = to_step(_level_length(side, float(length)), MILLIMETRE) - length
    horizontal = to_step(length + inclination, step)
    if horizontal <= 0:
        raise ValueError("it has no horizontal length; check its distance and slope")
    relative = math.floor(mean / abs(forward - back)) if forward != back else None
    return ReducedSide(side, mean, calibration, temperature, inclination, horizontal, relative, limit)


def _level_length(side: MeasuredSide, length: float) -> float:
    if side.rise is not None:
        if abs(side.rise) >= length:
            raise ValueError(f"its ends differ in height by {abs(side.rise):.2f} m, more than its length; check both")
        return math.sqrt(length**2 - side.rise**2)
    return length * math.cos(radians(side.slope or Angle(0)))
