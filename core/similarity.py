"""The shift, turn and scale that best carry one set of points on to another. Points are complex numbers."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

_STANDS_OUT = 5  # times the misfit of all the others


@dataclass(frozen=True)
class Similarity:
    factor: complex = 1
    shift: complex = 0

    def __call__(self, point: complex) -> complex:
        return self.factor * point + self.shift

    @property
    def scale(self) -> float:
        return abs(self.factor)

    @property
    def turn(self) -> float:
        """Degrees anticlockwise."""
        return math.degrees(cmath.phase(self.factor))


def fit(sources: Sequence[complex], targets: Sequence[complex], scale: float | None = None) -> Similarity:
    """By least squares, with the scale held if it is given. Raises ValueError if the points give no direction."""
    source, target = sum(sources) / len(sources), sum(targets) / len(targets)
    product = sum((a - source).conjugate() * (b - target) for a, b in zip(sources, targets, strict=True))
    spread = sum(abs(a - source) ** 2 for a in sources)
    if spread < 1e-8 or abs(product) < 1e-9 * spread:
        raise ValueError("the points are all at one place, so they give no direction")
    factor = product / spread if scale is None else scale * product / abs(product)
    return Similarity(factor, target - factor * source)


def residuals(similarity: Similarity, sources: Sequence[complex], targets: Sequence[complex]) -> list[complex]:
    """Target less carried source, in the sources' units."""
    return [(b - similarity(a)) / similarity.scale for a, b in zip(sources, targets, strict=True)]


def misfit(sources: Sequence[complex], targets: Sequence[complex], scale: float | None) -> float:
    """The largest residual of the best fit."""
    try:
        return max(map(abs, residuals(fit(sources, targets, scale), sources, targets)))
    except ValueError:
        return math.inf


def odd_one_out(
    sources: Sequence[complex], targets: Sequence[complex], scale: float | None, noise: float
) -> int | None:
    """The pair without which all the others agree far better, if there is just one such."""
    if len(sources) < (4 if scale is None else 3) or misfit(sources, targets, scale) <= noise:
        return None
    without = [
        (misfit([*sources[:i], *sources[i + 1 :]], [*targets[:i], *targets[i + 1 :]], scale), i)
        for i in range(len(sources))
    ]
    (best, index), (second, _) = sorted(without)[:2]
    return index if second > _STANDS_OUT * max(best, noise / 10) else None
