"""The shape of the project: who imports whom, and what is packaged and exported."""

import ast
import tomllib

import pytest

import planshet
from support import JOBS, ROOT, run

ORDER = ["cli", "job", "drafting", "symbols", "templates", "core"]


def imported_layers(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("planshet") for alias in node.names), path
        elif isinstance(node, ast.ImportFrom):
            assert not (node.module or "").startswith("planshet"), path
            if node.level:
                base = [*package[: len(package) - node.level + 1], *(node.module or "").split(".")]
                yield from ({base[0]} if base[0] else {alias.name for alias in node.names}) & set(ORDER)


def test_imports_run_down_the_list_only():
    found = {(layer, other) for layer in ORDER for p in (ROOT / layer).rglob("*.py") for other in imported_layers(p)}
    assert ("job", "core") in found
    assert [(layer, other) for layer, other in found if ORDER.index(other) < ORDER.index(layer)] == []


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for layer in ORDER for path in (ROOT / layer).rglob("*.py")}
    assert set(listed) == {"planshet", *(".".join(("planshet", *folder.parts)) for folder in folders)}


def test_the_public_names():
    assert set(planshet.__all__) == {"InputError", "Results", "__version__", "build", "compute"}


@pytest.mark.parametrize(
    "command", [["--help"], ["sheet-name", "50", "30", "--scale", "2000"], ["compute", JOBS / "closed-traverse"]]
)
def test_light_commands_load_no_heavy_library(command):
    done = run(*command, PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "typer" in imported
    assert not imported & {"scipy", "ezdxf", "reportlab", "matplotlib"}
