"""The levelling journal, with each red reading under its black one."""

from collections.abc import Sequence
from fractions import Fraction

from ...core.levelling import AdjustedLevelling, LevelledSetup
from ...core.levelling_slips import ReadingSuspect
from ...core.rounding import decimals_of, figure
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, bracketed, low, number
from .slips import reading_phrase, slip_remarks

_COLUMNS = (
    *("station", "point", "backsight", "foresight", "intermediate"),
    *("difference", "mean_difference", "corrected_difference", "horizon", "height"),
)


def levelling_ledger(
    name: str, levelled: AdjustedLevelling, slips: Sequence[Sequence[ReadingSuspect]], words: Words
) -> Ledger:
    sights = [s for each in levelled.line.setups for s in (each.back, each.fore, *each.intermediate) if s]
    places = max(decimals_of(reading, 2) for sight in sights for reading in (sight.black, sight.red or 0))
    rows = [row for each in levelled.setups for row in _setup_rows(each, levelled, places)]
    page, fine = levelled.page, decimals_of(levelled.line.step_mm)
    sums = {"backsight": number(page.back, places, strong=True), "foresight": number(page.fore, places, strong=True)}
    sums |= {"difference": number(page.differences, places, True, strong=True)}
    sums |= {"mean_difference": number(page.means, fine, True, strong=True)}
    if levelled.closure:
        corrected = page.means + sum(each.correction for each in levelled.setups)
        sums["corrected_difference"] = number(corrected, fine, True, strong=True)
    rows.append(Row({"station": Cell("Σ", strong=True)} | sums, opens=True))
    columns = {key: words(f"ledger.{key}") for key in _COLUMNS}
    remarks = _remarks(levelled, places, words)
    remarks += [each for group in slips for each in slip_remarks([reading_phrase(s, words) for s in group], words)]
    return Ledger(
        words("ledger.levelling", name=name), columns, rows, remarks, tab=words("report.tab_levelling", name=name)
    )


def _reading(value: Fraction | None, places: int) -> Cell:
    """With four digits, as it is read off the staff."""
    return number(value, places, width=4)


def _metres(millimetres: Fraction, fine: int, strong: bool = False) -> Cell:
    return number(millimetres / 1000, 3 + fine, strong=strong)


def _setup_rows(each: LevelledSetup, levelled: AdjustedLevelling, places: int) -> list[Row]:
    setup, difference, fine = each.setup, each.difference, decimals_of(levelled.line.step_mm)
    back = {
        "station": Cell(setup.label),
        "point": Cell(setup.back.point),
        "backsight": _reading(setup.back.black, places),
    }
    back["height"] = _metres(each.back_height, fine, strong=each is levelled.setups[0])
    back |= {"horizon": _metres(each.horizon, fine)} if setup.intermediate else {}
    rows = [Row(back, opens=True)]
    rows += [Row({"backsight": _reading(setup.back.red, places)})] if setup.back.red is not None else []
    for sight in setup.intermediate:
        cells = {"point": Cell(sight.point), "intermediate": _reading(sight.black, places)}
        rows.append(Row(cells | {"height": _metres(each.horizon - sight.black, fine)}))
    if setup.fore and difference:
        correction = number(each.correction, fine, True) if each.correction else None
        fore = {
            "point": Cell(setup.fore.point),
            "foresight": _reading(setup.fore.black, places),
            "difference": number(difference.black, places, True, faulty=not each.ok),
            "mean_difference": number(difference.mean, fine, True, correction=correction),
            "corrected_difference": number(difference.mean + each.correction if levelled.closure else None, fine, True),
            "height": _metres(each.fore_height, fine, strong=bool(levelled.closure) and each is levelled.setups[-1]),
        }
        rows.append(Row(fore))
        if difference.red is not None:
            red = number(difference.red, places, True, faulty=not each.ok)
            rows.append(Row({"foresight": _reading(setup.fore.red, places), "difference": red}))
    return rows


def _remarks(levelled: AdjustedLevelling, places: int, words: Words) -> list[Remark]:
    page, closure, mm = levelled.page, levelled.closure, words("ledger.mm")
    fine = decimals_of(levelled.line.step_mm)
    paired = [each.difference for each in levelled.setups if each.difference and each.difference.red is not None]
    mean, total = "Σh" + low(f" {words('ledger.average')}"), figure(page.differences, places, True)
    check = f"{words('ledger.page_check')} = {figure(page.back, places)} − {figure(page.fore, places)} = {total} = Σh"
    remarks = []
    if paired:
        half = (page.differences - page.heels) / 2
        less_heels = (
            f"({total} − {bracketed(figure(page.heels, fine, True))} {words('ledger.heels')})" if page.heels else "Σh"
        )
        check += (
            f";  {less_heels} / 2 = {figure(half, decimals_of(half), True)};  {mean} = {figure(page.means, fine, True)}"
        )
        check += f" ({words('ledger.rounding')})" if half != page.means else ""
        most, limit = max(abs(each.discrepancy) for each in paired), levelled.line.station_limit_mm
        text = words("ledger.station_check", most=f"{figure(most, places)} {mm}", limit=f"{limit:g} {mm}")
        remarks.append(Remark(text, all(each.ok for each in levelled.setups)))
    remarks.append(Remark(check))
    if closure is None:
        return [*remarks, Remark(words("ledger.no_height_check"))]
    misclosure = (
        f"f{low('h')} = {mean} − Σh{low(' ' + words('ledger.theory'))} = {figure(page.means, fine, True)} − "
        f"{bracketed(figure(closure.theoretical, fine, True))} = {figure(closure.misclosure, fine, True)} {mm};  "
        f"f{low('h ' + words('ledger.limit'))} = {float(closure.coefficient):g}·√{float(closure.extent):g} = "
        f"±{closure.printed_limit:g} {mm}"
    )
    return [*remarks, Remark(misclosure, closure.ok)]
