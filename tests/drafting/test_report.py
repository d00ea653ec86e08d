"""The report and its workbook, read back as a teacher would."""

import csv
import math
import random
from fractions import Fraction
from itertools import pairwise

import openpyxl
import pypdfium2 as pdfium
import pytest
from openpyxl.utils.escape import unescape

import planshet
from planshet.core.angles import CIRCLE, STRAIGHT
from support import JOBS, assert_clean, errors, pdf_text, points, results, section, warnings
from surveys import irregular_traverse


def read_back(sheet):
    """The rows under the heading, as printed: a dict by heading, with each red correction under 'v <heading>'."""
    first, last = (int(part.strip("$")) for part in sheet.print_title_rows.split(":"))
    names, group = [], ""
    for top, own in zip(sheet[first], sheet[last], strict=True):
        group = top.value or group
        names.append(f"{group} {own.value}" if own.value and first != last else group)
    rows, above = [], {}
    for cells in sheet.iter_rows(min_row=last + 1):
        row = {name: printed(cell) for name, cell in zip(names, cells, strict=True) if cell.value is not None}
        if not row and not cells[0].border.left.style:
            break
        if cells[0].font.size < 10:
            above = {f"v {name}": value for name, value in row.items()}
        else:
            rows.append(row | above)
            above = {}
    return rows


def printed(cell):
    if isinstance(cell.value, str):
        return cell.value
    decimals = len(cell.number_format.split(";")[0].partition(".")[2])
    assert round(cell.value, decimals) == cell.value, "the cell hides digits that are not printed"
    return Fraction(str(cell.value))


def angle(text):
    degrees, _, minutes = text.rstrip("′").rpartition("°")
    return int(degrees or 0) * 3600 + Fraction(minutes) * 60


def workbook(path, folder):
    planshet.build(path, folder, formats="xlsx")
    return openpyxl.load_workbook(folder / "report.xlsx")


@pytest.mark.parametrize("seed", range(12))
def test_the_coordinate_ledger_adds_up(job, tmp_path, seed):
    survey = irregular_traverse(seed)
    *rows, sums = read_back(workbook(job(survey.job()), tmp_path / "out")["Coordinates main"])
    measured, corrected = (f"{survey.hand.title()} angles {each}" for each in ("measured", "corrected"))
    turned = [(index, row) for index, row in enumerate(rows) if measured in row]
    assert len(turned) == len(survey.angles)
    for index, row in turned:
        assert angle(row[measured]) + angle(row.get(f"v {measured}", "0")) == angle(row[corrected])
        swing = (angle(row[corrected]) - STRAIGHT) * (1 if survey.hand == "left" else -1)
        assert (angle(rows[index - 1]["Bearing α"]) + swing) % CIRCLE == angle(rows[index + 1]["Bearing α"])
    for column in (measured, corrected):
        assert sum(angle(row[column]) for _, row in turned) == angle(sums[column])
    sides = [(index, row) for index, row in enumerate(rows) if "Distance d, m" in row]
    assert len(sides) == len(survey.sides)
    for axis, ratio in (("X", math.cos), ("Y", math.sin)):
        raw, final, place = f"Increments Δ{axis}", f"Corrected Δ{axis}", f"Coordinates, m {axis}"
        for index, row in sides:
            bearing = math.radians(angle(row["Bearing α"]) / 3600)
            assert abs(row[raw] - row["Distance d, m"] * ratio(bearing)) <= 0.005001
            assert row[raw] + row.get(f"v {raw}", 0) == row[final]
            assert rows[index - 1][place] + row[final] == rows[index + 1][place]
        for column in (raw, final, "Distance d, m"):
            assert sum(row[column] for _, row in sides) == sums[column]


@pytest.mark.parametrize("seed", range(6))
def test_the_levelling_journal_adds_up(job, tmp_path, seed):
    rng = random.Random(seed)
    heights = [0, *(rng.randint(-900, 900) for _ in range(rng.randint(2, 9))), 0]
    journal = ["point,back,back_red,fore,fore_red,side"]
    for n, (back, fore) in enumerate(pairwise(heights)):
        b, f = (1500 - height + rng.randint(-2, 2) for height in (back, fore))
        journal += [f"P{n},{b},{b + 4687 + rng.randint(-2, 2)},,,", f"S{n},,,,,{rng.randint(200, 2900)}"]
        journal += [f"P{(n + 1) % (len(heights) - 1)},,,{f},{f + 4687 + rng.randint(-2, 2)},"]
    path = job(points([("P0", 152.345)], "control", "name,h") + section("levelling", journal="\n".join(journal)))
    *rows, sums = read_back(workbook(path, tmp_path / "out")["Levelling main"])
    back, fore, side = (f"Readings, mm {each}" for each in ("back", "fore", "side"))
    read, mean, final = (f"Differences, mm {each}" for each in ("read", "mean", "corrected"))
    assert len(rows) == 5 * (len(heights) - 1)
    for start in range(0, len(rows), 5):
        b, b_red, between, f, f_red = rows[start : start + 5]
        assert (b[back] - f[fore], b_red[back] - f_red[fore]) == (f[read], f_red[read])
        assert round((f[read] + f_red[read]) / 2) == f[mean] == f[final] - f.get(f"v {mean}", 0)
        assert b["Height H, m"] + f[final] / 1000 == f["Height H, m"]
        assert (
            b["Height H, m"] + b[back] / 1000
            == b["Instrument horizon, m"]
            == between["Height H, m"] + between[side] / 1000
        )
    for column in (back, fore, read, mean, final):
        assert sum(row.get(column, 0) for row in rows) == sums[column]
    assert sums[back] - sums[fore] == sums[read] and sums[final] == 0


def test_the_ledgers_of_areas_add_up(tmp_path):
    planshet.build(JOBS / "land-use" / "job.toml", tmp_path, formats="xlsx", lang="en")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    *rows, sums = read_back(book["S site"])
    x, y, across_x, across_y, by_x, by_y = list(rows[0])[1:]
    for before, row, after in zip(rows[-1:] + rows, rows, rows[1:] + rows[:1], strict=False):
        assert (row[across_x], row[across_y]) == (before[x] - after[x], after[y] - before[y])
        assert (row[by_x], row[by_y]) == (row[x] * row[across_y], row[y] * row[across_x])
    assert sum(row[by_x] for row in rows) == sum(row[by_y] for row in rows) == sums[by_x] == sums[by_y]
    *parcels, total = read_back(book["Land areas"])
    assert all(sum(row[column] for row in parcels) == total[column] for column in ("Area m²", "Area ha", "Area %"))
    assert (total["Area m²"], total["Area %"]) == (round(sums[by_x] / 2), 100)


def test_the_catalogue_repeats_the_heights_of_the_tacheometry_journal(tmp_path):
    planshet.build(JOBS / "riverside" / "job.toml", tmp_path, formats="xlsx", lang="en")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    listed = {row["Point"]: row.get("Height H, m") for row in read_back(book["Coordinates and heights"])}
    shots = [row for sheet in book if sheet.title.startswith("Station") for row in read_back(sheet)]
    assert len(shots) == 45 and all(listed["p" + row["Point"]] == row["Height H, m"] for row in shots)


def test_each_sheet_is_set_up_to_print_and_its_figures_fit(riverside):
    for sheet in openpyxl.load_workbook(riverside / "report.xlsx"):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.paperSize == 9
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, int | float)):
            assert len(f"{cell.value:+}") < sheet.column_dimensions[cell.column_letter].width


def test_a_long_table_repeats_its_heading_and_loses_no_row(job, tmp_path):
    path = job(points([(f"N{n}x", 5_590_000 + n, 6_320_000 + n * n % 97, "") for n in range(150)], "control"))
    planshet.build(path, tmp_path / "out", formats="pdf")
    report = tmp_path / "out" / "report.pdf"
    pages = [pdf_text(report, page) for page in range(1, len(pdfium.PdfDocument(report)))]
    assert len(pages) >= 3 and all("Coordinates, m" in page for page in pages)
    assert all("".join(pages).count(f"N{n}x") == 1 for n in range(150))


def test_a_long_wide_traverse_with_long_words_stays_on_its_pages(job, tmp_path):
    names = [f"Станція-{n}" for n in range(70)]
    angles = "\n".join(
        ["station,angle", *(f"{name},{180 + 20 * (-1) ** n} 00 07" for n, name in enumerate(names[1:-1]))]
    )
    sides = "\n".join(["from,to,distance", *(f"{a},{b},123.456" for a, b in pairwise(names))])
    start = points([(names[0], 5_590_000.125, 6_320_000.125, "Ш" * 240)], "control", "name,x,y,note")
    walk = section(
        "traverse",
        name="w" * 200,
        route=names,
        angles_on="left",
        bearing="10 00",
        angles=angles,
        sides=sides,
        length_step=0.001,
    )
    planshet.build(
        job(f'title = "{"Довга назва " * 20}"\nlanguage = "ru"\n' + start + walk), tmp_path / "out", formats="pdf"
    )
    assert_clean(tmp_path / "out")


def test_users_text_stays_text(job, tmp_path):
    names = ["=1+1", "+50", "-3", "@a", "007", "_x0041_"]
    path = job(
        'title = "<b>A & B</b> =C"\n'
        + points([(name, n, n * n) for n, name in enumerate(names)], "control", "name,x,y")
    )
    planshet.build(path, tmp_path / "out", formats="pdf")
    assert "<b>A & B</b> =C" in pdf_text(tmp_path / "out" / "report.pdf", 0)
    book = openpyxl.load_workbook(tmp_path / "out" / "report.xlsx")
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert [unescape(row["Point"]) for row in read_back(book.worksheets[-1])] == names
    written = list(csv.reader((tmp_path / "out" / "points.csv").read_text("utf-8-sig").splitlines()))
    assert not any(row[0][0] in "=+-@" for row in written)
    assert list(results(job('[[points]]\ntable = "out/points.csv"\n'))["points"]) == names


def test_a_failed_job_still_gets_its_report_with_the_suspect(tmp_path):
    text = (JOBS / "triangle" / "job.toml").read_text("utf-8").replace("41.89, 41.91", "14.89, 14.89")
    (tmp_path / "job.toml").write_text(text, "utf-8")
    written = planshet.build(tmp_path / "job.toml", tmp_path / "out").files
    assert sorted(path.name for path in written) == ["points.csv", "report.pdf", "report.xlsx", "results.json"]
    assert "Ймовірна помилка: сторона 2-3" in pdf_text(tmp_path / "out" / "report.pdf")


def card(ties, **keys):
    return points([("7", 100.25, 200.5, 31.125), ("t", 110.25, 200.5)], "control") + section(
        "tie_card", point="7", ties=ties, **keys
    )


@pytest.mark.parametrize(
    "ties",
    [
        "object,distance,bearing\nhouse corner,12.45,310\ntree,8.2,75\npost,15.1,190",
        "object,distance\nhouse corner,12.45\ntree,8.2\npost,15.1",
        "object,distance,bearing\n"
        + "\n".join(
            f"house corner number {n} of the old mill,{d},{n * 9}" for n, d in enumerate([12.45, 8.2, 15.1, 0.5, 90])
        ),
    ],
)
def test_a_tie_card_shows_every_tie(job, tmp_path, ties):
    planshet.build(job(card(ties, description="By the gate. " * 20)), tmp_path / "out", formats="pdf")
    assert_clean(tmp_path / "out")
    text = pdf_text(tmp_path / "out" / "report.pdf")
    assert all(text.count(length) == 2 for length in ("12.45", "8.20", "15.10"))  # on the sketch, and in the list
    assert all(word in text for word in ("Tie card: 7", "100.25", "31.125", "By the gate"))


def test_ties_are_checked(job):
    found = warnings(planshet.compute(job(card("object,distance,point\ntree,11,t"))))
    assert "three ties" in found[0] and "the coordinates give 10.00" in found[1]
    assert "job.toml:13: distance" in errors(job(card("object,distance\ntree,8.2O")))[0]
