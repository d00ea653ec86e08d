"""What the report's title page says, as the first sheet of the workbook."""

from ...templates.words import Words
from ..sheet.inscriptions import Inscriptions
from .ledger import Cell, Ledger, Remark, Row


def title_ledger(notes: Inscriptions, words: Words) -> Ledger:
    facts = {
        f"report.{key}": getattr(notes, key) for key in ("organisation", "site", "coordinate_system", "height_system")
    }
    facts = {key: value for key, value in (facts | {"sheet.date": notes.date}).items() if value}
    facts |= {"sheet.surveyed": notes.surveyor or " ", "sheet.checked": notes.checked_by or " "}
    rows = [Row({"fact": Cell(words(key), left=True), "value": Cell(value, left=True)}) for key, value in facts.items()]
    remarks = [Remark(words("sheet.out_of_tolerance"), faulty=True)] * notes.out_of_tolerance
    kind, columns = words("report.report"), {key: words(f"report.{key}") for key in ("fact", "value")}
    return Ledger(notes.title or kind, columns, rows, remarks, kind if notes.title else "", words("report.title_page"))
