"""What a file of signs may say. The same form serves the catalogue and a job's own signs; docs/signs.md explains it."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

LINE_WEIGHTS = (0.05, 0.09, 0.13, 0.15, 0.18, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.53, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.4)


def _path(numbers: list[float]) -> list[float]:
    if len(numbers) % 2 or len(set(zip(numbers[::2], numbers[1::2], strict=True))) < 2:
        raise ValueError("a line is x, y, x, y, … with at least two different points")
    return numbers


def _dash(numbers: tuple[float, ...]) -> tuple[float, ...]:
    if numbers and (len(numbers) % 2 or min(numbers) < 0 or min(numbers[1::2]) < 0.2):
        raise ValueError("dashes are dash, gap, … in pairs; a dash of 0 is a dot, and a gap is at least 0.2")
    return numbers


def _weight(weight: float) -> float:
    """AutoCAD refuses any weight but its own, and the PDF should match."""
    return min(LINE_WEIGHTS, key=lambda standard: abs(standard - weight))


Size = Annotated[float, Field(ge=-100, le=100)]
Radius = Annotated[float, Field(gt=0, le=100)]
Pitch = Annotated[float, Field(ge=0.4, le=1000)]
Path = Annotated[list[Size], AfterValidator(_path)]
Dash = Annotated[tuple[Size, ...], AfterValidator(_dash)]
Words = Annotated[str, Field(max_length=120)]


class Data(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class LayerData(Data):
    colour: str = "black"
    weight: Annotated[float, Field(gt=0, le=2), AfterValidator(_weight)] = 0.15
    tint: bool = False  # a pale fill: drawn first, and left out of an all-black sheet
    on: bool = True
    bold: bool = False  # of its text, in PDF and PNG


class Symbol(Data):
    """A small figure round its anchor at (0, 0). On a line, x runs along it and y to its left."""

    lines: list[Path] = []
    curves: list[Path] = []
    fills: list[Path] = []
    circles: list[tuple[Size, Size, Radius]] = []
    discs: list[tuple[Size, Size, Radius]] = []
    arcs: list[tuple[Size, Size, Radius, float, float]] = []


class Stroke(Data):
    layer: str = ""
    dash: Dash = ()
    offset: Size = 0  # to the left; from an edge, outwards
    width: Annotated[float, Field(ge=0, le=10)] = 0


class Mark(Data):
    symbol: str
    layer: str = ""
    at: Literal["spaced", "corners", "beside_corners", "ends", "middle"] = "spaced"
    every: Pitch = 5
    upright: bool = False


class Pattern(Data):
    symbol: str
    layer: str = ""
    pitch: tuple[Pitch, Pitch] = (14, 7)  # along a row, and between rows
    stagger: bool = True
    scatter: Annotated[float, Field(ge=0, le=0.5)] = 0  # how far a mark strays, as a share of the pitch
    shift: tuple[Size, Size] = (0, 0)
    along: bool = False  # rows follow the area's long side


class Rules(Data):
    """Parallel lines that fill an area."""

    pitch: Pitch
    layer: str = ""
    along: bool = False  # parallel to the outline's first side


class Hachures(Data):
    pitch: Pitch = 1.2
    length: Radius = 2.5  # where no toe is surveyed
    half: bool = True  # every second one is half length
    short: bool = False  # ticks of `length`, even where there is a toe
    inward: bool = False  # of a two-edged sign
    layer: str = ""
    toe: Stroke | None = None


class Sign(Data):
    kind: Literal["point", "line", "area", "terrain"]
    uk: Words = ""
    ru: Words = ""
    en: Words = ""
    number: Words = ""  # in the 1986 edition
    group: str = "own"
    like: str = ""
    layer: str = "PS-OTHER"
    small: Annotated[float, Field(ge=0.2, le=2)] = 0.8  # size of its symbols at 1:2000 and beyond
    coarse: dict[str, Any] = {}  # keys that change at 1:2000 and beyond

    symbol: str = ""  # a point sign; in an area, the one at its middle
    strokes: list[Stroke] = []
    left: list[Stroke] = []  # the edges of a line that has a width; by default its strokes
    right: list[Stroke] = []
    width: Annotated[float, Field(ge=0, le=100)] = 0  # ground metres, when the feature gives none
    marks: list[Mark] = []
    hachures: Hachures | None = None
    wings: Annotated[float, Field(ge=0, le=10)] = 0
    taper: Annotated[float, Field(ge=0, le=10)] = 0  # the width that a line grows to
    letter: Words = ""  # stands in gaps of the line
    fill: str = ""  # the layer of the area's tint
    patterns: list[Pattern] = []
    rules: Rules | None = None

    word: dict[Literal["uk", "ru", "en"], Words] = {}  # the label, when the feature gives none
    text_layer: str = "PS-TEXT"
    text_height: Annotated[float, Field(ge=1, le=10)] = 2
    italic: bool = True
    label_along: bool = False

    role: Literal[
        "", "control", "height", "building", "porch", "deck", "road", "paved", "fence", "gate", "water", "shore",
        "cover", "buried", "lettering", "automatic",
    ] = ""  # fmt: skip
    stops_contours: bool = False
    breakline: bool = False
