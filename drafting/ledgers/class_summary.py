"""The teacher's summary of a class: a row for each variant, with its misclosures and its answers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ...core.angles import AngleFormat, Notation
from ...core.levelling import HeightClosure
from ...core.points import Point
from ...core.rounding import decimals_of
from ...core.traverse import AngularClosure, LinearClosure
from ...templates.words import Words
from .ledger import Cell, Ledger, Row, number

_UNITS = {Notation.MINUTES: "′", Notation.SECONDS: "″", Notation.DEGREES: "°", Notation.GONS: "g"}
_ANSWERS_PER_SHEET = 15  # columns, so that a sheet still prints legibly
Entry = tuple[str, Cell]  # a column's heading, and the variant's cell in it


@dataclass(frozen=True)
class VariantSummary:
    name: str
    status: Literal["ok", "exceeded", "bad"]
    remarks: Sequence[str]
    traverses: Mapping[str, tuple[AngularClosure | None, LinearClosure | None, AngleFormat]] = field(
        default_factory=dict
    )
    levellings: Mapping[str, HeightClosure] = field(default_factory=dict)
    points: Sequence[Point] = ()
    areas: Mapping[str, float] = field(default_factory=dict)
    earthworks: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # fill and cut


def summary_ledgers(variants: Sequence[VariantSummary], words: Words) -> list[Ledger]:
    title, note = words("report.misclosures"), words("ledger.note")
    rows = [dict(_misclosures(variant, words)) for variant in variants]
    columns = [*dict.fromkeys(heading for row in rows for heading in row), note]
    for variant, row in zip(variants, rows, strict=True):
        row[note] = Cell("; ".join(variant.remarks), left=True)
    ledgers = [_ledger(title, columns, variants, rows, words)]
    rows, sheets = [dict(_answers(variant, words)) for variant in variants], [[]]
    for heading in dict.fromkeys(heading for row in rows for heading in row):
        if len(sheets[-1]) >= _ANSWERS_PER_SHEET and heading.partition("|")[0] != sheets[-1][-1].partition("|")[0]:
            sheets.append([])
        sheets[-1].append(heading)
    return ledgers + [_ledger(words("report.answers"), each, variants, rows, words) for each in sheets if each]


def _ledger(
    title: str, columns: list[str], variants: Sequence[VariantSummary], rows: list[dict[str, Cell]], words: Words
) -> Ledger:
    named = [Row({"variant": Cell(each.name, strong=True)} | row) for each, row in zip(variants, rows, strict=True)]
    return Ledger(title, {"variant": words("report.variant")} | {heading: heading for heading in columns}, named)


def _group(name: str) -> str:
    return name.replace("|", "¦") + "|"


def _misclosures(variant: VariantSummary, words: Words) -> Iterator[Entry]:
    yield words("report.outcome"), Cell(words(f"report.outcome_{variant.status}"), faulty=variant.status != "ok")
    limit, metres, mm = words("ledger.limit"), words("sheet.m"), words("ledger.mm")
    for name, (angular, linear, shown) in variant.traverses.items():
        group = _group(words("report.traverse", name=name))
        if angular:
            unit, size = _UNITS[shown.notation], shown.notation.value
            yield f"{group}fβ, {unit}", number(angular.misclosure / size, shown.decimals, True, faulty=not angular.ok)
            allowed = shown.limit(angular.limit)[:-1]
            yield (
                f"{group}fβ {limit}, {unit}",
                number(float(allowed), len(allowed.partition(".")[2])) if "°" not in allowed else Cell(allowed),
            )
        if linear:
            places = max(2, *(decimals_of(value) for value in (linear.fx, linear.fy, linear.f)))
            for key in ("fx", "fy", "f"):
                yield f"{group}{key}, {metres}", number(getattr(linear, key), places, key != "f")
            yield f"{group}f {words('ledger.relative')}, 1:", number(linear.relative, 0, faulty=not linear.ok)
    for name, closure in variant.levellings.items():
        group = _group(words("report.tab_levelling", name=name))
        yield f"{group}fh, {mm}", number(closure.misclosure, 0, True, faulty=not closure.ok)
        yield f"{group}fh {limit}, {mm}", number(closure.printed_limit, 1)


def _answers(variant: VariantSummary, words: Words) -> Iterator[Entry]:
    for name, m2 in variant.areas.items():
        yield f"{words('areas.areas')}, {words('areas.m2_unit')}|{name}", number(m2, 1)
    for name, volumes in variant.earthworks.items():
        for key, volume in zip(("fill_volume", "cut_volume"), volumes, strict=True):
            group, _, own = words(f"profile.{key}").partition("|")
            yield _group(f"{group} {name}".strip()) + own, number(volume, 1)
    for point in variant.points:
        places = max(2, *(decimals_of(round(value, 6), 4) % 4 for value in point.position or (0,)))
        for letter, value in zip("XY", point.position or (), strict=False):
            yield _group(f"{words('ledger.point')} {point.name}") + letter, number(value, places)
        if point.h is not None:
            yield _group(f"{words('ledger.point')} {point.name}") + "H", number(point.h, 2 if point.by_stadia else 3)
