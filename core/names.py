"""Point names: which spellings mean the same point, and what picket names say."""

import re
import unicodedata

PICKET_M = 100

_PLUS = r"\+\s*(\d+(?:[.,]\d+)?)"
_PICKET = re.compile(rf"(?:пк|pk|пk)[\s.]*(\d{{1,6}})(?:\s*{_PLUS})?", re.IGNORECASE)
_BENCHMARK = re.compile(r"(?:рп|rp|pп|реп|репер)[\s.№]*(\d{1,9})", re.IGNORECASE)
_PLUS_POINT = re.compile(_PLUS)
_SIDE_POINT = re.compile(
    r"(?:(лів|лев|лiв|л|left|l)|прав|пр|п|right|r)[\s.+]*(\d+(?:[.,]\d+)?)",
    re.IGNORECASE,
)


def _number(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def name_key(name: str) -> str:
    """The same text for every spelling of one name: ПК2, Пк 2, Пк.2 and PK2; Рп1 and Рп.1."""
    if name.isdigit():
        return name
    name = unicodedata.normalize("NFC", name)
    if match := _PICKET.fullmatch(name):
        plus = _number(match[2])
        return f"ПК{int(match[1])}" + (f"+{plus:g}" if plus else "")
    if match := _BENCHMARK.fullmatch(name):
        return f"Рп{int(match[1])}"
    return name


def picket_chainage(name: str) -> float | None:
    """200 for ПК2, 345.2 for ПК3+45.20; None for any other name."""
    match = _PICKET.fullmatch(name)
    return int(match[1]) * PICKET_M + _number(match[2]) if match else None


def picket_name(chainage: float, prefix: str = "ПК") -> str:
    """ПК3+45.2 for 345.2."""
    picket, plus = divmod(round(chainage * 100), PICKET_M * 100)
    return f"{prefix}{picket}" + (f"+{plus / 100:g}" if plus else "")


def is_benchmark(name: str) -> bool:
    return _BENCHMARK.fullmatch(name) is not None


def plus_distance(name: str) -> float | None:
    """60 for +60, a point that far past the last picket."""
    match = _PLUS_POINT.fullmatch(name)
    return _number(match[1]) if match else None


def side_offset(name: str) -> float | None:
    """-30 for Лів30 or L30, 28 for Пр28 or R28: a point of a cross-section."""
    match = _SIDE_POINT.fullmatch(name)
    return _number(match[2]) * (-1 if match[1] else 1) if match else None


def is_turning_point(name: str) -> bool:
    """X, in either alphabet, carries a height on and is not kept."""
    return name.casefold() in ("x", "х")
