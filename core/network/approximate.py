"""Finds approximate coordinates and heights: by traverse, intersection and resection, outwards from the known points.

Where nothing can be reached from them, a part of the network is built on a side of its own, and then fitted on to
the known points that it holds.
"""

import cmath
import math
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from ..problems import InputError, listing
from ..similarity import Similarity, fit, misfit
from .bundles import Bundle, Fans
from .observations import Network, Observation, points_of, wrapped

_LEAST_CUT = 0.002  # the sine of the angle between two rays that still meet
_MOST_USED = 6  # sights, for one point
_MOST_SEEDS = 200


def approximate_heights(network: Network) -> dict[str, float]:
    links = defaultdict(list)
    for each in sorted(network.levelled, key=lambda each: (each.points, each.value)):
        links[each.station].append((each.target, each.value))
        links[each.target].append((each.station, -each.value))
    given = {**network.approximate_heights, **network.fixed_heights}
    heights = {name: given[name] for name in links if name in given} or dict.fromkeys(list(links)[:1], 0.0)
    queue = deque(heights)
    while queue:
        for other, rise in links[here := queue.popleft()]:
            if other not in heights:
                heights[other] = heights[here] + rise
                queue.append(other)
    return heights


class _Sights:
    """The plane observations, arranged by point."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        self.at: dict[str, list[Bundle]] = defaultdict(list)
        self.on: dict[str, list[Bundle]] = defaultdict(list)
        self.lengths: dict[str, dict[str, float]] = defaultdict(dict)
        self.neighbours: dict[str, dict[str, None]] = defaultdict(dict)
        self.azimuths = [each for each in observations if each.kind == "azimuth"]
        for bundle in Fans(observations).bundles():
            self.at[bundle.station].append(bundle)
            for target in bundle.directions:
                self.on[target].append(bundle)
        for each in observations:
            for other in each.points[1:]:
                self.neighbours[each.station][other] = self.neighbours[other][each.station] = None
            if each.kind == "distance":
                self.lengths[each.station][each.target] = self.lengths[each.target][each.station] = each.value


class _Frame:
    """Points in one system of coordinates, and the bearings known in it."""

    def __init__(self, sights: _Sights, to_scale: bool = True, may_mirror: bool = False) -> None:
        self.sights, self.to_scale, self.may_mirror = sights, to_scale, may_mirror
        self.places: dict[str, complex] = {}
        self.bearings: dict[str, dict[str, float]] = defaultdict(dict)  # to a point, from each other
        self.oriented: set[Bundle] = set()
        self.queue: deque[str] = deque()
        self.two_sided: set[str] = set()

    def set_bearing(self, start: str, end: str, bearing: float) -> None:
        """And all that follow from it through the angles, which needs no coordinates."""
        lines = deque([(start, end, bearing), (end, start, bearing + math.pi)])
        while lines:
            a, b, value = lines.popleft()
            if a not in self.bearings[b]:
                self.bearings[b][a] = value
                self.queue.extend([b] * (a in self.places))
            for bundle in self.sights.at[a]:
                if b in bundle.directions and bundle not in self.oriented:
                    self.oriented.add(bundle)
                    for target, direction in bundle.directions.items():
                        ahead = value + direction - bundle.directions[b]
                        lines += [(a, target, ahead), (target, a, ahead + math.pi)]

    def place(self, name: str, at: complex) -> None:
        self.places[name] = at
        self.queue.extend(self.sights.neighbours[name])
        for bundle in (*self.sights.at[name], *self.sights.on[name]):
            if bundle in self.oriented or (here := self.places.get(bundle.station)) is None:
                continue
            if known := next((target for target in bundle.directions if self.places.get(target, here) != here), None):
                self.set_bearing(bundle.station, known, cmath.phase(self.places[known] - here))

    def grow(self) -> None:
        while self.queue:
            if (name := self.queue.popleft()) not in self.places and (at := self._locate(name)) is not None:
                self.place(name, at)

    def _locate(self, name: str) -> complex | None:
        places, lengths = self.places, self.sights.lengths[name] if self.to_scale else {}
        bearings = {other: value for other, value in self.bearings[name].items() if other in places}
        if polar := [
            places[other] + cmath.rect(lengths[other], value) for other, value in bearings.items() if other in lengths
        ]:
            return sum(polar) / len(polar)
        rays = [(places[other], cmath.rect(1, value)) for other, value in bearings.items()][:_MOST_USED]
        circles = [(places[other], length) for other, length in lengths.items() if other in places][:_MOST_USED]
        fans = [
            [
                (places[target], direction, lengths.get(target))
                for target, direction in bundle.directions.items()
                if target in places
            ][:_MOST_USED]
            for bundle in self.sights.at[name]
        ]

        def misses(at: complex) -> float:
            total = sum(abs(at - start - way * abs(at - start)) for start, way in rays)
            total += sum(abs(abs(at - centre) - radius) for centre, radius in circles)
            for fan in (each for each in fans if len(each) > 1):
                zero = cmath.phase(fan[0][0] - at) - fan[0][1]
                total += sum(
                    abs(wrapped(cmath.phase(place - at) - direction - zero) * (place - at))
                    for place, direction, _ in fan
                )
            return total

        sure = [*_intersections(rays), *(at for fan in fans for at in _resections(fan))]
        for first, second in () if sure else _pairs_of_places(rays, circles, fans):
            better, worse = sorted((misses(first), misses(second)))
            if worse > 3 * better + 0.02 * abs(first - second) or (self.may_mirror and len(places) == 2):
                sure.append(min(first, second, key=misses))
            else:
                self.two_sided.add(name)
        return min(sure, key=misses, default=None)


def _intersections(rays: Sequence[tuple[complex, complex]]) -> Iterator[complex]:
    for (a, u), (b, v) in combinations(rays, 2):
        if abs(cut := (u.conjugate() * v).imag) > _LEAST_CUT and a != b:
            yield a + u * ((b - a).conjugate() * v).imag / cut


def _resections(fan: Sequence[tuple[complex, float, float | None]]) -> Iterator[complex]:
    local, true = [cmath.rect(size, way) for _, way, size in fan if size], [place for place, _, size in fan if size]
    if local and math.isfinite(misfit(local, true, 1)):
        yield fit(local, true, 1).shift
    elif len(fan) >= 3 and (size := max(abs(place - fan[0][0]) for place, _, _ in fan)):
        # With w the turn of the circle, (target − P)·w lies along each direction. That is linear in w and P·w.
        ways = np.array([cmath.rect(1, -direction) for _, direction, _ in fan])
        turned = ways * np.array([(place - fan[0][0]) / size for place, _, _ in fan])
        _, strengths, vectors = np.linalg.svd(
            np.column_stack([np.imag(turned), np.real(turned), -np.imag(ways), -np.real(ways)])
        )
        turn, product = complex(*vectors[3, :2]), complex(*vectors[3, 2:])
        if strengths[2] > _LEAST_CUT / 2 and abs(turn) > 1e-4:
            yield fan[0][0] + size * product / turn


def _pairs_of_places(
    rays: Sequence[tuple[complex, complex]],
    circles: Sequence[tuple[complex, float]],
    fans: Sequence[Sequence[tuple[complex, float, float | None]]],
) -> Iterator[tuple[complex, complex]]:
    """Where two circles meet, or a ray and a circle. An angle between two known points is a circle through them."""
    arcs = [
        ((a + b) / 2 + 0.5j * (b - a) / math.tan(to_b - to_a), abs((b - a) / 2 / math.sin(to_b - to_a)))
        for (a, to_a, _), (b, to_b, _) in (fan[:2] for fan in fans if len(fan) > 1)
        if abs(math.sin(to_b - to_a)) > _LEAST_CUT
    ]
    for (a, r), (b, s) in combinations([*circles, *arcs], 2):
        if (base := abs(b - a)) > 1e-6 and (square := r**2 - (along := (r**2 - s**2 + base**2) / (2 * base)) ** 2) > (
            _LEAST_CUT * r
        ) ** 2:
            yield (
                a + (b - a) / base * complex(along, math.sqrt(square)),
                a + (b - a) / base * complex(along, -math.sqrt(square)),
            )
    for (start, way), (centre, radius) in ((ray, circle) for ray in rays for circle in (*circles, *arcs)):
        foot = (centre - start) / way
        if (square := radius**2 - foot.imag**2) > (_LEAST_CUT * radius) ** 2:
            yield start + way * (foot.real + math.sqrt(square)), start + way * (foot.real - math.sqrt(square))


def approximate_places(network: Network) -> dict[str, complex]:
    """Raises InputError, naming the points that cannot be placed."""
    observations = sorted(network.plane, key=lambda each: (each.points, each.kind, each.value))  # whatever their order
    names, given = points_of(network.plane), {**network.approximate, **network.fixed}
    if all(name in given for name in names):
        return {name: given[name] for name in names}
    sights = _Sights(observations)
    main, tried = _Frame(sights), set()
    for each in sights.azimuths:
        main.set_bearing(each.station, each.target, each.value)
    for name in sorted(names.keys() & given.keys()):
        main.place(name, given[name])
    main.grow()
    for seed in sorted(observations, key=lambda each: each.kind != "distance"):
        pair = {seed.station, seed.target}
        if not (pair <= main.places.keys() or sum(pair <= done for done in tried) or len(tried) > _MOST_SEEDS):
            part = _Frame(sights, to_scale=seed.kind == "distance", may_mirror=True)
            part.place(seed.station, 0j)
            part.place(seed.target, complex(seed.value if part.to_scale else 1000))
            part.grow()
            tried.add(frozenset(part.places))
            main.two_sided |= part.two_sided if len(part.places) > 2 else set()
            if carried := _carried(part, main, observations):
                for name in (name for name in carried if name not in main.places):
                    main.place(name, carried[name])
                main.grow()
                tried.clear()
    if lost := [name for name in names if name not in main.places]:
        raise InputError.at(names[lost[0]], f"network {network.name!r}: {_why_lost(lost, main, sights)}")
    return main.places


def _carried(part: _Frame, main: _Frame, observations: Sequence[Observation]) -> Mapping[str, complex] | None:
    """The part's points in the main system, if enough ties it there; a free network's first part needs no ties."""
    common, places = [name for name in part.places if name in main.places], part.places
    if len(common) > 1:
        theirs, options = [main.places[name] for name in common], [places]
        if not any(part.sights.at[name] for name in places):  # distances alone fit a mirror image as well
            options.append({name: at.conjugate() for name, at in places.items()})
        ranked = sorted(
            (misfit([each[name] for name in common], theirs, None), index) for index, each in enumerate(options)
        )
        if not math.isfinite(ranked[0][0]) or (ranked[1:] and ranked[1][0] < 3 * ranked[0][0] + 1):
            main.two_sided |= places.keys() - main.places.keys() if ranked[1:] else set()
            return None
        places = options[ranked[0][1]]
        carry = fit([places[name] for name in common], theirs)
        return {name: carry(at) for name, at in places.items()}
    if len(main.places) > len(common) or (len(places) < 3 and len(part.sights.neighbours) > 2):
        return None
    turns = (
        each.value - cmath.phase(places[each.target] - places[each.station])
        for each in part.sights.azimuths
        if {*each.points} <= places.keys()
    )
    taped = (each for each in observations if each.kind == "distance" and {*each.points} <= places.keys())
    sizes = (each.value / (abs(places[each.target] - places[each.station]) or 1) for each in taped)
    factor = cmath.rect(1 if part.to_scale else next(sizes, 1), next(turns, 0))
    carry = Similarity(factor, main.places[common[0]] - factor * places[common[0]] if common else 0)
    return {name: carry(at) for name, at in places.items()}


def _why_lost(lost: list[str], main: _Frame, sights: _Sights) -> str:
    if either := [name for name in lost if name in main.two_sided]:
        return (
            f"{listing(either)} may lie on either side of the points that fix them; add a sight, "
            f"or give approximate coordinates"
        )
    for name in lost:
        known = [other for other in sights.neighbours[name] if other in main.places]
        if sum(other in main.bearings[name] or other in sights.lengths[name] for other in known) > 1:
            return (
                f"{name} is in line with {listing(known)}, or its distances from them do not meet, "
                f"so they do not fix it; add a sight from the side"
            )
        if len(known) > 2 and sights.at[name]:
            return (
                f"{name} is on one line or circle with {listing(known)}, so the angles there do not fix it; "
                f"add a distance, or a sight on it"
            )
    return (
        f"the observations do not fix {listing(lost)}; a point needs a direction and a distance, two directions or "
        "distances from other points, or angles to three of them. If they have that, give approximate coordinates"
    )
