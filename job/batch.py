"""Builds every variant of a class job, on all cores, and gathers the teacher's summary."""

import os
import signal
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..core.points import Role
from ..core.problems import InputError, Log, Problem, Severity, Source
from ..drafting.ledgers.class_summary import VariantSummary, summary_ledgers
from ..drafting.ledgers.slips import reading_phrase, traverse_phrase
from ..templates.words import Words
from .api import write_outputs
from .jobfile import job_from
from .outputs import write_files
from .solution import Solution, solve
from .toml_file import Key
from .variants import SUMMARY, ClassJob, Variant

_MOST_WORKERS = 61  # Windows can wait on no more
_MOST_ANSWERS = 300  # points of one variant


@dataclass(frozen=True)
class Options:
    folder: Path
    formats: list[str]
    force: bool
    overrides: Mapping[Key, Any]


@dataclass(frozen=True)
class Outcome:
    variant: Variant
    summary: VariantSummary
    problems: tuple[Problem, ...]


def check_folders(job: ClassJob, folder: Path) -> None:
    """Before any work: the output folder can be written in, and no variant's folder is a link that leads out of it."""
    log = Log()
    for variant in job.variants:
        if (folder / variant.name).resolve().parent != folder.resolve():
            log.error(
                variant.source, f"{folder / variant.name} is a link to somewhere outside {folder}; remove the link"
            )
    log.stop_on_errors()
    write_files(folder, {})


def build_variants(job: ClassJob, options: Options, workers: int | None = None) -> Iterator[Outcome]:
    """Each variant as it is finished."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count, alone = min(workers or cores, len(job.variants) - 1, _MOST_WORKERS), replace(job, variants=[])
    # The first is built here, so that forked workers start with every library and font loaded.
    first, *others = job.variants
    yield _build(alone, first, options)
    if count <= 1:
        yield from (_build(alone, variant, options) for variant in others)
        return
    # On Ctrl-C the workers finish the variant in hand, and only this process stops.
    pool = ProcessPoolExecutor(count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        futures = [pool.submit(_build, alone, variant, options) for variant in others]
        yield from (future.result() for future in as_completed(futures))
    finally:
        pool.shutdown(cancel_futures=True)


def _build(job: ClassJob, variant: Variant, options: Options) -> Outcome:
    folder = options.folder / variant.name
    try:
        if variant.fault:
            raise InputError.at(variant.source, variant.fault)
        opened = job_from(job.filled(variant), job.path, Log(), options.overrides)
        opened.inputs.paths.append(job.table)
        solution = solve(opened)
        write_outputs(solution, folder, options.formats, options.force)
        return Outcome(variant, _summary(variant, solution), solution.survey.log.problems)
    except InputError as error:
        problems = list(error.problems)
    except Exception as error:  # one variant must not cost the class the rest
        message = f"Planshet failed through a fault of its own ({type(error).__name__}: {error}); please report it"
        problems = [Problem(Severity.ERROR, *variant.source, message)]
    errors = [str(problem) for problem in problems if problem.severity is Severity.ERROR]
    if (folder / "results.json").exists():
        problems.append(Problem(Severity.WARNING, *Source(str(folder)), "this folder is left from an earlier build"))
    return Outcome(variant, VariantSummary(variant.name, "bad", errors[:3]), tuple(problems))


def _summary(variant: Variant, solution: Solution) -> VariantSummary:
    survey, words = solution.survey, Words(solution.job.head.language)
    slips = [
        traverse_phrase(found[0], survey.traverses[name], words) for name, found in survey.suspects.items() if found
    ]
    slips += [reading_phrase(group[0], words) for groups in survey.reading_suspects.values() for group in groups]
    remarks = [f"{words('slips.likely')}: {what}; {cure}" for what, cure in slips]
    remarks = remarks or [problem.message for problem in survey.log.problems if problem.severity is Severity.LIMIT][:3]
    found = [point for point in survey.points.values() if point.role in (Role.STATION, Role.DETAIL)]
    found.sort(key=lambda point: point.role is not Role.STATION)
    earthworks = {
        name: (sum(v.fill for v in each.volumes), sum(v.cut for v in each.volumes))
        for name, each in survey.profiles.items()
        if each.volumes
    }
    earthworks |= {"": (survey.cartogram.fill, survey.cartogram.cut)} if survey.cartogram else {}
    return VariantSummary(
        variant.name,
        "ok" if solution.ok else "exceeded",
        remarks,
        {name: (each.ledger.angular, each.ledger.linear, each.angle_format) for name, each in survey.traverses.items()},
        {name: each.closure for name, each in survey.levellings.items() if each.closure},
        found[:_MOST_ANSWERS],
        {name: area.m2 for name, area in survey.areas.items()},
        earthworks,
    )


def write_summary(job: ClassJob, outcomes: Sequence[Outcome], options: Options) -> list[Path]:
    from ..drafting.writers.xlsx import write_xlsx

    chosen = options.overrides.get(("language",)) or job.toml.data.get("language")
    words = Words(chosen if chosen in ("uk", "ru") else "en")
    in_order = sorted(outcomes, key=lambda outcome: outcome.variant.source.line or 0)
    ledgers = summary_ledgers([outcome.summary for outcome in in_order], words)
    return write_files(options.folder, {SUMMARY: write_xlsx(ledgers[0].title, ledgers, words)}, [job.path, job.table])
