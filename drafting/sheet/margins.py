"""The writing above and below a plan's frame."""

from dataclasses import dataclass, field

from ...symbols.shapes import Line, Shape, Text, line, moved, rectangle
from ...templates.papers import Paper
from ..drawing import Box
from ..plan.content import Style
from . import diagrams
from .inscriptions import Inscriptions
from .layout import NARROW_MM, Layout, is_narrow
from .title_block import border, drawing_frame

_LAYER = "PS-FRAME"
_BLANK = "_" * 14  # for what the job does not say, to be filled in by hand
_SIGNATURES_WIDTH = 72


@dataclass(frozen=True)
class Facts:
    """What the margins say of one sheet."""

    kind: str  # of drawing, in the job's language
    scale: int
    interval: float | None = None
    has_heights: bool = False
    local_coordinates: bool = True
    square_step: float | None = None
    names: dict[tuple[int, int], str] = field(default_factory=dict)  # of all the sheets, by column and row
    here: tuple[int, int] = (0, 0)
    north_in_margin: bool = False

    @property
    def number(self) -> int:
        return list(self.names).index(self.here) + 1


def draw_margins(layout: Layout, inner: Box, style: Style, notes: Inscriptions, facts: Facts) -> list[Shape]:
    if layout.style.title_block:
        return _beside_title_block(layout, style, notes, facts)
    outer, paper = inner.grown(layout.style.band), layout.paper
    # Under a small frame the notes spread wider than it, as far as the paper allows.
    half = max(outer.width, min(NARROW_MM, paper.width - layout.style.left - layout.style.right)) / 2
    centre = min(max(outer.centre[0], layout.style.left + half), paper.width - layout.style.right - half)
    zone = Box(centre - half, outer.bottom, centre + half, outer.top)
    narrow = is_narrow(paper, layout.style)
    shapes, system_placed = _heading(zone, style, notes, facts)
    lines = _notes(style, notes, facts, with_coordinates=layout.style.grid and not system_placed)
    shapes += moved(
        _scale_notes(lines, style, facts, zone.width - (0 if narrow else 2 * _SIGNATURES_WIDTH + 10)),
        centre,
        zone.bottom,
    )
    row = zone.bottom - (42 if narrow else 4)
    shapes += moved(signatures(style, notes), zone.left, row)
    if facts.interval:
        figure = diagrams.slope_scale(facts.scale, facts.interval, style.words, 21 if narrow else 29)
        shapes += moved(figure, zone.right - diagrams.SLOPE_SCALE_WIDTH, row)
    if notes.out_of_tolerance:
        shapes += moved(stamp(style, _SIGNATURES_WIDTH), zone.left, row - (25 if narrow else 31))
    return shapes


def stamp(style: Style, width: float) -> list[Shape]:
    """Says on the sheet that it was drawn in spite of an exceeded limit. The origin is its bottom left."""
    text = Text("PS-STAMP", style.words("sheet.out_of_tolerance"), (width / 2, 1.5), 3, align="centre")
    return [Line("PS-STAMP", rectangle(0, 0, width, 6)), style.typeface.fitted(text, width - 3)]


def signatures(style: Style, notes: Inscriptions) -> list[Shape]:
    """Who did the work, with a line for each to sign, and how and when. The origin is the top left."""
    people = [
        ("surveyed", notes.surveyor),
        *([("drawn", notes.drawn_by)] if notes.drawn_by else []),
        ("checked", notes.checked_by),
    ]
    shapes: list[Shape] = []
    y = 1.5
    for role, name in people:
        y -= 6
        shapes += [
            Text(_LAYER, style.words(f"sheet.{role}"), (0, y), 2.5),
            line(_LAYER, (22, y - 0.4), (42 if name else 66, y - 0.4)),
        ]
        shapes += [style.typeface.fitted(Text(_LAYER, name, (43.5, y), 2.5), _SIGNATURES_WIDTH - 43.5)] if name else []
    if how := ", ".join(filter(None, (notes.method, notes.date))):
        shapes.append(
            style.typeface.fitted(
                Text(_LAYER, how, (0, max(y - 5.5, -18.5 if len(people) < 3 else -21)), 2.2), _SIGNATURES_WIDTH
            )
        )
    return shapes


def _coordinate_system(style: Style, notes: Inscriptions, facts: Facts) -> str:
    usual = style.words("sheet.assumed") if facts.local_coordinates else _BLANK
    return style.words("sheet.coordinate_system", name=notes.coordinate_system or usual)


def _heading(zone: Box, style: Style, notes: Inscriptions, facts: Facts) -> tuple[list[Shape], bool]:
    """The title, with the coordinate system to its left if there is room, and the sheet's number to its right."""
    typeface, words, shapes = style.typeface, style.words, []
    right = zone.right
    if facts.north_in_margin:
        shapes += moved(diagrams.north_arrow(words), right - 3, zone.top + 1.5)
        right -= 10
    name = facts.names.get(facts.here, "")
    if len(facts.names) > 1:
        index, width = diagrams.sheet_index(facts.names, facts.here, typeface)
        shapes += moved(index, right, zone.top + 3)
        right -= width + 3
    if len(facts.names) > 1 or not name.isdigit():
        text = words("sheet.sheet_of", number=name, count=len(facts.names)) if name.isdigit() else name
        shapes.append(Text(_LAYER, text, (right, zone.top + 3), 3, align="right"))
        right -= typeface.width(text, 3)
    title, size = notes.title or facts.kind, 6 if zone.width > 300 else 5
    system = _coordinate_system(style, notes, facts)
    reserved = max(zone.right - right, typeface.width(system, 3)) + 6
    fits = facts.square_step is None and min(typeface.width(title, size), 150) <= zone.width - 2 * reserved
    shapes += [Text(_LAYER, system, (zone.left, zone.top + 3), 3)] if fits else []
    left, right = (
        (zone.left + reserved, zone.right - reserved) if fits else (zone.left, right - 4 * (right < zone.right))
    )
    needed = typeface.width(title, size)
    x, width = min(zone.centre[0], max(right - needed / 2, (left + right) / 2)), right - left
    over = ". ".join(filter(None, (notes.organisation, notes.site)))
    if over:
        shapes.append(
            typeface.fitted(Text(_LAYER, over, (x, zone.top + 13.5), 3.5, align="centre"), 2 * min(x - left, right - x))
        )
    if needed <= width:
        return [*shapes, Text(_LAYER, title, (x, zone.top + 3.5), size, align="centre")], fits
    depth = 10 if over else 17
    return shapes + typeface.paragraph(
        Text(_LAYER, title, (x, zone.top + 2 + depth / 2), size, align="centre"), width, depth
    ), fits


def _notes(style: Style, notes: Inscriptions, facts: Facts, with_coordinates: bool) -> list[str]:
    words = style.words
    lines = [words("sheet.per_centimetre", metres=words.metres(facts.scale / 100))]
    lines += [words("sheet.interval", metres=words.metres(facts.interval))] if facts.interval else []
    lines += [words("sheet.squares", metres=words.metres(facts.square_step))] if facts.square_step else []
    lines += [_coordinate_system(style, notes, facts)] if with_coordinates else []
    if facts.has_heights or notes.height_system:
        lines.append(words("sheet.height_system", name=notes.height_system or _BLANK))
    return lines


def _scale_notes(lines: list[str], style: Style, facts: Facts, width: float) -> list[Shape]:
    """The scale, its bar and the notes under it, 38 deep. The origin is the middle of the top."""
    shapes: list[Shape] = [Text(_LAYER, f"1:{facts.scale}", (0, -8), 4, align="centre")]
    pitch = 4.8 if len(lines) <= 3 else 4.2 if len(lines) == 4 else 3.6
    size = 2.8 if len(lines) <= 3 and width > 150 else 2.5 if len(lines) <= 4 else 2.2
    for row, text in enumerate(lines, 1):
        shapes.append(style.typeface.fitted(Text(_LAYER, text, (0, -8.6 - row * pitch), size, align="centre"), width))
    return shapes + moved(diagrams.scale_bar(facts.scale, style.words), 0, -8.6 - len(lines) * pitch - 8.5)


def _beside_title_block(layout: Layout, style: Style, notes: Inscriptions, facts: Facts) -> list[Shape]:
    """With a title block, the notes stand to its left, or above it on narrow paper."""
    paper: Paper = layout.paper
    frame, narrow = border(paper), is_narrow(paper, layout.style)
    drawing = f"{facts.kind} 1:{facts.scale}"
    name = facts.names.get(facts.here, "")
    shapes = drawing_frame(
        paper, style, notes, drawing if name.isdigit() else f"{drawing}, {name}", facts.number, len(facts.names)
    )
    zone = Box(
        frame.left + 3, frame.bottom, frame.right - (3 if narrow else 188), frame.bottom + (95 if narrow else 52)
    )
    right = zone.right
    if facts.north_in_margin:
        shapes += moved(diagrams.north_arrow(style.words), zone.left + 3, zone.top - 22)
    if facts.interval:
        shapes += moved(
            diagrams.slope_scale(facts.scale, facts.interval, style.words, 23 if narrow else 29),
            right - diagrams.SLOPE_SCALE_WIDTH,
            zone.top - 4,
        )
        right -= diagrams.SLOPE_SCALE_WIDTH
    left = zone.left + 8
    if len(facts.names) > 1:
        index, width = diagrams.sheet_index(facts.names, facts.here, style.typeface)
        shapes += moved(index, left + width, zone.top - 20)
        left += width + 2
    lines = _notes(style, notes, facts, with_coordinates=True)
    shapes += moved(_scale_notes(lines, style, facts, right - left - 2), (left + right) / 2, zone.top + 2)
    if notes.out_of_tolerance:
        shapes += moved(stamp(style, 56), zone.right - 57, zone.top - (37 if narrow else 42))
    return shapes
