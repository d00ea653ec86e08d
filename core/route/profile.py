"""The longitudinal profile: ground, design and working heights, zero-work points and earthworks.

Working heights are differences of the heights as printed, to 0.01 m, and all that follows is worked from them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..curves import Floats
from ..features import Feature
from ..rounding import CENTIMETRE, to_step
from .alignment import Alignment, Axis
from .design import DesignLine
from .ground import heights_on, pickets
from .sections import CrossSection, Formation, Volume, cross_section, volumes


@dataclass(frozen=True)
class ProfilePoint:
    chainage: float
    ground: float | None
    design: float | None = None
    interpolated: bool = False  # not surveyed: a picket or a point of the design line between surveyed ones

    @property
    def working(self) -> float | None:
        """Design minus ground: fill is positive."""
        if self.ground is None or self.design is None:
            return None
        return round(printed(self.design) - printed(self.ground), 2) + 0.0


@dataclass(frozen=True)
class ZeroPoint:
    chainage: float
    h: float
    back: float  # to the profile's point before it, and to the one after; both 0 when it is on one
    forward: float


@dataclass(frozen=True)
class Stretch:
    start: float
    end: float
    name: str


@dataclass(frozen=True)
class Profile:
    name: str
    ground: Floats
    points: tuple[ProfilePoint, ...]
    alignment: Alignment
    design: DesignLine | None = None
    zero_points: tuple[ZeroPoint, ...] = ()
    formation: Formation | None = None
    sections: tuple[CrossSection, ...] = ()  # those to be drawn
    volumes: tuple[Volume, ...] = ()
    stretches: tuple[tuple[str, Stretch], ...] = ()  # by the band that each is written in
    strip: tuple[Feature, ...] = ()  # straightened: X is the offset to the left, Y the chainage
    axis: Axis | None = None

    @property
    def start(self) -> float:
        return float(self.ground[0, 0])

    @property
    def end(self) -> float:
        return float(self.ground[-1, 0])


def printed(height: float) -> float:
    return float(to_step(round(height, 6), CENTIMETRE))


def profile_points(ground: Floats, design: DesignLine | None, more: Sequence[float] = ()) -> tuple[ProfilePoint, ...]:
    """The ground's points, with every picket, break point and end of a vertical curve among them."""
    start, end = ground[[0, -1], 0]
    added = [*pickets(start, end), *more]
    if design:
        added += [at.chainage for at in design.breaks] + [at for c in design.curves for at in (c.start, c.end)]
    added = np.clip(np.round(added, 2), start, end)
    added = np.setdiff1d(added, ground[:, 0])
    chainage = np.union1d(ground[:, 0], added)
    heights = design.heights(chainage).tolist() if design else [None] * len(chainage)
    rows = zip(
        chainage.tolist(),
        heights_on(ground, chainage).tolist(),
        heights,
        np.isin(chainage, added).tolist(),
        strict=True,
    )
    return tuple(ProfilePoint(at, None if math.isnan(h) else h, level, extra) for at, h, level, extra in rows)


def zero_points(points: Sequence[ProfilePoint], design: DesignLine) -> tuple[ZeroPoint, ...]:
    """x = d·|h1| / (|h1| + |h2|), to 0.1 m. Where the two lines run together, only the ends of that stretch count."""
    found, working = [], [None, *(point.working for point in points), None]
    for index, point in enumerate(points):
        before, here, after = working[index : index + 3]
        if here == 0 and not (before == 0 and after == 0):
            found.append(ZeroPoint(point.chainage, point.design or 0.0, 0.0, 0.0))
        if here is None or after is None:
            continue
        span = round(points[index + 1].chainage - point.chainage, 2)
        bend = sum(c.curvature for c in design.curves if c.start < point.chainage + span / 2 < c.end)
        for root in _roots(here, after, span, bend):
            back = round(root, 1) if 0 < round(root, 1) < span else round(root, 2)
            chainage = round(point.chainage + back, 2)
            found.append(
                ZeroPoint(chainage, float(design.heights(np.array([chainage]))[0]), back, round(span - back, 2))
            )
    return tuple(found)


def _roots(first: float, last: float, span: float, curvature: float) -> list[float]:
    """Where the working height is zero inside a span. On a vertical curve it is a parabola, and may be so twice."""
    if not curvature:
        return [span * abs(first) / (abs(first) + abs(last))] if first * last < 0 else []
    roots = np.roots([curvature / 2, (last - first) / span - curvature * span / 2, first])
    inside = sorted(float(root.real) for root in roots if abs(root.imag) < 1e-9 and 1e-6 < root.real < span - 1e-6)
    return inside if first * last < 0 or abs(curvature) * span**2 / 8 >= 0.01 else []


def earthworks(
    points: Sequence[ProfilePoint],
    zeros: Sequence[ZeroPoint],
    formation: Formation,
    across: Callable[[float], Floats | None],
) -> tuple[list[CrossSection], list[Volume]]:
    """A section at every point and zero-work point. `across` gives the ground there; where it cannot, that is level."""
    stations = [*points, *(ProfilePoint(z.chainage, z.h, z.h) for z in zeros if z.back and z.forward)]
    sections: list[CrossSection | None] = []
    for point in sorted(stations, key=lambda point: point.chainage):
        if point.ground is None or point.design is None:
            sections.append(None)
            continue
        ground = across(point.chainage)
        ground = np.array([(0.0, point.ground)]) if ground is None else ground
        as_printed = np.array([(offset, printed(h)) for offset, h in ground.tolist()])
        worked = cross_section(point.chainage, as_printed, printed(point.design), formation)
        sections.append(CrossSection(point.chainage, ground, worked.formation, worked.cut, worked.fill))
    return [section for section in sections if section], volumes(sections)
