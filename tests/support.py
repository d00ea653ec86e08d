"""Small jobs for tests, and ways to look at what they write."""

import json
import os
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import ezdxf
import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
import pytest
import shapely

import planshet

ROOT = Path(__file__).parent.parent
JOBS = ROOT / "tests" / "jobs"
EXAMPLES = ROOT / "templates" / "jobs"
REAL = ROOT.parent / "shared" / "real"  # other people's files; tests of them are skipped where they are absent
PT_PER_MM = 72 / 25.4


def points(rows, role="detail", header="name,x,y,h"):
    """A [[points]] section of four lines and its rows. Rows without a name are numbered from 1."""
    width = header.count(",") + 1
    rows = [row if isinstance(row[0], str) else (str(n + 1), *row) for n, row in enumerate(map(tuple, rows))]
    lines = [",".join([*map(str, row), *[""] * (width - len(row))]) for row in rows]
    return f'[[points]]\nrole = "{role}"\ntable = """\n{header}\n' + "\n".join(lines) + '\n"""\n'


def section(kind, /, repeats=True, **keys):
    def value(each):
        if isinstance(each, dict):
            return "{ " + ", ".join(f"{key} = {value(inner)}" for key, inner in each.items()) + " }"
        if isinstance(each, list):
            return "[" + ", ".join(map(value, each)) + "]"
        return f'"""\n{each}\n"""' if isinstance(each, str) and "\n" in each else json.dumps(each, ensure_ascii=False)

    head = f"[[{kind}]]" if repeats else f"[{kind}]"
    return "\n".join([head, *(f"{key.rstrip('_')} = {value(each)}" for key, each in keys.items())]) + "\n"


def feature(sign, names, **keys):
    return section("feature", sign=sign, points=names.split(), **keys)


def plan(**keys):
    return section("plan", repeats=False, **keys)


def results(path):
    return planshet.compute(path).to_dict()


def errors(path):
    """The errors of a job that must be refused, as 'file:line: message' with the file's bare name."""
    with pytest.raises(planshet.InputError) as failure:
        planshet.compute(path)
    found = [problem for problem in failure.value.problems if problem.severity == "error"]
    return [f"{Path(problem.file).name}:{problem.line}: {problem.message}" for problem in found]


def warnings(result):
    return [f"{problem.line}: {problem.message}" for problem in result.problems if problem.severity == "warning"]


def run(*arguments, cwd=None, **environment):
    command = [sys.executable, "-m", "planshet", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=os.environ | environment)


def model(path, stem="plan", formats="dxf"):
    """Builds a job beside itself, and returns the model space of its DXF."""
    planshet.build(path, path.parent / "out", formats=formats)
    return ezdxf.readfile(path.parent / "out" / f"{stem}.dxf").modelspace()


def on(space, kind, *layers):
    return [entity for entity in space.query(kind) if entity.dxf.layer in layers]


def line_of(polyline):
    vertices = [tuple(vertex) for vertex in polyline.vertices()]
    return shapely.LineString(vertices + vertices[:1] * polyline.closed)


def lines(space, *layers):
    """The polylines of the layers as one geometry, x east and y north."""
    return shapely.MultiLineString([line_of(each) for each in on(space, "LWPOLYLINE", *layers)])


def contours(space):
    return [(each.dxf.elevation, line_of(each)) for each in on(space, "LWPOLYLINE", "PS-CONTOUR", "PS-CONTOUR-INDEX")]


def blocks(space, name):
    return [each for each in space.query("INSERT") if each.dxf.name == name]


def pdf_text(path, page=None):
    pages = list(pdfium.PdfDocument(path))
    return "\n".join(each.get_textpage().get_text_range() for each in (pages if page is None else [pages[page]]))


def pdf_paths(path, page=0):
    """(colour, vertices in millimetres) of each path on a page."""
    found = []
    for item in pdfium.PdfDocument(path)[page].get_objects(filter=[raw.FPDF_PAGEOBJ_PATH]):
        x, y, matrix = raw.c_float(), raw.c_float(), item.get_matrix()
        colour = [raw.c_uint() for _ in range(4)]
        raw.FPDFPageObj_GetStrokeColor(item, *colour)
        vertices = []
        for index in range(raw.FPDFPath_CountSegments(item)):
            raw.FPDFPathSegment_GetPoint(raw.FPDFPath_GetPathSegment(item, index), x, y)
            vertices.append(matrix.on_point(x.value, y.value))
        found.append((tuple(part.value for part in colour[:3]), np.array(vertices) / PT_PER_MM))
    return found


def assert_clean(folder):
    """No drawing in the folder has a fault that can be measured."""
    drawings = [*folder.glob("*.dxf"), *folder.glob("*.pdf")]
    assert drawings
    for path in drawings:
        (_assert_clean_dxf if path.suffix == ".dxf" else _assert_clean_pdf)(path)


def _assert_clean_dxf(path):
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    assert not {"nan", "inf", "-inf"} & set(path.read_text("latin-1").splitlines())
    space = document.modelspace()
    assert all(entity.dxf.layer in document.layers for entity in space)
    drawn = contours(space)
    assert all(line.is_simple for _, line in drawn)
    assert not any(a[0] != b[0] and a[1].intersects(b[1]) for a, b in combinations(drawn, 2))
    houses = [shapely.Polygon(line_of(each)).buffer(-0.05) for each in on(space, "LWPOLYLINE", "PS-BUILDING")]
    assert not any(house.intersects(line) for house in houses for _, line in drawn)


def _assert_clean_pdf(path):
    for number, page in enumerate(pdfium.PdfDocument(path), 1):
        texts = list(page.get_objects(filter=[raw.FPDF_PAGEOBJ_TEXT]))
        assert texts and all(raw.FPDFFont_GetIsEmbedded(raw.FPDFTextObj_GetFont(text)) for text in texts)
        boxes = [shapely.Polygon(text.get_quad_points()) for text in texts]
        width, height = page.get_size()
        printable = shapely.box(4 * PT_PER_MM, 0, width - 4 * PT_PER_MM, height - 4 * PT_PER_MM)
        assert all(printable.contains(box) for box in boxes), f"{path.name}, page {number}"
        pairs = shapely.STRtree(boxes).query(boxes, predicate="intersects").T
        clashes = [np.round(np.array(boxes[a].centroid.coords[0]) / PT_PER_MM) for a, b in pairs if a < b]
        assert not clashes, f"{path.name}, page {number}: texts overlap at {clashes[:3]} mm"
