"""The ledgers of a route: heights, grades, zero-work points, curves and volumes; and of a cartogram."""

from collections.abc import Iterable
from itertools import zip_longest

from ...core.angles import rhumb
from ...core.cartogram import Cartogram
from ...core.names import picket_name
from ...core.rounding import decimals_of, figure
from ...core.route.profile import Profile, printed
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, number


def route_ledgers(profile: Profile, words: Words) -> list[Ledger]:
    return [build(profile, words) for build in (_heights, _grades, _zero_points, _curves, _volumes)]


def _columns(words: Words, *keys: str) -> dict[str, str]:
    return {key: words(f"profile.{key}") for key in keys}


def _at(chainage: float, words: Words) -> Cell:
    return Cell(picket_name(chainage, words("profile.picket")))


def _height(h: float | None) -> Cell:
    return number(None if h is None else printed(h), 2)


def _places(values: Iterable[float]) -> int:
    return max((decimals_of(round(value, 2)) for value in values), default=0)


def _heights(profile: Profile, words: Words) -> Ledger:
    rows = [
        Row(
            {
                "chainage": _at(p.chainage, words),
                "ground_h": _height(p.ground),
                "design_h": _height(p.design),
                "working_h": number(p.working, 2, True),
            }
        )
        for p in profile.points
    ]
    return Ledger(
        words("profile.heights_ledger", name=profile.name),
        _columns(words, "chainage", "ground_h", "design_h", "working_h"),
        rows,
    )


def _grades(profile: Profile, words: Words) -> Ledger:
    rows, design = [], profile.design
    curves = {curve.vertex: curve for curve in design.curves} if design else {}
    places = _places(at.chainage for at in design.breaks) if design else 0
    for at, grade in zip_longest(design.breaks, design.grades) if design else ():
        cells = {"chainage": _at(at.chainage, words), "break_h": number(at.h, 3)}
        if at in curves:
            cells |= {"vertical_radius": number(at.radius, 0), "vertical_length": number(curves[at].length, 2)}
        rows.append(Row(cells))
        if grade:
            thousandths, length = round(grade.grade * 1000, 2), grade.end - grade.start
            cells = {"span": number(length, places), "grade": number(thousandths, decimals_of(thousandths), True)}
            rows.append(Row(cells | {"rise": number(grade.grade * length, 3, True)}, between=True))
    columns = _columns(words, "chainage", "span", "grade", "rise", "break_h", "vertical_radius", "vertical_length")
    return Ledger(words("profile.grades_ledger", name=profile.name), columns, rows)


def _zero_points(profile: Profile, words: Words) -> Ledger:
    places = max(1, _places(distance for zero in profile.zero_points for distance in (zero.back, zero.forward)))
    rows = [
        Row(
            {
                "chainage": _at(z.chainage, words),
                "to_back": number(z.back, places),
                "to_forward": number(z.forward, places),
                "design_h": _height(z.h),
            }
        )
        for z in profile.zero_points
    ]
    columns = _columns(words, "chainage", "to_back", "to_forward") | {"design_h": words("ledger.height")}
    return Ledger(words("profile.zero_ledger", name=profile.name), columns, rows)


def _curves(profile: Profile, words: Words) -> Ledger:
    alignment, elements = profile.alignment, ("tangent", "length", "external", "excess")
    shown, rows = alignment.angle_format, [Row({"vertex_at": _at(profile.start, words)})]
    for straight, curve in zip_longest(alignment.straights, alignment.curves):
        cells = {"straight": number(straight.length, 2)}
        if straight.bearing is not None:
            quadrant, acute = rhumb(straight.bearing)
            cells |= {
                "bearing": Cell(shown.direction(straight.bearing)),
                "rhumb": Cell(f"{words(f'ledger.{quadrant}')} {shown.text(acute)}"),
            }
        rows.append(Row(cells, between=True))
        if curve:
            cells = {
                "vertex_at": _at(curve.vertex, words),
                "turn_angle": Cell(f"{shown.text(curve.turn)} {words(f'profile.{curve.side}')}"),
            }
            cells |= {"radius": number(curve.radius, decimals_of(curve.radius))} | {
                key: number(getattr(curve, key), 2) for key in elements
            }
            rows.append(Row(cells | {"curve_start": _at(curve.start, words), "curve_end": _at(curve.end, words)}))
    rows.append(Row({"vertex_at": _at(profile.end, words)}))
    columns = _columns(words, "vertex_at", "turn_angle") | {"radius": f"{words('profile.elements')}|R"}
    columns |= {key: f"{words('profile.elements')}|{words(f'profile.{key}')}" for key in elements}
    columns |= _columns(words, "curve_start", "curve_end", "straight") | {
        key: words(f"ledger.{key}") for key in ("bearing", "rhumb")
    }
    sums = [round(sum(each.length for each in kind), 2) for kind in (alignment.straights, alignment.curves)]
    straight, curved, whole = (figure(round(value, 2), 2) for value in (*sums, sum(sums)))
    check = f"{words('profile.curves_check')} = {straight} + {curved} = {whole} {words('sheet.m')}"
    return Ledger(
        words("profile.curves_ledger", name=profile.name), columns, rows if alignment.curves else [], [Remark(check)]
    )


def _volumes(profile: Profile, words: Words) -> Ledger:
    rows, last, places = [], None, _places(volume.length for volume in profile.volumes)
    for volume in profile.volumes:
        for section in (volume.start, volume.end):
            if section is volume.end:
                cells = {
                    "span": number(volume.length, places),
                    "fill_volume": number(volume.fill, 1),
                    "cut_volume": number(volume.cut, 1),
                }
                rows.append(Row(cells, between=True))
            if section is not last:
                cells = {
                    "chainage": _at(section.chainage, words),
                    "fill_area": number(section.fill, 2),
                    "cut_area": number(section.cut, 2),
                }
                rows.append(Row(cells))
        last = volume.end
    columns = _columns(words, "chainage", "fill_area", "cut_area", "span", "fill_volume", "cut_volume")
    title, formation = words("profile.volumes_ledger", name=profile.name), profile.formation
    if not rows or formation is None:
        return Ledger(title, columns, [])
    sums = {
        key: number(sum(getattr(v, name) for v in profile.volumes), digits, strong=True)
        for key, name, digits in (("span", "length", places), ("fill_volume", "fill", 1), ("cut_volume", "cut", 1))
    }
    rows.append(Row({"chainage": Cell("Σ", strong=True)} | sums, opens=True))
    level = any(len(section.ground) == 1 for volume in profile.volumes for section in (volume.start, volume.end))
    subtitle = words(
        "profile.formation", **{key: words.decimal(getattr(formation, key)) for key in ("width", "slope", "cut_slope")}
    )
    return Ledger(title, columns, rows, [Remark(words("profile.level_ground"))] if level else [], subtitle)


def cartogram_ledger(cartogram: Cartogram, words: Words) -> Ledger:
    places, rows = cartogram.decimals, []
    for square in cartogram.squares:
        cells = {"square": Cell(f"{square.row + 1}, {square.column + 1}")}
        for kind, sense in (("fill", 1), ("cut", -1)):
            if area := sum(each.area for each in square.figures if each.volume * sense > 0):
                cells |= {f"{kind}_area": number(area, 1), f"{kind}_volume": number(getattr(square, kind), places)}
        rows.append(Row(cells))
    totals = {f"{kind}_volume": number(getattr(cartogram, kind), places, strong=True) for kind in ("fill", "cut")}
    rows.append(Row({"square": Cell("Σ", strong=True)} | totals, opens=True))
    difference, whole = round(cartogram.fill - cartogram.cut, places), cartogram.fill + cartogram.cut
    remark = words(
        "profile.imbalance",
        difference=figure(difference, places, True),
        percent=figure(100 * abs(difference) / (whole or 1), 1),
    )
    columns = _columns(words, "square", "fill_area", "cut_area", "fill_volume", "cut_volume")
    return Ledger(words("profile.squares_ledger"), columns, rows, [Remark(remark)])
