import math

import numpy as np
import pytest
import shapely

import planshet
from support import contours, errors, feature, line_of, lines, model, on, plan, points, results, warnings

SLOPE = [(x, y, 100 - 0.1 * x + 0.003) for x in range(0, 101, 20) for y in range(0, 101, 20)]
INNER = [("a", 30, 30), ("b", 30, 70), ("c", 70, 70), ("d", 70, 30)]
SQUARE = shapely.box(30, 30, 70, 70)


def test_an_analytic_hill_at_seven_digit_coordinates(job, tmp_path):
    def hill(north, east):
        return 150 + 18 * np.exp(-((north - 5_590_150) ** 2 + (east - 6_320_150) ** 2) / (2 * 70**2))

    xy = (np.random.default_rng(0).uniform(0, 300, (3000, 2)) + np.array([5_590_000, 6_320_000])).round(3)
    path = job(points(np.column_stack([xy, hill(*xy.T).round(3)]).tolist()) + plan(scale=1000, contour_interval=0.5))
    space = model(path)
    misses = np.concatenate([hill(*shapely.get_coordinates(line).T[::-1]) - level for level, line in contours(space)])
    assert np.mean(np.abs(misses) <= 0.125) >= 0.99
    assert results(path)["terrain"]["points"] == 3000
    shown = on(space, "INSERT", "PS-POINT")
    assert 300 < len(shown) < 1500 and len(shown) + len(on(space, "INSERT", "PS-POINT-THINNED")) == 3000
    assert max(each.dxf.insert.z for each in shown) == hill(*xy.T).round(3).max()
    assert "heights" in (tmp_path / "out" / "results.json").read_text("utf-8")


def test_labels_stand_in_gaps_with_their_tops_uphill_and_ticks_point_down(job):
    space = model(job(points(SLOPE, "hidden") + plan(scale=500, contour_interval=1)))
    labels, ticks = on(space, "TEXT", "PS-CONTOUR-TEXT"), on(space, "LWPOLYLINE", "PS-CONTOUR-TICK")
    assert len(labels) >= 5 and ticks
    for label in labels:
        assert math.cos(math.radians(label.dxf.rotation)) == pytest.approx(-1, abs=1e-3)
        middle = shapely.Point(label.dxf.align_point.x, label.dxf.align_point.y - label.dxf.height / 2)
        assert float(label.dxf.text) == pytest.approx(100 - 0.1 * middle.y, abs=0.02)
        assert lines(space, "PS-CONTOUR", "PS-CONTOUR-INDEX").distance(middle) > 0.7
    for tick in ticks:
        assert np.diff(line_of(tick).coords, axis=0)[0] == pytest.approx((0, 0.5), abs=1e-3)


def test_a_summit_has_a_tick_on_its_ring(job):
    space = model(job(points([(0, 0, 100), (20, 0, 100), (20, 20, 100), (0, 20, 100), (10, 10, 101)], "hidden")))
    start, end = line_of(on(space, "LWPOLYLINE", "PS-CONTOUR-TICK")[0]).coords
    assert math.dist(end, (10, 10)) > math.dist(start, (10, 10))


def test_no_contour_is_invented_across_unsurveyed_ground(job):
    strip = {(x, y) for x in range(0, 211, 10) for y in (-10, 0, 10)} | {
        (x, y) for x in (190, 200, 210) for y in range(0, 201, 10)
    }
    site = points([(x, y, 100 + 0.05 * x + 0.03 * y) for x, y in sorted(strip)], "hidden")

    def nearest(settings):
        return lines(model(job(site + settings)), "PS-CONTOUR", "PS-CONTOUR-INDEX").distance(shapely.Point(90, 100))

    assert nearest(plan()) > 70
    assert nearest(plan(max_edge=500)) < 10


@pytest.mark.parametrize("sign", ["building", "pond", "sports_ground", "void"])
def test_contours_stop_at(job, sign):
    drawn = lines(model(job(points(SLOPE + INNER, "hidden") + feature(sign, "a b c d"))), "PS-CONTOUR")
    assert not drawn.intersects(SQUARE.buffer(-0.01))
    assert drawn.distance(SQUARE) < 0.01


def test_a_boundary_bounds_the_contours_and_the_triangles(job):
    space = model(job(points(SLOPE + INNER, "hidden") + feature("boundary", "a b c d") + plan(surface=True)))
    assert SQUARE.buffer(1e-5).contains(lines(space, "PS-CONTOUR", "PS-CONTOUR-FULL"))
    faces = [face.wcs_vertices() for face in on(space, "3DFACE", "PS-TIN")]
    assert sum(shapely.Polygon(face).area for face in faces) == pytest.approx(1600)
    assert all(corner.z == pytest.approx(100.003 - 0.1 * corner.y) for face in faces for corner in face)
    assert space.doc.layers.get("PS-TIN").is_off() and space.doc.layers.get("PS-CONTOUR-FULL").is_off()


def test_water_is_level(job):
    space = model(job(points(SLOPE + INNER, "hidden") + feature("pond", "a b c d", level=91.5) + plan(surface=True)))
    shore = [
        c.z
        for f in on(space, "3DFACE", "PS-TIN")
        for c in f.wcs_vertices()
        if SQUARE.boundary.distance(shapely.Point(c)) < 1e-6
    ]
    assert set(shore) == {91.5}


def test_half_contours_are_dashed_and_not_among_the_levels(job):
    path = job(points(SLOPE, "hidden") + plan(scale=500, contour_interval=2, half_contours=True))
    halves = on(model(path), "LWPOLYLINE", "PS-CONTOUR-HALF")
    assert {each.dxf.elevation for each in halves} == {91, 93, 95, 97, 99}
    assert all(each.dxf.linetype == "PS-DASH-5-1" and each.dxf.flags & 128 for each in halves)
    assert results(path)["contours"]["levels"] == [92, 94, 96, 98, 100]


def test_duplicates_are_named_and_a_pole_with_no_height_is_only_drawn(job, tmp_path):
    rows = [(10, 10, 101), (10, 10, 103), (0, 0, 100), (30, 0, 102), (0, 30, 100), ("pole", 5, 20)]
    path = job(points(rows) + feature("pole_wood", "pole"))
    result = planshet.compute(path)
    assert warnings(result)[0].startswith("7: point 2 (height 103.00) is at the same place as 1 (height 101.00")
    assert "job.toml:6" in warnings(result)[0]
    assert result.to_dict()["terrain"]["points"] == 4
    assert [each.dxf.insert for each in on(model(path), "INSERT", "PS-UTILITY")] == [(20, 5, 0)]


def test_breaklines_that_cross_at_different_heights(job):
    site = points([(0, 0, 98), (40, 0, 98), (20, 5, 100), (20, -5, 100)]) + feature("breakline", "1 2")
    (error,) = errors(job(site + feature("breakline", "3 4")))
    assert all(part in error for part in ("breakline 3-4", "breakline 1-2", "X 20.00, Y 0.00", "conflict of 2.00 m"))


def test_a_far_stray_and_a_spike_are_reported_and_left_out(job):
    rows = [(x + 5_590_000, y + 6_320_000, h) for x, y, h in SLOPE]
    rows[14] = (*rows[14][:2], 15000)
    result = planshet.compute(job(points([*rows, (0, 0, 95)])))
    stray, spike = warnings(result)
    assert stray.startswith("42: point 37") and "far from all the rest" in stray
    assert spike.startswith("20: point 15") and "left out of the terrain" in spike
    found = result.to_dict()
    assert found["terrain"]["points"] == 35 and max(found["contours"]["levels"]) <= 100 and "37" in found["points"]


def test_a_small_spike_is_reported_and_kept(job):
    rows = [(x, y, 100 + 0.001 * x + 4.5 * (x == y == 40)) for x, y, _ in SLOPE]
    (spike,) = warnings(planshet.compute(job(points(rows))))
    assert "4.5 m above all its neighbours; it is kept" in spike


@pytest.mark.parametrize(
    ("rows", "cause"), [([(0, 0, 1), (9, 9, 2)], "there are 2"), ([(n, 2 * n, n) for n in range(5)], "on one line")]
)
def test_without_a_surface_the_plan_is_drawn_and_says_why(job, tmp_path, rows, cause):
    result = planshet.build(job(points(rows)), tmp_path / "out", formats="pdf")
    assert cause in warnings(result)[0] and (tmp_path / "out" / "plan.pdf").exists()


def test_too_many_contours_are_refused(job):
    assert (
        "more contours than the limit"
        in errors(job(points([(0, 0, 0), (90, 0, 1), (0, 90, 90)]) + plan(contour_interval=0.01)))[0]
    )
