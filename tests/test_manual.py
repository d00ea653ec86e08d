"""The manual's examples run, its links lead somewhere, and its reference has every key."""

import json
import re
import runpy
import shlex
import tomllib

import jsonschema
import pytest

from planshet.core import limits
from planshet.job.jobfile import KINDS
from planshet.job.schema import job_schema
from planshet.job.starters import example_files, starter_kinds
from planshet.templates import template
from support import EXAMPLES, JOBS, ROOT, results, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text("utf-8"))


def follow(page, folder, commands=True):
    """A block that opens with '# path' is added to that file."""
    for kind, text in blocks(page):
        if kind in ("toml", "csv"):
            first, _, rest = text.partition("\n")
            (path := folder / first[2:]).parent.mkdir(exist_ok=True)
            path.write_text((path.read_text("utf-8") if path.exists() else "") + rest, "utf-8")
        for line in text.splitlines() if kind == "sh" and commands else ():
            done = run(*shlex.split(line, comments=True)[1:], cwd=folder)
            assert done.returncode == 0 and "warning" not in done.stderr, f"{line}\n{done.stderr}"
        if kind == "python":
            exec(text, {})


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page.stem == "commands":
        follow(ROOT / "docs" / "first-plan.md", tmp_path, commands=False)
    follow(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', page.read_text("utf-8")):
        path, _, anchor = target.partition("#")
        assert (page.parent / path).exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / path).read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], target


def test_the_reference_is_current_and_has_every_key():
    page = (ROOT / "docs" / "job-file.md").read_text("utf-8")
    assert page == runpy.run_path(str(ROOT / "scripts" / "reference.py"))["reference"](), "run scripts/reference.py"
    for name, kind in KINDS.items():
        part = page.partition(f"[{name}]]`\n" if kind.repeats else f"[{name}]`\n")[2].partition("\n## ")[0]
        assert all(
            f"`{field.alias or key}`" in part for key, field in kind.spec.model_fields.items() if key != "angle_unit"
        )
    used = {
        each["description"]
        for group in (job_schema(), *job_schema()["$defs"].values())
        for each in group["properties"].values()
        if "description" in each
    }
    assert {text for group in template("keys").values() for text in group.values()} == used


def test_the_results_and_limits_are_all_described():
    page, found = (ROOT / "docs" / "commands.md").read_text("utf-8"), results(EXAMPLES / "land")
    assert all(f"`{key}" in page for key in (*found, *next(iter(found["traverses"].values()))))
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    for name, value in vars(limits).items():
        assert not name.isupper() or (f"{value // 2**20} MB" if "BYTES" in name else f"{value:,.0f}") in page, name


def test_the_schema_takes_every_example_and_knows_a_wrong_key():
    checker = jsonschema.Draft202012Validator(json.loads(run("schema").stdout))
    for path in (*EXAMPLES.glob("*/job.toml"), *JOBS.glob("*/job.toml")):
        checker.validate(tomllib.loads(path.read_text("utf-8-sig")))
    assert not checker.is_valid({"format": 1, "plan": {"scael": 500}})
    assert not checker.is_valid({"format": 1, "plan": {"spot_heights": "some"}})


def test_the_starters_show_every_kind_of_job():
    starters = template("examples")["starter"]
    shown = {
        key
        for kind in starter_kinds()
        for key in tomllib.loads(example_files(starters[kind]["job"])["job.toml"].decode())
    }
    assert set(KINDS) - shown == set()
