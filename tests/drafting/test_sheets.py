import ezdxf
import numpy as np
import pytest
import shapely

import planshet
from planshet.drafting.sheet.layout import square_names
from support import JOBS, assert_clean, feature, pdf_paths, pdf_text, plan, points, section

RIVERSIDE = JOBS / "riverside" / "job.toml"
SITE = points(
    [(5_590_000 + x, 6_320_000 + y, 100 + x / 20 + y / 50) for x in range(0, 61, 20) for y in range(0, 61, 20)]
)
LONG = "Топографічний план земельної ділянки для будівництва й обслуговування житлового будинку та господарських споруд"
NAMES = {"organisation": LONG[:60], "site": LONG, "surveyor": "Виконавець з довгим прізвищем", "drawn_by": "Кресляр"}
NAMES |= {"checked_by": "Перевіряльник", "method": "Тахеометричне знімання", "date": "12.2026", "code": "12-ТП"}


def views(path):
    """What each layout shows of the ground."""
    document, found = ezdxf.readfile(path), []
    for name in document.layouts.names_in_taborder()[1:]:
        view = document.layout(name).viewports()[1].dxf
        half = np.array([view.width / view.height, 1]) * view.view_height / 2
        centre = np.array(view.view_center_point.vec2)
        found.append(shapely.box(*(centre - half), *(centre + half)))
    return found


@pytest.mark.parametrize(
    ("scale", "paper", "count"), [(500, "A0", 1), (1000, "A2", 1), (2000, "A3", 1), (500, "A3", 6)]
)
def test_riverside_is_clean_and_its_sheets_join(tmp_path, scale, paper, count):
    found = planshet.build(RIVERSIDE, tmp_path, scale=scale, paper=paper, formats="dxf,pdf").to_dict()
    assert_clean(tmp_path)
    sheets = views(tmp_path / "plan.dxf")
    assert len(sheets) == count
    whole = shapely.union_all(sheets)
    assert whole.geom_type == "Polygon" and whole.area == pytest.approx(sum(sheet.area for sheet in sheets))
    assert all(whole.contains(shapely.Point(p["y"], p["x"])) for p in found["points"].values() if p["x"])
    assert all(round(edge, 6) % (scale / 20) == 0 for sheet in sheets for edge in sheet.bounds)
    assert (f"Лист {count} из {count}" in pdf_text(tmp_path / "plan.pdf", count - 1)) is (count > 1)


@pytest.mark.parametrize("frame", ["survey", "drawing", "plain"])
@pytest.mark.parametrize("paper", ["A4", "A3", "A2"])
@pytest.mark.parametrize("orientation", ["portrait", "landscape"])
@pytest.mark.parametrize("scale", [200, 1000])
def test_long_inscriptions_fit_every_frame_and_paper(job, tmp_path, frame, paper, orientation, scale):
    settings = plan(frame=frame, paper=paper, orientation=orientation, scale=scale) + section("sheet", False, **NAMES)
    planshet.build(job(f'title = "{LONG}"\nlanguage = "uk"\n' + SITE + settings), tmp_path / "out", formats="pdf")
    assert_clean(tmp_path / "out")
    text = " ".join(pdf_text(tmp_path / "out" / "plan.pdf", 0).split())
    assert LONG in text and f"1:{scale}" in text and "Перевіряльник" in text


def test_the_legend_has_just_the_signs_used(job, tmp_path):
    planshet.build(job(SITE + feature("well", "1") + plan(legend=True)), tmp_path / "out", formats="pdf")
    text = pdf_text(tmp_path / "out" / "plan.pdf")
    assert "Well" in text and "Index contour" in text and "Building" not in text


def test_a_mono_sheet_is_all_black(job, tmp_path):
    site = SITE + feature("pond", "1 2 6 5", level=100) + section("sheet", False, mono=True)
    planshet.build(job(site), tmp_path / "out", formats="pdf")
    assert {colour for colour, _ in pdf_paths(tmp_path / "out" / "plan.pdf")} == {(0, 0, 0)}


def test_a_traverse_alone_is_drawn_as_its_scheme(tmp_path):
    planshet.build(JOBS / "closed-traverse" / "job.toml", tmp_path, formats="dxf,pdf")
    assert_clean(tmp_path)
    assert {"100°42′", "91.36", "149°18′", "131°24′"} <= set(pdf_text(tmp_path / "plan.pdf").split())


def test_the_grid_job_shows_every_height(tmp_path):
    planshet.build(JOBS / "grid" / "job.toml", tmp_path, formats="dxf,pdf")
    assert_clean(tmp_path)
    assert len([word for word in pdf_text(tmp_path / "plan.pdf").split() if word[:1] == "6" and len(word) == 5]) == 20


def test_the_square_division(job, tmp_path):
    site = points([(1100, 1400), (1400, 1600)]) + plan(scale=1000, division="square")
    planshet.build(job(site), tmp_path / "out", formats="dxf,pdf")
    assert [view.bounds for view in views(tmp_path / "out" / "plan.dxf")] == [
        (1000, 1000, 1500, 1500),
        (1500, 1000, 2000, 1500),
    ]
    assert "1-Б-IV" in pdf_text(tmp_path / "out" / "plan.pdf", 1)
    assert square_names([(1750, 1000), (0, 750), (-250, -250)], 500) == ["1-Б-16", "1-В-1", "2-Б-4"]


def test_scale_and_paper_have_defaults(job, tmp_path):
    planshet.build(job(points([(0, 0), (200, 330), (100, 100)])), tmp_path / "out", formats="dxf,pdf")
    assert "1:1000" in pdf_text(tmp_path / "out" / "plan.pdf")
    assert len(views(tmp_path / "out" / "plan.dxf")) == 1


def test_a_thousand_sheets_are_refused(job, tmp_path):
    site = points([(x * 300, y * 300) for x in range(20) for y in range(20)]) + plan(scale=500, paper="A4")
    with pytest.raises(planshet.InputError, match="the limit is 200"):
        planshet.build(job(site), tmp_path / "out")
