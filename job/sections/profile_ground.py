"""A profile's ground, from a levelling journal or a table."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ...core import limits
from ...core.curves import Floats
from ...core.levelling import AdjustedLevelling
from ...core.names import PICKET_M, is_benchmark, is_turning_point, picket_chainage, plus_distance, side_offset
from ...core.problems import InputError, Log, Source, listing
from ..tables.headings import Layout
from ..tables.table import Table
from .profile_keys import parse_chainage

LAYOUT = Layout(("chainage", "h"), ("offset", "note"))


@dataclass
class GroundBook:
    """The route's points as they are booked, each checked against the one before."""

    log: Log
    rows: list[tuple[float, float]] = field(default_factory=list)
    aside: dict[float, dict[float, float]] = field(default_factory=lambda: defaultdict(dict))
    problems: Log = field(default_factory=Log)
    last: tuple[str, Source] = ("", Source())

    def add(self, name: str, chainage: float, h: float, source: Source) -> None:
        chainage = round(chainage, 2)
        if self.rows and chainage <= self.rows[-1][0]:
            self.problems.error(
                source,
                f"chainage runs backwards: {name} ({chainage:g} m) follows {self.last[0]} ({self.rows[-1][0]:g} m, "
                f"line {self.last[1].line}); correct the name, or the order of the rows",
            )
        else:
            self.rows.append((chainage, h))
            self.last = name, source

    def finish(self, asked_at: Source) -> tuple[Floats, dict[float, Floats]]:
        """The ground along the axis, and across it wherever points were taken to the sides."""
        if len(self.rows) < 2 and not self.problems.error_count:
            self.problems.error(asked_at, "the route has fewer than two points; name them by picket, as ПК0, +40, ПК1")
        if len(self.rows) > limits.PROFILE_POINTS:
            self.problems.error(asked_at, f"the route has over {limits.PROFILE_POINTS:,} points; divide it")
        self.problems.stop_on_errors()
        on_axis = dict(self.rows)
        sides = {at: self.aside[at] | {0.0: on_axis[at]} for at in sorted(self.aside) if at in on_axis}
        return np.array(self.rows), {at: np.array(sorted(points.items())) for at, points in sides.items()}


def from_levelling(levelled: AdjustedLevelling, asked_at: Source, log: Log) -> tuple[Floats, dict[float, Floats]]:
    book, first, strangers = GroundBook(log), levelled.setups[0], []
    sights = [(first.setup.back, first.back_height), *(pair for each in levelled.setups for pair in each.heights())]
    for sight, millimetres in sights:
        name, h = sight.point, float(millimetres / 1000)
        splits = ((picket_chainage(name[:i]), side_offset(name[i + 1 :])) for i, c in enumerate(name) if c == " ")
        if (chainage := picket_chainage(name)) is not None:
            book.add(name, chainage, h, sight.source)
        elif beside := next(((at, offset) for at, offset in splits if at is not None and offset), None):
            book.aside[round(beside[0], 2)].setdefault(beside[1], h)
        elif not (is_turning_point(name.rstrip("0123456789")) or is_benchmark(name)) and sight is not sights[0][0]:
            strangers.append(sight)
    if strangers:
        names = listing(sight.point for sight in strangers)
        log.warning(strangers[0].source, f"{names}: the name gives no chainage, so the point is not on the profile")
    return book.finish(asked_at)


def from_table(table: Table) -> tuple[Floats, dict[float, Floats]]:
    """A row with an offset, or named as Лів30, belongs to a cross-section. A row with no height opens a gap."""
    book, asides = GroundBook(table.log), []
    table.fill_down("chainage")
    for row in table:
        name, h, offset = row.name("chainage"), row.optional_number("h"), row.optional_number("offset")
        behind = book.rows[-1][0] if book.rows else None
        try:
            if behind is not None and (plus := plus_distance(name)) is not None:
                chainage = behind // PICKET_M * PICKET_M + plus
            elif behind is not None and side_offset(name):
                chainage, offset = behind, side_offset(name)
            else:
                chainage = parse_chainage(name) if row.ok else 0.0
        except ValueError as error:
            row.error(f"chainage: {error}")
            continue
        if row.ok and offset:
            book.aside[round(chainage, 2)][offset] = row.number("h")
            asides.append((round(chainage, 2), row))
        elif row.ok:
            book.add(name, chainage, np.nan if h is None else h, row.source)
    for chainage, row in asides:
        if not table.bad and np.isnan(dict(book.rows).get(chainage, np.nan)):
            row.error(f"the cross-section at {chainage:g} m has no height on the axis; add a row with no offset")
    if table.bad:
        raise InputError(book.problems.problems)
    return book.finish(table.source)
