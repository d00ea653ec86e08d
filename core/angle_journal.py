"""Circle readings on two faces, reduced to the mean angle at a station."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .angles import CIRCLE, Angle, mean_direction, signed
from .detail import Hand
from .problems import Source
from .rounding import to_step

Face = Literal["L", "R"]


@dataclass(frozen=True)
class Reading:
    station: str
    target: str
    face: Face
    value: Angle
    source: Source = Source()


@dataclass(frozen=True)
class HalfSet:
    back: Reading
    forward: Reading
    angle: Angle


@dataclass(frozen=True)
class MeasuredAngle:
    station: str
    half_sets: tuple[HalfSet, ...]
    mean: Angle
    spread: Angle  # between the half-sets that differ most
    limit: Angle

    @property
    def ok(self) -> bool:
        return self.spread <= self.limit


def measure_angle(pairs: Sequence[tuple[Reading, Reading]], hand: Hand, step: Angle, limit: Angle) -> MeasuredAngle:
    """The angle on the given hand of travel, from (back, forward) readings of each half-set, to the nearest step."""
    sense = 1 if hand == "left" else -1
    halves = tuple(HalfSet(back, fore, sense * (fore.value - back.value) % CIRCLE) for back, fore in pairs)
    departures = [signed(half.angle - halves[0].angle) for half in halves]
    mean = to_step(mean_direction(half.angle for half in halves), step) % CIRCLE
    return MeasuredAngle(pairs[0][0].station, halves, mean, max(departures) - min(departures), limit)
