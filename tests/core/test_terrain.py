import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from planshet.core.plane import Position
from planshet.core.points import Point, Role
from planshet.core.problems import Log, Source
from planshet.core.terrain.breaklines import Breakline
from planshet.core.terrain.contours import trace
from planshet.core.terrain.smoothing import smooth_contours
from planshet.core.terrain.squares import Grid, grid_surface
from planshet.core.terrain.surface import Bounds, build_surface

FAR = np.array([5_590_000.0, 6_320_000.0])
seeds = st.integers(0, 10**6)


def surface_of(xy, h, breaklines=(), **bounds):
    rows = enumerate(zip(xy.tolist(), np.broadcast_to(h, len(xy)).tolist(), strict=True))
    points = [Point(str(n), str(n), Role.DETAIL, Source(), Position(*at), z) for n, (at, z) in rows]
    return build_surface(points, breaklines, Bounds(**bounds), Log())


def rough_ground(seed):
    """Steep and noisy; half the time on a lattice with heights exactly on the levels."""
    random = np.random.default_rng(seed)
    xy, h = random.uniform(0, 60, (50, 2)), random.uniform(100, 104, 50)
    if seed % 2:
        xy = np.unique(np.round(xy / 6) * 6, axis=0)
        h = np.round(h[: len(xy)] * 2) / 2
    return xy + FAR, h


def test_a_fine_grid_far_from_the_origin_keeps_every_point():
    xy = np.indices((10, 10)).reshape(2, -1).T * 0.5 + FAR
    surface = surface_of(xy, 100)
    assert (surface.point_count, len(surface.mesh.triangles)) == (100, 162)


def test_heights_exactly_on_levels_give_nothing_degenerate():
    xy = np.array([(0, 0), (20, 0), (20, 20), (0, 20), (10, 10)], float)
    (ring,) = smooth_contours(trace(surface_of(xy, [100, 100, 100, 100, 101]), 0.5), 0.01)
    assert ring.level == 100.5
    assert shapely.LineString(ring.xy).is_ring
    assert 70 < shapely.Polygon(ring.xy).area < 160


@given(seeds)
def test_smooth_contours_never_cross(seed):
    drawn = smooth_contours(trace(surface_of(*rough_ground(seed)), 0.5), 0.01)
    lines = [shapely.LineString(contour.xy) for contour in drawn]
    assert lines and all(line.is_simple for line in lines)
    assert all(a == b for a, b in shapely.STRtree(lines).query(lines, predicate="intersects").T)


@given(seeds)
def test_no_contour_passes_on_the_wrong_side_of_a_height(seed):
    """Inside a low rim every contour is a ring, and a point above the level lies in an odd number of them."""
    xy, h = rough_ground(seed)
    turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    rim = FAR + 30 + 50 * np.column_stack([np.cos(turns), np.sin(turns)])
    surface = surface_of(np.vstack([xy, rim]), [*h + 0.003, *[99.7] * 24], max_edge=1000)
    drawn = smooth_contours(trace(surface, 0.5), 0.01)
    for level in {contour.level for contour in drawn}:
        rings = [shapely.Polygon(contour.xy) for contour in drawn if contour.level == level]
        inside = sum(shapely.contains_xy(ring, *xy.T).astype(int) for ring in rings) % 2 == 1
        clear = np.abs(h - level) > 0.01  # a summit a hair above its level has no ring
        assert (inside == (h > level))[clear].all()


@given(seeds)
def test_breaklines_become_edges_and_the_triangles_still_tile_the_ground(seed):
    xy, _ = rough_ground(seed)
    ends = np.random.default_rng(seed).choice(len(xy), (6, 2), replace=False)
    lines = [Breakline("line", xy[pair], np.array([100.0, 100.0])) for pair in ends]
    surface = surface_of(xy, 100, lines, max_edge=1000)
    mesh = surface.mesh
    edges = shapely.MultiLineString(list(mesh.xy[mesh.edges] + surface.origin)).buffer(1e-4)
    assert all(edges.buffer(0.005).covers(shapely.LineString(line.xy)) for line in lines)
    assert mesh.among(surface.breaks).sum() == len(surface.breaks)
    assert (mesh.areas > 0).all()
    assert mesh.areas.sum() == pytest.approx(shapely.MultiPoint(xy - FAR).convex_hull.area, abs=0.01)


def test_a_breakline_carries_a_ditch_between_its_banks():
    xy = np.array([(0, 0), (40, 0), (20, 5), (20, -5)], float)
    h, middle = [98, 98, 100, 100], np.array([(20.0, 0.0)])
    assert surface_of(xy, h).heights_at(middle) == pytest.approx([100])
    assert surface_of(xy, h, [Breakline("ditch", xy[:2], np.array([98.0, 98.0]))]).heights_at(middle) == pytest.approx(
        [98]
    )


def test_a_plane_gives_straight_contours_where_they_belong():
    xy = np.random.default_rng(1).uniform(0, 100, (80, 2))
    for contour in smooth_contours(trace(surface_of(xy, 100 - 0.1 * xy[:, 0]), 1), 0.01):
        assert contour.xy[:, 0] == pytest.approx((100 - contour.level) * 10, abs=0.01)


def test_a_hole_in_a_ring_of_points_stays_empty():
    xy = np.indices((25, 25)).reshape(2, -1).T * 10.0
    xy = xy[np.abs(xy - 120).max(axis=1) >= 90]
    heights = surface_of(xy, 100).heights_at(np.array([(120.0, 120.0), (15.0, 120.0)]))
    assert np.isnan(heights[0]) and heights[1] == 100


def test_sparse_ground_beside_dense_detail_is_kept():
    dense = np.random.default_rng(2).uniform(0, 20, (400, 2))
    sparse = np.indices((5, 5)).reshape(2, -1).T * 30.0 + (25, -50)
    assert surface_of(np.vstack([dense, sparse]), 100).point_count == 425


@given(seeds)
def test_contours_cross_the_sides_of_squares_by_linear_interpolation(seed):
    heights = np.random.default_rng(seed).uniform(60, 63, (4, 5)).round(2) + 0.001
    grid = Grid(heights, 20, Position(0, 0))
    drawn = smooth_contours(trace(grid_surface(grid), 0.5), 0.01)
    nodes, h = grid.nodes.reshape(-1, 2), heights.ravel()
    for a, b in np.dstack([grid.squares, np.roll(grid.squares, 1, axis=1)]).reshape(-1, 2):
        for level in (level for level in np.arange(60.5, 63, 0.5) if min(h[[a, b]]) < level < max(h[[a, b]]) - 0.01):
            due = shapely.Point(nodes[a] + (level - h[a]) / (h[b] - h[a]) * (nodes[b] - nodes[a]))
            assert min(shapely.LineString(c.xy).distance(due) for c in drawn if c.level == level) < 1e-6


def test_a_mirrored_grid_gives_mirrored_contours():
    heights = np.random.default_rng(3).uniform(60, 63, (4, 5))

    def drawn(matrix):
        found = smooth_contours(trace(grid_surface(Grid(matrix, 20, Position(0, 0))), 0.5), 0.001)
        return shapely.MultiLineString([contour.xy for contour in found])

    mirrored = shapely.transform(drawn(heights[:, ::-1]), lambda xy: xy * (1, -1) + (0, 80))
    assert shapely.hausdorff_distance(drawn(heights), mirrored) < 0.01
