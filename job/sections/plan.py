"""[plan] and [sheet]: how the plan is drawn, and what is written round it."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ...templates.papers import FrameName, Orientation, paper_names
from ..values import Number, Positive, Ratio, Spec, Text


def _paper(name: Any) -> str:
    spelt = re.sub(r"\s", "", str(name)).upper().replace("А", "A")  # the Cyrillic letter looks the same
    if spelt not in paper_names():
        raise ValueError(f"{name!r} is not a paper; choose from {', '.join(paper_names())}")
    return spelt


PaperName = Annotated[str, BeforeValidator(_paper)]
DrawingUnits = Literal["m", "cm", "mm", "km", "in", "ft", "us-ft"]
Scale = Annotated[Ratio, Field(ge=10, le=1_000_000)]


class PlanSpec(Spec):
    scale: Scale | None = None
    paper: PaperName | None = None
    orientation: Orientation | None = None
    frame: FrameName | None = None
    division: Literal["site", "square"] = "site"
    legend: bool | None = None
    contours: bool = True
    contour_interval: Annotated[Number, Field(ge=0.01, le=1000)] | None = None
    index_every: Annotated[int, Field(ge=1, le=100)] | None = None
    half_contours: bool = False
    smooth: bool = True
    max_edge: Positive | None = None
    surface: bool = False
    spot_heights: Literal["auto", "all", "none"] = "auto"
    point_names: bool = True
    traverse: bool | None = None
    underlay: Text = ""
    underlay_units: DrawingUnits | None = None
    underlay_encoding: Text = ""


class SheetSpec(Spec):
    organisation: Text = ""
    site: Text = ""
    coordinate_system: Text = ""
    height_system: Text = ""
    method: Text = ""
    date: Text = ""
    surveyor: Text = ""
    drawn_by: Text = ""
    checked_by: Text = ""
    chief: Text = ""
    approved_by: Text = ""
    code: Text = ""
    stage: Text = ""
    mono: bool = False
    blue_water: bool = False
    font: Text = ""
    italic_font: Text = ""
