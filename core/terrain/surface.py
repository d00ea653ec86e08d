"""Builds the ground surface from surveyed heights, and reports every height that it doubts or leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..curves import Floats, Ints, cross
from ..geometry_arrays import Geometries, point_array, polygon_array
from ..points import Point, positions
from ..problems import Log, listing
from . import screening
from .breaklines import Breakline, node_breaklines
from .constrain import constrain
from .coverage import surveyed, without_slivers
from .mesh import Mesh, triangulate

_MOST_REPORTS = 20  # of one kind, before the rest are counted


def _no_pairs() -> Ints:
    return np.empty((0, 2), np.intp)


@dataclass(frozen=True)
class Bounds:
    """What limits a surface. The outlines are rings at true coordinates."""

    boundaries: Sequence[Floats] = ()
    voids: Sequence[Floats] = ()
    max_edge: float | None = None


@dataclass(frozen=True)
class Surface:
    origin: Floats  # the mesh is measured from here
    mesh: Mesh
    h: Floats
    point_count: int  # of the surveyed heights, how many are in use
    breaks: Ints = field(default_factory=_no_pairs)  # edges where the slope breaks
    pinned: Ints = field(default_factory=_no_pairs)  # edges that a contour must cross where interpolation puts it
    region: BaseGeometry | None = None  # at true coordinates; border triangles may reach beyond it

    @cached_property
    def gradients(self) -> Floats:
        """(dh/dX, dh/dY) of each triangle."""
        corners, heights = self.mesh.xy[self.mesh.triangles], self.h[self.mesh.triangles]
        u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        du, dv = heights[:, 1] - heights[:, 0], heights[:, 2] - heights[:, 0]
        normal = np.column_stack([du * v[:, 1] - dv * u[:, 1], dv * u[:, 0] - du * v[:, 0]])
        return normal / np.maximum(cross(u, v), 1e-12)[:, None]

    @cached_property
    def height_range(self) -> tuple[float, float]:
        used = self.h[self.mesh.triangles]
        return float(used.min()), float(used.max())

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(polygon_array(self.mesh.xy[self.mesh.triangles]))

    def heights_at(self, xy: Floats) -> Floats:
        """The ground height at each true (X, Y); NaN outside the surface."""
        local = xy - self.origin
        point, triangle = self._tree.query(point_array(local), predicate="dwithin", distance=1e-6)
        heights = np.full(len(xy), np.nan)
        heights[point] = self._on_plane(triangle, local[point])
        if self.region is not None:
            heights[~shapely.dwithin(self.region, point_array(xy), 1e-6)] = np.nan
        return heights

    def edges_near(self, line: BaseGeometry) -> Geometries:
        """The outlines of the triangles that a line, measured from the origin, touches."""
        return shapely.boundary(self._tree.geometries[self._tree.query(line, predicate="dwithin", distance=1e-6)])

    def faces(self) -> Floats:
        """The triangles as (X, Y, H) corners, those on the border cut to the region."""
        corners = self.mesh.xy[self.mesh.triangles] + self.origin
        faces = np.dstack([corners, self.h[self.mesh.triangles]])
        if self.region is None:
            return faces
        shapes = polygon_array(corners)
        whole = shapely.covers(self.region, shapes)
        cut = shapely.buffer(shapely.intersection(shapes[~whole], self.region), 0)
        parts, owner = shapely.get_parts(shapely.constrained_delaunay_triangles(cut), return_index=True)
        xy = shapely.get_coordinates(parts).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
        heights = self._on_plane(np.repeat(np.flatnonzero(~whole)[owner], 3), xy - self.origin)
        return np.vstack([faces[whole], np.column_stack([xy, heights]).reshape(-1, 3, 3)])

    def summits_and_hollows(self) -> tuple[Floats, Floats]:
        """(X, Y) of the points that are higher, or lower, than all around them, and by how much."""
        low, high = screening.neighbour_range(self.h, self.mesh.edges)
        prominence = np.where(np.isfinite(low), np.maximum(self.h - high, low - self.h), 0)
        return self.mesh.xy[prominence > 0] + self.origin, prominence[prominence > 0]

    def saddles(self) -> Floats:
        """(X, Y) of the points round which the ground rises and falls twice."""
        heights = self.h[self.mesh.triangles]
        changes = (np.roll(heights, 1, axis=1) > heights) != (np.roll(heights, -1, axis=1) > heights)
        return self.mesh.xy[np.bincount(self.mesh.triangles[changes], minlength=len(self.h)) >= 4] + self.origin

    def _on_plane(self, triangle: Ints, local: Floats) -> Floats:
        corner = self.mesh.triangles[triangle, 0]
        return self.h[corner] + ((local - self.mesh.xy[corner]) * self.gradients[triangle]).sum(axis=1)


def build_surface(points: Sequence[Point], breaklines: Sequence[Breakline], bounds: Bounds, log: Log) -> Surface:
    """Triangulate points that all have a position and a height, none of them a far stray. Raises NoSurface."""
    xy = positions(points)
    h = np.array([point.h for point in points], float)
    everything = np.vstack([xy, *(line.xy for line in breaklines)])
    origin: Floats = np.median(everything, axis=0).round() if len(everything) else np.zeros(2)
    xy -= origin
    used = _without_duplicates(points, xy, h, log)
    all_xy, all_h, segments = node_breaklines(xy[used], h[used], breaklines, origin, log)
    log.stop_on_errors()
    mesh = triangulate(all_xy)
    if len(sound := _without_spikes(points, used, mesh, all_h, segments, log)) < len(used):
        used = sound
        all_xy, all_h, segments = node_breaklines(xy[used], h[used], breaklines, origin, log)
        mesh = triangulate(all_xy)
    mesh = constrain(mesh, segments)
    fixed = mesh.among(segments)

    if bounds.max_edge is not None:
        kept = mesh.edge_lengths[mesh.sides].max(axis=1) <= bounds.max_edge
    else:
        kept = np.ones(len(mesh.triangles), bool) if bounds.boundaries else surveyed(mesh, fixed)
    if bounds.max_edge is None and not bounds.boundaries:
        kept = without_slivers(mesh, kept, fixed)
    kept &= 2 * mesh.areas > 1e-5 * mesh.edge_lengths[mesh.sides].max(axis=1)  # no width: points in line on the hull
    if len(left_out := used[~_among(len(used), mesh.triangles[kept])]) and kept.any():
        log.warning(
            points[left_out[0]].source,
            f"no contours reach {listing(points[i].name for i in left_out)}: the ground between there and the rest "
            "is not surveyed; a larger max_edge in [plan] joins them",
        )
    region = _region(bounds, everything)
    if region is not None:
        shapes = polygon_array(all_xy[mesh.triangles] + origin)
        kept &= shapely.intersects(region.buffer(-1e-4), shapes)
    mesh = mesh.only(kept)
    count = int(_among(len(used), mesh.triangles).sum())
    return Surface(origin, mesh, all_h, count, breaks=segments, pinned=segments, region=region)


def _among(count: int, triangles: Ints) -> np.ndarray:
    """Which of the first points are corners of these triangles."""
    return np.bincount(triangles.ravel(), minlength=count)[:count] > 0


def given_surface(xy: Floats, h: Floats, triangles: Ints) -> Surface | None:
    """From triangles that another program made. None if they overlap, and so are no surface."""
    origin: Floats = np.median(xy, axis=0).round()
    corners = xy[triangles] - origin
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    triangles = np.where(areas[:, None] < 0, triangles[:, ::-1], triangles)[np.abs(areas) > 1e-9]
    sides = np.dstack([triangles, np.roll(triangles, -1, axis=1)]).reshape(-1, 2)
    if not len(triangles) or len(np.unique(sides, axis=0)) < len(sides):
        return None
    return Surface(origin, Mesh(xy - origin, triangles), h, len(np.unique(triangles)))


def _region(bounds: Bounds, xy: Floats) -> BaseGeometry | None:
    if not (bounds.boundaries or bounds.voids):
        return None
    outer = [shapely.Polygon(ring) for ring in bounds.boundaries] or [shapely.MultiPoint(xy).envelope.buffer(1)]
    region = shapely.union_all(outer).difference(shapely.union_all([shapely.Polygon(ring) for ring in bounds.voids]))
    shapely.prepare(region)
    return region


def _without_duplicates(points: Sequence[Point], xy: Floats, h: Floats, log: Log) -> Ints:
    first = screening.first_at_place(xy) if len(xy) else np.empty(0, np.intp)
    reports = [
        (
            points[i],
            f"point {points[i].name} (height {h[i]:.2f}) is at the same place as {points[first[i]].name} (height "
            f"{h[first[i]]:.2f}, {points[first[i]].source}); the terrain uses {points[first[i]].name}; correct one",
        )
        for i in np.flatnonzero(np.abs(h - h[first]) > 0.01).tolist()
    ]
    _report(reports, "duplicates with different heights", log)
    return np.flatnonzero(first == np.arange(len(first)))


def _without_spikes(points: Sequence[Point], used: Ints, mesh: Mesh, h: Floats, segments: Ints, log: Log) -> Ints:
    excess, gross = screening.spikes(mesh.xy, h, mesh.edges)
    gross[segments] = False  # a breakline would put it back
    reports = [
        (
            points[used[i]],
            f"point {points[used[i]].name} (height {h[i]:.2f}) is a spike, {abs(excess[i]):.1f} m "
            f"{'above' if excess[i] > 0 else 'below'} all its neighbours; "
            f"it is {'left out of' if gross[i] else 'kept in'} the terrain; check its height",
        )
        for i in np.flatnonzero(excess[: len(used)])
    ]
    _report(reports, "spikes", log)
    return used[~gross[: len(used)]]


def _report(reports: list[tuple[Point, str]], kind: str, log: Log) -> None:
    for point, message in reports[:_MOST_REPORTS]:
        log.warning(point.source, message)
    if rest := [point for point, _ in reports[_MOST_REPORTS:]]:
        log.warning(rest[0].source, f"{len(rest)} more {kind}: {listing((f'{p.name} ({p.source})' for p in rest), 50)}")
