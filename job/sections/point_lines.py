"""The `breaklines` of a [[points]] section: on each line, the names of points in order, as 213-214-215."""

import re
from typing import Any

import numpy as np

from ...core.features import Feature, make_trace
from ...core.problems import Source
from ..section import Section
from ..survey import Survey


def read_breaklines(section: Section[Any], prefix: str, survey: Survey) -> None:
    content = section.content("breaklines")
    numbered = enumerate(content.text.split("\n"), content.start.line or 1)
    rows = content.records or [(line, re.split(r"[\s,;]+", text.strip())) for line, text in numbered]
    count = 0
    for line, cells in rows:
        if not any(cells) or cells[0].startswith("#"):
            continue
        source = Source(content.start.file, line)
        names = [
            prefix + name
            for cell in cells
            for name in ([cell] if survey.get(prefix + cell) else re.split("[-–—]", cell))
            if name
        ]
        points = [survey.get(name) for name in names]
        lacking = [
            name
            for name, point in zip(names, points, strict=True)
            if not (point and point.position and point.h is not None)
        ]
        if lacking and not (survey.section_lost or set(lacking) & survey.lost):
            section.log.error(
                source, f"the list has no point {lacking[0]!r} with a position and a height; check the name"
            )
        elif not lacking:
            xyh = np.array([(*point.position, point.h) for point in points if point and point.position], float).reshape(
                -1, 3
            )
            if len(xyh) < 2 or len((trace := make_trace(xyh[:, :2], xyh[:, 2])).xy) < 2:
                section.log.error(source, "a breakline needs two points or more, as in 213-214")
            else:
                survey.features.append(Feature("breakline", trace, tuple(names), source=source))
                count += 1
    if content.path:
        section.inputs.understood[content.start.file] = f"{content.form}; {count} breaklines"
