"""The blocks of a digital level's GSI file, gathered into lines of set-ups."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...core.field_book import FieldBook, Fix, LevelRun
from ...core.levelling import Setup, Sight
from ...core.problems import Source

_SINGLE, _BACK, _FORE, _INTERMEDIATE, _SET_OUT, _BACK_AGAIN, _FORE_AGAIN = range(330, 337)


@dataclass
class _Draft:
    sights: dict[int, Sight] = field(default_factory=dict)
    intermediate: list[Sight] = field(default_factory=list)


class LevelReader:
    def __init__(self, book: FieldBook) -> None:
        self.book, self.open = book, False
        self.start: Fix | None = None
        self.drafts: list[_Draft] = []
        self.step = Fraction(1)

    def begin(self) -> None:
        self.finish()
        self.open = True

    def read(
        self, name: str, readings: dict[int, Fraction], step: Fraction, height: float | None, source: Source
    ) -> None:
        """`readings` are millimetres, by word index."""
        self.open, self.step = True, min(self.step, step)
        if not readings and not self.drafts and height is not None:
            self.start = Fix(name, None, height, source)
        for index, value in readings.items():
            sight = Sight(name, value, None, source)
            if index == _SINGLE or (index in (_INTERMEDIATE, _SET_OUT) and not self.drafts):
                self.book.skipped["staff readings outside a line"] += 1
            elif index in (_INTERMEDIATE, _SET_OUT):
                self.drafts[-1].intermediate.append(sight)
            else:
                last = self.drafts[-1].sights if self.drafts else {}
                if not self.drafts or (
                    index in (_BACK, _FORE) and {_BACK, _FORE} <= last.keys() and self._moved_on(index, name, last)
                ):
                    self.drafts.append(_Draft())
                elif index in last:
                    self.book.skipped["staff readings that were taken again"] += 1
                self.drafts[-1].sights[index] = sight

    @staticmethod
    def _moved_on(index: int, name: str, last: dict[int, Sight]) -> bool:
        """A reading on the same point as before, and in the same part, replaces that one."""
        return name != last[index].point or last[_BACK].point == last[_FORE].point

    def finish(self) -> None:
        setups: list[Setup] = []
        for draft in self.drafts:
            back, fore = draft.sights.get(_BACK), draft.sights.get(_FORE)
            if back is None or (fore is None and not draft.intermediate):
                self.book.skipped["unfinished set-ups"] += 1
                continue
            if fore and {_BACK_AGAIN, _FORE_AGAIN} <= draft.sights.keys():  # they check the station, as red sides do
                back, fore = (
                    replace(back, red=draft.sights[_BACK_AGAIN].black),
                    replace(fore, red=draft.sights[_FORE_AGAIN].black),
                )
            if setups and (setups[-1].fore is None or setups[-1].fore.point != back.point):
                self._close(setups)  # a line that does not go on from the last point is a new one
                setups = []
            setups.append(Setup(str(len(setups) + 1), back, fore, tuple(draft.intermediate)))
        self._close(setups)
        self.drafts, self.open, self.step = [], False, Fraction(1)

    def _close(self, setups: list[Setup]) -> None:
        if setups:
            first, step = (
                setups[0].back,
                next(each for each in (Fraction(1), Fraction(1, 10), Fraction(1, 100)) if each <= self.step),
            )
            start = (
                self.start
                if self.start and self.start.name == first.point
                else Fix(first.point, None, None, first.source)
            )
            self.book.runs.append(LevelRun(start, tuple(setups), step))
        self.start = None
