"""An adjusted network and its accuracy. Errors are standard errors, in metres and radians."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from .observations import Network, Observation


@dataclass(frozen=True, slots=True)
class Ellipse:
    sigma_x: float
    sigma_y: float
    major: float
    minor: float
    bearing: float  # of the major axis, under 180°

    @classmethod
    def of(cls, xx: float, xy: float, yy: float) -> "Ellipse":
        mean, half = (xx + yy) / 2, math.hypot((xx - yy) / 2, xy)
        sx, sy, major, minor = (math.sqrt(max(each, 0)) for each in (xx, yy, mean + half, mean - half))
        return cls(sx, sy, major, minor, math.atan2(2 * xy, xx - yy) / 2 % math.pi)

    @property
    def position(self) -> float:
        return math.hypot(self.sigma_x, self.sigma_y)


@dataclass(frozen=True, slots=True)
class Side:
    start: str
    end: str
    length: float
    bearing: float
    sigma: float
    sigma_bearing: float

    @property
    def relative(self) -> int | None:
        """N of 1/N; None for a side with no error."""
        return round(self.length / self.sigma) if self.sigma > 1e-9 else None


@dataclass(frozen=True, slots=True)
class Corrected:
    observation: Observation
    residual: float  # adjusted less measured
    redundancy: float  # the share of an error in it that its residual shows
    studentized: float | None  # None where nothing checks it


@dataclass(frozen=True)
class Condition:
    """A field check, in radians."""

    kind: Literal["triangle", "horizon", "station", "pole"]
    points: tuple[str, ...]
    misclosure: float
    limit: float
    adjusted: float  # what is left of it after the adjustment

    @property
    def ok(self) -> bool:
        return abs(self.misclosure) <= self.limit + 1e-12


@dataclass(frozen=True)
class Trial:
    """One point through a simulation: X, Y and H, each None where it is not an unknown."""

    name: str
    true: tuple[float | None, ...]
    first: tuple[float | None, ...]  # as the first trial adjusted it
    predicted: tuple[float | None, ...]
    scatter: tuple[float | None, ...]  # root mean square about the true value


@dataclass(frozen=True)
class Simulation:
    trials: int
    seed: int
    points: Sequence[Trial]
    sides: Sequence[tuple[Side, float, float]]  # as predicted, and the scatter of its length and bearing

    @property
    def sampling_error(self) -> float:
        """Of a scatter, as a share of it."""
        return 1 / math.sqrt(2 * self.trials)


@dataclass(frozen=True)
class AdjustedNetwork:
    network: Network
    places: Mapping[str, complex]
    heights: Mapping[str, float]
    ellipses: Mapping[str, Ellipse]
    height_errors: Mapping[str, float]
    observations: Sequence[Corrected]
    unknowns: int
    defect: int
    sigma_ratio: float | None  # a posteriori over a priori; None with no redundancy
    ratio_bounds: tuple[float, float] | None
    sides: Sequence[Side]  # those asked for
    weakest: Side | None
    suspects: Sequence[Corrected]  # the likeliest first, then those that cannot be told from it
    conditions: Sequence[Condition] = ()
    simulation: Simulation | None = None
    is_design: bool = False  # nothing is measured yet

    @property
    def redundancy(self) -> int:
        return len(self.observations) - self.unknowns + self.defect

    @property
    def passes(self) -> bool | None:
        """Whether the residuals are of the size that the given errors lead one to expect."""
        return (
            self.ratio_bounds[0] <= self.sigma_ratio <= self.ratio_bounds[1]
            if self.ratio_bounds and self.sigma_ratio is not None
            else None
        )

    def unit_error(self, *kinds: str) -> float | None:
        """The error of the usual observation of these kinds, as the residuals give it."""
        sigmas = sorted(each.sigma for each in self.network.observations if each.kind in kinds)
        return sigmas[len(sigmas) // 2] * (1 if self.sigma_ratio is None else self.sigma_ratio) if sigmas else None
