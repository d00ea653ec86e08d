import os
import shutil
import subprocess

import ezdxf
import numpy as np
import pypdfium2 as pdfium
import pytest
from PIL import Image

import planshet
from support import assert_clean, feature, model, on, pdf_paths, pdf_text, plan, points, section, warnings


def test_north_is_up_and_the_model_is_at_true_coordinates(job, tmp_path):
    space = model(job(points([("A", 1000, 2000, 55.5), ("B", 1100, 2000)], "control")), formats="dxf,pdf")
    inserts = {each.get_attrib_text("NAME"): each for each in on(space, "INSERT", "PS-CONTROL")}
    assert inserts["A"].dxf.insert == (2000, 1000, 55.5)
    assert inserts["A"].get_attrib_text("HEIGHT") == "55.50"
    assert inserts["B"].dxf.insert == (2000, 1100, 0)
    letters = pdfium.PdfDocument(tmp_path / "out" / "plan.pdf")[0].get_textpage()
    bottom = {name: letters.get_charbox(letters.get_text_range().index(name))[1] for name in "AB"}
    assert bottom["B"] > bottom["A"]


@pytest.mark.parametrize("scale", [500, 1000, 2000])
def test_a_wall_measures_its_true_length_in_the_pdf(job, tmp_path, scale):
    site = points([(5_590_000, 6_320_000), (5_590_060, 6_320_080)], "hidden") + feature("building", "1 2", depth=13)
    planshet.build(job(site + plan(scale=scale, legend=False)), tmp_path / "out", formats="pdf")
    paths = [np.diff(path, axis=0) for _, path in pdf_paths(tmp_path / "out" / "plan.pdf") if len(path) == 5]
    (walls,) = [np.hypot(*sides.T) for sides in paths if np.abs(sides).min() > 3]
    assert walls == pytest.approx(np.array([100, 13, 100, 13]) * 1000 / scale, abs=0.03)


def test_the_layout_plots_at_true_scale_on_named_paper(riverside):
    document = ezdxf.readfile(riverside / "plan.dxf")
    assert document.layouts.names_in_taborder() == ["Model", "Plan"]
    layout = document.layout("Plan")
    settings = layout.dxf_layout.dxf
    assert (settings.paper_width, settings.paper_height, settings.scale_numerator, settings.scale_denominator) == (
        594,
        420,
        1,
        1,
    )
    assert settings.paper_size.startswith("ISO_full_bleed_A2")
    main, view = layout.viewports()
    assert (main.dxf.id, view.dxf.status) == (1, 2) and view.dxf.id > 1
    assert view.dxf.view_height / view.dxf.height == pytest.approx(1)  # metres to a millimetre
    assert view.dxf.flags & ezdxf.const.VSF_LOCK_ZOOM
    assert document.viewports.get("*Active")[0].dxf.center.isclose(view.dxf.view_center_point)
    assert (document.header["$INSUNITS"], document.header["$PSLTSCALE"], document.header["$LWDISPLAY"]) == (6, 0, 1)


def test_each_theme_is_on_its_layer_and_takes_its_look_from_it(riverside):
    document = ezdxf.readfile(riverside / "plan.dxf")
    space = document.modelspace()
    assert all(
        each.dxf.color == 256 and each.dxf.lineweight == -1 and each.dxf.layer.startswith("PS-") for each in space
    )
    assert [each.closed for each in on(space, "LWPOLYLINE", "PS-BUILDING")] == [True] * 8
    assert {each.dxf.elevation for each in on(space, "LWPOLYLINE", "PS-CONTOUR-INDEX")} == {80, 85}
    assert len(on(space, "HATCH", "PS-WATER-FILL")) == 2
    assert len(on(space, "INSERT", "PS-CONTROL")) == 7
    assert len(on(space, "INSERT", "PS-POINT")) == 45 + 20 - 2  # two shots are water levels
    assert document.layers.get("PS-BUILDING").color == 7
    assert "PS-TIN" not in document.layers


def test_gdal_reads_the_dxf(riverside):
    if not shutil.which("ogrinfo") and not os.environ.get("CI"):
        pytest.skip("GDAL is not installed")
    command = ["ogrinfo", "--config", "DXF_ENCODING", "UTF-8", "-ro", "-al", "-q", riverside / "plan.dxf"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "ERROR" not in done.stderr
    assert "р. Быстрая" in done.stdout and "PS-CONTOUR-INDEX" in done.stdout


def test_the_png_shows_what_the_pdf_does(riverside):
    png = Image.open(riverside / "plan.png").convert("L")
    pdf = (
        pdfium.PdfDocument(riverside / "plan.pdf")[0].render(scale=png.width / (594 * 72 / 25.4)).to_pil().convert("L")
    )
    one, other = (255 - np.asarray(each.resize((297, 210), Image.Resampling.BOX), float) for each in (png, pdf))
    assert np.corrcoef(one.ravel(), other.ravel())[0, 1] > 0.98


def test_awkward_text_and_a_repeated_vertex(job, tmp_path):
    label = r"Ґанок, 50%%d ^J {a}\P"
    site = points([(0, 0), (0, 80), (40, 80)], "hidden") + feature("fence_wood", "1 2 2 3", label=label)
    space = model(job('title = "<b>&amp; $x$"\n' + site), formats="dxf,pdf,png")
    assert [each.dxf.text for each in on(space, "TEXT", "PS-TEXT")] == [r"Ґанок, 50%%%%%%d ^ J {a}\P"]
    assert label in (text := pdf_text(tmp_path / "out" / "plan.pdf")) and "<b>&amp; $x$" in text
    assert_clean(tmp_path / "out")


def test_a_letter_missing_from_the_font_is_named(job, tmp_path):
    result = planshet.build(job(points([("山1", 0, 0), ("2", 9, 9)])), tmp_path / "out")
    assert "6: the font has no letter '山' (U+5C71)" in warnings(result)[0]


def test_a_job_may_name_its_font(job, tmp_path):
    import matplotlib

    shutil.copy(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSerif.ttf", tmp_path / "own.ttf")
    site = points([(0, 0), (9, 9)])
    space = model(job(site + section("sheet", False, font="own.ttf")), formats="dxf,pdf")
    assert space.doc.styles.get("PS-TEXT").dxf.font == "own.ttf"
    assert b"DejaVuSerif" in (tmp_path / "out" / "plan.pdf").read_bytes()
    with pytest.raises(planshet.InputError, match="not a TrueType font"):
        model(job(site + section("sheet", False, font="job.toml")))
