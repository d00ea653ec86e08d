"""The levelling journal, worked in millimetres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise

from .problems import Source
from .rounding import exact, share, to_step

_MM = Fraction(1)


@dataclass(frozen=True)
class Sight:
    point: str
    black: Fraction
    red: Fraction | None = None
    source: Source = Source()


@dataclass(frozen=True)
class Setup:
    label: str
    back: Sight
    fore: Sight | None  # None for a last set-up that takes intermediate sights only
    intermediate: tuple[Sight, ...] = ()


@dataclass(frozen=True)
class LevellingLine:
    setups: tuple[Setup, ...]
    start_height: float  # metres
    end_height: float | None  # None for a hanging line
    limit_mm: float  # for one kilometre when `length_km` is given, else for one station
    length_km: float | None = None
    station_limit_mm: float = 5
    heel_difference_mm: int = 0  # between the red sides of a pair of staffs
    step_mm: Fraction = _MM  # finer for a digital level


@dataclass(frozen=True)
class Difference:
    """The height difference at one station."""

    black: Fraction
    red: Fraction | None  # as read
    heel: Fraction  # what the staffs' unequal heels add to the red difference
    mean: Fraction

    @property
    def discrepancy(self) -> Fraction:
        return Fraction(0) if self.red is None else self.black - (self.red - self.heel)


@dataclass(frozen=True)
class LevelledSetup:
    setup: Setup
    difference: Difference | None
    correction: Fraction
    back_height: Fraction
    fore_height: Fraction
    ok: bool

    @property
    def horizon(self) -> Fraction:
        return self.back_height + self.setup.back.black

    def heights(self) -> list[tuple[Sight, Fraction]]:
        """The new heights that this set-up gives."""
        found = [(sight, self.horizon - sight.black) for sight in self.setup.intermediate]
        return found + ([(self.setup.fore, self.fore_height)] if self.setup.fore else [])


@dataclass(frozen=True)
class PageCheck:
    """Σback − Σfore = Σh; for two-sided staffs half of that, less the heels, is Σmean but for rounding."""

    back: Fraction
    fore: Fraction
    differences: Fraction
    heels: Fraction
    means: Fraction


@dataclass(frozen=True)
class HeightClosure:
    theoretical: Fraction
    misclosure: Fraction
    coefficient: Fraction
    extent: Fraction  # kilometres or stations

    @property
    def limit(self) -> float:
        return self.coefficient * math.sqrt(self.extent)

    @property
    def printed_limit(self) -> float:
        """Cut to a tenth and not rounded, so that what exceeds it never prints equal to it."""
        return math.floor(self.limit * 10 + 1e-9) / 10

    @property
    def ok(self) -> bool:
        return self.misclosure**2 <= self.coefficient**2 * self.extent


@dataclass(frozen=True)
class AdjustedLevelling:
    line: LevellingLine
    setups: tuple[LevelledSetup, ...]
    page: PageCheck
    closure: HeightClosure | None

    @property
    def ok(self) -> bool:
        return all(setup.ok for setup in self.setups) and (self.closure is None or self.closure.ok)


def adjust_levelling(line: LevellingLine, found: Sequence[float] = ()) -> AdjustedLevelling:
    """Share the misclosure equally between the stations, in whole steps.

    Or, given the heights that least squares has `found` for the foresights, take the corrections that lead to those.
    """
    runs = [(setup.back, setup.fore) for setup in line.setups if setup.fore]
    differences = [_difference(back, fore, line.heel_difference_mm, line.step_mm) for back, fore in runs]
    page = PageCheck(
        back=sum((back.black + (back.red or 0) for back, _ in runs), Fraction(0)),
        fore=sum((fore.black + (fore.red or 0) for _, fore in runs), Fraction(0)),
        differences=sum((each.black + (each.red or 0) for each in differences), Fraction(0)),
        heels=sum((each.heel for each in differences), Fraction(0)),
        means=sum((each.mean for each in differences), Fraction(0)),
    )
    start = to_step(exact(line.start_height) * 1000, line.step_mm)
    closure = None
    if line.end_height is not None and runs:
        theoretical = to_step(exact(line.end_height) * 1000, line.step_mm) - start
        extent = exact(line.length_km or len(runs))
        closure = HeightClosure(theoretical, page.means - theoretical, exact(line.limit_mm), extent)
    corrections = share(-closure.misclosure if closure else Fraction(0), [_MM] * len(runs), line.step_mm)
    if found:
        rises = (b - a for a, b in pairwise([start, *(to_step(exact(h) * 1000, line.step_mm) for h in found)]))
        corrections = [rise - each.mean for rise, each in zip(rises, differences, strict=True)]
    heights = list(accumulate((d.mean + v for d, v in zip(differences, corrections, strict=True)), initial=start))
    levelled = [
        LevelledSetup(setup, d, v, heights[i], heights[i + 1], abs(d.discrepancy) <= exact(line.station_limit_mm))
        for i, (setup, d, v) in enumerate(zip(line.setups, differences, corrections, strict=False))
    ]
    levelled += [LevelledSetup(s, None, Fraction(0), heights[-1], heights[-1], True) for s in line.setups[len(runs) :]]
    return AdjustedLevelling(line, tuple(levelled), page, closure)


def _difference(back: Sight, fore: Sight, heel_difference: int, step: Fraction) -> Difference:
    black = back.black - fore.black
    if back.red is None or fore.red is None:
        return Difference(black, None, Fraction(0), to_step(black, step))
    red = back.red - fore.red
    heel = Fraction(heel_difference if red > black else -heel_difference)  # the staffs change places as they go
    return Difference(black, red, heel, to_step((black + red - heel) / 2, step))
