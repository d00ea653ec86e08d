"""The stretch of a profile that one sheet shows, and the figures that there is room for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.curves import Floats
from ...core.names import PICKET_M
from ...core.route.profile import Profile, ProfilePoint, ZeroPoint
from ..plan.content import Style
from .crowding import spread, thinned
from .rows import LEAD_MM, PITCH_MM


@dataclass(frozen=True)
class Datum:
    start: float  # chainage
    end: float
    h: float


@dataclass(frozen=True)
class Part:
    """Paper x is chainage at the horizontal scale; y = 0 is the datum line, with the bands below it."""

    profile: Profile
    style: Style
    scale: int
    vertical_scale: int
    datums: tuple[Datum, ...]

    @property
    def start(self) -> float:
        return self.datums[0].start

    @property
    def end(self) -> float:
        return self.datums[-1].end

    @property
    def left(self) -> float:
        return self.x(self.start) - LEAD_MM

    @property
    def right(self) -> float:
        return self.x(self.end) + LEAD_MM

    def x(self, chainage: float) -> float:
        return chainage * 1000 / self.scale

    def on_paper(self, chainage: Floats, h: Floats, datum: Datum) -> Floats:
        return np.column_stack([chainage * 1000 / self.scale, (h - datum.h) * 1000 / self.vertical_scale])

    def y(self, chainage: float, h: float) -> float:
        datum = next((datum for datum in self.datums if chainage <= datum.end), self.datums[-1])
        return (h - datum.h) * 1000 / self.vertical_scale

    def holds(self, chainage: float) -> bool:
        return self.start <= chainage <= self.end

    def clipped(self, start: float, end: float) -> tuple[float, float] | None:
        """The paper x of a stretch's ends, as far as it is on this sheet."""
        start, end = max(start, self.start), min(end, self.end)
        return (self.x(start), self.x(end)) if end > start else None

    @cached_property
    def stations(self) -> list[ProfilePoint | ZeroPoint]:
        """All that could have figures. The unknown point that marks a gap has none, unless it is a picket or an end."""
        ends = (
            self.start,
            self.end,
            *(at.chainage for at in (self.profile.design.breaks if self.profile.design else ())),
        )
        points = [
            p for p in self.profile.points if p.ground is not None or p.chainage % PICKET_M == 0 or p.chainage in ends
        ]
        zeros = [zero for zero in self.profile.zero_points if zero.back and zero.forward]
        return sorted((each for each in (*points, *zeros) if self.holds(each.chainage)), key=lambda each: each.chainage)

    @cached_property
    def shown(self) -> list[ProfilePoint | ZeroPoint]:
        chainage = np.array([each.chainage for each in self.stations])
        heights = np.array([each.h if isinstance(each, ZeroPoint) else each.ground or 0.0 for each in self.stations])
        bend = np.abs(heights - (np.roll(heights, 1) + np.roll(heights, -1)) / 2)
        breaks = [at.chainage for at in self.profile.design.breaks] if self.profile.design else []
        importance = np.round(np.minimum(bend, 0.9), 1) + np.isin(
            chainage, [zero.chainage for zero in self.profile.zero_points]
        )
        importance += 2 * np.isin(chainage, breaks) + 4 * (
            (chainage % PICKET_M == 0) | np.isin(chainage, (self.start, self.end))
        )
        kept = thinned(chainage * 1000 / self.scale, PITCH_MM, importance, self.left, self.right)
        return [each for each, keep in zip(self.stations, kept, strict=True) if keep]

    @cached_property
    def ordinates(self) -> Floats:
        return np.array([self.x(each.chainage) for each in self.shown])

    @cached_property
    def places(self) -> Floats:
        """Where the figures of each shown station stand."""
        return spread(self.ordinates, PITCH_MM, self.left, self.right)
