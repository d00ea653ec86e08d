"""Writes docs/job-file.md from the job's schema. What the keys mean is in templates/keys.toml."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from planshet.job.jobfile import KINDS
from planshet.job.schema import job_schema

PAGE = Path(__file__).resolve().parent.parent / "docs" / "job-file.md"
OPENING = """<!-- Made by scripts/reference.py from templates/keys.toml. -->
# The job file

A job is a [TOML](https://toml.io) file. Its sections may come in any order, and those in double brackets may repeat.
Keys in **bold** must be given. An unknown key is an error that suggests the nearest known one.

- X is north and Y is east, in metres. Bearings run clockwise from north.
- A table is text between triple quotes, or the path of a [file](tables.md) from the job's folder.
- An angle is written `"135 28.5"`, `"135 28 30"`, `"135-28-30"`, `"135.475°"` or `"150.25g"`, with a point or a comma.
  `"-0 30"` is negative. A bare `45.3000` needs `angle_unit`, at the top of the file or in its section.
- Point names are text, and unique. `ПК2`, `Пк 2` and `PK2` are one name, and so are `Рп1` and `Рп.1`.
- `planshet init` puts a JSON Schema beside a new job, and `planshet schema` prints it. An editor that honours the
  `#:schema` line, such as VS Code with Even Better TOML, then completes the keys.
"""


def rows(group: dict[str, Any], definitions: dict[str, Any], path: str = "") -> Iterator[str]:
    for key, schema in group["properties"].items():
        if "description" in schema and not (key == "angle_unit" and "format" not in group["properties"]):
            name = f"**`{path}{key}`**" if key in group.get("required", ()) else f"`{path}{key}`"
            choices = ", ".join(f"`{json.dumps(each)}`" for each in schema.get("enum", ()))
            usual = f"`{json.dumps(schema['default'])}`" if "default" in schema else ""
            yield f"| {name} | {schema['description']}{f' One of {choices}.' * bool(choices)} | {usual} |"
            for inner in dict.fromkeys(re.findall(r"#/\$defs/(\w+)", json.dumps(schema))):
                yield from rows(definitions[inner], definitions, f"{path}{key}.")


def reference() -> str:
    schema, lines = job_schema(), [OPENING]
    groups = {"At the top": schema}
    groups |= {
        f"`[[{name}]]`" if kind.repeats else f"`[{name}]`": schema["$defs"][kind.spec.__name__]
        for name, kind in KINDS.items()
    }
    for heading, group in groups.items():
        lines += [
            f"## {heading}",
            "",
            "| Key | Meaning | Default |",
            "|---|---|---|",
            *rows(group, schema["$defs"]),
            "",
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8", newline="\n")
