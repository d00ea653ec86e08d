"""[grid]: levelling by squares."""

import re

import numpy as np

from ...core import limits
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import InputError, Source
from ...core.terrain.squares import Grid
from ..section import Section
from ..steps import Step
from ..survey import Survey
from ..tables.cells import is_blank, is_number, parse_number
from ..tables.delimited import declared_separator, split
from ..tables.reader import Content
from ..tables.workbook import Record
from ..values import Number, Positive, Spec, TableText, Text
from .points import add_given


class GridSpec(Spec):
    step: Positive
    heights: TableText
    corner: tuple[Number, Number] = (0, 0)
    prefix: Text = ""


def read(section: Section[GridSpec], survey: Survey) -> list[Step]:
    spec, errors = section.spec, section.log.error_count
    content = section.content("heights")
    rows = _rows(content)
    width = max((len(cells) for _, cells in rows), default=0)
    if len(rows) < 2 or width < 2:
        raise InputError.at(content.start, "a grid needs at least two rows of two heights")
    if len(rows) * width > limits.GRID_NODES:
        raise InputError.at(content.start, f"the grid has over {limits.GRID_NODES:,} nodes; give it as a point list")
    heights = np.full((len(rows), width), np.nan)
    for row, (line, cells) in enumerate(rows):
        source = Source(content.start.file, line)
        if len(cells) != width and content.records is None:
            section.log.error(
                source, f"the row has {len(cells)} heights, not {width}; write - for a node that has none"
            )
        for column, cell in enumerate(cells):
            try:
                heights[row, column] = np.nan if is_blank(cell) else parse_number(cell)
            except ValueError as error:
                section.log.error(source, f"height {column + 1}: {error}")
    if section.log.error_count > errors:
        raise InputError([])
    grid = survey.grid = Grid(heights, spec.step, Position(*spec.corner))
    nodes = grid.nodes
    for row, column in np.argwhere(np.isfinite(heights)).tolist():
        label, source = f"{_letters(row)}{column + 1}", Source(content.start.file, rows[row][0])
        position, h = Position(*nodes[row, column].tolist()), float(heights[row, column])
        add_given(Point(spec.prefix + label, label, Role.NODE, source, position, h), survey)
    if content.path:
        section.inputs.understood[content.start.file] = f"{content.form}; {len(rows)} rows of {width} heights"
    return []


def _rows(content: Content) -> list[Record]:
    """The rows of figures; a title or column names above them are passed over."""
    records = content.records
    if records is None:
        text, separator = declared_separator(content.text)
        last = text.strip().rpartition("\n")[2]
        commas = re.search(r",\s|\.\d*,|^[^ ]*$", last)  # and not decimal commas between spaces
        separator = separator or next((mark for mark in ";\t" if mark in last), "," if commas else " ")
        records = split(text, separator, content.start)
    start = next(
        (i for i, (_, cells) in enumerate(records) if sum(map(is_number, cells)) > sum(map(bool, cells)) / 2), 0
    )
    filled = [place for _, cells in records[start:] for place, cell in enumerate(cells) if cell]
    return [(line, cells[min(filled) : max(filled) + 1]) for line, cells in records[start:]]


def _letters(row: int) -> str:
    """A, B, … Z, AA, as rows are lettered from the north."""
    return (_letters(row // 26 - 1) if row >= 26 else "") + chr(ord("A") + row % 26)
