"""Bare point lists, LandXML and field codes."""

import pytest
import shapely

import planshet
from planshet.job.api import solve_file
from samples import CODED, LANDXML
from support import REAL, assert_clean, blocks, errors, lines, model, plan, points, results, run, section, warnings

needs_real = pytest.mark.skipif(not REAL.exists(), reason="other people's files are not part of the project")
HILL = [(x, y, 100 + x / 10 + y / 40) for x in range(0, 50, 10) for y in range(0, 50, 10)]


def saved(tmp_path, text, name="list.csv", codec="utf-8"):
    (tmp_path / name).write_bytes(text.encode(codec))
    return tmp_path / name


def test_a_bare_list_gives_a_plan_and_says_which_column_is_north(tmp_path):
    path = saved(tmp_path, "\n".join(f"{n},{x},{y},{h}" for n, (x, y, h) in enumerate(HILL, 1)))
    done = run("build", path, "-o", tmp_path / "out")
    assert done.returncode == 0 and "column 2 is taken as north" in done.stderr
    assert_clean(tmp_path / "out")
    assert results(path)["contours"]["levels"]
    assert planshet.compute(path, columns="PENZ", units="us-ft").to_dict()["points"]["2"] == {
        "x": 3.048,
        "y": 0,
        "h": 30.55626,
    }


@pytest.mark.parametrize("codec", ["cp1251", "utf-8-sig", "utf-16"])
def test_case_7(tmp_path, codec):
    found = results(saved(tmp_path, "т1;5590100,25;6320200,75;152,34", codec=codec))
    assert found["points"] == {"т1": {"x": 5590100.25, "y": 6320200.75, "h": 152.34}}


@pytest.mark.parametrize("row", ["9,1,2,156.8O", "9,1,236 74,3", "9,nan,2,3", "9,1,2,inf", "9,1"])
def test_a_bad_row_exits_2_with_its_line(tmp_path, row):
    done = run("build", saved(tmp_path, f"name,x,y,h\n1,0,0,1\n{row}\n2,5,5,2\n"), "-o", tmp_path / "out")
    assert done.returncode == 2 and "list.csv:3: " in done.stderr and not (tmp_path / "out").exists()


def test_flags_that_do_not_apply_are_refused(job, tmp_path):
    for path in (job(points(HILL)), saved(tmp_path, LANDXML, "a.xml")):
        with pytest.raises(planshet.InputError, match="units"):
            planshet.compute(path, units="ft")


def test_the_list_is_never_replaced_by_points_csv(tmp_path):
    with pytest.raises(planshet.InputError, match="this is an input"):
        planshet.build(saved(tmp_path, "1,0,0,1\n2,5,5,2", "points.csv"), tmp_path, formats="dxf")


def test_a_matrix_of_heights_is_sent_to_the_grid(tmp_path):
    assert "[grid]" in errors(saved(tmp_path, "\n".join([",".join(["101"] * 12)] * 5)))[0]


@pytest.mark.parametrize("row", [(20, 25, 15000), (-5_590_000, -6_320_000, 100)])
def test_a_wild_value_makes_no_flood(job, tmp_path, row):
    found = planshet.build(
        job(points([(x + 5_590_000, y + 6_320_000, h) for x, y, h in [*HILL, row]])), tmp_path / "out", formats="png"
    )
    assert (
        len(found.to_dict()["contours"]["levels"]) < 30 and len(found.files) == 3 and "point 26" in warnings(found)[0]
    )


def test_a_landxml_surface_keeps_its_faces_and_goes_round_trip(tmp_path):
    first = planshet.build(path := saved(tmp_path, LANDXML, "a.xml"), tmp_path / "out", formats="landxml").to_dict()
    assert first["points"]["2"] == {"x": 9.144, "y": 30.48, "h": 33.528} and first["terrain"] == {
        "points": 4,
        "triangles": 2,
    }
    for each in (path, tmp_path / "out" / "surface.xml"):  # Delaunay would take the other diagonal, and give 33.528
        assert solve_file(each).surface.heights_at(shapely.get_coordinates(shapely.Point(0, 30.48))) == pytest.approx(
            [30.48]
        )


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("<LandXML ", '<!DOCTYPE a [<!ENTITY b "c">]><LandXML ', "a.xml:2: the file declares or uses XML entities"),
        ("0 200 100", "0 2OO 100", "a.xml:5: P: '2OO'"),
        ("1 4 3", "1 4 9", "a.xml:6: the face"),
        ("</Faces>", "", "a.xml:6: this is not well-formed"),
        ("foot", "chain", "a.xml:3: the file needs a linearUnit"),
        ("<Units>", "<a>" * 30, "nested more than 20"),
        ("</Surfaces>", '<Surface name="FG"/></Surfaces>', "name one with surface"),
    ],
)
def test_bad_landxml(tmp_path, right, wrong, message):
    assert message in errors(saved(tmp_path, LANDXML.replace(right, wrong), "a.xml"))[0]


def coded(job, rows, **keys):
    table = "name;x;y;h;code\n" + "\n".join(
        f"{n};{x};{y};{100 + x / 10};{code}" for n, (x, y, code) in enumerate(rows, 1)
    )
    solution = solve_file(job(section("points", table=table, **keys)))
    said = [
        problem.message
        for problem in solution.survey.log.problems
        if problem.severity == "warning" and "contours" not in problem.message
    ]
    return sorted((each.sign, "-".join(each.points), each.trace.closed) for each in solution.survey.features), said


def test_strings_marks_and_several_codes_on_a_point(job):
    rows = [
        (0, 0, "FENCE1 B"),
        (5, 0, "fence2"),
        (0, 9, "FENCE1 KERB B"),
        (5, 9, "FENCE2 E/TREE"),
        (0, 20, "FENCE1.E"),
        (-9, 9, "KERB"),
        (-9, 20, "KERB C"),
    ]
    rows += [(30, 0, "ЗАБОР Н"), (30, 9, "ПАРКАН"), (30, 20, "ЗАБОР К"), (35, 9, "паркан")]
    assert coded(job, rows) == (
        [
            ("fence_wood", "1-3-5", False),
            ("fence_wood", "2-4", False),
            ("fence_wood", "8-10", False),
            ("fence_wood", "9-11", False),
            ("kerb", "3-6-7", True),
            ("tree_deciduous", "4", False),
        ],
        [],
    )


def test_codes_draw_curves_and_complete_a_building(job):
    space = model(job(section("points", table=CODED) + plan(scale=500)))
    assert shapely.Polygon(lines(space, "PS-BUILDING").geoms[0]).area == pytest.approx(48)
    fence = solve_file(job(section("points", table=CODED))).survey.features[1].trace
    assert len(fence.xy) > 8 and (fence.xy[fence.xy[:, 1] < 20, 0] == 0).all()  # straight up to PC, and curved after
    assert len(blocks(space, "PS-LAMP")) == 1


def test_unknown_codes_give_plain_points_and_one_warning(job):
    features, (warning,) = coded(job, [(0, 0, "XYZ"), (5, 0, "XYZ"), (0, 9, "TREE/QQ")])
    assert len(features) == 1 and "3 points have codes" in warning and "XYZ (2), QQ (1)" in warning


def test_a_table_of_ones_own(job):
    table = "код;знак;з'єднання\nSW|SIDE WALK;kerb;edges\n12;manhole;\nT;slope;\nN;toe;"
    path = [(x, y, "SW") for step, x in enumerate(range(0, 50, 10)) for y in ((0, 2) if step % 2 else (2, 0))]
    rows = [*path, (9, 9, "12"), (0, 20, "T"), (40, 20, "T"), (0, 26, "N"), (40, 26, "N")]
    expected = [
        ("kerb", "1-4-5-8-9", False),
        ("kerb", "2-3-6-7-10", False),
        ("manhole", "11", False),
        ("slope", "12-13", False),
    ]
    assert coded(job, rows, codes=table) == (expected, [])
    assert "did you mean 'kerb'" in errors(job(section("points", table=CODED, codes="code,sign\nA,kreb")))[0]


def test_notes_are_not_taken_for_codes(job):
    assert not solve_file(job(points([(0, 0, "забор"), (9, 9, "забор")], header="name,x,y,note"))).survey.features


def test_a_table_of_breaklines(job):
    table = "1,0,0,98\n2,40,0,98\n3,20,5,100\n4,20,-5,100"
    surface = solve_file(job(section("points", table=table, breaklines="# the ditch\n1-2"))).surface
    assert surface.heights_at(shapely.get_coordinates(shapely.Point(20, 0))) == pytest.approx([98])
    assert errors(job(section("points", table=table, breaklines="1-2\n3-9")))[0].startswith(
        "job.toml:11: the list has no point '9'"
    )


@needs_real
@pytest.mark.parametrize(
    ("file", "keys", "count", "name", "place"),
    [
        ("grid_1m.xyz", {"columns": "ENZ"}, 2040, "1", (5403179, 679217, 365.86)),
        ("hungary_penz_bom.csv", {"columns": "PENZ"}, 161, "base_1", (271801.865, 667568.278, 252.176)),
        ("lab_pxyz_spaces.txt", {}, 63, "101", (119.197, 118.826, 120.018)),
        ("independence_park_pnezd.asc", {"units": "us-ft"}, 1311, "1", (164148.1036, 443681.2916, 207.6637)),
    ],
)
def test_real_lists(file, keys, count, name, place):
    found = planshet.compute(REAL / "points" / file, **keys).to_dict()["points"]
    assert len(found) == count and tuple(found[name].values()) == pytest.approx(place, abs=2e-4)


@needs_real
def test_the_civil_3d_surface():
    surface = solve_file(REAL / "points" / "civil3d_pit_breaklines.xml").surface
    assert (surface.point_count, len(surface.mesh.triangles), surface.height_range) == (
        169,
        322,
        pytest.approx((321.96, 366.29), abs=0.01),
    )
    assert surface.mesh.areas.sum() == pytest.approx(6806, abs=0.001)


@needs_real
def test_the_park(tmp_path):
    found = planshet.build(
        REAL / "points" / "independence_park_pnezd.asc", tmp_path, scale=500, units="us-ft", formats="dxf"
    )
    assert_clean(tmp_path)
    assert warnings(found)[0].startswith("379: point 379")


@pytest.mark.parametrize(
    ("text", "name", "place"),
    [
        ("name,X (East),Y (North)\nA,2000,1000\nB,2010,1005", "A", (1000, 2000, None)),
        ("# a comment\nname,x,y\nSUM,1000,2000\nB,1005,2010", "SUM", (1000, 2000, None)),
        ("1,1000,2000\n2,1005,2010\n3,1020,2004", "1", (1000, 2000, None)),
    ],
)
def test_lists_that_could_be_misread(tmp_path, text, name, place):
    assert tuple(results(saved(tmp_path, text))["points"][name].values()) == place


def test_coordinates_with_a_numeric_code_need_their_order(tmp_path):
    assert "names or coordinates" in errors(saved(tmp_path, "1000.25 2000.50 100.10 12\n1010.75 2004.50 100.40 12"))[0]
