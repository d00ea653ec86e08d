import numpy as np
import pytest
import shapely

import planshet
from planshet.drafting.plan.content import Style
from planshet.drafting.plan.samples import sample
from planshet.drafting.typeface import default_typeface
from planshet.symbols.hachures import hachures
from planshet.symbols.lines import dashed
from planshet.symbols.schema import Hachures
from planshet.symbols.shapes import Line
from planshet.symbols.signs import Catalogue
from planshet.templates.words import Words
from support import assert_clean, blocks, errors, feature, model, on, pdf_text, plan, points, run

CATALOGUE = Catalogue.builtin()


@pytest.mark.parametrize("scale", [500, 2000])
def test_every_sign_has_its_names_and_draws_something(scale):
    style = Style(CATALOGUE, default_typeface(), Words("en"))
    for name in CATALOGUE.sign_data:
        sign = CATALOGUE.sign(name, scale)
        assert sign.uk and sign.ru and sign.en
        shapes = sample(name, style, scale, 36, 13)
        assert shapes or sign.kind == "terrain" or (name, scale) == ("blind_area", 2000), name
        assert {shape.layer for shape in shapes} <= set(CATALOGUE.layer_data), name


@pytest.mark.parametrize("scale", [500, 2000])
def test_the_sheet_of_signs_is_clean_and_has_every_id(tmp_path, scale):
    assert run("signs", "-o", tmp_path, "--scale", scale, "--lang", "ru", "--formats", "dxf,pdf").returncode == 0
    assert_clean(tmp_path)
    assert set(CATALOGUE.sign_data) <= set(pdf_text(tmp_path / "signs.pdf").split())


def test_dashes_end_on_a_dash_at_every_corner():
    pieces = dashed(Line("", np.array([(0, 0), (21.3, 0), (21.3, 14.1)]), (3, 2)))
    assert [(shapely.LineString(p.points).length / p.stretch - 3) / 5 for p in pieces] == pytest.approx(
        [4, 2], abs=1e-4
    )


@pytest.mark.parametrize("radii", [(20, 26), (20, 15)])
@pytest.mark.parametrize("sweep", [np.pi, 2 * np.pi])
def test_hachures_run_from_top_to_toe_and_never_cross(radii, sweep):
    turns = np.linspace(0, sweep, 40)
    top, toe = (radius * np.column_stack([np.cos(turns), np.sin(turns)]).round(9) for radius in radii)
    strokes = hachures(top, toe[::-1], Hachures())
    assert np.hypot(*strokes[:, 0].T) == pytest.approx(radii[0], abs=0.1)
    assert np.hypot(*strokes[::2, 1].T) == pytest.approx(radii[1], abs=0.1)
    assert shapely.MultiLineString(list(strokes)).is_simple


OWN = """
[layer.PS-HYDRANT]
colour = "#c00000"
weight = 0.33
[symbol.hydrant]
circles = [[0, 0, 1]]
[sign.hydrant]
kind = "point"
layer = "PS-HYDRANT"
symbol = "hydrant"
[sign.fence_wood]
marks = [{ symbol = "board", every = 20 }]
"""
SITE = (
    'signs = "own.toml"\n'
    + points([(0, 0), (0, 100)], "hidden")
    + feature("hydrant", "1")
    + feature("fence_wood", "1 2")
)


def test_a_job_adds_and_overrides_signs(job):
    space = model(job(SITE + plan(scale=1000), {"own.toml": OWN}))
    assert len(on(space, "INSERT", "PS-HYDRANT")) == 1
    assert space.doc.layers.get("PS-HYDRANT").dxf.lineweight == 35
    assert len(blocks(space, "PS-BOARD")) == 5
    assert planshet.symbols.signs.Catalogue.builtin().sign("fence_wood").marks[0].every == 4


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('symbol = "hydrant"', 'symbol = "hydrnt"', "own.toml:7: sign 'hydrant': unknown symbol"),
     ("every = 20", "every = 0", "own.toml:12:"),
     ("#c00000", "pink", "own.toml:3:"), ("circles", "circle", "own.toml:6: unknown key")],
)  # fmt: skip
def test_a_mistake_in_own_signs_is_named(job, old, new, cause):
    (error,) = errors(job(SITE, {"own.toml": OWN.replace(old, new)}))
    assert error.startswith(cause)
