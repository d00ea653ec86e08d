"""The keys of [[profile]]."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...core.detail import Hand
from ...core.names import picket_chainage
from ...templates import template
from ..tables.cells import parse_number
from ..values import AngleSpec, AngleValue, FileName, Name, Number, Positive, PositiveAngle, Spec, TableText, Text
from .plan import Scale

END = 1e9  # the chainage "end", until the route's length is known


def parse_chainage(text: str) -> float:
    """Metres, or a picket's name. A bare 3+20 could be hundreds or kilometres, so it is not taken."""
    if (chainage := picket_chainage(text.strip())) is not None:
        return chainage
    try:
        return parse_number(text)
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a chainage; write it in metres, as 320, or as ПК3+20") from None


def _chainage(value: Any) -> Any:
    return value if not isinstance(value, str) else END if value == "end" else parse_chainage(value)


def _grade(value: Any) -> Any:
    if isinstance(value, str) and (match := re.fullmatch(r"(.*?)\s*(‰|%)", value)):
        return parse_number(match[1]) / (1000 if match[2] == "‰" else 100)
    if isinstance(value, int | float) and abs(value) >= 1:
        raise ValueError(f'{value} would be a rise of {value} m in each metre; write {value / 1000:g} or "{value}‰"')
    return value


def _paper(name: Any) -> str:
    known = [*template("papers")["standard"], *template("papers")["long"]]
    spelt = re.sub(r"\s", "", str(name)).upper().translate(str.maketrans("АХ×X*", "Axxxx"))
    if spelt not in known:
        raise ValueError(f"{name!r} is not a paper; choose from {', '.join(known)}")
    return spelt


Chainage = Annotated[Number, BeforeValidator(_chainage)]
GradeValue = Annotated[Number, Field(gt=-1, lt=1), BeforeValidator(_grade)]
Radius = Annotated[Number, Field(ge=0, le=1e6)]
Ratio = Annotated[Number, Field(ge=0, le=100)]


class GradeSpec(Spec):
    to: Chainage
    grade: GradeValue
    radius: Radius = 0


class HeightSpec(Spec):
    at: Chainage
    h: Number
    radius: Radius = 0


class FixedSpec(Spec):
    at: Chainage
    h: Number | None = None  # the ground's, if not given


class DesignSpec(Spec):
    start: Number | None = None
    grades: list[GradeSpec] = Field(default=[], max_length=5000)
    points: list[HeightSpec] = Field(default=[], max_length=5000)
    max_grade: Annotated[GradeValue, Field(ge=0)] | None = None
    min_length: Annotated[Number, Field(ge=1)] = 100
    fixed: list[FixedSpec] = Field(default=[], max_length=100)
    balance: bool = False

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = self.model_fields_set
        ways = [given & keys for keys in ({"grades"}, {"points"}, {"max_grade", "min_length", "fixed", "balance"})]
        if sum(map(bool, ways)) != 1:
            raise ValueError("give the line in one way: start and grades; or points; or max_grade, to have it found")
        if ways[0] and (self.start is None or not self.grades):
            raise ValueError("it needs both start, the first design height, and at least one of grades")
        if ways[1] and (self.start is not None or len(self.points) < 2):
            raise ValueError("points needs at least two, the first in place of start")
        if ways[2] and self.max_grade is None:
            raise ValueError("the key 'max_grade' is missing; add it")
        return self


class CurveSpec(Spec):
    vertex: Chainage
    turn: PositiveAngle
    side: Hand
    radius: Radius

    @model_validator(mode="after")
    def _under_half_a_circle(self) -> Self:
        if self.turn >= 179 * 3600:
            raise ValueError("turn is the angle by which the route turns aside, and must be under 179°")
        return self


class StretchSpec(Spec):
    to: Chainage
    name: Text


class StripSpec(Spec):
    sign: Name
    at: Chainage | None = None
    start: Chainage | None = Field(default=None, alias="from")
    to: Chainage | None = None
    side: Literal["left", "right", "both"] = "both"
    offset: Number = 0
    width: Annotated[Positive, Field(le=1000)] | None = None
    label: Text = ""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if (self.at is None) == (self.start is None or self.to is None):
            raise ValueError("give either at, or both from and to")
        return self


class FormationSpec(Spec):
    width: Annotated[Positive, Field(le=1000)]
    slope: Ratio = 1.5
    cut_slope: Ratio | None = None


class SectionsSpec(Spec):
    at: list[Chainage] | None = None
    width: Annotated[Positive, Field(ge=1, le=2000)] = 40
    scale: Scale | None = None


class BandSpec(Spec):
    band: Name
    height: Annotated[Number, Field(ge=5, le=80)] | None = None


def _bands(value: Any) -> Any:
    return [{"band": each} if isinstance(each, str) else each for each in value] if isinstance(value, list) else value


class ProfileSpec(AngleSpec):
    name: FileName = "main"
    title: Text = ""
    levelling: Name | None = None
    table: TableText | None = None
    along: Annotated[list[Name], Field(min_length=2)] | None = None
    start: Chainage = 0
    radius: Annotated[list[Radius], BeforeValidator(lambda value: value if isinstance(value, list) else [value])] = (
        Field(default=[])
    )
    bearing: AngleValue | None = None
    curves: list[CurveSpec] = Field(default=[])
    design: DesignSpec | None = None
    formation: FormationSpec | None = None
    sections: SectionsSpec = SectionsSpec.model_construct()
    soils: list[StretchSpec] = Field(default=[])
    notes: dict[str, list[StretchSpec]] = Field(default={})
    strip: list[StripSpec] = Field(default=[])
    scale: Scale | None = None
    vertical_scale: Annotated[Scale, Field(ge=1)] | None = None
    datum: Number | None = None
    paper: Annotated[str, BeforeValidator(_paper)] | None = None
    form: Literal["textbook", "road"] = "textbook"
    bands: Annotated[list[BandSpec], Field(min_length=1, max_length=30), BeforeValidator(_bands)] | None = None
    frame: Literal["plain", "drawing"] = "plain"

    @model_validator(mode="after")
    def _one_ground(self) -> Self:
        if sum(each is not None for each in (self.levelling, self.table, self.along)) != 1:
            raise ValueError("give the ground in one way: levelling, table or along")
        idle = {"curves", "bearing"} if self.along else {"start", "radius"}
        if key := min(idle & self.model_fields_set, default=None):
            raise ValueError(f"{key} does not apply {'with' if self.along else 'without'} along; remove it")
        if self.along and len(self.radius) not in (0, 1, len(self.along) - 2):
            raise ValueError(f"radius is one number, or a list of {len(self.along) - 2}, one for each turn")
        return self
