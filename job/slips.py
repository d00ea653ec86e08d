"""Puts what the slip finder has found into words, each suspect at its own file and line."""

from collections.abc import Sequence

from ..core.levelling_slips import ReadingSuspect
from ..core.problems import Log, Source
from ..core.traverse import WorkedTraverse
from ..core.traverse_slips import Suspect
from ..drafting.ledgers.slips import reading_phrase, traverse_phrase
from ..templates.words import Words

_ENGLISH = Words("en")
_EVIDENCE = {"side": ": it runs along the misclosure", "angle": ": the runs from both ends agree there"}


def report_traverse(name: str, worked: WorkedTraverse, suspects: Sequence[Suspect], source: Source, log: Log) -> None:
    if not suspects:
        log.note(source, f"no single slip explains the misclosure of traverse {name!r}; there may be two or more")
        return
    evidence = _EVIDENCE.get(suspects[0].kind, "") if worked.ledger.linear else ""
    phrases = [(each.source, *traverse_phrase(each, worked, _ENGLISH)) for each in suspects]
    _report(f"traverse {name!r}", phrases, evidence, log)


def report_levelling(name: str, groups: Sequence[Sequence[ReadingSuspect]], source: Source, log: Log) -> None:
    if not groups:
        log.note(
            source,
            f"no single reading explains levelling {name!r}; check the benchmarks, and that no station is left out",
        )
    for suspects in groups:
        heel = suspects[0].heel
        evidence = "" if heel is None else f": red and black do not differ by the staff's heel of {float(heel):g}"
        _report(
            f"levelling {name!r}", [(each.source, *reading_phrase(each, _ENGLISH)) for each in suspects], evidence, log
        )


def _report(line: str, phrases: Sequence[tuple[Source, str, str]], evidence: str, log: Log) -> None:
    (source, what, cure), *rivals = phrases
    doubt = f"; it cannot be told apart from {' or '.join(each[1] for each in rivals)}, so check each" if rivals else ""
    log.warning(source, f"the likely slip in {line} is {what}{evidence}; {cure}{doubt}")
    for source, what, cure in rivals:
        log.warning(source, f"{what} fits the misclosure of {line} about as well; {cure}")
