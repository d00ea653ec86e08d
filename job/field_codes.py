"""Turns coded points into features, through a table of codes."""

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..core.features import Feature, Trace, make_trace
from ..core.field_codes import String, follow_edges, join_strings
from ..core.names import name_key
from ..core.points import Point
from ..core.problems import Log, Source, listing
from ..symbols.signs import Catalogue
from .code_table import PLAIN, TOE, CodeTable, Rule
from .section import Section
from .sections.features import shape_fault
from .survey import Survey

_USUAL_GAP_M = 50.0  # for a string with neither a number nor a mark
_WIDEST_SLOPE_M = 40
_SQUARE_ENOUGH = 0.1  # the cosine at which three corners of a building give its fourth


class Coded(NamedTuple):
    name: str
    text: str
    source: Source


def draw_codes(coded: Sequence[Coded], table: CodeTable, section: Section[Any], survey: Survey) -> None:
    """Adds the features once every point is known. What cannot be drawn is a warning, and its points stay."""
    if coded:
        survey.afterwards.append(lambda: _draw(coded, table, section.log, survey))


def _draw(coded: Sequence[Coded], table: CodeTable, log: Log, survey: Survey) -> None:
    coded, unknown = [each for each in coded if (point := survey.get(each.name)) and point.position], Counter[str]()
    points, mentions = (
        [survey.points[name_key(each.name)] for each in coded],
        table.parse([each.text for each in coded], unknown),
    )
    if unknown:
        kinds, first = listing((f"{code} ({count})" for code, count in unknown.most_common()), 12), next(iter(unknown))
        source = next((each.source for each in coded if first.split()[0] in each.text), coded[0].source)
        log.warning(
            source,
            f"{unknown.total()} points have codes that are not in the table, and are drawn as plain points: {kinds}",
        )
    features, lined = [], []
    for index, (point, mention) in ((i, (points[i], each)) for i, found in enumerate(mentions) for each in found):
        rule = table.rules[mention.code]
        if not rule.terrain:
            survey.points[name_key(point.name)] = point._replace(ground=False)
        if rule.sign == TOE or (rule.sign != PLAIN and table.catalogue.sign(rule.sign).kind != "point"):
            lined.append((index, mention))
        elif rule.sign != PLAIN:
            features.append(
                Feature(
                    rule.sign,
                    _trace([point], [False], False),
                    (point.name,),
                    label=rule.label,
                    source=coded[index].source,
                )
            )
    lone = []
    for string in (part for each in join_strings(lined) for part in _lines_of(each, table.rules[each.code], points)):
        chosen, source = [points[index] for index in string.points], coded[string.points[0]].source
        if len({point.position for point in chosen}) < 2:
            lone.append((chosen[0].name, source))
        elif feature := _feature(string, chosen, table, source, log):
            features.append(feature)
    if lone:
        log.warning(
            lone[0][1], f"{listing(name for name, _ in lone)}: each is the only point of its line, so no line is drawn"
        )
    survey.features += _with_toes(features, table.catalogue)


def _lines_of(string: String, rule: Rule, points: Sequence[Point]) -> list[String]:
    gap = rule.gap or (math.inf if string.begun or string.number or string.closed else _USUAL_GAP_M)
    places = {index: complex(*points[index].position or ()) for index in string.points}
    if rule.join == "edges":
        return follow_edges(string, places, gap)
    steps = [abs(places[a] - places[b]) for a, b in pairwise(string.points)]
    cuts = [0, *(index + 1 for index, step in enumerate(steps) if step > gap), len(string.points)]
    parts = [replace(string, points=string.points[a:b], curved=string.curved[a:b]) for a, b in pairwise(cuts)]
    for part in parts if rule.join == "around" else ():
        middle = sum(places[index] for index in part.points) / len(part.points)
        part.points = [
            index for _, index in sorted((cmath.phase(places[index] - middle), index) for index in part.points)
        ]
        part.closed = True
    return parts


def _trace(points: Sequence[Point], curved: Sequence[bool], ring: bool) -> Trace:
    closing = ring and points[0].position != points[-1].position
    points, curved = [*points, *points[:closing]], [*curved, *curved[:closing]]
    heights = np.array([np.nan if point.h is None else point.h for point in points])
    return make_trace(
        np.array([point.position for point in points], float),
        heights,
        any(curved),
        np.flatnonzero(np.logical_not(curved)),
    )


def _feature(string: String, points: list[Point], table: CodeTable, source: Source, log: Log) -> Feature | None:
    rule = table.rules[string.code]
    sign = table.catalogue.sign("breakline" if rule.sign == TOE else rule.sign)
    is_outline = (sign.kind == "area" and not rule.width) or rule.sign in ("boundary", "void")
    trace = _trace(points, [rule.smooth or each for each in string.curved], is_outline or string.closed)
    if sign.role == "building" and len(points) == 3 == len(trace.xy) - 1:
        a, b, c = trace.xy[:3]
        if abs((a - b) @ (c - b)) < _SQUARE_ENOUGH * math.dist(a, b) * math.dist(c, b):
            trace = make_trace(np.array([a, b, c, a + c - b, a]), np.insert(trace.h, 3, np.nan))
    label = rule.label or " ".join(string.words) * (sign.role == "building")
    feature = Feature(
        rule.sign,
        trace,
        tuple(point.name for point in points),
        width=rule.width,
        label=label,
        source=source,
        coded=True,
    )
    if fault := shape_fault(feature, sign, is_outline):
        log.warning(source, f"{feature.title} is not drawn, since {fault.partition(';')[0]}; check its codes")
        return None
    return feature


def _with_toes(features: list[Feature], catalogue: Catalogue) -> list[Feature]:
    """Each toe goes to the slope that it runs nearest; one with no slope by it is a breakline."""
    toes, rest = ([each for each in features if (each.sign == TOE) is wanted] for wanted in (True, False))
    slopes = [index for index, each in enumerate(rest) if catalogue.sign(each.sign).hachures and not each.width]
    tree = shapely.STRtree([shapely.LineString(rest[index].trace.xy) for index in slopes])
    for toe in toes:
        middle = shapely.LineString(toe.trace.xy).interpolate(0.5, normalized=True)
        for found in tree.query_nearest(middle, _WIDEST_SLOPE_M, all_matches=False).tolist():
            rest[slopes[found]] = replace(rest[slopes[found]], toes=(*rest[slopes[found]].toes, toe.trace))
            break
        else:
            rest.append(replace(toe, sign="breakline"))
    return rest
