"""Reads field codes, and joins coded points into strings.

FENCE2 B        begins string 2 of the code FENCE
KERB PC/LAMP    a curve of the kerb starts here, and there is a lamp
BLD C 2КЖ       closes a building; the other word is its label
"""

import cmath
import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

_LOOK_ALIKE = str.maketrans("АВСЕНІКМОРТХУЁ", "ABCEHIKMOPTXYE")
_LONGEST_CODE = 4  # words
_REACH = 4  # how many shots apart two linked points may be
_SHARPEST_TURN, _DEAREST_LINK = math.radians(60), 1.3


def fold_code(text: str) -> str:
    return " ".join(text.upper().translate(_LOOK_ALIKE).split())


@dataclass
class Mention:
    code: str  # folded
    number: str = ""
    marks: set[str] = field(default_factory=set)
    words: list[str] = field(default_factory=list)


def parse_codes(
    text: str, is_line: Mapping[str, bool], marks: Mapping[str, str], unknown: Counter[str]
) -> list[Mention]:
    """`is_line` has every known code, and `marks` every spelling of a mark, both folded."""
    found: list[Mention] = []
    for part in [text] if fold_code(text) in is_line else re.split(r"[/,;+]", text):
        words = [piece for word in part.split() for piece in _without_suffix(word, is_line, marks)]
        first, early = len(found), set()
        while words:
            mention, size = _leading_code(words, is_line)
            mark = marks.get(fold_code(words[0]))
            if mark and found and is_line[found[-1].code] and not (mention and (size > 1 or len(found) == first)):
                found[-1].marks.add(mark)
                size = 1
            elif mention:
                mention.marks, early = early, set()
                found.append(mention)
            elif mark and words[1:] and len(found) == first:
                early.add(mark)
            elif len(found) > first:
                found[-1].words.append(words[0])
            else:
                unknown[" ".join(words)] += 1
                break
            del words[: size or 1]
    return found


def _without_suffix(word: str, is_line: Mapping[str, bool], marks: Mapping[str, str]) -> list[str]:
    """FENCE1.B and FENCE1-B are FENCE1 B."""
    match = re.fullmatch(r"(.+)[.*-](\w+)", word)
    return [*match.groups()] if match and fold_code(match[2]) in marks and fold_code(word) not in is_line else [word]


def _leading_code(words: list[str], is_line: Mapping[str, bool]) -> tuple[Mention | None, int]:
    for size in range(min(len(words), _LONGEST_CODE), 0, -1):
        text = fold_code(" ".join(words[:size]))
        if text in is_line:
            return Mention(text), size
        for match in (re.fullmatch(r"(.*\D)(\d+)", text), re.fullmatch(r"(.+)[._-](\d+)", text)):
            if match and match[1] in is_line:
                return Mention(match[1], match[2].lstrip("0") or "0"), size
    return None, 0


@dataclass
class String:
    code: str
    number: str
    begun: bool  # by a mark
    points: list[int] = field(default_factory=list)
    curved: list[bool] = field(default_factory=list)  # whether the line runs smoothly through each point
    closed: bool = False
    words: list[str] = field(default_factory=list)
    in_curve: bool = False


def join_strings(mentions: Iterable[tuple[int, Mention]]) -> list[String]:
    """Points with one code and number join in the order in which they were taken, until a mark ends the string."""
    strings: list[String] = []
    current: dict[tuple[str, str], String] = {}
    for point, mention in mentions:
        key, marks = (mention.code, mention.number), mention.marks
        if "begin" in marks or key not in current:
            strings.append(String(*key, "begin" in marks))
            current[key] = strings[-1]
        string = current[key]
        string.points.append(point)
        string.curved.append("on_curve" in marks or (string.in_curve and "curve_end" not in marks))
        string.in_curve = "curve_start" in marks or (string.in_curve and "curve_end" not in marks)
        string.words = string.words or mention.words
        if marks & {"end", "close"}:
            current.pop(key).closed = "close" in marks
    return strings


def follow_edges(string: String, places: Mapping[int, complex], gap: float) -> list[String]:
    """Sorts out edges that were shot in turn under one code, as both sides of a path are.

    Points taken soon after one another may be linked. The links that continue each other most nearly straight are
    made first, and none is made that would branch, cross another, or turn sharply.
    """
    at, count = [places[point] for point in string.points], len(string.points)
    near = [
        [j for j in range(max(0, i - _REACH), min(count, i + _REACH + 1)) if 0 < abs(at[i] - at[j]) <= gap]
        for i in range(count)
    ]

    def turn(a: int, b: int, c: int) -> float:
        return abs(cmath.phase((at[c] - at[b]) / (at[b] - at[a])))

    def cost(a: int, b: int) -> float:
        low, high = sorted(
            min((turn(p, q, r) for r in near[q] if r != p), default=math.pi) for p, q in ((a, b), (b, a))
        )
        return low + 0.3 * min(high, _SHARPEST_TURN) + 0.8 * abs(at[a] - at[b]) / gap + 0.05 * (b - a)

    links: list[list[int]] = [[] for _ in at]
    offers = [(cost(i, j), i, j) for i in range(count) for j in near[i] if j > i]
    for _, a, b in sorted(offer for offer in offers if offer[0] < _DEAREST_LINK):
        around = ((p, q) for p in range(max(0, a - 4 * _REACH), min(count, b + 4 * _REACH)) for q in links[p])
        is_free = all(
            len(links[p]) < 2 and all(turn(r, p, q) < _SHARPEST_TURN for r in links[p]) for p, q in ((a, b), (b, a))
        )
        if is_free and not any(_cross(at[a], at[b], at[p], at[q]) for p, q in around):
            links[a].append(b)
            links[b].append(a)
    lines, left = [], set(range(count))
    for start in sorted(left, key=lambda index: len(links[index]) == 2):  # ends first, and then rings
        line, here = [], start
        while here in left:
            left.remove(here)
            line.append(string.points[here])
            here = next((each for each in links[here] if each in left), -1)
        lines += [replace(string, points=line, curved=[False] * len(line), closed=len(links[start]) == 2)] * bool(line)
    return lines


def _cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    def side(start: complex, end: complex, point: complex) -> float:
        return ((end - start).conjugate() * (point - start)).imag

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
