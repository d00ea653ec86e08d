"""Everything that is known about a survey, as its sections are worked out one after another."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from ..core.angles import Angle
from ..core.cartogram import Cartogram
from ..core.curves import Floats, Ints
from ..core.features import Feature
from ..core.land import Area, LandTable
from ..core.levelling import AdjustedLevelling
from ..core.levelling_slips import ReadingSuspect
from ..core.names import name_key
from ..core.network.results import AdjustedNetwork
from ..core.plane import Position, inverse
from ..core.points import Point, Role
from ..core.problems import InputError, Log, Source
from ..core.route.profile import Profile
from ..core.spatial_angle import SpatialTriangle
from ..core.tacheometry import StationJournal
from ..core.terrain.squares import Grid
from ..core.terrain.surface import Surface
from ..core.ties import TieCard
from ..core.traverse import WorkedTraverse
from ..core.traverse_slips import Suspect

if TYPE_CHECKING:
    from .networks.joint import Member


class Facet(StrEnum):
    """A point's position and its height are often found by different sections."""

    POSITION = "position"
    HEIGHT = "height"


class Ref(NamedTuple):
    name: str
    facet: Facet
    source: Source


@dataclass
class Survey:
    log: Log
    points: dict[str, Point] = field(default_factory=dict)  # by name_key
    traverses: dict[str, WorkedTraverse] = field(default_factory=dict)
    levellings: dict[str, AdjustedLevelling] = field(default_factory=dict)
    stations: list[StationJournal] = field(default_factory=list)
    features: list[Feature] = field(default_factory=list)
    # Each with its vertices, its triangles and the breaklines that it already follows.
    given_surfaces: list[tuple[list[Point], Ints, list[Floats]]] = field(default_factory=list)
    grid: Grid | None = None
    cartogram: Cartogram | None = None
    profiles: dict[str, Profile] = field(default_factory=dict)
    areas: dict[str, Area] = field(default_factory=dict)
    land_tables: list[LandTable] = field(default_factory=list)
    networks: dict[str, AdjustedNetwork] = field(default_factory=dict)
    in_gons: set[str] = field(default_factory=set)  # the networks whose angles are written so
    joint_members: list["Member"] = field(default_factory=list)  # of networks that are yet to be put together
    joint_traverses: dict[str, WorkedTraverse] = field(default_factory=dict)  # for their journals and checks alone
    spatial_angles: dict[str, SpatialTriangle] = field(default_factory=dict)
    tie_cards: list[TieCard] = field(default_factory=list)
    # The likely slips of each traverse and levelling line that misses a limit.
    suspects: dict[str, list[Suspect]] = field(default_factory=dict)
    reading_suspects: dict[str, list[list[ReadingSuspect]]] = field(default_factory=dict)
    # Work that waits until every point is known, and work that waits for the terrain too.
    afterwards: list[Callable[[], None]] = field(default_factory=list)
    on_terrain: list[Callable[[Surface | None], None]] = field(default_factory=list)
    # What bad input has hidden, so that one slip does not bring a page of 'unknown point' after it.
    lost: set[str] = field(default_factory=set)
    section_lost: bool = False
    point_texts: tuple[str, bytes] | None = None  # for the results JSON and points.csv, if they were made early
    # Traverses may share a table, so a row is spare only when none of them uses it.
    spare_rows: dict[Source, bool] = field(default_factory=dict)

    def note_rows(self, rows: list[Source], spare: list[Source]) -> None:
        unused = set(spare)
        for row in rows:
            self.spare_rows[row] = self.spare_rows.get(row, True) and row in unused

    def get(self, name: str) -> Point | None:
        return self.points.get(name_key(name))

    def has(self, name: str, facet: Facet) -> bool:
        point = self.get(name)
        return point is not None and (point.position if facet is Facet.POSITION else point.h) is not None

    def position(self, name: str) -> Position:
        position = self.points[name_key(name)].position
        assert position is not None, "a step runs only when all that it needs is known"
        return position

    def height(self, name: str) -> float | None:
        point = self.get(name)
        return point.h if point else None

    def bearing(self, start: str, end: str, source: Source) -> Angle:
        try:
            return inverse(self.position(start), self.position(end))[0]
        except ValueError as error:
            raise InputError.at(source, f"{start} and {end}: {error}; check their names and coordinates") from None

    def add(self, point: Point) -> None:
        """Record a point, or give a known one the position or height that it lacks."""
        key = name_key(point.name)
        known = self.points.get(key)
        if known is not None:
            # Whatever fixes a point on the plan also says what kind of point it is, unless it was given as control.
            placed = point.position is not None and known.position is None and known.role is not Role.CONTROL
            levelled = known if known.h is not None else point
            point = (point if placed else known)._replace(
                position=known.position or point.position,
                h=levelled.h,
                by_stadia=levelled.by_stadia,
                note=known.note or point.note,
            )
        self.points[key] = point
