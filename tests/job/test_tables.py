"""A table as people save or type it gives the same result as a clean one, or a message that names the cause."""

import datetime
import io

import openpyxl
import pytest

import planshet
from support import JOBS, errors, points, results, section, warnings

CLEAN = "name,x,y,h\nт1,5590100.25,6320200.75,152.34\nт2,5590110.5,6320210,-3.5\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
DUE = {"т1": {"x": 5590100.25, "y": 6320200.75, "h": 152.34}, "т2": {"x": 5590110.5, "y": 6320210, "h": -3.5}}
BODY = SEMICOLONS.partition("\n")[2]


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def listed(job, content, name="list.csv", **keys):
    return job(section("points", table=name, **keys), {name.partition("#")[0]: content})


FORMS = {
    "utf-8 with a mark": SEMICOLONS.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "cp1251 with no header": BODY.encode("cp1251"),
    "cp866": ("Точка;Х;У;Высота\n" + BODY).encode("cp866"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "Windows line ends and Ctrl-Z": CLEAN.replace("\n", "\r\n") + "\x1a",
    "spaces and decimal commas": BODY.replace(";", "   "),
    "Excel's sep line": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": "".join('"' + line.replace(";", '","') + '"\n' for line in SEMICOLONS.splitlines()),
    "grouped thousands": SEMICOLONS.replace("5590100", "5 590 100")
    .replace("6320200", "6\xa0320\xa0200")
    .replace("-", "−"),
    "a title and empty rows": "Каталог координат;;;\n;;;\n" + SEMICOLONS.replace("\nт2", "\n;;;\nт2"),
    "an empty column": "".join(f";{line};;\n" for line in SEMICOLONS.splitlines()),
    "a repeated header and totals": SEMICOLONS.replace("\nт2", "\nСторінка 2\nname;x;y;h\nт2") + "Разом;;;148,84\n",
    "another order": "H;East;North;Point\n152,34;6320200,75;5590100,25;т1\n-3,5;6320210;5590110,5;т2",
    "Cyrillic letters and units": "№ точки;Х, м;У, м;Н (м)\n" + BODY,
    "a running number": "№ п/п;Назва;X;Y;H\n" + "".join(f"{n};{row}\n" for n, row in enumerate(BODY.split(), 1)),
    "a row of units": "name;x;y;h\n;m;m;m\n" + BODY,
    "two rows of headings": "Точка;Координати, м;;Висота\n;X;Y;H, м\n" + BODY,
}


@pytest.mark.parametrize("form", FORMS)
def test_a_point_list_in_any_form(job, form):
    assert results(listed(job, FORMS[form]))["points"] == DUE


def test_a_workbook_with_merged_headings_and_numbers_for_names(job):
    rows = [["Відомість"], [], ["Точка", "Координати", None, "H"], [None, "X", "Y", None], [7, 10.5, 20, 0.1 + 0.2]]
    found = results(listed(job, workbook(("Інше", [["a"]]), ("Точки", rows)), "book.xlsx#точки"))
    assert found["points"] == {"7": {"x": 10.5, "y": 20, "h": 0.3}}


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("name,x,y,h\n1,100,5,200,5,10,5", 2, "separate the cells by semicolons"),
        ("name,x,y,h\n1,1,2,3\n2,100,5\n3,1,5,3", 3, "3 cells for 4 columns"),
        ("name;x;y;h\n1;100;200;12.май", 2, "turned into a date"),
        ("name;x;y;h\n1;5,59E+06;200;12", 2, "lost its last digits"),
        ("name;x;y;h\n1;inf;200;12", 2, "not a number"),
        ("name;x;y;h\n1;236 74;200;12", 2, "decimal point"),
        ("name,x,y,hieght\n1,1,2,3", 1, "did you mean 'height'"),
        ("name,x,y,y\n1,1,2,3", 1, "two columns are headed 'y'"),
        ('name,x,y,note\n1,1,2,"a\n2,3,4,b\n3,5,6,c', 2, "quotation mark"),
        ("name;x;y\n#REF!;1;2", 2, "error #REF!"),
        ("name,x,y\n", 1, "no rows"),
        (b"\x00\x01\x02\x00\x00\xff" * 9, None, "not a text file"),
        (workbook(("S", [["name", "x", "y"], [1, datetime.date(2024, 5, 12), 2]])), 2, "cell B2 into a date"),
        (workbook(("S", [["name", "x", "y"], [1, "=1+1", 2]])), 2, "cell B2 has a formula"),
        (workbook(("S", [["a"]]), ("T", [["b"]])), None, "several sheets"),
        (workbook(("S", [["a"]]))[:500], None, "damaged"),
    ],
    ids=lambda value: value[-25:] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_for_certain_is_refused(job, content, line, cause):
    (error,) = errors(listed(job, content))
    assert f":{line}: " in error and cause in error


def test_columns_and_feet(job):
    found = results(listed(job, "1,3937,7874,393.7,big tree\n", columns="PENZD", units="us-ft"))
    assert found["points"]["1"] == {"x": 2400, "y": 1200, "h": 120}


def test_an_unused_column_is_reported(job):
    assert "'colour' is not used" in warnings(planshet.compute(listed(job, "name,x,y,colour\n1,1,2,red")))[0]


@pytest.mark.parametrize(
    "header", ["name;angle;;;distance", "Точка;град;хв;сек;Відстань, м", "name;angle_deg;angle_min;angle_sec;d"]
)
def test_an_angle_in_three_columns(job, header):
    polar = section(
        "polar", station="A", backsight_bearing="0", table=f"{header}\nP;89;59;60,0;50".replace("89;59;60,0", "45;30;0")
    )
    assert results(job(points([("A", 0, 0)]) + polar))["points"]["P"]["x"] == pytest.approx(35.0455)


def test_a_journal_with_red_readings_on_the_row_below():
    typed, clean = (results(JOBS / name / "job.toml")["levelling"]["route"] for name in ("route-as-typed", "route"))
    assert [s["mean_mm"] for s in typed["stations"]] == [s["mean_mm"] for s in clean["stations"]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_a_job_saved_by_notepad(tmp_path, encoding):
    source = JOBS / "closed-traverse" / "job.toml"
    (tmp_path / "job.toml").write_bytes(source.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert results(tmp_path / "job.toml") == results(source)


def test_points_csv_keeps_names_as_text_and_reads_back(job, tmp_path):
    first = planshet.build(job(points([("=1+1", 1, 2, 3), ("+50", 4, 5), ("Ґ 1", 6, 7)])), tmp_path / "out", formats=[])
    assert "\n'=1+1,1.000" in (tmp_path / "out" / "points.csv").read_text("utf-8-sig")
    assert results(job(section("points", table="out/points.csv")))["points"] == first.to_dict()["points"]


@pytest.mark.parametrize(
    ("spoilt", "line"), [("1500,15,7,3", None), ("1500,15,7", 1502), ("1500,15,7,3,3", 1502), ("1500,15,7,3.3.", 1502)]
)
def test_a_long_plain_list_is_read_as_carefully_as_a_short_one(job, spoilt, line):
    rows = [spoilt if n == 1500 else f"{n},{n // 50}.125,{n % 50}.25,3" for n in range(2000)]
    path = job(
        '[[points]]\ntable = "a.csv"\n[plan]\ncontours = false\n', {"a.csv": "\n".join(["name,x,y,h", *rows]) + "\n"}
    )
    if line:
        assert [error.split(":")[1] for error in errors(path)] == [str(line)]
    else:
        found = results(path)["points"]
        assert list(found) == [str(n) for n in range(2000)] and found["1999"] == {"x": 39.125, "y": 49.25, "h": 3}
