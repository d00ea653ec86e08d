"""Works out which section depends on which, and runs them in that order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ..core.names import name_key
from ..core.problems import InputError, Log, Problem, Severity, Source, suggestion
from .survey import Facet, Ref, Survey

Item = tuple[str, Facet]


@dataclass(eq=False)
class Step:
    """One section's calculation, and the points that it takes and gives."""

    title: str
    source: Source
    run: Callable[[], None] | None  # None when its own input is bad
    needs: list[Ref] = field(default_factory=list)
    wants: list[Ref] = field(default_factory=list)  # used if some section gives them
    gives: list[Ref] = field(default_factory=list)
    offers: list[Ref] = field(default_factory=list)  # given, unless they are known already
    only_draws: bool = False  # it gives no point, so after an exceeded limit it may fail without stopping the job
    closes_on: Ref | None = None  # needed if another section gives it, and otherwise given


def run_steps(steps: Sequence[Step], survey: Survey) -> None:
    givers = _givers(steps, survey)
    graph = {step: _sources(step, givers, survey) for step in steps}
    for step in _in_order(graph, survey):
        known = all(survey.has(ref.name, ref.facet) for ref in step.needs)
        if step.run and known and all(earlier.run for earlier in graph[step]):
            try:
                step.run()
                continue
            except InputError as error:
                survey.log.extend(as_consequences(error, survey.log) if step.only_draws else error.problems)
        step.run = None


def as_consequences(error: InputError, log: Log) -> list[Problem]:
    """Points that a failed traverse has misplaced may tangle an outline. That must not cost the user the report."""
    if not any(problem.severity is Severity.LIMIT for problem in log.problems):
        return list(error.problems)
    return [
        replace(
            each, severity=Severity.WARNING, message=f"{each.message}; but this may only follow from the exceeded limit"
        )
        if each.severity is Severity.ERROR
        else each
        for each in error.problems
    ]


def clash(name: str, first: Source) -> str:
    return (
        f"the point name {name!r} is already used at {first}; rename one of them, "
        'or give one section a prefix, as in prefix = "p"'
    )


def _item(ref: Ref) -> Item:
    return name_key(ref.name), ref.facet


def _givers(steps: Sequence[Step], survey: Survey) -> dict[Item, Step]:
    givers: dict[Item, Step] = {}
    given_at: dict[Item, Source] = {}
    for step in steps:
        for ref in step.gives:
            known = survey.get(ref.name) if survey.has(ref.name, ref.facet) else None
            if first := known.source if known else given_at.get(_item(ref)):
                survey.log.error(ref.source, clash(ref.name, first))
                step.run = None
            else:
                givers[_item(ref)], given_at[_item(ref)] = step, ref.source
        for ref in step.offers:
            if not survey.has(ref.name, ref.facet):
                givers.setdefault(_item(ref), step)
                given_at.setdefault(_item(ref), ref.source)
    for step in steps:
        if ref := step.closes_on:
            if survey.has(ref.name, ref.facet) or ref.name in survey.lost or givers.get(_item(ref), step) is not step:
                step.needs.append(ref)
            else:
                givers[_item(ref)] = step
    return givers


def _sources(step: Step, givers: dict[Item, Step], survey: Survey) -> dict[Step, Ref]:
    """The steps that must run before this one, each with a point that it is needed for."""
    for ref in step.needs:
        if not (survey.has(ref.name, ref.facet) or _item(ref) in givers):
            _report_unknown(ref, givers, survey)
    wanted = [ref for ref in step.wants if givers.get(_item(ref)) is not step]
    return {givers[_item(ref)]: ref for ref in wanted + step.needs if _item(ref) in givers}


def _report_unknown(ref: Ref, givers: dict[Item, Step], survey: Survey) -> None:
    key = name_key(ref.name)
    if survey.section_lost or key in survey.lost or ref.name in survey.lost:
        return
    if key in survey.points or any((key, facet) in givers for facet in Facet):
        cure = "give its x and y" if ref.facet is Facet.POSITION else "give its h"
        survey.log.error(ref.source, f"point {ref.name!r} has no {ref.facet}; {cure} in a [[points]] table")
        return
    names = [*survey.points, *(name for name, _ in givers)]
    twins = [name for name in names[:20_000] if _latin(name) == _latin(key)]
    hint = f" ({twins[0]!r} differs from it in case or alphabet)" if twins else suggestion(key, names[:20_000])
    survey.log.error(ref.source, f"unknown point {ref.name!r}{hint}; no section gives it, so check the name and prefix")


def _latin(name: str) -> str:
    return name.upper().translate(str.maketrans("АВСЕНІКМОРТХУ", "ABCEHIKMOPTXY"))


def _in_order(graph: dict[Step, dict[Step, Ref]], survey: Survey) -> list[Step]:
    while True:
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            cycle: list[Step] = error.args[1][::-1]
            links = [(step, graph[step].pop(giver), giver) for step, giver in pairwise(cycle)]
            story = "; ".join(
                f"{a.title} (line {a.source.line}) needs {ref.name} from {b.title}" for a, ref, b in links
            )
            message = f"these sections depend on each other in a cycle: {story}; fix one of the points some other way"
            survey.log.error(links[0][1].source, message)
            for step in cycle:
                step.run = None
