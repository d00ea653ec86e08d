"""Chooses the scale and paper of a plan, and divides a large site into sheets. All sizes are millimetres."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...symbols.shapes import XY
from ...templates.papers import FrameName, FrameStyle, Orientation, Paper, frame_style, paper, paper_names
from ..drawing import Box

GRID_MM = 100
SQUARE_MM = 500
NARROW_MM = 270  # under this width the notes below a plan take two rows
SCALES = (500, 1000, 2000, 5000, 10_000, 25_000, 50_000, 100_000, 200_000, 500_000, 1_000_000)
LEGEND_COLUMN_MM = 76
LEGEND_ROW_MM = 9
LEGEND_HEAD_MM = 12

_HALF_CELL = GRID_MM // 2
_ROOM_FOR_LABELS = 8
_LEAST_ROOM = 2


@dataclass(frozen=True)
class SheetChoices:
    paper: str | None = None
    orientation: Orientation | None = None
    frame: FrameName = "survey"
    legend: bool | None = None  # None: where the paper has room for it
    square: bool = False

    def papers(self) -> Iterator[Paper]:
        """Those that may be used, smallest first, each in its usual orientation first."""
        for name in [self.paper] if self.paper else paper_names():
            usual: list[Orientation] = ["portrait", "landscape"] if name == "A4" else ["landscape", "portrait"]
            yield from (paper(name, each) for each in usual if self.orientation in (None, each))


@dataclass(frozen=True)
class Layout:
    paper: Paper
    style: FrameStyle
    first: Box  # the view of the south-west sheet; the others are its like, side by side
    columns: int = 1
    rows: int = 1
    legend_columns: int = 0

    def view(self, column: int, row: int) -> Box:
        return self.first.moved(column * self.first.width, row * self.first.height)

    @property
    def corner(self) -> XY:
        """Where the inner frame's bottom left lies: the frame and its legend are centred in the free paper."""
        room = _room(self.paper, self.style, self.legend_columns)
        return round(room.centre[0] - self.first.width / 2), round(room.centre[1] - self.first.height / 2)


def is_narrow(sheet: Paper, style: FrameStyle) -> bool:
    return sheet.width - style.left - style.right - 120 * style.title_block < NARROW_MM


def choose_scale(east_west: float, north_south: float, choices: SheetChoices) -> int:
    """The largest usual scale at which a site of this size in metres fits its paper; with none given, A2 or A1."""
    style = frame_style(choices.frame)
    for scale in SCALES:
        largest = choices.paper or ("A2" if scale < 2000 else "A1")
        for sheet in SheetChoices(largest, choices.orientation).papers():
            room = _room(sheet, style, int(choices.legend is True))
            spare = min(room.width - east_west * 1000 / scale, room.height - north_south * 1000 / scale)
            if spare >= 2 * _ROOM_FOR_LABELS + 10:
                return scale
    return SCALES[-1]


def lay_out(site: Box, choices: SheetChoices, legend_rows: int) -> Layout:
    """One sheet if the site fits, with its frame on the grid if that can be; else as few sheets as may be.

    Raises ValueError when the paper has no room for the frame that was asked for.
    """
    style = frame_style(choices.frame)
    papers = list(choices.papers())

    def legends(sheet: Paper, optional: bool) -> list[int]:
        rows = max(1, (_room(sheet, style, 0).height - LEGEND_HEAD_MM) // LEGEND_ROW_MM)
        needed = math.ceil(legend_rows / rows)
        return [needed] if choices.legend is True else [needed, 0] if choices.legend is None and optional else [0]

    if choices.square:
        return _squares(site, [(sheet, legend) for sheet in papers for legend in legends(sheet, True)], style)
    options = [(sheet, legend) for sheet in papers for legend in legends(sheet, True)]
    options.sort(key=lambda option: (option[0].width * option[0].height, not option[1]))
    for step, margin in (
        (_HALF_CELL, _ROOM_FOR_LABELS),
        (_HALF_CELL, _LEAST_ROOM),
        (10, _LEAST_ROOM),
        (1, _LEAST_ROOM),
    ):
        for sheet, legend in options:
            room, needed = _room(sheet, style, legend), site.grown(margin if style.grid else max(margin, _LEAST_ROOM))
            across = _span(needed.left, needed.right, room.width, step if style.grid else 1)
            up = _span(needed.bottom, needed.top, room.height, step if style.grid else 1)
            if across and up:
                return Layout(sheet, style, Box(across[0], up[0], across[1], up[1]), legend_columns=legend)
    sheets = papers if choices.paper else [sheet for sheet in papers if sheet.name == "A1"]
    splits = [_split(site.grown(_LEAST_ROOM), sheet, style, legends(sheet, False)[0]) for sheet in sheets]
    if not any(splits):
        raise ValueError(
            f"paper {sheets[0].name} has no room for the plan beside its frame and legend; choose a larger one"
        )
    return min(filter(None, splits), key=lambda layout: layout.columns * layout.rows)


def _room(sheet: Paper, style: FrameStyle, legend_columns: int) -> Box:
    """The largest inner frame."""
    below = style.below + style.second_row * is_narrow(sheet, style)
    right = style.right + legend_columns * LEGEND_COLUMN_MM
    return Box(style.left, below, sheet.width - right, sheet.height - style.above).grown(-style.band)


def _span(low: float, high: float, room: float, step: int) -> tuple[float, float] | None:
    """The frame along one axis: on whole steps, as wide as the room allows, and with the site in its middle."""
    best = None
    for size in (room // step * step, (room // step - 1) * step):
        start = round(((low + high) - size) / 2 / step) * step
        off_centre = abs(2 * start + size - low - high) / 2
        if start <= low and start + size >= high and (best is None or (best[0] > 0.4 * step and off_centre < best[0])):
            best = off_centre, start, start + size
    return best and (best[1], best[2])


def _split(site: Box, sheet: Paper, style: FrameStyle, legend_columns: int) -> Layout | None:
    room, axes = _room(sheet, style, legend_columns), []
    for low, high, free in ((site.left, site.right, room.width), (site.bottom, site.top, room.height)):
        size = free // _HALF_CELL * _HALF_CELL
        if size <= 0:
            return None
        count = math.ceil((math.ceil(high / _HALF_CELL) - math.floor(low / _HALF_CELL)) * _HALF_CELL / size)
        start = round((low + high - count * size) / 2 / _HALF_CELL) * _HALF_CELL
        axes.append((start, size, count))
    (left, width, columns), (bottom, height, rows) = axes
    return Layout(sheet, style, Box(left, bottom, left + width, bottom + height), columns, rows, legend_columns)


def _squares(site: Box, options: list[tuple[Paper, int]], style: FrameStyle) -> Layout:
    for sheet, legend in options:
        room = _room(sheet, style, legend)
        if min(room.width, room.height) >= SQUARE_MM:
            left, bottom = (math.floor(value / SQUARE_MM) for value in (site.left, site.bottom))
            right, top = (math.ceil(value / SQUARE_MM) for value in (site.right, site.top))
            first = Box(left * SQUARE_MM, bottom * SQUARE_MM, (left + 1) * SQUARE_MM, (bottom + 1) * SQUARE_MM)
            return Layout(sheet, style, first, max(1, right - left), max(1, top - bottom), legend)
    raise ValueError('the square division has frames of 500 mm, which need paper = "A1" or "A0"')


def square_names(corners: list[XY], scale: int) -> list[str]:
    """The names of square sheets from their south-west corners (east, north), as 4-Б-IV.

    The 1:5000 sheets have no fixed numbers, so those that the site touches are numbered in rows from the north-west.
    """
    big = sorted({(-(north // 2000), east // 2000) for east, north in corners})
    names = []
    for east, north in corners:
        name = str(big.index((-(north // 2000), east // 2000)) + 1)
        if scale <= 2000:
            name += "-" + "АБВГ"[_place(east, north, 2000, 2)]
        if scale == 1000:
            name += "-" + ("I", "II", "III", "IV")[_place(east, north, 1000, 2)]
        if scale == 500:
            name += f"-{_place(east, north, 1000, 4) + 1}"
        names.append(name)
    return names


def _place(east: float, north: float, side: int, parts: int) -> int:
    column, row = (int(value % side // (side / parts)) for value in (east, north))
    return (parts - 1 - row) * parts + column
