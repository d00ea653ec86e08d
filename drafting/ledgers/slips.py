"""Suspected slips in words: what is suspected, and the value that would close."""

from collections.abc import Sequence

from ...core.levelling_slips import ReadingSuspect
from ...core.rounding import decimals_of, figure
from ...core.traverse import WorkedTraverse
from ...core.traverse_slips import Suspect
from ...core.usual_slips import Cause
from ...templates.words import Words
from .ledger import Remark


def traverse_phrase(suspect: Suspect, worked: WorkedTraverse, words: Words) -> tuple[str, str]:
    if suspect.kind == "hand":
        other = "left" if worked.ledger.traverse.hand == "right" else "right"
        return words("slips.all_angles"), words("slips.other_hand", hand=other)
    values = suspect.value, suspect.closing
    if suspect.kind in ("angle", "bearing"):
        written, closing = map(worked.angle_format.text, values)
    else:
        written, closing = (figure(value, max(2, *(decimals_of(each, 3) for each in values))) for value in values)
    return words(f"slips.{suspect.kind}", name=suspect.name), _cure(written, closing, suspect.cause, words)


def reading_phrase(suspect: ReadingSuspect, words: Words) -> tuple[str, str]:
    is_station = suspect.kind == "station"
    written, closing = (
        figure(value, 0, is_station).zfill(4 * (not is_station)) for value in (suspect.value, suspect.closing)
    )
    what = words(f"slips.{suspect.kind}", station=suspect.station, point=suspect.point)
    return what, _cure(written, closing, suspect.cause, words)


def _cure(written: str, closing: str, cause: Cause, words: Words) -> str:
    how = "" if cause == "unknown" else f" ({words(f'slips.{cause}')})"
    return words("slips.cure", written=written, closing=closing) + how


def slip_remarks(phrases: Sequence[tuple[str, str]], words: Words) -> list[Remark]:
    return [
        Remark(f"{words('slips.rival' if index else 'slips.likely')}: {what}; {cure}", faulty=True)
        for index, (what, cure) in enumerate(phrases)
    ]
