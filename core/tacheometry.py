"""Tacheometric shots, by stadia or by total station, reduced to distance and height difference."""

import math
from dataclasses import dataclass
from typing import Literal

from .angles import CIRCLE, RIGHT, STRAIGHT, Angle, radians, signed
from .problems import Source

DistanceKind = Literal["stadia", "slope_distance", "distance"]


@dataclass(frozen=True)
class Shot:
    name: str
    reading: Angle  # of the horizontal circle
    vertical: Angle  # of the vertical circle: from the horizon, or from the zenith when `from_zenith`
    length: float
    kind: DistanceKind
    target_height: float
    from_zenith: bool = False
    source: Source = Source()
    note: str = ""


@dataclass(frozen=True)
class ReducedShot:
    shot: Shot
    direction: Angle  # the circle reading on face left
    slope: Angle
    distance: float
    rise: float  # d·tan v, from the telescope to the target
    height_difference: float


def reduce_shot(shot: Shot, instrument_height: float, index_error: Angle) -> ReducedShot:
    """v = vertical − index error; d = stadia·cos²v; h = d·tan v + instrument − target."""
    direction, slope = shot.reading, signed(shot.vertical - index_error)
    if shot.from_zenith:
        if slope < 0:  # a zenith angle over 180° was read on face right
            direction = (direction + STRAIGHT) % CIRCLE
        slope = RIGHT - abs(slope)
    if abs(slope) >= RIGHT:
        raise ValueError("the sight is vertical or beyond; a zenith angle belongs in a column named 'zenith'")
    cosine = math.cos(radians(slope))
    distance = shot.length * {"stadia": cosine**2, "slope_distance": cosine, "distance": 1.0}[shot.kind]
    rise = distance * math.tan(radians(slope))
    return ReducedShot(shot, direction, slope, distance, rise, rise + instrument_height - shot.target_height)


@dataclass(frozen=True)
class StationJournal:
    """One set-up, as its journal prints it."""

    station: str
    backsight: str | None
    height: float | None
    instrument_height: float
    index_error: Angle
    shots: tuple[ReducedShot, ...]
