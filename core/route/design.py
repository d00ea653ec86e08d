"""The design line: grades between break points, rounded by parabolic vertical curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..curves import Floats
from ..problems import Log, Source


@dataclass(frozen=True)
class BreakPoint:
    chainage: float
    h: float
    radius: float = 0.0
    source: Source = Source()


@dataclass(frozen=True)
class Grade:
    start: float
    end: float
    grade: float  # rise over run


@dataclass(frozen=True)
class VerticalCurve:
    vertex: BreakPoint
    change: float  # of grade; negative on a crest

    @property
    def length(self) -> float:
        return self.vertex.radius * abs(self.change)

    @property
    def start(self) -> float:
        return self.vertex.chainage - self.length / 2

    @property
    def end(self) -> float:
        return self.vertex.chainage + self.length / 2

    @property
    def curvature(self) -> float:
        return float(np.sign(self.change)) / self.vertex.radius

    def offsets(self, chainage: Floats) -> Floats:
        """From the grades to the curve: x²/2R, with x measured from its nearer end."""
        return np.maximum(self.length / 2 - np.abs(chainage - self.vertex.chainage), 0) ** 2 * self.curvature / 2


@dataclass(frozen=True)
class DesignLine:
    breaks: tuple[BreakPoint, ...]

    @cached_property
    def grades(self) -> list[Grade]:
        return [
            Grade(a.chainage, b.chainage, (b.h - a.h) / (b.chainage - a.chainage)) for a, b in pairwise(self.breaks)
        ]

    @cached_property
    def curves(self) -> list[VerticalCurve]:
        found = (
            VerticalCurve(at, b.grade - a.grade)
            for at, (a, b) in zip(self.breaks[1:], pairwise(self.grades), strict=False)
        )
        return [curve for curve in found if curve.length > 0.01]

    def heights(self, chainage: Floats) -> Floats:
        on_grades = np.interp(chainage, [at.chainage for at in self.breaks], [at.h for at in self.breaks])
        return sum((curve.offsets(chainage) for curve in self.curves), np.asarray(on_grades))

    def vertices(self, sag: float) -> Floats:
        """The chainages of a polyline that keeps within `sag` of the line."""
        arcs = [
            np.linspace(c.start, c.end, 2 + int(c.length / (8 * sag * c.vertex.radius) ** 0.5)) for c in self.curves
        ]
        return np.unique(np.concatenate([[at.chainage for at in self.breaks], *arcs]))


def design_line(breaks: Sequence[BreakPoint]) -> DesignLine:
    """Raises InputError when a vertical curve reaches past the next break point, or into the next curve."""
    line, problems = DesignLine(tuple(breaks)), Log()
    reach = {curve.vertex.chainage: curve.length / 2 for curve in line.curves}
    for a, b in pairwise(breaks):
        needed = reach.get(a.chainage, 0) + reach.get(b.chainage, 0)
        if needed > b.chainage - a.chainage + 0.005:
            problems.error(
                (b if b.chainage in reach else a).source,
                f"vertical curves overlap: their tangents take {needed:.2f} m of the {b.chainage - a.chainage:g} m "
                f"grade from {a.chainage:g} to {b.chainage:g} m; reduce a radius",
            )
    problems.stop_on_errors()
    return line
