"""Where a survey goes in a client's drawing: at true coordinates in the drawing's units, or fitted to pairs of points.

Places are complex numbers in CAD's order, east + i·north.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ezdxf.document import Drawing as Document

from ...core.problems import COMMAND_LINE, InputError, Log, Source, suggestion
from ...core.similarity import Similarity, fit, misfit, odd_one_out, residuals
from ...drafting.drawing import Box
from ..survey import Survey
from ..tables.cells import parse_number
from ..tables.table import METRES

UNITS = METRES | {"in": 0.0254}  # in metres
_DECLARED = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 21: "us-ft"}
_WORDS = {
    "m": "metres",
    "mm": "millimetres",
    "cm": "centimetres",
    "km": "kilometres",
    "in": "inches",
    "ft": "feet",
    "us-ft": "US survey feet",
}
_ZONE_M = 1_000_000
_GOOD_FIT_M = 0.1
_FAR = 1.0  # a gap of this many times the larger of the two sites


@dataclass(frozen=True)
class Pair:
    name: str
    survey: complex
    drawing: complex


@dataclass(frozen=True)
class Placing:
    carry: Similarity  # from the survey's metres to the drawing's units
    per_metre: float  # of heights, which a fitted scale does not change
    residuals: Sequence[tuple[str, complex]] = ()  # metres, along the drawing's axes


def true_placing(
    document: Document, extents: Box | None, site: Box, given: str | None, source: Source, log: Log
) -> Placing:
    """Says which units were taken, and warns if the survey lands far from the drawing."""
    declared = _DECLARED.get(document.header.get("$INSUNITS", 0))
    unit = given or _likely_unit(declared, extents, site)
    if not given:
        report = log.note if unit == (declared or "m") else log.warning
        says = f"declares {_WORDS[declared]}" if declared else "declares no units"
        taken = "" if unit == declared else f", but its extents suit {_WORDS[unit]}" if declared else ""
        report(
            source, f"the drawing {says}{taken}; it is taken to be in {_WORDS[unit]}. If that is wrong, give its units"
        )
    if (
        extents
        and not given
        and unit == "m"
        and _size(extents) > 300 * _size(site)
        and _gap(site, _in_metres(extents, "mm")) == 0
    ):
        log.warning(
            source,
            f"the drawing is {_size(extents):,.0f} across, which would suit millimetres too; if it is in those, "
            f"give its units as mm",
        )
    if extents and _gap(site, _in_metres(extents, unit)) > _FAR:
        base = _in_metres(extents, unit)
        causes = [
            f"the drawing is in {_WORDS[each]}; give its units as {each}"
            for each in ("mm", "m")
            if _gap(site, _in_metres(extents, each)) == 0
        ]
        causes += [cause for moved, cause in _mistakes(site, base) if _gap(moved, base) <= _FAR]
        cause = (
            f"the likely cause: {causes[0]}"
            if causes
            else (
                "the cause is not swapped axes, millimetres or a zone number, so the two may be in different systems; "
                "place it by pairs of points"
            )
        )
        log.warning(
            source, f"the survey lands far from the drawing, {math.dist(site.centre, base.centre):,.0f} m away; {cause}"
        )
    return Placing(Similarity(1 / UNITS[unit]), 1 / UNITS[unit])


def _in_metres(extents: Box, unit: str) -> Box:
    return Box(*(side * UNITS[unit] for side in extents))


def _size(box: Box) -> float:
    return max(box.width, box.height, 1e-9)


def _gap(a: Box, b: Box) -> float:
    """Between two boxes, in sizes of the larger."""
    return max(a.left - b.right, b.left - a.right, a.bottom - b.top, b.bottom - a.top, 0) / max(_size(a), _size(b), 10)


def _mistakes(site: Box, base: Box) -> Iterator[tuple[Box, str]]:
    """Where the survey would be without each of the usual mistakes."""
    swapped = Box(site.bottom, site.left, site.top, site.right)
    yield swapped, "swapped axes. In the job X is north and Y is east; in the drawing x is east and y is north"
    for box, also in ((site, ""), (swapped, ", and the axes are swapped too")):
        for axis in (0, 1):
            if 0 < abs(zone := round((base.centre[axis] - box.centre[axis]) / _ZONE_M)) <= 60:
                moved = box.moved(zone * _ZONE_M * (1 - axis), zone * _ZONE_M * axis)
                yield (
                    moved,
                    f"a zone number. The {'drawing' if zone > 0 else 'job'}'s eastings carry {abs(zone)} million "
                    f"metres more{also}",
                )


def _likely_unit(declared: str | None, extents: Box | None, site: Box) -> str:
    # AutoCAD's templates declare inches or millimetres, and most people who draw in metres leave them so.
    usual = "m" if declared in (None, "in") else declared
    # Nobody declares metres by accident, so they stand if the survey falls within the drawing.
    if extents is None or (declared == "m" and _gap(site, extents) == 0):
        return usual

    def badness(unit: str) -> float:
        base = _in_metres(extents, unit)
        ratio = abs(math.log10(_size(base) / max(_size(site), 10)))
        near = min(_gap(site, base), *(_gap(moved, base) + 0.3 for moved, _ in _mistakes(site, base)))
        odd_size = 0.0 if 5 <= _size(base) <= 100_000 else 1.5
        return (3 if near > _FAR else near + max(0.0, ratio - 0.7)) + odd_size + 0.4 * (unit != usual)

    return min(dict.fromkeys([usual, "m", "mm", declared or "m"]), key=badness)


def read_pairs(written: Sequence[str], survey: Survey) -> list[Pair]:
    """Each is NAME=x,y: a point of the survey, and where the drawing has it, as CAD shows that."""
    pairs, log = [], Log()
    for text in written:
        name, _, place = (part.strip() for part in text.rpartition("="))
        numbers, point = re.split(r"\s*;\s*" if ";" in place else r"\s*,\s*|\s+", place), survey.get(name)
        try:
            if not name or len(numbers) != 2:
                raise ValueError("write the point's name, then its x and y in the drawing, as in 7=1520.35,880.10")
            if point is None or point.position is None:
                raise ValueError(
                    f"the job has no point {name!r} with a position{suggestion(name, list(survey.points)[:20_000])}"
                )
            if any(pair.name == point.name for pair in pairs):
                raise ValueError(f"the point {name!r} is in two pairs; remove one")
            pairs.append(
                Pair(point.name, complex(point.position.y, point.position.x), complex(*map(parse_number, numbers)))
            )
        except ValueError as error:
            log.error(COMMAND_LINE, f"pair {text!r}: {error}")
    if len(written) == 1:
        log.error(COMMAND_LINE, "one pair gives no direction; give two or more")
    log.stop_on_errors()
    return pairs


def fitted_placing(pairs: Sequence[Pair], given: str | None, with_scale: bool, source: Source, log: Log) -> Placing:
    ours, theirs = [pair.survey for pair in pairs], [pair.drawing for pair in pairs]
    try:
        free = fit(ours, theirs)
    except ValueError as error:
        raise InputError.at(COMMAND_LINE, f"pairs: {error}; choose points far apart") from None
    ratios = sorted(
        abs(b.drawing - a.drawing) / abs(b.survey - a.survey)
        for i, a in enumerate(pairs)
        for b in pairs[:i]
        if a.survey != b.survey
    )
    usual = ratios[len(ratios) // 2] or free.scale  # one wrong pair must not change the units
    unit = given or min(
        ("m", "mm", "cm", "ft", "in"), key=lambda each: abs(math.log(usual * UNITS[each])) - 0.7 * (each in ("m", "mm"))
    )
    if not given:
        log.note(
            source, f"by the pairs, the drawing is taken to be in {_WORDS[unit]}. If that is wrong, give its units"
        )
    scale = None if with_scale else 1 / UNITS[unit]
    carry, worst = fit(ours, theirs, scale), misfit(ours, theirs, scale)
    if (odd := odd_one_out(ours, theirs, scale, _GOOD_FIT_M)) is not None:
        others = fit(ours[:odd] + ours[odd + 1 :], theirs[:odd] + theirs[odd + 1 :], scale)
        miss = abs(residuals(others, ours, theirs)[odd])
        log.warning(
            COMMAND_LINE,
            f"the pair {pairs[odd].name!r} is {miss:.3f} m off where the others put it, and spoils the fit; "
            f"check it, or leave it out",
        )
    elif worst > _GOOD_FIT_M:
        mirrored = (
            len(pairs) > 2 and misfit(ours, [complex(each.imag, each.real) for each in theirs], scale) < worst / 5
        )
        scaled = len(pairs) == 2 or misfit(ours, theirs, None) < worst / 5
        cure = (
            "they fit as a mirror image, so give each as the drawing's x (east), then its y (north)"
            if mirrored
            else (
                f"they are {free.scale * UNITS[unit]:.6g} times as far apart in the drawing; check them, "
                f"or fit the scale too"
                if scaled
                else "check them"
            )
        )
        log.warning(COMMAND_LINE, f"the pairs miss by up to {worst:.3f} m; {cure}")
    return Placing(
        carry, 1 / UNITS[unit], list(zip((pair.name for pair in pairs), residuals(carry, ours, theirs), strict=True))
    )
