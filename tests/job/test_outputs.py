import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import planshet
from planshet.job import api
from planshet.job.outputs import write_files
from support import points, section

NEW = {"a.txt": b"new", "b.txt": b"new", "c.txt": b"new"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def earlier(tmp_path):
    write_files(tmp_path, {"a.txt": b"old", "c.txt": b"old"})
    return contents(tmp_path)


def test_a_locked_file_leaves_all_the_old_ones(tmp_path, earlier, monkeypatch):
    replace = Path.replace

    def locked(path, target):
        if target.name == "c.txt":
            raise PermissionError(errno.EACCES, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(planshet.InputError, match=r"c\.txt: .*open in AutoCAD"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "full"), planshet.InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_full_disk_or_ctrl_c_leaves_all_the_old_ones(tmp_path, earlier, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == earlier


def test_an_input_is_never_replaced(job, tmp_path):
    path = job(section("points", table="points.csv"), {"points.csv": "name,x,y\n1,2,3\n"})
    before = contents(tmp_path)
    with pytest.raises(planshet.InputError, match="this is an input"):
        planshet.build(path, tmp_path / ".." / tmp_path.name, formats="dxf")
    assert contents(tmp_path) == before


def test_a_build_killed_while_it_writes_leaves_the_old_files_whole(job, tmp_path):
    planshet.build(job(points([(0, 0), (9, 9)], header="name,x,y")), tmp_path / "out", formats="dxf")
    before = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    path = job(points([(0, 0), (7, 7)], header="name,x,y"))
    script = "import os, sys, planshet; os.fsync = lambda _: os._exit(9); planshet.build(*sys.argv[1:], formats='dxf')"
    assert subprocess.call([sys.executable, "-c", script, path, tmp_path / "out"]) == 9
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir() if path.is_file()} == before


def test_work_done_early_changes_no_byte(job, tmp_path, monkeypatch):
    path = job(points([(x, y, x / 7 + y * y / 99) for x in range(0, 60, 10) for y in range(0, 60, 10)]))
    usual = planshet.build(path, tmp_path / "usual", formats="dxf").files
    monkeypatch.setattr(api, "_WORTH_MAKING_READY", 0)
    early = planshet.build(path, tmp_path / "early", formats="dxf")
    assert early._solution.survey.point_texts
    assert [each.read_bytes() for each in early.files] == [each.read_bytes() for each in usual]
