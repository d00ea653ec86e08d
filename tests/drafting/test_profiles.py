from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely

import planshet
from support import (
    JOBS,
    assert_clean,
    errors,
    feature,
    line_of,
    lines,
    model,
    on,
    pdf_paths,
    pdf_text,
    points,
    results,
    section,
    warnings,
)


def profile(rows, **keys):
    return section("profile", name="p", table="chainage,h\n" + "\n".join(f"{at},{h}" for at, h in rows), **keys)


def graded(start, *grades):
    return {"start": start, "grades": [{"to": to, "grade": grade} for to, grade in grades]}


@pytest.fixture(scope="module")
def route(tmp_path_factory):
    folder = tmp_path_factory.mktemp("route")
    planshet.build(JOBS / "route" / "job.toml", folder, formats="dxf,pdf")
    return folder


def test_the_route_s_design_line_measures_250_by_15(route):
    assert_clean(route)
    red = [np.ptp(path, axis=0) for colour, path in pdf_paths(route / "profile-route.pdf") if colour == (255, 0, 0)]
    assert any(size == pytest.approx((250, 15), abs=0.03) for size in red)


def test_the_profile_s_layers_and_figures(route):
    document = ezdxf.readfile(route / "profile-route.dxf")
    assert [document.layers.get(f"PS-PROFILE-{name}").color for name in ("GROUND", "DESIGN", "ZERO")] == [7, 1, 5]
    space = document.modelspace()
    (design,) = map(line_of, on(space, "LWPOLYLINE", "PS-PROFILE-DESIGN"))
    red = {text.dxf.text: text.dxf.insert for text in on(space, "TEXT", "PS-PROFILE-RED")}
    assert red["2.23"].y > design.interpolate(50).y and red["0.98"].y < design.interpolate(400).y
    assert {text.dxf.text for text in on(space, "TEXT", "PS-PROFILE-ZERO")} == {"58.9", "1.1", "247.14"}
    text = pdf_text(route / "profile-route.pdf")
    assert all(part in text for part in ("Умовний горизонт 230.00", "суглинок", "R=300", "Т=65.14", "54.86", "16.86"))
    assert "ПК1" in pdf_text(route / "sections-route.pdf")


def test_two_metres_of_rise_over_a_hundred(job, tmp_path):
    planshet.build(job(profile([(0, 10), (100, 12)], scale=2000, vertical_scale=200)), tmp_path / "out", formats="pdf")
    sizes = [np.ptp(path, axis=0) for _, path in pdf_paths(tmp_path / "out" / "profile-p.pdf") if len(path) == 2]
    assert any(size == pytest.approx((50, 10), abs=0.03) for size in sizes)


def test_the_ground_has_an_open_gap_where_the_line_leaves_the_terrain(job):
    patches = [(x, y, 100 + y / 50) for x in (-10, 0, 10) for y in (0, 10, 20, 80, 90, 100)]
    site = points(patches) + points([("A", 0, 0), ("B", 0, 100)], "hidden")
    path = job(
        site + section("profile", name="p", along=["A", "B"], design=graded(100, ("end", 0.01)), formation={"width": 4})
    )
    assert "leaves the terrain from 20 to 80 m" in warnings(planshet.compute(path))[0]
    ground = lines(model(path, "profile-p"), "PS-PROFILE-GROUND")
    assert [(part.bounds[0], part.bounds[2]) for part in ground.geoms] == [(0, 20), (80, 100)]
    assert [(v["from"], v["to"]) for v in results(path)["profiles"]["p"]["volumes"]] == [(0, 20), (80, 100)]


def test_a_route_over_the_terrain_is_on_the_plan_and_its_features_in_the_strip(job, tmp_path):
    terrain = points([(x, y, 100 + x / 20) for x in range(-50, 351, 50) for y in range(-50, 351, 50)], "hidden")
    site = (
        terrain + points([("A", 0, 0), ("B", 300, 0), ("C", 300, 300), ("T", 100, 8)], "hidden") + feature("tree", "T")
    )
    path = job(
        site + section("profile", name="p", along=["A", "B", "C"], radius=100, scale=2000, sections={"at": [100]})
    )
    space = model(path, formats="dxf,pdf")
    assert lines(space, "PS-ROUTE").length == pytest.approx(557.08, abs=0.05)
    assert {"PK0", "PK5", "IP1"} <= {text.dxf.text for text in on(space, "TEXT", "PS-ROUTE-TEXT")}
    assert_clean(tmp_path / "out")
    found = results(path)["profiles"]["p"]
    assert found["points"][-1]["ground"] == 115
    assert found["cross_sections"][0]["points"] == [{"offset": offset, "ground": 105} for offset in (-20, 0, 20)]
    strip = ezdxf.readfile(tmp_path / "out" / "profile-p.dxf").modelspace()
    (tree,), axis = on(strip, "INSERT", "PS-PROFILE-RED"), lines(strip, "PS-PROFILE-AXIS")
    assert (tree.dxf.insert.x, tree.dxf.insert.y - axis.bounds[1]) == pytest.approx((100, -8))


@pytest.mark.parametrize("keys", [{}, {"paper": "A3"}, {"form": "road", "frame": "drawing", "scale": 5000}], ids=str)
def test_ten_kilometres_with_crowded_points_and_a_mountain(job, tmp_path, keys):
    chainage = np.union1d(np.arange(0, 10_001, 50), [*range(1180, 1260, 2), *range(7000, 7012, 2)])
    heights = -20 + 45 * np.sin(chainage / 1500) + np.sin(chainage / 7)
    breaks = [{"at": at, "h": round(-20 + 45 * np.sin(at / 1500), 1), "radius": 8000} for at in range(0, 10_001, 500)]
    curves = [
        {"vertex": at, "turn": "20 00", "side": side, "radius": 400} for at, side in ((1500, "left"), (1680, "right"))
    ]
    rows = zip(chainage.tolist(), heights.round(2).tolist(), strict=True)
    path = job(profile(rows, **{"scale": 2000} | keys, design={"points": breaks}, curves=curves, bearing="10 00"))
    space = model(path, "profile-p", "dxf,pdf")
    assert_clean(tmp_path / "out")
    sheets = len(space.doc.layouts) - 1
    assert sheets > 1 and pdf_text(tmp_path / "out" / "profile-p.pdf").count("Ground heights") == sheets
    ground = lines(space, "PS-PROFILE-GROUND")
    assert sum(part.bounds[2] - part.bounds[0] for part in ground.geoms) == pytest.approx(10_000)
    assert len(ground.geoms) > sheets or keys  # the datum steps
    datums = lines(space, "PS-PROFILE-FRAME")
    assert not ground.intersects(datums)
    views = [space.doc.layout(name).viewports()[1].dxf for name in space.doc.layouts.names_in_taborder()[1:]]
    shown = [
        shapely.box(-1e6, v.view_center_point.y - v.view_height / 2, 1e6, v.view_center_point.y + v.view_height / 2)
        for v in views
    ]
    assert all(any(view.contains(part) for view in shown) for part in ground.geoms)


def test_the_distances_in_a_picket_add_up_even_where_figures_are_thinned(job):
    space = model(
        job(profile([(at, 50 + at % 3) for at in (0, *range(20, 80, 2), 100)], scale=2000, bands=["distances"])),
        "profile-p",
    )
    figures = [
        text for text in on(space, "TEXT", "PS-PROFILE-TEXT") if text.dxf.insert.y < 0 and text.dxf.text.isdigit()
    ]
    assert 5 < len(figures) < 31 and sum(int(text.dxf.text) for text in figures) == 100


def test_bands_may_be_reordered_and_resized(job):
    space = model(
        job(profile([(0, 10), (100, 12)], scale=1000, bands=["distances", {"band": "ground", "height": 30}])),
        "profile-p",
    )
    assert lines(space, "PS-PROFILE-FRAME").bounds[1] == -40
    heights = [
        text.dxf.insert.y
        for name in ("Distances, m", "Ground heights, m")
        for text in space.query("TEXT")
        if text.dxf.text == name
    ]
    assert all(a > b for a, b in pairwise(heights)) and len(heights) == 2


FLAT = [(0, 10), (100, 10), (300, 10)]
BEND = {"turn": "40 00", "side": "left", "radius": 200}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            profile([(0, 1), ("ПК2", 1), (150, 1)]),
            "job.toml:8: chainage runs backwards: 150 (150 m) follows ПК2 (200 m, line 7)",
        ),
        (profile(FLAT, design=graded(10, (200, 0))), "stop at 200 m, short of the route"),
        (profile(FLAT, design=graded(10, ("ПК4", 0))), "400 m is past the end"),
        (profile(FLAT, design=graded(10, (300, 6))), 'write 0.006 or "6‰"'),
        (profile(FLAT, curves=[{"vertex": 100} | BEND, {"vertex": 200} | BEND]), "the curves overlap"),
        (profile(FLAT, curves=[{"vertex": 20} | BEND]), "outside the route"),
        (
            profile(
                FLAT, design={"points": [{"at": 0, "h": 9}, {"at": 100, "h": 12, "radius": 9000}, {"at": 300, "h": 9}]}
            ),
            "vertical curves overlap",
        ),
        (profile(FLAT, design={"max_grade": 0.01, "min_length": 500}), "min_length is 500 m"),
        (profile(FLAT, bands=["grond"]), "did you mean 'ground'"),
        (profile(FLAT).replace('"p"', '"../p"'), "goes into a file name"),
        (section("profile", levelling="x"), "no levelling named 'x'"),
        (section("cartogram", False), "needs a [grid]"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_input(job, text, cause):
    assert any(cause in error for error in errors(job(text)))


def test_a_misclosed_route_draws_nothing_without_force(tmp_path):
    path = JOBS / "route-misclosed" / "job.toml"
    assert not planshet.build(path, tmp_path).ok and not list(tmp_path.glob("profile*"))
    planshet.build(path, tmp_path, force=True, formats="dxf,pdf")
    assert_clean(tmp_path)
    assert "ДОПУСК" in pdf_text(tmp_path / "profile-route.pdf")


def test_the_cartogram_s_table_adds_up(job, tmp_path):
    grid = section("grid", False, step=20, heights="10 10.4 11 -\n9.6 10 10.7 11\n9 9.5 10 10.1")
    path = job(grid + section("cartogram", False, design={"h": 9.8, "grade_y": "5‰"}))
    space, found = model(path, "cartogram", "dxf,pdf"), results(path)["cartogram"]
    assert_clean(tmp_path / "out")
    assert found["working"][2] == [0.8, 0.4, 0, 0] and len(found["squares"]) == 5
    for layer, total in (("PS-EARTH-FILL", found["fill_m3"]), ("PS-EARTH-CUT", -found["cut_m3"])):
        whole = [text for text in on(space, "TEXT", layer) if text.dxf.text[1:].isdigit()]
        assert sum(int(text.dxf.text) for text in whole if text.dxf.insert.y > 0) == total
        assert sum(int(text.dxf.text) for text in whole if text.dxf.insert.y < 0) == 2 * total
    assert lines(space, "PS-EARTH-HATCH").length > 100
