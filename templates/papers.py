"""Papers and frames, as papers.toml and frames.toml give them. Sizes are millimetres."""

from dataclasses import dataclass
from typing import Literal

from . import template

Orientation = Literal["landscape", "portrait"]
FrameName = Literal["survey", "drawing", "plain"]


@dataclass(frozen=True)
class Paper:
    name: str
    width: float
    height: float


def paper_names() -> list[str]:
    """The A series, smallest first."""
    return list(template("papers")["standard"])


def paper(name: str, orientation: Orientation) -> Paper:
    short, long = (template("papers")["standard"] | template("papers")["long"])[name]
    return Paper(name, long, short) if orientation == "landscape" else Paper(name, short, long)


@dataclass(frozen=True)
class FrameStyle:
    left: float
    right: float
    above: float
    below: float
    second_row: float
    band: float
    outer_width: float
    grid: bool
    title_block: bool


def frame_style(name: FrameName) -> FrameStyle:
    return FrameStyle(**template("frames")[name])
