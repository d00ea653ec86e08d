"""Composes a longitudinal profile: on the shortest paper that holds it, or on several sheets."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..core import limits
from ..core.curves import Floats
from ..core.problems import InputError, Log, Source
from ..core.route.profile import Profile
from ..symbols.shapes import Shape
from ..templates import template
from ..templates.bands import Form
from ..templates.papers import Paper, paper
from .drawing import Box, Drawing, Projection
from .plan.content import Style
from .profile.bands import DRAWERS
from .profile.division import HEADROOM_MM, datums, envelope, sheet_ends
from .profile.field import draw_field
from .profile.part import Datum, Part
from .profile.rows import LEAD_MM, band_boxes, table_frame
from .sheet.inscriptions import Inscriptions
from .sheet.plain import PlainSheets


@dataclass(frozen=True)
class ProfileChoices:
    scale: int
    vertical_scale: int
    form: Form
    title: str = ""
    paper: str | None = None
    datum: float | None = None
    title_block: bool = False


Division = list[tuple[Datum, ...]]


def compose_profile(
    profile: Profile, choices: ProfileChoices, style: Style, notes: Inscriptions, source: Source, log: Log
) -> Drawing:
    words, form = style.words, choices.form
    scales = words("profile.scales", horizontal=choices.scale, vertical=choices.vertical_scale)
    sheets = PlainSheets(style, notes, choices.title or words("profile.title"), scales, choices.title_block)
    rows = envelope(profile)
    try:
        chosen, division = _best_paper(rows, choices, sheets)
    except ValueError as error:
        raise InputError.at(
            source, f"{error}; choose a smaller scale or a larger paper, or check the figures"
        ) from None
    pages, left_off = [], 0
    for steps in division:
        part = Part(profile, style, choices.scale, choices.vertical_scale, steps)
        tops = [part.y(at, h) for at, _, h in rows.tolist() if part.holds(at) and not np.isnan(h)]
        tops += [
            (h - step.h) * 1000 / choices.vertical_scale
            for step in steps
            for at, _, h in rows[rows[:, 0] == step.start]
            if not np.isnan(h)
        ]
        height = max(tops, default=0) + HEADROOM_MM
        shapes: list[Shape] = [*table_frame(form, part.left, part.right, style), *draw_field(part, height - 3)]
        for band, box in zip(form.bands, band_boxes(form, part.left, part.right), strict=True):
            shapes += DRAWERS[band.kind](part, band, box)
        pages.append((shapes, Box(part.left - form.caption_width, -form.height, part.right, height)))
        left_off += len(part.stations) - len(part.shown)
    if left_off:
        log.note(
            source,
            f"{left_off:,} points stand too close to have their figures on the profile; results.json has them all",
        )
    return sheets.drawing("Profile", chosen, pages, Projection(choices.scale))


def _best_paper(rows: Floats, choices: ProfileChoices, sheets: PlainSheets) -> tuple[Paper, Division]:
    """Fewest sheets, then no step in the datum, then least paper. Unasked, nothing is wider than a 420 mm roll."""
    names = [choices.paper] if choices.paper else ["A3", "A2", *template("papers")["long"]]
    tried, failure = [], ValueError()
    for each in (paper(name, "landscape") for name in names):
        try:
            tried.append((each, _divide(rows, choices, sheets.field(each))))
        except ValueError as error:
            failure = error
    if not tried:
        raise failure
    return min(
        tried,
        key=lambda t: (
            len(t[1]),
            any(len(steps) > 1 for steps in t[1]),
            any(d.h % 10 for s in t[1] for d in s),
            t[0].width * t[0].height,
        ),
    )


def _divide(rows: Floats, choices: ProfileChoices, field: Box) -> Division:
    reach = (field.width - choices.form.caption_width - 2 * LEAD_MM - 2) * choices.scale / 1000
    ends = sheet_ends(rows, reach)
    if len(ends) > limits.SHEETS + 1:
        raise ValueError(f"the profile would take {len(ends) - 1} sheets, and the limit is {limits.SHEETS}")
    room = field.height - choices.form.height - 2
    parts = (rows[(rows[:, 0] >= start) & (rows[:, 0] <= end)] for start, end in pairwise(ends))
    return [datums(part, room, choices.vertical_scale, choices.datum) for part in parts]
