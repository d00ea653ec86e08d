import ezdxf.bbox
import numpy as np
import pytest
import shapely

from support import blocks, feature, lines, model, on, plan, points

CORNERS = [("a", 0, 0), ("b", 0, 60), ("c", 40, 60), ("d", 40, 0)]
SCALE = plan(scale=1000)


@pytest.mark.parametrize(
    "side_road",
    [[(50, 50), (0, 50)], [(50, 80), (3, 50)], [(50, 30), (-50, 70)], [(40, 130), (0, 100)], [(-30, 20), (-1, 50)]],
    ids=["to its axis", "aslant to its edge", "across", "end to end", "into its carriageway"],
)
def test_roads_join_with_no_edge_across_the_carriageway(job, side_road):
    site = points([(0, 0), (0, 100), *side_road], "hidden")
    edges = lines(
        model(job(site + feature("road_paved", "1 2", width=6) + feature("road_paved", "3 4", width=4) + SCALE)),
        "PS-ROAD",
    )
    main, side = shapely.LineString([(0, 0), (100, 0)]), shapely.LineString([point[::-1] for point in side_road])
    ways = shapely.union(main.buffer(2.95, cap_style="flat"), side.buffer(1.95, cap_style="flat"))
    assert not edges.intersects(ways)
    loose_ends = shapely.line_merge(shapely.set_precision(edges, 0.01)).boundary
    assert len(loose_ends.geoms) == 2 * sum(
        shapely.Point(end).distance(other) > 3.1 for a, other in ((main, side), (side, main)) for end in a.coords
    )


def test_a_gate_opens_its_fence_and_leaves_the_next_one_whole(job):
    site = points([*CORNERS, ("g", 0.1, 6)], "hidden") + feature("fence_wood", "a b c d", closed=True)
    space = model(job(site + feature("gate", "a g") + SCALE))
    assert lines(space, "PS-FENCE").length == pytest.approx(
        200 + 0.9, abs=0.1
    )  # the gate's own line runs between its posts
    assert not [mark for mark in blocks(space, "PS-BOARD") if mark.dxf.insert.y < 0.1 and mark.dxf.insert.x < 6]
    assert len(blocks(space, "PS-GATE-POST")) == 2


def test_a_shared_boundary_is_drawn_once_and_not_along_a_fence(job):
    site = points([*CORNERS, ("e", 80, 60), ("f", 80, 0)], "hidden")
    site += feature("meadow", "a b c d") + feature("orchard", "d c e f") + feature("fence_wire", "a b")
    dotted = lines(model(job(site + SCALE)), "PS-COVER-EDGE")
    assert dotted.length == pytest.approx(2 * 80 + 2 * 60, abs=3)
    assert dotted.distance(shapely.Point(30, 0)) > 20


def test_marks_lie_on_their_lattice_clear_of_everything_else(job):
    site = points([*CORNERS, ("h", 10, 10), ("i", 10, 25), ("r", 30, -5), ("s", 30, 65)], "hidden")
    site += feature("meadow", "a b c d", label="сінокіс") + feature("building", "h i", depth=-8)
    space = model(job(site + feature("road_dirt", "r s", width=4) + SCALE))
    marks = blocks(space, "PS-MEADOW")
    places = np.array([mark.dxf.insert.vec2 for mark in marks])
    assert len(marks) >= 8
    assert (places[:, 1] % 7 == 0).all() and ((places[:, 0] - places[:, 1]) % 14 == 0).all()
    label = ezdxf.bbox.extents(on(space, "TEXT", "PS-TEXT"))
    taken = [
        shapely.box(10, 10, 25, 18),
        shapely.box(-5, 28, 65, 32),
        shapely.box(*label.extmin.vec2, *label.extmax.vec2),
    ]
    free = shapely.box(0, 0, 60, 40).difference(shapely.union_all(taken))
    assert all(free.contains(shapely.box(x - 0.5, y - 0.8, x + 0.5, y + 0.8)) for x, y in places)


def test_a_small_area_still_gets_a_mark(job):
    site = points([(1, 1), (1, 5)], "hidden") + feature("meadow", "1 2", depth=-4)
    (mark,) = blocks(model(job(site + SCALE)), "PS-MEADOW")
    assert tuple(mark.dxf.insert) == pytest.approx((3, 3, 0), abs=0.1)


def test_a_power_line_has_poles_and_arrows_and_no_second_pole_under_a_lamp(job):
    site = points(CORNERS, "hidden") + feature("power_high", "a b c", pole="pole_concrete") + feature("lamp", "b")
    space = model(job(site + SCALE))
    assert [len(blocks(space, name)) for name in ("PS-POLE-CONCRETE", "PS-LAMP", "PS-ARROW-TWO")] == [2, 1, 4]


def test_a_dam_has_hachures_down_both_faces(job):
    site = points([(0, 0), (0, 50), (8, 0), (8, 50), (-6, 0), (-6, 50)], "hidden")
    strokes = lines(
        model(job(site + feature("dam", "1 2", width=4, toe=[["3", "4"], ["6", "5"]]) + SCALE)), "PS-SLOPE-HATCH"
    )
    ends = {(stroke.coords[0][1], round(stroke.coords[1][1], 1)) for stroke in strokes.geoms}
    assert ends == {(2, 8), (2, 4.7), (-2, -6), (-2, -3.8)}


def test_a_label_that_does_not_fit_gets_a_leader(job):
    site = points([(0, 0), (0, 2)], "hidden") + feature("building", "1 2", depth=2, label="КН склад")
    space = model(job(site + SCALE))
    assert [text.dxf.text for text in on(space, "TEXT", "PS-BUILDING-TEXT")] == ["КН склад"]
    assert lines(space, "PS-BUILDING-TEXT").intersects(shapely.box(0, -2, 2, 0))


def test_a_fence_gives_way_to_text(job):
    rows = [(y, x) for y in np.arange(-9, 9.1, 1.5) for x in (-30, 30)]
    site = points(rows, "hidden") + points([("P", 0.7, 0, 123.45)], "control")
    site += "".join(feature("fence_wire", f"{n} {n + 1}") for n in range(1, len(rows), 2))
    space = model(job(site + SCALE))
    height = ezdxf.bbox.extents([on(space, "INSERT", "PS-CONTROL")[0].get_attrib("HEIGHT")])
    assert not lines(space, "PS-FENCE").intersects(shapely.box(*height.extmin.vec2, *height.extmax.vec2))
