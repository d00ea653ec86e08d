import ezdxf
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planshet
from planshet.core.areas import by_coordinates
from planshet.core.plane import Position
from support import JOBS, assert_clean, errors, feature, pdf_text, points, results, section, warnings

CORNERS = dict(a=(0, 0), b=(0, 100), c=(60, 100), d=(60, 0), e=(0, 40), f=(60, 40), g=(0, 50), h=(60, 50))  # noqa: C408
CORNERS |= {"p": (10, 10), "q": (10, 20), "r": (20, 20), "s": (20, 10), "z": (30, 130)}
SITE = points([(name, *xy) for name, xy in CORNERS.items()], header="name,x,y")


def site(**keys):
    return SITE + section("area", name="site", points=list("abcd"), explication=True, **keys)


@given(
    st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 10**6)), min_size=3, max_size=12),
    st.sampled_from([0, 5_590_000]),
)
def test_both_formulas_agree_wherever_the_outline_lies(centimetres, shift):
    near, far = ([Position(x / 100 + by, y / 100 - by) for x, y in centimetres] for by in (0, shift))
    names = [str(n) for n in range(len(near))]
    area = by_coordinates(names, far)
    assert area.by_x == area.by_y == by_coordinates(names, near).by_x


def test_the_counter_rolls_over(job):
    area = section("area", name="a", planimeter={"readings": [9700, 311, 924], "division_m2": 40})
    assert results(job(area))["areas"]["a"]["m2"] == 612 * 40


def test_circuits_that_disagree_exceed_a_limit(job):
    found = results(job(section("area", name="a", planimeter={"readings": [100, 700, 1390], "division_m2": 40})))
    assert not found["ok"] and "600, 690 divisions" in found["problems"][0]["message"]


def test_readings_that_run_backwards_are_remarked_on(job):
    found = planshet.compute(
        job(section("area", name="a", planimeter={"readings": [1322, 711, 100], "division_m2": 4}))
    )
    assert "anticlockwise" in warnings(found)[0]


def test_triangles_by_sides_and_by_base_and_height(job):
    area = section("area", name="a", scale=500, triangles_mm=[[30, 40, 50], [20, 10]])
    assert results(job(area))["areas"]["a"]["m2"] == (600 + 100) / 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"scale": 500, "triangles_mm": [[10, 20, 30]]}, "no triangle has these sides"),
        ({"triangles_mm": [[3, 4, 5]]}, "add scale"),
        ({"points": list("acbd")}, "crosses itself at X 30.00, Y 50.00"),
        ({"points": list("aeb")}, "enclose nothing"),
        ({"planimeter": {"readings": [1, 500]}}, "value of a division"),
        ({"planimeter": {"readings": [1, 10500], "division_m2": 4}}, "less than 10000"),
        ({"points": list("abc"), "parcels": ["wood"]}, "no other area or feature has the name 'wood'"),
    ],
)
def test_bad_areas(job, keys, message):
    (error,) = errors(job(SITE + section("area", name="x", **keys)))
    assert message in error


def test_parcels_that_fill_the_site_add_up_to_it(job):
    found = planshet.compute(
        job(site() + feature("arable", "a e f d", name="A") + feature("meadow", "e b c f", name="B"))
    )
    parcels = found.to_dict()["areas"]["site"]["parcels"]
    assert [(p["m2"], p["percent"]) for p in parcels] == [(2400, 40), (3600, 60)] and not found.problems


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("a g h d", "e b c f", "'A' and 'B' overlap by 600 m²"),
        ("a e f d", "g b c h", "a gap of 600 m²"),
        ("a e f d", "e b z c f", "'B' has 900 m² outside 'site'"),
        ("a b c d", "a b c d", "overlap by 6000 m²"),
    ],
)
def test_overlaps_and_gaps_are_reported(job, first, second, message):
    (warning,) = warnings(
        planshet.compute(job(site() + feature("arable", first, name="A") + feature("meadow", second, name="B")))
    )
    assert message in warning


def test_a_pond_comes_off_the_meadow_round_it(job):
    found = results(job(site() + feature("meadow", "a b c d", name="M") + feature("pond", "p q r s", name="P")))
    assert [p["m2"] for p in found["areas"]["site"]["parcels"]] == [5900, 100]
    assert found["areas"]["M"]["m2"] == 6000 and "lies inside" in found["problems"][0]["message"]


@pytest.mark.parametrize(("divisions", "ok", "expected"), [(3630, True, 3600), (3631, False, 3631)])
def test_parcels_measured_on_a_plan_are_adjusted_to_the_site(job, divisions, ok, expected):
    traced = section("area", name="B", planimeter={"readings": [0, divisions], "division_m2": 1})
    found = results(job(site(parcels=["A", "B"]) + feature("arable", "a e f d", name="A") + traced))
    assert found["ok"] is ok and [p["m2"] for p in found["areas"]["site"]["parcels"]] == [2400, expected]


def test_the_table_is_on_the_plan_and_in_the_report(tmp_path):
    planshet.build(JOBS / "land-use" / "job.toml", tmp_path, formats="dxf,pdf")
    assert_clean(tmp_path)
    for name in ("plan.pdf", "report.pdf"):
        assert all(text in pdf_text(tmp_path / name) for text in ("Експлікація", "Заболочені луки", "15.2767", "100.0"))
    assert "15.2767" in [text.dxf.text for text in ezdxf.readfile(tmp_path / "plan.dxf").layout("Plan").query("TEXT")]


def test_many_parcels_still_fit_beside_the_plan(job, tmp_path):
    nodes = points(
        [(f"n{i}{side}", 0 if side == "a" else 100, 12 * i) for i in range(31) for side in "ab"], "hidden", "name,x,y"
    )
    strips = [
        feature("arable", f"n{i}a n{i + 1}a n{i + 1}b n{i}b", name=f"Поле з довгою назвою {i}") for i in range(30)
    ]
    outline = section("area", name="site", points=["n0a", "n30a", "n30b", "n0b"], explication=True)
    planshet.build(job(nodes + outline + "".join(strips)), tmp_path / "out", formats="pdf")
    assert_clean(tmp_path / "out")
    assert "20–30" in pdf_text(tmp_path / "out" / "plan.pdf")
