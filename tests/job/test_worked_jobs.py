"""The jobs of the course books, against their expected.csv."""

import csv

import pytest

from support import JOBS, results

WORKED = [
    "riverside",
    "open-traverse",
    "closed-traverse",
    "methods",
    "triangle",
    "land-use",
    "triangulation",
    "spatial-angle",
    "grid",
    "route",
    "route-as-typed",
    "route-misclosed",
]


def at(found, path):
    for step in path.split("/"):
        found = len(found) if step == "#" else found[int(step) if isinstance(found, list) else step]
    return found


@pytest.mark.parametrize("name", WORKED)
def test_the_expected_values(name):
    found = results(JOBS / name / "job.toml")
    rows = list(csv.DictReader((JOBS / name / "expected.csv").read_text("utf-8").splitlines()))
    assert rows
    for row in rows:
        assert at(found, row["path"]) == pytest.approx(float(row["value"]), abs=float(row["tolerance"]) + 1e-9), row
    assert found["ok"] is (name != "route-misclosed")


def test_sections_may_come_in_any_order(tmp_path):
    head, *sections = (JOBS / "methods" / "job.toml").read_text("utf-8").split("\n[")
    (tmp_path / "job.toml").write_text("\n[".join([head, *reversed(sections)]), "utf-8")
    assert results(tmp_path / "job.toml")["points"] == results(JOBS / "methods" / "job.toml")["points"]
