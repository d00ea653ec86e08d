"""The table of land areas: a site's parcels against its whole area, and where they overlap or leave gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from .areas import Measure
from .plane import Position
from .problems import Source
from .rounding import exact, share, to_step

_SLIVER_M = 0.02  # anything narrower comes of rounding the coordinates
_SQUARE_METRE, _TENTH = Fraction(1), Fraction(1, 10)


@dataclass(frozen=True)
class Area:
    """All that goes by one name."""

    name: str
    parts: tuple[Measure, ...]
    source: Source
    outline: BaseGeometry | None = None  # in (X, Y); None for one that was measured on a plan
    is_feature: bool = False

    @property
    def m2(self) -> float:
        return sum(part.m2 for part in self.parts)


@dataclass(frozen=True)
class Mismatch:
    kind: Literal["overlap", "enclave", "gap", "outside"]
    parcels: tuple[Area, ...]  # for an enclave, the inner one first
    m2: float
    at: Position


@dataclass(frozen=True)
class Parcel:
    area: Area
    measured: Fraction  # whole square metres, without its enclaves
    correction: Fraction
    percent: Fraction
    ground: BaseGeometry | None = None

    @property
    def m2(self) -> Fraction:
        return self.measured + self.correction


@dataclass(frozen=True)
class LandTable:
    site: Area
    parcels: tuple[Parcel, ...]
    limit: int | None  # N of 1/N, when parcels measured on a plan are adjusted to the site
    mismatches: list[Mismatch] = field(default_factory=list)

    @property
    def site_m2(self) -> Fraction:
        return to_step(self.site.m2, _SQUARE_METRE)

    @property
    def misclosure(self) -> Fraction:
        return sum((parcel.measured for parcel in self.parcels), Fraction(0)) - self.site_m2

    @property
    def ok(self) -> bool:
        return self.limit is None or abs(self.misclosure) * self.limit <= self.site_m2


def land_table(site: Area, areas: Sequence[Area], limit: int) -> LandTable:
    """In whole square metres and tenths of a per cent. Parcels that fill the site add up to it exactly.

    Those measured on a plan share the misclosure in proportion to their size, if it is within 1/`limit`.
    """
    grounds, mismatches = _net_grounds(areas)
    sizes = [
        exact(round(area.m2 - (area.outline.area - ground.area if area.outline and ground else 0), 6))
        for area, ground in zip(areas, grounds, strict=True)
    ]
    whole, scaled = to_step(site.m2, _SQUARE_METRE), [area.outline is None for area in areas]
    if site.outline:
        mismatches += _against_site(site.outline, areas, with_gaps=not any(scaled))
    measured, corrections = [to_step(size, _SQUARE_METRE) for size in sizes], [Fraction(0)] * len(areas)
    misclosure, adjusted = sum(measured) - whole, any(scaled) or site.outline is None
    if adjusted and abs(misclosure) * limit <= whole:
        weights = [size * (on_plan or not any(scaled)) for size, on_plan in zip(sizes, scaled, strict=True)]
        corrections = share(-misclosure, weights, _SQUARE_METRE)
    elif not adjusted and all(each.kind == "enclave" for each in mismatches):
        corrections = [a - b for a, b in zip(share(whole, sizes, _SQUARE_METRE), measured, strict=True)]
    final = [size + correction for size, correction in zip(measured, corrections, strict=True)]
    total = to_step(100 * sum(final, Fraction(0)) / (whole or 1), _TENTH)
    percents = share(total, final, _TENTH) if any(final) else final
    parcels = tuple(map(Parcel, areas, measured, corrections, percents, grounds))
    return LandTable(site, parcels, limit if adjusted else None, mismatches)


def _pieces(geometry: BaseGeometry) -> list[BaseGeometry]:
    parts = shapely.get_parts(geometry)
    return sorted((part for part in parts if not part.buffer(-_SLIVER_M / 2).is_empty), key=lambda part: -part.area)


def _mismatch(kind: Literal["overlap", "enclave", "gap", "outside"], piece: BaseGeometry, *areas: Area) -> Mismatch:
    inside = piece.representative_point()
    return Mismatch(kind, areas, piece.area, Position(inside.x, inside.y))


def _net_grounds(areas: Sequence[Area]) -> tuple[list[BaseGeometry | None], list[Mismatch]]:
    """Each outline less the parcels that lie wholly inside it, as a pond does in a meadow."""
    grounds = [area.outline for area in areas]
    owned = [(i, part) for i, ground in enumerate(grounds) if ground for part in shapely.get_parts(ground)]
    parts, found = [part for _, part in owned], []
    for a, b in shapely.STRtree(parts).query(parts, "intersects").T.tolist() if parts else ():
        (inner, small), (outer, large) = owned[a], owned[b]
        if inner == outer or (small.area, a) > (large.area, b):
            continue
        if not _pieces(small.difference(large)) and _pieces(large.difference(small)):
            grounds[outer] = shapely.difference(grounds[outer], small)
            found.append(_mismatch("enclave", small, areas[inner], areas[outer]))
        else:
            shared = _pieces(small.intersection(large))
            found += [_mismatch("overlap", piece, areas[inner], areas[outer]) for piece in shared]
    return grounds, found


def _against_site(site: BaseGeometry, areas: Sequence[Area], with_gaps: bool) -> list[Mismatch]:
    drawn = [(area, area.outline) for area in areas if area.outline]
    found = [_mismatch("outside", piece, area) for area, ground in drawn for piece in _pieces(ground.difference(site))]
    free = site.difference(shapely.union_all([ground for _, ground in drawn]))
    return found + [_mismatch("gap", piece) for piece in (_pieces(free) if with_gaps else ())]
