"""The text of one cell, read as a number or a name."""

import re
import unicodedata

from ...core import limits

DATE_MARK = "\x01"  # opens a workbook cell that holds a date; its address follows
FORMULA_MARK = "\x02"  # opens one whose formula has no stored value
FORMULA_STARTS = ("=", "+", "-", "@")

_DASHES = str.maketrans(dict.fromkeys("−–—‒‑", "-"))
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", re.ASCII)
_EXPONENT = re.compile(r"[+-]?\d+(?:[.,](\d*))?[eE]([+-]?\d{1,3})", re.ASCII)
_MONTH = (
    "янв|фев|мар|апр|май|мая|июн|июл|авг|сен|окт|ноя|дек|січ|лют|бер|кві|тра|чер|лип|сер|вер|жов|лис|гру|"
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_MONTH_DATE = re.compile(rf"\d{{1,2}}[.-](?:{_MONTH})\.?(?:[.-]\d{{2,4}})?|(?:{_MONTH})[.-]\d{{2}}", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"\d{1,2}([./])\d{1,2}\1(?:19|20)\d\d|(?:19|20)\d\d-\d\d-\d\d")
_ERROR_VALUE = re.compile(r"#(?:[^\W\d][\w/]*[!?]|N/A|Н/Д|#{2,})")
_CURE_FOR_DATE = "in Excel set the column's format to Text and type it again"


def clean_text(text: str) -> str:
    """One line with single spaces, and nothing in it that cannot be seen."""
    if text.isalnum() and text.isascii():
        return text
    return " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).split())


def is_blank(text: str) -> bool:
    """Empty, or the dash that people write in an empty cell."""
    return not text.strip("-–—")


def refuse_spoilt(text: str) -> None:
    """Raises ValueError for a cell that Excel has turned into something else."""
    if text.startswith(DATE_MARK):
        raise ValueError(f"Excel has turned cell {text[1:]} into a date or a time; {_CURE_FOR_DATE}")
    if text.startswith(FORMULA_MARK):
        raise ValueError(f"cell {text[1:]} has a formula with no stored value; open the workbook in Excel and save it")
    if _ERROR_VALUE.fullmatch(text):
        raise ValueError(f"the cell holds Excel's error {text}; mend its formula, or widen its column")
    if _MONTH_DATE.fullmatch(text) or _NUMERIC_DATE.fullmatch(text):
        raise ValueError(f"{text!r} looks like a value that Excel has turned into a date; {_CURE_FOR_DATE}")


def parse_name(text: str) -> str:
    refuse_spoilt(text)
    name = re.sub(r"^(\d+)\.0$", r"\1", clean_text(text))  # a whole number that a program has saved as 8.0
    if len(name) > limits.TEXT_LENGTH:
        raise ValueError(f"it is over {limits.TEXT_LENGTH} characters long; shorten it")
    return name[1:] if name[:1] == "'" and name.lstrip("'").startswith(FORMULA_STARTS) else name


def as_text_cell(text: str) -> str:
    """Text as it goes into a CSV file: behind an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if text.lstrip("'").startswith(FORMULA_STARTS) else text


def parse_number(text: str) -> float:
    """A number with a point or a comma, and perhaps grouped thousands. Raises ValueError with the cause."""
    clean = text
    if not _PLAIN.fullmatch(clean):
        refuse_spoilt(text)
        clean = re.sub(r"^([+-]) ", r"\1", clean_text(text).translate(_DASHES))
        if _PLAIN.fullmatch(clean):
            pass
        elif match := _GROUPED.fullmatch(clean):
            clean = f"{match[1].replace(match[2], '')}.{match[3] or 0}"
        elif match := _EXPONENT.fullmatch(clean):
            if int(match[2]) > len(match[1] or ""):
                raise ValueError(f"{text!r} has lost its last digits; in Excel set the column's format to Number")
        else:
            raise ValueError(f"{text[:40]!r} is not a number; {_cure(clean)}")
    value = float(clean.replace(",", "."))
    if abs(value) > limits.COORDINATE_M:
        raise ValueError(
            f"{text[:40]!r} is over the limit of {limits.COORDINATE_M:.0e}; check for a lost decimal point"
        )
    return value


def is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True


def _cure(text: str) -> str:
    if re.search(r"\d", text) and (letter := re.search(r"[^\W\d]", text)):
        return f"it has the letter {letter[0]!r} in it; use digits only"
    if re.fullmatch(r"[+-]?\d+ \d+", text):
        return "a decimal point, or a separator between two cells, may be missing"
    return "write it in digits, as 156.80"
