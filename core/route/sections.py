"""Cross-sections of the formation, and volumes by average end areas."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..curves import Floats


@dataclass(frozen=True)
class Formation:
    width: float
    slope: float  # m of 1:m
    cut_slope: float


@dataclass(frozen=True)
class CrossSection:
    chainage: float
    ground: Floats  # (offset, height), offsets to the right positive
    formation: Floats | None = None  # the same, from where one side slope meets the ground to where the other does
    cut: float = 0.0  # m²
    fill: float = 0.0

    @property
    def is_short(self) -> bool:
        """Whether a side slope runs past the surveyed points, where the ground is taken as level."""
        reach = self.ground[[0, -1], 0] if self.formation is None else self.formation[[0, -1], 0]
        return bool(reach[0] < self.ground[0, 0] - 0.01 or reach[1] > self.ground[-1, 0] + 0.01)


@dataclass(frozen=True)
class Volume:
    start: CrossSection
    end: CrossSection

    @property
    def length(self) -> float:
        return round(self.end.chainage - self.start.chainage, 2)

    @property
    def cut(self) -> float:
        return round((self.start.cut + self.end.cut) / 2 * self.length, 1)

    @property
    def fill(self) -> float:
        return round((self.start.fill + self.end.fill) / 2 * self.length, 1)


def cross_section(chainage: float, ground: Floats, level: float, formation: Formation) -> CrossSection:
    """A level formation at `level`, with its side slopes carried to the ground. Areas are to 0.01 m²."""
    half, mirrored = formation.width / 2, (ground * np.array([-1, 1]))[::-1]
    left, right = _daylight(mirrored, half, level, formation), _daylight(ground, half, level, formation)
    outline = np.array([(-left[0], left[1]), (-half, level), (half, level), right])
    cut = fill = 0.0
    for (a, h_a), (b, h_b) in pairwise(outline.tolist()):
        if b > a:
            offsets = np.union1d([a, b], ground[(ground[:, 0] > a) & (ground[:, 0] < b), 0])
            depth = np.interp(offsets, [a, b], [h_a, h_b]) - np.interp(offsets, ground[:, 0], ground[:, 1])
            fill, cut = fill + positive_area(offsets, depth), cut + positive_area(offsets, -depth)
    return CrossSection(chainage, ground, outline, round(cut, 2), round(fill, 2))


def _daylight(ground: Floats, edge: float, level: float, formation: Formation) -> tuple[float, float]:
    """Where the side slope from the right edge first meets the ground."""
    offsets = np.concatenate([[edge], ground[ground[:, 0] > edge, 0], [edge + 1e7]])
    rise = np.interp(offsets, ground[:, 0], ground[:, 1]) - level
    sense, ratio = (1, formation.cut_slope) if rise[0] > 0 else (-1, formation.slope)
    short = sense * rise * ratio - (offsets - edge)  # how much further out the slope reaches the ground's height
    index = int(np.argmax(short <= 0))
    offset = edge if index == 0 else float(np.interp(0, short[[index, index - 1]], offsets[[index, index - 1]]))
    return offset, float(np.interp(offset, ground[:, 0], ground[:, 1]))


def positive_area(x: Floats, y: Floats) -> float:
    """The area between a polyline and the axis, where the polyline is above it."""
    a, b = y[:-1], y[1:]
    above = np.maximum(a, 0) + np.maximum(b, 0)
    return float((np.diff(x) * above / 2 * above / np.maximum(np.abs(a) + np.abs(b), 1e-300)).sum())


def volumes(sections: Sequence[CrossSection | None]) -> list[Volume]:
    """Between each section and the next. None stands for a gap in the ground, which has no volume."""
    return [Volume(a, b) for a, b in pairwise(sections) if a and b]
