"""The ledgers of a traverse: its angle journal, its sides, and its coordinates."""

from collections.abc import Sequence
from fractions import Fraction

from ...core.angles import CIRCLE, STRAIGHT, Angle, AngleFormat, rhumb
from ...core.rounding import decimals_of, figure
from ...core.traverse import WorkedTraverse
from ...core.traverse_slips import Suspect
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, bracketed, low, number
from .slips import slip_remarks, traverse_phrase


def traverse_ledgers(name: str, worked: WorkedTraverse, suspects: Sequence[Suspect], words: Words) -> list[Ledger]:
    return [*journal_ledgers(name, worked, words), coordinate_ledger(name, worked, suspects, words)]


def journal_ledgers(name: str, worked: WorkedTraverse, words: Words) -> list[Ledger]:
    ledgers = [angle_journal(name, worked, words)] if worked.journal else []
    if any(side.measured.back or side.mean != side.horizontal for side in worked.sides):
        ledgers.append(sides_ledger(name, worked, words))
    return ledgers


def angle_journal(name: str, worked: WorkedTraverse, words: Words) -> Ledger:
    readings = [r.value for angle in worked.journal for half in angle.half_sets for r in (half.back, half.forward)]
    shown = AngleFormat.showing(
        [*readings, worked.angle_format.step, worked.journal[0].limit], worked.angle_format.notation
    )
    rows = []
    for angle in worked.journal:
        for half in angle.half_sets:
            first = half is angle.half_sets[0]
            back = {"target": Cell(half.back.target), "reading": Cell(shown.direction(half.back.value))}
            back |= {"face": Cell(words(f"ledger.{half.back.face}"))} | (
                {"station": Cell(angle.station)} if first else {}
            )
            ahead = {"target": Cell(half.forward.target), "reading": Cell(shown.direction(half.forward.value))}
            ahead["half_set"] = Cell(shown.text(half.angle))
            if half is angle.half_sets[-1]:
                ahead["mean_angle"] = Cell(shown.text(angle.mean), strong=True)
                ahead["spread"] = Cell("" if first else shown.small(angle.spread, plus=False), faulty=not angle.ok)
            rows += [Row(back, opens=first), Row(ahead)]
    worst = max(worked.journal, key=lambda angle: angle.spread)
    check = words("ledger.half_set_check", most=shown.small(worst.spread, False), limit=shown.small(worst.limit, False))
    columns = ("station", "face", "target", "reading", "half_set", "spread", "mean_angle")
    remarks = [Remark(check, worst.ok)] if any(len(angle.half_sets) > 1 for angle in worked.journal) else []
    return Ledger(
        words("ledger.angles", name=name),
        {key: words(f"ledger.{key}") for key in columns},
        rows,
        remarks,
        tab=words("report.tab_angles", name=name),
    )


def sides_ledger(name: str, worked: WorkedTraverse, words: Words) -> Ledger:
    sides, rows = worked.sides, []
    taped = max(
        2, *(decimals_of(value, 4) for side in sides for value in (side.measured.forward, side.measured.back or 0))
    )
    slopes = AngleFormat.showing((side.measured.slope or Angle(0) for side in sides), worked.angle_format.notation)
    for side, leg in zip(sides, worked.ledger.legs, strict=True):
        measured = side.measured
        cells = {
            "side": Cell(f"{leg.start}–{leg.end}"),
            "forward": number(measured.forward, taped),
            "back": number(measured.back, taped),
            "spread": Cell(f"1/{side.relative}" if side.relative is not None else "", faulty=not side.ok),
            "mean_length": number(side.mean, 3),
            "slope": Cell("" if measured.slope is None else slopes.text(measured.slope, plus=True)),
            "rise": number(measured.rise, 3, True),
            "horizontal": number(side.horizontal, decimals_of(worked.ledger.traverse.length_step), strong=True),
        }
        for key in ("calibration", "temperature", "inclination"):
            if any(getattr(other, key) for other in sides):
                cells[key] = number(getattr(side, key), 3, True)
        rows.append(Row(cells))
    remarks = []
    if differing := [side for side in sides if side.relative is not None]:
        worst = min(differing, key=lambda side: side.relative or 0)
        remarks = [Remark(words("ledger.side_check", most=f"1/{worst.relative}", limit=f"1/{worst.limit}"), worst.ok)]
    columns = ("side", "forward", "back", "spread", "mean_length", "slope", "rise")
    columns += ("calibration", "temperature", "inclination", "horizontal")
    return Ledger(
        words("ledger.sides", name=name),
        {key: words(f"ledger.{key}") for key in columns},
        rows,
        remarks,
        tab=words("report.tab_sides", name=name),
    )


def coordinate_ledger(name: str, worked: WorkedTraverse, suspects: Sequence[Suspect], words: Words) -> Ledger:
    ledger, shown = worked.ledger, worked.angle_format
    traverse, places = ledger.traverse, decimals_of(ledger.traverse.length_step)
    hand = words(f"ledger.angles_{traverse.hand}")
    columns = {
        "point": words("ledger.point"),
        "measured": f"{hand}|{words('ledger.as_measured')}",
        "corrected": f"{hand}|{words('ledger.as_corrected')}",
        "bearing": words("ledger.bearing"),
        "rhumb": words("ledger.rhumb"),
        "distance": words("ledger.horizontal"),
    }
    for group, keys in (("increments", ("dx", "dy")), ("adjusted", ("cx", "cy")), ("coordinates", ("x", "y"))):
        columns |= {key: f"{words(f'ledger.{group}')}|{'Δ' * (len(key) - 1)}{key[-1].upper()}" for key in keys}

    def fixed_line(bearing: Angle) -> Row:
        return Row({"bearing": Cell(shown.direction(bearing), strong=True)}, between=True)

    def increment(value: Fraction, correction: Fraction) -> Cell:
        return number(value, places, True, correction=number(correction, places, True) if correction else None)

    rows = []
    if worked.fixed_start is not None and worked.tie_angle is None:
        rows += [Row({"point": Cell(worked.backsight or "")}), fixed_line(worked.fixed_start)]
    for index, station in enumerate(ledger.stations):
        given = index == 0 or (index == len(ledger.legs) and ledger.linear is not None)
        cells = {"point": Cell(station.name), "x": number(station.x, places, strong=given)}
        cells["y"] = number(station.y, places, strong=given)
        if station.angle is not None:
            correction = Cell(shown.small(station.correction)) if station.correction else None
            cells["measured"] = Cell(shown.text(station.angle), correction=correction)
            cells["corrected"] = Cell(shown.text(station.angle + station.correction) if ledger.angular else "")
        rows.append(Row(cells))
        for leg in ledger.legs[index : index + 1]:
            quadrant, acute = rhumb(leg.bearing)
            cells = {
                "bearing": Cell(shown.direction(leg.bearing)),
                "rhumb": Cell(f"{words(f'ledger.{quadrant}')} {shown.text(acute)}"),
                "distance": number(leg.distance, places),
                "dx": increment(leg.dx, leg.vx),
                "dy": increment(leg.dy, leg.vy),
            }
            if ledger.linear:
                cells |= {"cx": number(leg.dx + leg.vx, places, True), "cy": number(leg.dy + leg.vy, places, True)}
            rows.append(Row(cells, between=True))
    if traverse.end_bearing is not None:
        beyond = worked.foresight or (traverse.route[1] if worked.fixed_end is None else "")
        rows += [fixed_line(traverse.end_bearing), Row({"point": Cell(beyond)})]
    rows.append(Row(_sums(worked, places), opens=True))
    remarks = [*_angle_remarks(worked, words), *_length_remarks(worked, places, words)]
    remarks += slip_remarks([traverse_phrase(suspect, worked, words) for suspect in suspects], words)
    return Ledger(
        words(f"ledger.{traverse.kind}", name=name),
        columns,
        rows,
        remarks,
        tab=words("report.tab_coordinates", name=name),
    )


def _sums(worked: WorkedTraverse, places: int) -> dict[str, Cell]:
    ledger, shown = worked.ledger, worked.angle_format
    cells = {"point": Cell("Σ", strong=True), "distance": number(sum(ledger.traverse.distances), places, strong=True)}
    totals = {"dx": sum(leg.dx for leg in ledger.legs), "dy": sum(leg.dy for leg in ledger.legs)}
    if ledger.linear:
        totals |= {"cx": sum(leg.dx + leg.vx for leg in ledger.legs), "cy": sum(leg.dy + leg.vy for leg in ledger.legs)}
    if ledger.angular:
        corrected = sum((s.angle + s.correction for s in ledger.stations if s.angle is not None), Angle(0))
        cells["measured"] = Cell(shown.text(ledger.angular.measured), strong=True)
        cells["corrected"] = Cell(shown.text(corrected), strong=True)
    return cells | {key: number(total, places, True, strong=True) for key, total in totals.items()}


def _angle_remarks(worked: WorkedTraverse, words: Words) -> list[Remark]:
    traverse, closure, shown = worked.ledger.traverse, worked.ledger.angular, worked.angle_format
    start, end, remarks = traverse.start_bearing or Angle(0), traverse.end_bearing or Angle(0), []
    if worked.tie_angle is not None and worked.fixed_start is not None:
        turns = _circles(start - (worked.fixed_start + worked.tie_angle - STRAIGHT))
        remarks.append(
            Remark(
                f"{words('ledger.tie')} {shown.text(worked.tie_angle)}: α = {shown.direction(worked.fixed_start)} + "
                f"{shown.text(worked.tie_angle)} − 180°{turns} = {shown.direction(start)}"
            )
        )
    if closure is None:
        return remarks
    theory, measured = ("Σβ" + low(" " + words(f"ledger.{key}")) for key in ("theory", "measured"))
    count = closure.count
    if traverse.kind == "closed" and worked.fixed_end is None:
        extra = closure.theoretical / STRAIGHT - count
        formula = f"180°·({count} {'+' if extra > 0 else '−'} {abs(extra)})" if extra else f"180°·{count}"
    else:
        first, second = (end, start) if traverse.hand == "left" else (start, end)
        turns = _circles(closure.theoretical - (first - second + count * STRAIGHT))
        formula = f"{shown.direction(first)} − {shown.direction(second)} + 180°·{count}{turns}"
    per_angle = AngleFormat.showing([closure.limit_per_angle], shown.notation).small(
        closure.limit_per_angle, plus=False
    )
    return [
        *remarks,
        Remark(f"{theory} = {formula} = {shown.text(closure.theoretical)}"),
        Remark(
            f"f{low('β')} = {measured} − {theory} = {shown.text(closure.measured)} − "
            f"{shown.text(closure.theoretical)} = {shown.small(closure.misclosure)};  "
            f"f{low('β ' + words('ledger.limit'))} = {per_angle}·√{count} = ±{shown.limit(closure.limit)}",
            closure.ok,
        ),
    ]


def _circles(angle: Angle) -> str:
    count = round(angle / CIRCLE)
    return f" {'+' if count > 0 else '−'} {360 * abs(count)}°" if count else ""


def _length_remarks(worked: WorkedTraverse, places: int, words: Words) -> list[Remark]:
    closure, metres = worked.ledger.linear, words("sheet.m")
    if closure is None:
        return [Remark(words("ledger.no_check"))]
    parts = []
    for axis, misclosure, theory in zip("XY", (closure.fx, closure.fy), closure.theoretical, strict=True):
        formula = f"ΣΔ{axis}"
        if worked.ledger.traverse.kind != "closed":
            formula += f" − ΣΔ{axis}{low(' ' + words('ledger.theory'))} = {figure(misclosure + theory, places, True)}"
            formula += f" − {bracketed(figure(theory, places, True))}"
        parts.append(f"f{low(axis.lower())} = {formula} = {figure(misclosure, places, True)} {metres}")
    squares = " + ".join(f"{figure(abs(each), places)}²" for each in (closure.fx, closure.fy))
    f, ratio = figure(closure.f, places), f"1/{closure.relative}" if closure.relative is not None else "0"
    return [
        Remark(";  ".join(parts)),
        Remark(
            f"f = √(f{low('x')}² + f{low('y')}²) = √({squares}) = {f} {metres};  "
            f"f{low(' ' + words('ledger.relative'))} = {f} / {figure(closure.length, places)} = {ratio};  "
            f"f{low(' ' + words('ledger.limit'))} = 1/{closure.limit}",
            closure.ok,
        ),
    ]
