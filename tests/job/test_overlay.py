"""Overlays on drawings of every version: nothing of the client's may change."""

import cmath
import math
import os
import re

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.lldxf.tagwriter import TagCollector

import planshet
from planshet.core.problems import InputError, Log
from planshet.job.api import solve_file
from planshet.job.cad.overlay import OverlayOptions, overlay, remove_overlays
from support import (
    JOBS,
    REAL,
    ROOT,
    assert_clean,
    errors,
    feature,
    lines,
    model,
    on,
    pdf_paths,
    pdf_text,
    plan,
    points,
    results,
    run,
    section,
)

CORNERS = [("A", 1000, 2000, 100), ("B", 1000, 2060, 101.2), ("C", 1050, 2060, 103.1), ("D", 1050, 2000, 101.6)]
SURVEY = (
    points(CORNERS, "control")
    + points([("Ґ1", 1010, 2010, 100.5), ("2", 1010, 2025, 100.8), ("3", 1030, 2040, 102), ("4", 1040, 2015, 101.5)])
    + feature("building", "Ґ1 2", depth=-8, label="2КЖ")
    + feature("tree_conifer", "3")
    + feature("road_field", "A C")
    + feature("pond", "5 6 7")
    + points([("5", 1035, 2020), ("6", 1045, 2030), ("7", 1035, 2030)], "hidden")
    + plan(scale=500, contour_interval=0.5)
)


def base(path, version="R2010", unit=1.0, units=6, fmt="asc", at=(2000, 1000)):
    document = ezdxf.new(version)
    document.encoding = "cp1251"
    document.header["$LTSCALE"] = 4.0
    if version != "R12":
        document.header["$INSUNITS"] = units
    document.layers.add("Межі", color=3)
    document.blocks.new("PS-SPOT").add_circle((0, 0), 7)
    space, (x, y) = document.modelspace(), at
    space.add_polyline2d(
        np.array([(x - 5, y - 5), (x + 70, y - 5), (x + 70, y + 60)]) * unit, dxfattribs={"layer": "Межі"}
    )
    space.add_text("Ділянка 12", height=1.5 * unit).set_placement(((x + 40.5) * unit, (y + 29.3) * unit))
    space.add_blockref("PS-SPOT", (x * unit, (y + 20) * unit), dxfattribs={"xscale": -unit, "yscale": unit})
    document.saveas(path, fmt=fmt)
    return path


def contents(path):
    """Every tag of every entity, by handle, less those that only repeat a default."""
    document, found = ezdxf.readfile(path), {}
    for entity in [*(each for block in document.blocks for each in block), *document.layers, *document.styles]:
        tags = TagCollector(dxfversion=document.dxfversion, optional=False)
        entity.export_dxf(tags)
        is_table = entity.dxftype() in ("LAYER", "STYLE")
        found[entity.dxf.name + entity.dxftype() if is_table else entity.dxf.handle] = (
            entity.dxftype(),
            [(tag.code, str(tag.value)) for tag in tags.tags if not (is_table and tag.code in (5, 330, 347, 390))],
        )
    return found


def lay(job, drawing, out, preview=False, **options):
    solution = solve_file(job)
    done = overlay(solution, drawing, out, OverlayOptions(preview=preview, **options))
    return done, [problem.message for problem in solution.survey.log.problems if problem.severity == "warning"]


def control(path):
    inserts = on(ezdxf.readfile(path).modelspace(), "INSERT", "PS-CONTROL")
    return {each.get_attrib_text("NAME"): tuple(each.dxf.insert) for each in inserts}


def assert_round_trip(job, drawing, folder):
    before, original = drawing.read_bytes(), contents(drawing)
    first, second, third = (folder / f"{n}.dxf" for n in (1, 2, 3))
    lay(job, drawing, first, preview=True)
    lay(job, first, second)
    remove_overlays(second, third, None, None, Log())
    once, twice = contents(first), contents(second)
    assert drawing.read_bytes() == before
    assert original.items() <= once.items() and original.items() <= twice.items()
    assert len(once) == len(twice) > len(original) + 20
    assert contents(third) == original
    old, new = ezdxf.readfile(drawing), ezdxf.readfile(second)
    assert new.dxfversion == old.dxfversion and new.layouts.names() == old.layouts.names()
    assert all(
        old.header.get(key) == new.header.get(key) for key in ("$INSUNITS", "$LTSCALE", "$DWGCODEPAGE", "$AUTHOR")
    )
    assert len(new.audit().fixes) == len(old.audit().fixes)


@pytest.mark.parametrize("fmt", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_nothing_of_the_client_changes(job, tmp_path, version, fmt):
    assert_round_trip(job(SURVEY), base(tmp_path / "base.dxf", version, fmt=fmt), tmp_path)
    assert (tmp_path / "2.dxf").read_bytes().startswith(b"AutoCAD Binary") == (fmt == "bin")
    space = ezdxf.readfile(tmp_path / "2.dxf").modelspace()
    assert {"PS-BUILDING", "PS-CONTOUR", "PS-POINT", "PS-WATER-FILL"} <= {each.dxf.layer for each in space}
    assert "2КЖ" in [each.dxf.text for each in space.query("TEXT")]
    assert "Ділянка 12" in pdf_text(tmp_path / "1-preview.pdf")


@pytest.mark.parametrize("drawing", sorted(REAL.glob("drawings/*.dxf")), ids=lambda path: path.stem)
def test_real_drawings(job, tmp_path, drawing):
    assert_round_trip(job(SURVEY), drawing, tmp_path)


def test_the_same_input_gives_the_same_bytes(job, tmp_path):
    path, drawing = job(SURVEY), base(tmp_path / "base.dxf")
    for seed in "12":
        run("overlay", path, drawing, "-o", tmp_path / f"{seed}.dxf", "--no-preview", PYTHONHASHSEED=seed)
    assert (tmp_path / "1.dxf").read_bytes() == (tmp_path / "2.dxf").read_bytes()


def test_case_18_millimetres_and_a_mirrored_block_of_our_name(job, tmp_path):
    lay(job(SURVEY), base(tmp_path / "base.dxf", unit=1000, units=4), tmp_path / "out.dxf")
    document = ezdxf.readfile(tmp_path / "out.dxf")
    (theirs,) = document.modelspace().query('INSERT[name=="PS-SPOT"]')
    assert theirs.dxf.xscale == -1000 and [each.dxf.radius for each in document.blocks["PS-SPOT"]] == [7]
    assert len(document.modelspace().query('INSERT[name=="PS-SPOT-2"]')) >= 3
    assert control(tmp_path / "out.dxf")["C"] == (2_060_000, 1_050_000, 103_100)
    assert lines(document.modelspace(), "PS-BUILDING").length == pytest.approx(46_000)


@pytest.mark.parametrize(
    ("keys", "east", "said"),
    [
        ({"units": 4}, 2000, "declares millimetres, but its extents suit metres"),
        ({"units": 1}, 2000, "declares inches, but its extents suit metres"),
        ({"units": 6, "unit": 1000}, 2_000_000, "its extents suit millimetres"),
        ({"at": (1000, 2000)}, 2000, "likely cause: swapped axes"),
        ({"at": (6_002_000, 1000)}, 2000, "likely cause: a zone number"),
        ({"at": (533_400, 4_065_600)}, 2000, "place it by pairs"),
    ],
)
def test_units_are_weighed_and_a_far_survey_is_explained(job, tmp_path, keys, east, said):
    (warning,) = lay(job(SURVEY), base(tmp_path / "base.dxf", **keys), tmp_path / "out.dxf")[1]
    assert said in warning and control(tmp_path / "out.dxf")["A"][0] == east


def test_given_units_are_obeyed(job, tmp_path):
    (warning,) = lay(job(SURVEY), base(tmp_path / "base.dxf", unit=1000, units=4), tmp_path / "out.dxf", units="m")[1]
    assert "millimetres" in warning and control(tmp_path / "out.dxf")["A"][0] == 2000


def pairs(factor, shift, spoilt=""):
    places = {name: factor * complex(y, x) + shift + 3 * (name == spoilt) for name, x, y, _ in CORNERS}
    return places, [f"{name}={at.real:.5f},{at.imag:.5f}" for name, at in places.items()]


@pytest.mark.parametrize(("scale", "fit_scale"), [(1, False), (1000, False), (1.0004, True)])
def test_a_fit_recovers_a_known_shift_turn_and_scale(job, tmp_path, scale, fit_scale):
    places, written = pairs(cmath.rect(scale, math.radians(117)), 5000 - 700j)
    done, said = lay(job(SURVEY), base(tmp_path / "base.dxf"), tmp_path / "out.dxf", pairs=written, fit_scale=fit_scale)
    carry = done.placing.carry
    assert (carry.turn, carry.scale, carry.shift) == pytest.approx((117, scale, 5000 - 700j), abs=2e-3) and not said
    assert all(
        complex(*at[:2]) == pytest.approx(places[name], abs=1e-4) for name, at in control(tmp_path / "out.dxf").items()
    )
    inserts = on(ezdxf.readfile(tmp_path / "out.dxf").modelspace(), "INSERT", "PS-CONTROL", "PS-TREE")
    assert {part.dxf.rotation for each in inserts for part in (each, *each.attribs)} == {0}  # upright in the drawing


@pytest.mark.parametrize("flags", [(), ("--fit-scale",)])
def test_one_wrong_pair_shows_up(job, tmp_path, flags):
    written = [word for pair in pairs(1j, 40, spoilt="C")[1] for word in ("--pair", pair)]
    done = run(
        "overlay",
        job(SURVEY),
        base(tmp_path / "base.dxf"),
        "-o",
        tmp_path / "out.dxf",
        "--no-preview",
        *written,
        *flags,
    )
    assert done.returncode == 0 and "the pair 'C' is 3.000 m off" in done.stderr
    assert len(re.findall(r"(?m)^  [ABCD] +[-+]\d\.\d{3} +[-+]\d\.\d{3}", done.stdout)) == 4


def test_two_jobs_share_a_drawing_and_the_users_work_stays(job, tmp_path):
    first, second, third = (tmp_path / f"{n}.dxf" for n in (1, 2, 3))
    lay(job(SURVEY), base(tmp_path / "base.dxf"), first)
    (tmp_path / "other.toml").write_text("format = 1\n" + points([("Z", 1020, 2050, 5)], "control"))
    lay(tmp_path / "other.toml", first, second)
    document = ezdxf.readfile(second)
    space = document.modelspace()
    drawn = space.add_line((0, 0), (1, 1), dxfattribs={"layer": "PS-BUILDING"}).dxf.handle
    space.add_entity(copy := on(space, "INSERT", "PS-TREE")[0].copy())
    document.layers.get("PS-CONTOUR").color = 6
    document.save()
    lay(job(SURVEY.replace("B,1000,2060", "B,1001,2060")), second, third)
    assert control(third).keys() == set("ABCDZ") and control(third)["B"][1] == 1001
    assert ezdxf.readfile(third).layers.get("PS-CONTOUR").color == 6
    remove_overlays(third, first, tmp_path.name, None, Log())
    left = ezdxf.readfile(first)
    assert control(first).keys() == {"Z"} and {drawn, copy.dxf.handle} <= {
        each.dxf.handle for each in left.modelspace()
    }
    assert "PS-BUILDING" in left.layers and "PS-CONTOUR" not in left.layers and not left.audit().fixes


def test_themes(job, tmp_path):
    lay(job(SURVEY), base(tmp_path / "base.dxf"), tmp_path / "out.dxf", themes=["contours"])
    space = ezdxf.readfile(tmp_path / "out.dxf").modelspace()
    assert {each.dxf.layer for each in space if each.dxf.layer[:3] == "PS-"} <= {
        "PS-CONTOUR",
        "PS-CONTOUR-INDEX",
        "PS-CONTOUR-TICK",
    }
    drawn = lines(space, "PS-CONTOUR", "PS-CONTOUR-INDEX")
    assert drawn.length > 100 and not drawn.intersects(shapely.box(2010.1, 1010.1, 2024.9, 1017.9))


def test_our_labels_keep_clear_of_the_clients_text(job, tmp_path):
    lay(job(SURVEY), base(tmp_path / "base.dxf"), tmp_path / "out.dxf", preview=True)
    text = pdf_text(tmp_path / "out-preview.pdf")
    assert "102.00" in text and "Ділянка 12" in text
    (tmp_path / "base.dxf").unlink()
    assert_clean(tmp_path)  # the client's text stands just where the height of point 3 would go
    assert (140, 140, 140) in [colour for colour, _ in pdf_paths(tmp_path / "out-preview.pdf")]


@pytest.mark.parametrize(("label", "codec", "given"), [("ANSI_1252", "cp1251", "cp1251"), ("DOS866", "cp866", None)])
def test_code_pages(job, tmp_path, label, codec, given):
    path = base(tmp_path / "base.dxf", "R2000")
    path.write_bytes(path.read_bytes().decode("cp1251").replace("ANSI_1251", label).replace("і", "и").encode(codec))
    said = lay(job(SURVEY), path, tmp_path / "out.dxf")[1]
    assert (
        "Дилянка".encode(codec) in (tmp_path / "out.dxf").read_bytes()
        and label.encode() in (tmp_path / "out.dxf").read_bytes()
    )
    assert [("give the encoding cp1251" in each) for each in said] == [True] * bool(given)
    lay(job(SURVEY), path, tmp_path / "out.dxf", preview=True, encoding=given)
    assert (
        "Дилянка 12" in pdf_text(tmp_path / "out-preview.pdf")
        and "2КЖ".encode(codec) in (tmp_path / "out.dxf").read_bytes()
    )


def test_new_entities_under_an_old_header_are_kept(job, tmp_path):
    tags = (
        "0 SECTION 2 ENTITIES 0 LWPOLYLINE 100 AcDbEntity 8 0 100 AcDbPolyline 90 2 10 2000 20 1000 10 2060 20 1050 0 "
        "ENDSEC 0 EOF"
    )
    (tmp_path / "base.dxf").write_text(tags.replace(" ", "\n") + "\n")
    assert "saved as R2000" in lay(job(SURVEY), tmp_path / "base.dxf", tmp_path / "out.dxf")[1][0]
    assert len(on(ezdxf.readfile(tmp_path / "out.dxf").modelspace(), "LWPOLYLINE", "0")) == 1


def test_what_cannot_be_previewed_is_counted_and_kept(job, tmp_path):
    document = ezdxf.readfile(path := base(tmp_path / "base.dxf"))
    document.modelspace().add_image(document.add_image_def("scan.tif", (10, 10)), (2010, 1010), (5, 5))
    for _ in range(2):
        document.blocks.get("PS-SPOT").add_blockref("PS-SPOT", (1, 1))  # a block that holds itself
    document.save()
    (warning,) = lay(job(SURVEY), path, tmp_path / "out.dxf", preview=True)[1]
    assert "2 of the drawing's entities cannot be shown" in warning and "1 IMAGE" in warning
    assert len(ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("IMAGE")) == 1


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"AC1027\0\0\0" + data, "this is a DWG"),
        (lambda data: b"", "empty"),
        (lambda data: b"name,x,y\n1,2,3\n", "not a DXF"),
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data[: data.index(b"POLYLINE")] + b"EOF\n", "damaged"),
    ],
)
def test_an_unsound_drawing_is_refused(job, tmp_path, spoil, message):
    path = base(tmp_path / "base.dxf")
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(InputError, match=message):
        lay(job(SURVEY), path, tmp_path / "out.dxf")
    assert not (tmp_path / "out.dxf").exists()


def test_repairs_are_listed(job, tmp_path):
    path = base(tmp_path / "base.dxf")
    path.write_bytes(path.read_bytes().replace(b"\n1.5\n", b"\n1.5 m\n"))
    assert "repaired on loading" in lay(job(SURVEY), path, tmp_path / "out.dxf")[1][0]
    assert ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("TEXT").first.dxf.text == "Ділянка 12"


@pytest.mark.parametrize("spelling", ["base.dxf", "new/../base.dxf", "link.dxf", "hard.dxf"])
def test_the_output_may_not_be_the_input(job, tmp_path, spelling):
    before = base(path := tmp_path / "base.dxf").read_bytes()
    (tmp_path / "link.dxf").symlink_to(path)
    os.link(path, tmp_path / "hard.dxf")
    with pytest.raises(InputError, match="this is an input"):
        lay(job(SURVEY), path, tmp_path / spelling)
    assert path.read_bytes() == before


def test_an_exceeded_limit_needs_force(tmp_path):
    (tmp_path / "job.toml").write_text(
        (JOBS / "triangle" / "job.toml").read_text("utf-8").replace("41.89, 41.91", "45, 45"), "utf-8"
    )
    command = ("overlay", tmp_path, base(tmp_path / "base.dxf"), "-o", tmp_path / "out.dxf", "--no-preview")
    assert run(*command).returncode == 1 and not (tmp_path / "out.dxf").exists()
    assert run(*command, "--force").returncode == 1 and on(
        ezdxf.readfile(tmp_path / "out.dxf").modelspace(), "TEXT", "PS-STAMP"
    )


def test_an_underlay_is_grey_and_clipped_to_the_frame(job, tmp_path):
    document = ezdxf.readfile(base(tmp_path / "base.dxf"))
    document.modelspace().add_xline((2000, 1000), (1, 1))
    document.modelspace().add_text("A long name that the frame cuts " * 6, height=2).set_placement((2000, 1052))
    document.save()
    space = model(job(SURVEY + 'underlay = "base.dxf"\n'), formats="dxf,pdf")
    assert_clean(tmp_path / "out")
    (viewport,) = [each for each in space.doc.layout("Plan").viewports() if each.dxf.id > 1]
    frame = shapely.box(*viewport.get_modelspace_limits()).buffer(1e-3)
    assert lines(space, "PS-UNDERLAY").length > 250 and frame.contains(lines(space, "PS-UNDERLAY"))
    assert [each.dxf.text for each in on(space, "TEXT", "PS-UNDERLAY")] == ["Ділянка 12"] and on(
        space, "HATCH", "PS-UNDERLAY"
    )


def test_points_and_breaklines_from_layers(job, tmp_path):
    document = ezdxf.new()
    space = document.modelspace()
    for x, y in ((20, 5), (20, -5), (0, 5), (40, -5)):
        space.add_point((x, y, 100), dxfattribs={"layer": "Точки"})
    space.add_point((500, 500, 7), dxfattribs={"layer": "OTHER"})
    space.add_polyline3d([(0, 0, 98), (40, 0, 98)], dxfattribs={"layer": "EDGES"})
    document.saveas(tmp_path / "in.dxf")
    path = job(section("drawing", file="in.dxf", points="точки", breaklines=["edges"]))
    found = results(path)
    assert sorted((p["x"], p["y"]) for p in found["points"].values()) == [(-5, 20), (-5, 40), (5, 0), (5, 20)]
    assert min(found["contours"]["levels"]) < 98.6
    assert "did you mean 'EDGES'" in errors(job(section("drawing", file="in.dxf", breaklines="EDGE")))[0]


def test_our_own_plan_reads_back(job, tmp_path):
    before = planshet.build(job(SURVEY), tmp_path / "out", formats="dxf").to_dict()["points"]
    assert results(job(section("drawing", file="out/plan.dxf", points=["PS-POINT", "PS-CONTROL"])))["points"] == {
        name: before[name] for name in before if name not in "567"
    }


def test_an_overlay_stored_in_format_1_is_still_replaced_and_removed(job, tmp_path):
    stored = ROOT / "tests" / "stored" / "overlay-1.dxf"
    done = lay(job(SURVEY), stored, tmp_path / "again.dxf", name="ділянка 1")[0]
    assert done.removed == 2 and control(tmp_path / "again.dxf").keys() == set("ABCD")
    remove_overlays(stored, tmp_path / "bare.dxf", None, None, Log())
    assert not [layer for layer in ezdxf.readfile(tmp_path / "bare.dxf").layers if layer.dxf.name.startswith("PS-")]


def test_breaklines_alone_make_a_terrain(job, tmp_path):
    document = ezdxf.new()
    for level in (100, 103):
        document.modelspace().add_lwpolyline([(0, 10 * level), (50, 10 * level)], dxfattribs={"elevation": level})
    document.saveas(tmp_path / "in.dxf")
    assert planshet.build(tmp_path / "in.dxf", tmp_path / "out", formats="pdf", interval=1).to_dict()["contours"][
        "levels"
    ] == [101, 102, 103]


def test_a_stray_line_does_not_overrule_declared_metres(job, tmp_path):
    document = ezdxf.readfile(base(tmp_path / "base.dxf"))
    for _ in range(2):
        document.modelspace().add_line((0, 0), (2_100_000, 1_100_000))
    document.save()
    (warning,) = lay(job(SURVEY), tmp_path / "base.dxf", tmp_path / "out.dxf")[1]
    assert "millimetres too" in warning and control(tmp_path / "out.dxf")["A"][0] == 2000
