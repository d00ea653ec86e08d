"""Data for the sheets: papers, frames, title blocks, captions and starter jobs."""

import tomllib
from functools import cache
from importlib import resources
from typing import Any


@cache
def template(name: str) -> dict[str, Any]:
    """A TOML file of this folder. Treat the result as read-only."""
    return tomllib.loads(resources.files(__name__).joinpath(f"{name}.toml").read_text("utf-8"))
