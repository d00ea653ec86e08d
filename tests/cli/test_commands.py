import json
import shutil

import pytest

import planshet
from planshet.job.starters import starter_kinds
from support import JOBS, assert_clean, pdf_text, points, results, run


def test_help_and_version():
    assert all(command in run("--help").stdout for command in ("demo", "init", "compute", "build", "signs"))
    assert run("--version").stdout.strip() == f"planshet {planshet.__version__}"


def test_compute_prints_each_misclosure_beside_its_limit_and_writes_nothing(tmp_path):
    done = run("compute", JOBS / "open-traverse" / "job.toml", "--lang", "en", cwd=tmp_path, PYTHONIOENCODING="cp1252")
    assert done.returncode == 0
    assert "= +0.6′;  fβ lim = 1′·√4 = ±2.0′ — within the limit" in done.stdout
    assert "1206.21" in done.stdout
    assert not list(tmp_path.iterdir())


def test_compute_json_is_the_python_result():
    path = JOBS / "methods" / "job.toml"
    assert json.loads(run("compute", path, "--json").stdout) == results(path)


def test_bad_input_exits_2_and_writes_nothing(job, tmp_path):
    done = run("build", job(points([("[red]A", "1O", 2), ("B", 1, "x")])), "-o", tmp_path / "out")
    assert done.returncode == 2
    assert [line.partition(": ")[0][-10:] for line in done.stderr.splitlines()] == ["job.toml:6", "job.toml:7"]
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "flag", [("--scale", "0"), ("--paper", "B7"), ("--interval", "x"), ("--lang", "de"), ("--formats", "dwg")]
)
def test_a_bad_flag_exits_2(tmp_path, flag):
    done = run("build", JOBS / "methods" / "job.toml", "-o", tmp_path / "out", *flag)
    assert done.returncode == 2 and done.stderr.startswith("command line: ")


def test_an_exceeded_limit_exits_1_and_draws_only_by_force(tmp_path):
    text = (JOBS / "closed-traverse" / "job.toml").read_text("utf-8")
    (tmp_path / "job.toml").write_text(text.replace("81 24", "81 42"), "utf-8")
    done = run("build", tmp_path / "job.toml", "-o", tmp_path / "out")
    assert done.returncode == 1
    assert "misclosure +16′ is over the limit of 2.4′" in done.stderr
    assert not list((tmp_path / "out").glob("plan.*"))
    assert json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["ok"] is False
    assert run("build", tmp_path / "job.toml", "-o", tmp_path / "out", "--force", "--lang", "en").returncode == 1
    assert "OUT OF TOLERANCE" in pdf_text(tmp_path / "out" / "plan.pdf")
    assert_clean(tmp_path / "out")
    assert "left from an earlier build" in run("build", tmp_path / "job.toml", "-o", tmp_path / "out").stderr


def test_the_same_input_gives_the_same_bytes(tmp_path):
    shutil.copytree(JOBS / "riverside", tmp_path / "робота 1")
    builds = []
    for seed in "12":
        assert run("build", "робота 1", "-o", seed, cwd=tmp_path, PYTHONHASHSEED=seed).returncode == 0
        builds.append({path.name: path.read_bytes() for path in (tmp_path / seed).iterdir()})
    assert {"plan.dxf", "plan.pdf", "plan.png", "points.csv", "results.json"} <= set(builds[0])
    assert [name for name in builds[0] if builds[0][name] != builds[1][name]] == []


@pytest.mark.parametrize("kind", starter_kinds())
def test_a_starter_builds_as_it_is_and_is_never_overwritten(tmp_path, kind):
    assert run("init", kind, tmp_path).returncode == 0
    if kind == "class":
        assert (
            run("batch", tmp_path, tmp_path / "variants.csv", "-o", tmp_path / "out", "--formats", "dxf").returncode
            == 0
        )
        return
    result = planshet.build(tmp_path / "job.toml", tmp_path / "out", formats="dxf,pdf")
    assert result.ok and all(problem.severity == "note" for problem in result.problems)
    if list((tmp_path / "out").glob("*.pdf")):
        assert_clean(tmp_path / "out")
    assert run("init", kind, tmp_path).returncode == 2


def test_the_demo_is_clean(tmp_path):
    done = run("demo", "-o", tmp_path)
    assert done.returncode == 0 and "warning" not in done.stderr
    assert {"riverside", "town"} <= {folder.name for folder in tmp_path.iterdir()}
    for folder in tmp_path.iterdir():
        assert_clean(folder)
