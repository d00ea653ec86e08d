"""report.pdf and report.xlsx: a job's ledgers, with its figures among them."""

from collections.abc import Collection

from ..drafting.drawing import Drawing, Sheet
from ..drafting.ledgers.ledger import Ledger
from ..drafting.ledgers.title import title_ledger
from ..drafting.plan.content import Style
from ..drafting.report.pages import Picture, compose_report
from ..drafting.report.scheme import network_diagram, traverse_scheme
from ..drafting.report.spatial import spatial_sketch
from ..drafting.report.tie_card import tie_card_picture
from ..symbols.shapes import moved
from ..templates.papers import Paper
from .ledgers import job_ledgers
from .sheets import inscriptions, job_style, report_missing_letters
from .solution import Solution

_PICTURE_DPI = 130


def report_files(solution: Solution, formats: Collection[str]) -> dict[str, bytes]:
    """Both come with the PDF drawings; the format 'xlsx' asks for the workbook alone."""
    if not {"pdf", "xlsx"} & set(formats):
        return {}
    from ..drafting.writers.xlsx import write_xlsx

    survey, style, notes = solution.survey, job_style(solution.job), inscriptions(solution)
    ledgers, files = job_ledgers(solution), {}
    schemes = [traverse_scheme(list(survey.traverses.values()), survey.points, style)] if survey.traverses else []
    schemes += [network_diagram(each, survey.points, style) for each in survey.networks.values() if each.places]
    schemes += [spatial_sketch(triangle, style) for triangle in survey.spatial_angles.values()]
    cards = [tie_card_picture(card, style, notes) for card in survey.tie_cards]
    if "pdf" in formats:
        from ..drafting.writers.pdf import write_pdf

        last = len(ledgers) - bool(survey.points)  # the catalogue of coordinates follows the figures
        parts: list[Ledger | Picture] = [*ledgers[:last], *schemes, *ledgers[last:], *cards]
        report = compose_report(parts, style, notes)
        report_missing_letters(report, solution)
        files["report.pdf"] = write_pdf(report)
    figures = [(each.title, _png(each, style), each.width + 2, each.height + 2) for each in schemes + cards]
    files["report.xlsx"] = write_xlsx(notes.title, [title_ledger(notes, style.words), *ledgers], style.words, figures)
    return files


def _png(picture: Picture, style: Style) -> bytes:
    from ..drafting.writers.png import write_png

    sheet = Sheet("", Paper("", picture.width + 2, picture.height + 2), moved(picture.shapes, 1, 1))
    return write_png(Drawing("", style.catalogue.layers(style.mono), style.typeface, [sheet]), sheet, _PICTURE_DPI)
