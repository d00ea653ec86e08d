"""Runs `planshet batch`, and shows each variant as it is finished."""

from ..core.problems import Severity
from ..job.batch import Options, Outcome, build_variants, check_folders, write_summary
from ..job.variants import ClassJob
from . import terminal

_SAID = {"ok": ("within the limits", "green"), "exceeded": ("a limit is exceeded", "red"), "bad": ("not built", "red")}


def run_batch(job: ClassJob, options: Options, workers: int | None) -> set[str]:
    """The statuses that its variants came to."""
    check_folders(job, options.folder)
    outcomes: list[Outcome] = []
    total, said = len(job.variants), set()
    for outcome in build_variants(job, options, workers):
        outcomes.append(outcome)
        variant, (text, colour) = outcome.variant, _SAID[outcome.summary.status]
        terminal.say(f"[{len(outcomes):{len(str(total))}}/{total}] variant {variant.name}: {text}", colour)
        for problem in outcome.problems:
            # A remark on the job itself is the same for every variant, and is made once.
            if problem.severity in (Severity.ERROR, Severity.LIMIT) or problem not in said:
                own = (
                    ""
                    if (problem.file, problem.line) == variant.source
                    else f"{variant.source}: variant {variant.name}: "
                )
                terminal.show_problems([problem], before=own)
                said.add(problem)
    terminal.show_files(write_summary(job, outcomes, options))
    statuses = [outcome.summary.status for outcome in outcomes]
    terminal.say("; ".join(f"{text}: {statuses.count(key)}" for key, (text, _) in _SAID.items() if key in statuses))
    return set(statuses)
