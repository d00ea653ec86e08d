"""The field checks of a triangulation, as the method of correlates states them."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from .bundles import Fans, Form, combined
from .observations import wrapped
from .results import AdjustedNetwork, Condition

_MOST_OBSERVATIONS = 3000  # past this nobody checks by hand, and the residuals say more
_MOST_NEIGHBOURS = 30


def field_conditions(adjusted: AdjustedNetwork, factor: float) -> list[Condition]:
    """Each limit is `factor` times the standard error that the misclosure should have."""
    if len(adjusted.observations) > _MOST_OBSERVATIONS:
        return []
    checks = _Checks(adjusted, factor)
    return [*checks.triangles(), *checks.stations(), *checks.poles()]


class _Checks:
    def __init__(self, adjusted: AdjustedNetwork, factor: float) -> None:
        self.observations, self.places, self.factor = adjusted.network.observations, adjusted.places, factor
        self.fans, self.measured = Fans(self.observations), [each.value for each in self.observations]
        self.adjusted = [each.observation.value + each.residual for each in adjusted.observations]
        self.neighbours: dict[str, set[str]] = defaultdict(set)
        for each in (each for each in self.observations if each.kind in ("angle", "direction")):
            for other in each.points[1:]:
                self.neighbours[each.station].add(other)
                self.neighbours[other].add(each.station)

    def _limit(self, form: Form) -> float:
        return self.factor * math.hypot(
            *(coefficient * self.observations[index].sigma for index, coefficient in form.items())
        )

    @staticmethod
    def _value(form: Form, values: Sequence[float]) -> float:
        return sum(coefficient * values[index] for index, coefficient in form.items())

    def _inner(self, vertex: str, a: str, b: str) -> Form | None:
        """A triangle's angle, if it is measured."""
        clockwise = (
            (self.places[a] - self.places[vertex]).conjugate() * (self.places[b] - self.places[vertex])
        ).imag > 0
        return self.fans.angle(vertex, *((a, b) if clockwise else (b, a)))

    def _corners(self, a: str, b: str, c: str) -> list[Form | None]:
        return [self._inner(a, b, c), self._inner(b, a, c), self._inner(c, a, b)]

    def triangles(self) -> Iterator[Condition]:
        for a in sorted(name for name in self.fans.graphs if len(self.neighbours[name]) <= _MOST_NEIGHBOURS):
            for b, c in combinations(sorted(other for other in self.neighbours[a] if other > a), 2):
                if c in self.neighbours[b] and all(corners := self._corners(a, b, c)):
                    form = combined(*((1, each or {}) for each in corners))
                    before, after = (
                        wrapped(self._value(form, values) - math.pi) for values in (self.measured, self.adjusted)
                    )
                    yield Condition("triangle", (a, b, c), before, self._limit(form), after)

    def stations(self) -> Iterator[Condition]:
        """An angle that those before it already give closes the horizon, or must equal their sum."""
        for index, each in enumerate(self.observations):
            if each.kind == "angle" and (rest := self.fans.angle(each.station, each.target, each.back, before=index)):
                form = rest | {index: 1}
                before, after = (wrapped(self._value(form, values)) for values in (self.measured, self.adjusted))
                is_horizon = self._value(form, self.measured) > math.pi
                points = (each.station,) if is_horizon else each.points
                yield Condition("horizon" if is_horizon else "station", points, before, self._limit(form), after)

    def poles(self) -> Iterator[Condition]:
        """A side carried round a point by the sine rule must come back to itself."""
        seen = set()
        for pole in sorted(self.neighbours):
            ring = sorted((cmath.phase(self.places[name] - self.places[pole]), name) for name in self.neighbours[pole])
            names = [name for _, name in ring]
            figure = frozenset([pole, *names])
            if 3 <= len(names) <= _MOST_NEIGHBOURS and figure not in seen and (terms := self._round(pole, names)):
                seen.add(figure)
                before, after = (self._log_ratio(terms, values) for values in (self.measured, self.adjusted))
                slope = combined(*((sense / math.tan(self._value(form, self.adjusted)), form) for sense, form in terms))
                yield Condition("pole", (pole, *names), before, self._limit(slope), after)

    def _round(self, pole: str, ring: list[str]) -> list[tuple[int, Form]] | None:
        """The base angles of each triangle. For one not measured, the sum of the other two has the same sine."""
        terms = []
        for a, b in pairwise([*ring, ring[0]]):
            at_pole, *base = corners = self._corners(pole, a, b)
            if sum(each is not None for each in corners) < 2:
                return None
            for sense, own, other in ((1, base[0], base[1]), (-1, base[1], base[0])):
                form = own or combined((1, at_pole or {}), (1, other or {}))
                if min(abs(math.sin(self._value(form, each))) for each in (self.measured, self.adjusted)) < 0.01:
                    return None
                terms.append((sense, form))
        return terms

    def _log_ratio(self, terms: list[tuple[int, Form]], values: Sequence[float]) -> float:
        return sum(sense * math.log(abs(math.sin(self._value(form, values)))) for sense, form in terms)
