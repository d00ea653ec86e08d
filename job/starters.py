"""The example jobs that come with the program."""

from importlib import resources
from pathlib import Path

from ..core.problems import COMMAND_LINE, InputError, Source, suggestion
from ..templates import template
from .outputs import write_files


def starter_kinds() -> dict[str, str]:
    """What `init` can write, each with a line that describes it."""
    return {kind: entry["about"] for kind, entry in template("examples")["starter"].items()}


def demo_names() -> list[str]:
    return template("examples")["demo"]


def example_files(name: str) -> dict[str, bytes]:
    folder = resources.files("planshet.templates") / "jobs" / name
    return {file.name: file.read_bytes() for file in sorted(folder.iterdir(), key=lambda file: file.name)}


def write_starter(kind: str, folder: Path) -> list[Path]:
    """Never over a file that is already there."""
    from .schema import FILE_NAME, schema_text  # which loads every section's model

    starters = template("examples")["starter"]
    if kind not in starters:
        message = f"unknown kind {kind!r}{suggestion(kind, starters)}; choose from {', '.join(starters)}"
        raise InputError.at(COMMAND_LINE, message)
    files = example_files(starters[kind]["job"])
    files["job.toml"] = f"#:schema ./{FILE_NAME}\n".encode() + files["job.toml"]
    files[FILE_NAME] = schema_text().encode()
    if taken := [name for name in files if (folder / name).exists()]:
        raise InputError.at(Source(str(folder / taken[0])), "this file is already there; choose another folder")
    return write_files(folder, files)
