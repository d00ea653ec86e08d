"""The ledgers of areas: by coordinates, by planimeter, by triangles, and the table of land areas."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ...core.areas import Circuits, CoordinateArea, Measure, PlanimeterArea, TriangleArea
from ...core.land import Area, LandTable
from ...core.rounding import CENTIMETRE, decimals_of, exact, figure, to_step
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, low, number

HECTARE = 10_000
_MOST_ON_PLAN = 20  # rows; the report has them all


def area_ledgers(areas: Sequence[Area], tables: Sequence[LandTable], words: Words) -> list[Ledger]:
    ledgers = []
    for area in sorted(areas, key=lambda area: (area.is_feature, area.source.line or 0)):
        for index, part in enumerate(area.parts, 1):
            name = area.name + (f" ({index})" if len(area.parts) > 1 else "")
            if isinstance(part, CoordinateArea):
                ledgers.append(_by_coordinates(name, part, words))
            elif isinstance(part, PlanimeterArea):
                ledgers.append(_by_planimeter(name, part, words))
            elif isinstance(part, TriangleArea):
                ledgers.append(_by_triangles(name, part, words))
    listed = {area.name for table in tables for area in (table.site, *(parcel.area for parcel in table.parcels))}
    rest = [area for area in areas if area.name not in listed]
    return [*ledgers, *(land_ledger(table, words) for table in tables), _summary(rest, words)]


def _division(area: PlanimeterArea) -> tuple[Fraction, int]:
    """To six figures, and its decimals."""
    places = max(0, 5 - math.floor(math.log10(area.division_m2))) if area.known else decimals_of(area.division_m2)
    return to_step(area.division_m2, Fraction(1, 10**places)), places


def _triangle_sizes(area: TriangleArea) -> tuple[list[Fraction], list[Fraction]]:
    on_plan = [to_step(triangle.mm2, CENTIMETRE) for triangle in area.triangles]
    return on_plan, [to_step(size * area.m2_per_mm2, CENTIMETRE) for size in on_plan]


def _printed(measure: Measure) -> Fraction:
    """The area as it follows from its ledger's printed figures."""
    if isinstance(measure, PlanimeterArea):
        return _division(measure)[0] * to_step(measure.circuits.mean, CENTIMETRE)
    return sum(_triangle_sizes(measure)[1], Fraction(0)) if isinstance(measure, TriangleArea) else exact(measure.m2)


def _columns(words: Words, *keys: str) -> dict[str, str]:
    return {key: words(f"areas.{key}") for key in keys}


def _result(m2: Fraction, words: Words) -> str:
    m2 = to_step(m2, Fraction(1, 10))
    return f"{figure(m2, 1)} {words('areas.m2_unit')} = {figure(m2 / HECTARE, 4)} {words('areas.ha_unit')}"


def _by_coordinates(name: str, area: CoordinateArea, words: Words) -> Ledger:
    places, rows = area.decimals, []
    for each in area.vertices:
        cells = {"point": Cell(each.name), "x": number(each.x, places), "y": number(each.y, places)}
        cells |= {"across_x": number(each.across_x, places, True), "across_y": number(each.across_y, places, True)}
        cells["by_x"] = number(each.x * each.across_y, 2 * places, True)
        rows.append(Row(cells | {"by_y": number(each.y * each.across_x, 2 * places, True)}))
    sums = {
        key: number(sum(getattr(each, key) for each in area.vertices), places, strong=True)
        for key in ("across_x", "across_y")
    }
    sums |= {key: number(getattr(area, key), 2 * places, True, strong=True) for key in ("by_x", "by_y")}
    rows.append(Row({"point": Cell("Σ", strong=True)} | sums, opens=True))
    coordinates, differences, products = (
        words("ledger.coordinates"),
        words("areas.differences"),
        words("areas.products"),
    )
    columns = {"point": words("ledger.point"), "x": f"{coordinates}|X", "y": f"{coordinates}|Y"}
    across_x, across_y = f"X{low('i−1')} − X{low('i+1')}", f"Y{low('i+1')} − Y{low('i−1')}"
    columns |= {"across_x": f"{differences}|{across_x}", "across_y": f"{differences}|{across_y}"}
    columns |= {"by_x": f"{products}|X·({across_y})", "by_y": f"{products}|Y·({across_x})"}
    double = figure(abs(area.by_x), 2 * places)
    remark = f"{words('areas.both_agree')}: 2S = {double};  S = {_result(abs(area.by_x) / 2, words)}"
    north, east = area.origin
    subtitle = words("areas.origin", x=north, y=east) if north or east else ""
    return Ledger(words("areas.by_coordinates", name=name), columns, rows, [Remark(remark)], subtitle, f"S {name}")


def _by_planimeter(name: str, area: PlanimeterArea, words: Words) -> Ledger:
    traced = [(words("areas.known"), area.known)] if area.known else []
    traced.append((name, area.circuits))
    rows = [row for label, circuits in traced for row in _circuit_rows(label, circuits)]
    division, places = _division(area)
    source = f"{float(area.division_m2 * area.known.mean):.10g} / {_mean(area.known).text} = " if area.known else ""
    remarks = [
        Remark(
            words("areas.circuit_check", name=label, most=f"{float(each.spread):g}", limit=each.allowed(area.limit)),
            each.spread <= each.allowed(area.limit),
        )
        for label, each in traced
        if len(each.readings) > 2
    ]
    remarks += [
        Remark(f"{words('areas.division')}: c = {source}{figure(division, places)} {words('areas.m2_unit')}"),
        Remark(
            f"S = c·n = {figure(division, places)} · {_mean(area.circuits).text} = {_result(_printed(area), words)}"
        ),
    ]
    columns = _columns(words, "outline", "reading", "difference", "mean")
    return Ledger(words("areas.by_planimeter", name=name), columns, rows, remarks, tab=f"S {name}")


def _mean(circuits: Circuits) -> Cell:
    return number(circuits.mean, max(1, decimals_of(circuits.mean, 2)), strong=True)


def _circuit_rows(label: str, circuits: Circuits) -> list[Row]:
    places = max(decimals_of(reading, 2) for reading in circuits.readings)
    first, *others = (number(reading, places, width=4) for reading in circuits.readings)
    rows = [Row({"outline": Cell(label, left=True), "reading": first}, opens=True)]
    for index, (reading, difference) in enumerate(zip(others, circuits.differences, strict=True), 1):
        mean = {"mean": _mean(circuits)} if index == len(others) else {}
        rows.append(Row({"reading": reading, "difference": number(difference, places)} | mean))
    return rows


def _by_triangles(name: str, area: TriangleArea, words: Words) -> Ledger:
    places = max(decimals_of(value, 2) for triangle in area.triangles for value in triangle.measures)
    on_plan, on_ground = _triangle_sizes(area)
    rows = []
    for index, (triangle, mm2, m2) in enumerate(zip(area.triangles, on_plan, on_ground, strict=True), 1):
        by_sides = len(triangle.measures) == 3
        keys = "abc" if by_sides else "ah"
        cells = {key: number(value, places) for key, value in zip(keys, triangle.measures, strict=True)}
        cells |= {"p": number(triangle.half_perimeter if by_sides else None, places + 1)}
        rows.append(Row({"triangle": Cell(str(index)), "mm2": number(mm2, 2), "m2": number(m2, 2)} | cells))
    sums = {"mm2": number(sum(on_plan), 2, strong=True), "m2": number(sum(on_ground), 2, strong=True)}
    rows.append(Row({"triangle": Cell("Σ", strong=True)} | sums, opens=True))
    columns = _columns(words, "triangle") | {key: f"{words('areas.on_plan')}|{key}" for key in "abchp"}
    counts = {len(triangle.measures) for triangle in area.triangles}
    formulas = ["S = √(p·(p − a)·(p − b)·(p − c)),  p = (a + b + c) / 2"] * (3 in counts) + ["S = a·h / 2"] * (
        2 in counts
    )
    remarks = [Remark(";  ".join(formulas)), Remark(f"S = {_result(_printed(area), words)}")]
    subtitle = words("areas.scale", scale=area.scale, m2=words.decimal(float(area.m2_per_mm2)))
    return Ledger(
        words("areas.by_triangles", name=name),
        columns | _columns(words, "mm2", "m2"),
        rows,
        remarks,
        subtitle,
        f"S {name}",
    )


def land_ledger(table: LandTable, words: Words, on_plan: bool = False) -> Ledger:
    """`on_plan` gives the short form that stands beside the plan."""
    parcels, rows = table.parcels, []
    is_adjusted = not on_plan and any(parcel.correction for parcel in parcels)

    def sizes(m2: Fraction, percent: Fraction, strong: bool = False) -> dict[str, Cell]:
        cells = {"ha": number(m2 / HECTARE, 4, strong=strong), "percent": number(percent, 1, strong=strong)}
        return cells if on_plan else cells | {"m2": number(m2, 0, strong=strong)}

    shown = parcels[: _MOST_ON_PLAN - 1] if on_plan and len(parcels) > _MOST_ON_PLAN else parcels
    for index, parcel in enumerate(shown, 1):
        cells = {"number": Cell(str(index)), "land": Cell(parcel.area.name, left=True)}
        if is_adjusted:
            cells["measured"] = number(parcel.measured, 0, correction=number(parcel.correction or None, 0, True))
        rows.append(Row(cells | sizes(parcel.m2, parcel.percent)))
    if rest := parcels[len(shown) :]:
        cells = {"number": Cell(f"{len(shown) + 1}–{len(parcels)}"), "land": Cell(words("areas.others"), left=True)}
        rows.append(
            Row(cells | sizes(sum((p.m2 for p in rest), Fraction(0)), sum((p.percent for p in rest), Fraction(0))))
        )
    total, percent = (sum((getattr(parcel, key) for parcel in parcels), Fraction(0)) for key in ("m2", "percent"))
    measured = {"measured": number(table.site_m2 + table.misclosure, 0, strong=True)} if is_adjusted else {}
    rows.append(
        Row(
            {"land": Cell(words("areas.total"), strong=True, left=True)} | measured | sizes(total, percent, True),
            opens=True,
        )
    )
    if total != table.site_m2:
        rows.append(Row({"land": Cell(words("areas.site"), left=True)} | sizes(table.site_m2, Fraction(100))))
        rows.append(
            Row({"land": Cell(words("areas.unmatched"), left=True)} | sizes(total - table.site_m2, percent - 100))
        )
    unit = words("areas.m2_unit")
    theory, sums = low(" " + words("ledger.theory")), f"{table.site_m2 + table.misclosure} − {table.site_m2}"
    check = f"f{low('S')} = ΣS − S{theory} = {sums} = {figure(table.misclosure, 0, True)} {unit}"
    check += f" ({words('ledger.rounding')})" * (is_adjusted and not table.limit)
    if table.limit:
        check += f";  f{low('S ' + words('ledger.limit'))} = S / {table.limit} = ±{table.site_m2 // table.limit} {unit}"
    remarks = [Remark(check, table.ok if table.limit else None)]
    remarks += [
        Remark(
            words(
                f"areas.{each.kind}",
                names=" / ".join(area.name for area in each.parcels),
                m2=figure(round(each.m2, 1), 1),
            ),
            faulty=each.kind != "enclave",
        )
        for each in table.mismatches[:30]
    ]
    columns = _columns(words, "number", "land", "measured", "m2", "ha", "percent")
    if on_plan:
        return Ledger(words("areas.explication"), columns, rows)
    return Ledger(
        words("areas.explication_of", name=table.site.name), columns, rows, remarks, tab=words("areas.explication")
    )


def _summary(areas: Sequence[Area], words: Words) -> Ledger:
    sizes = [to_step(sum(map(_printed, area.parts), Fraction(0)), Fraction(1, 10)) for area in areas]
    rows = [
        Row({"outline": Cell(area.name, left=True), "m2": number(m2, 1), "ha": number(m2 / HECTARE, 4)})
        for area, m2 in zip(areas, sizes, strict=True)
    ]
    return Ledger(words("areas.areas"), _columns(words, "outline", "m2", "ha"), rows)
