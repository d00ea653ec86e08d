import csv
import json

import openpyxl
import pytest

from support import JOBS, run

CLASS = JOBS / "class-open-traverse"
HEADER, *ROWS = (CLASS / "variants.csv").read_text("utf-8").splitlines()


def batch(tmp_path, rows, header=HEADER, job=CLASS / "job.toml"):
    (tmp_path / "variants.csv").write_text("\n".join([header, *rows]), "utf-8")
    return run("batch", job, tmp_path / "variants.csv", "-o", tmp_path / "out", "--formats", "dxf", "--lang", "en")


def found(tmp_path, variant):
    return json.loads((tmp_path / "out" / variant / "results.json").read_text("utf-8"))


def test_the_class_job(tmp_path):
    done = batch(tmp_path, ROWS)
    assert done.returncode == 0 and "[30/30]" in done.stdout
    for row in csv.DictReader((CLASS / "expected.csv").read_text("utf-8").splitlines()):
        variant, *path = row["path"].split("/")
        value = found(tmp_path, variant)
        for step in path:
            value = value[step]
        assert value == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
    misclosures, answers = (
        list(sheet.values)[4:] for sheet in openpyxl.load_workbook(tmp_path / "out" / "summary.xlsx")
    )
    assert [row[0] for row in misclosures] == [row[:2] for row in ROWS]
    last = found(tmp_path, "30")
    assert misclosures[-1][4:6] == (last["traverses"]["main"]["fx"], last["traverses"]["main"]["fy"])
    assert answers[-1][1:3] == (last["points"]["3"]["x"], last["points"]["3"]["y"])


def test_it_goes_on_past_bad_rows(tmp_path):
    rows = [ROWS[0].replace("177.37", "177.3O"), ROWS[1].replace("177.37", "717.37"), ROWS[2][:30], ROWS[3]]
    done = batch(tmp_path, rows)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "variants.csv:2: variant 01:" in done.stderr and "variants.csv:4:" in done.stderr
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["02", "04", "summary.xlsx"]
    summary = list(openpyxl.load_workbook(tmp_path / "out" / "summary.xlsx").active.values)[4:]
    assert [row[1] for row in summary] == ["bad input", "limit exceeded", "bad input", "within the limits"]
    assert "side 2-3; it is 717.37, and 177.37 would close" in summary[1][-1]


def test_variants_as_excel_saves_them(tmp_path):
    assert batch(tmp_path, ROWS[:1]).returncode == 0
    clean = found(tmp_path, "01")["points"]
    row = ROWS[0].replace(",", ";").replace(".", ",").replace("60 01,1", '"60°01\'06"""')
    assert batch(tmp_path, [row], "Class of 2026\n" + HEADER.upper().replace(",", ";")).returncode == 0
    assert found(tmp_path, "01")["points"] == clean


def test_a_blank_may_stand_for_a_number(tmp_path):
    (tmp_path / "job.toml").write_text((CLASS / "job.toml").read_text("utf-8").replace("1000 }", "${n} }"), "utf-8")
    assert batch(tmp_path, [ROWS[0] + ",777"], HEADER + ",n", tmp_path / "job.toml").returncode == 0
    assert found(tmp_path, "01")["traverses"]["main"]["relative_limit"] == 777


@pytest.mark.parametrize(
    ("header", "name", "message"),
    [
        (HEADER.replace("b3", "b33"), "02", "job.toml:26: ${b3} has no column"),
        (HEADER, "01", "variants.csv:3: the variant '01' is already at line 2"),
        *((HEADER, name, "variants.csv:3: the variant's name") for name in ("../up", "..", "C:x", "a\\b", "NUL", "")),
    ],
)
def test_what_spoils_the_class_is_refused_before_any_work(tmp_path, header, name, message):
    done = batch(tmp_path, [ROWS[0], name + ROWS[1][2:]], header)
    assert done.returncode == 2 and message in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["variants.csv"]


def test_a_class_job_is_not_built_alone():
    done = run("compute", CLASS / "job.toml")
    assert done.returncode == 2 and "job.toml:3: ${variant}" in done.stderr and "planshet batch" in done.stderr
