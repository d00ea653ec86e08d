"""Works a job out: every section in its turn, then the terrain."""

from collections.abc import Callable
from contextvars import copy_context
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..core.chores import chore
from ..core.points import Role, positions
from ..core.problems import InputError, Severity, listing
from ..core.progress import stage
from ..core.terrain.screening import strays
from ..core.terrain.surface import Surface
from ..drafting.plan.content import PlanContent
from ..drafting.sheet.layout import SheetChoices, choose_scale
from .jobfile import KINDS, Job
from .networks.joint import joint_steps
from .sections.areas import add_feature_areas
from .steps import run_steps
from .survey import Survey
from .terrain import survey_relief, survey_surface


@dataclass(frozen=True)
class Solution:
    job: Job
    survey: Survey
    surface: Surface | None = None
    plan: PlanContent | None = None  # None when nothing has a position
    choices: SheetChoices = SheetChoices()

    @property
    def ok(self) -> bool:
        return not any(problem.severity is Severity.LIMIT for problem in self.survey.log.problems)


def solve(job: Job, ahead: Callable[[Survey], object] | None = None) -> Solution:
    """Raises InputError with every problem found. `ahead` may be called, with all points known, to use idle time."""
    log = job.inputs.log
    survey, steps = Survey(log, section_lost=job.incomplete), []
    stage("reading the job")
    for name, kind in KINDS.items():
        for section in job.sections[name] if kind.read else ():
            try:
                steps += kind.read(section, survey) if kind.read else []
            except InputError as error:
                log.extend(error.problems)
                survey.section_lost |= kind.gives_points
    if not any(job.sections[name] for name, kind in KINDS.items() if kind.read) and not log.problems:
        log.error(job.plan.at(), "the job has nothing to work out; `planshet init` writes one to start from")
    run_steps(steps + joint_steps(survey.joint_members, survey), survey)
    survey.features.sort(key=lambda feature: (feature.source.file, feature.source.line or 0))
    add_feature_areas(survey)
    for work in survey.afterwards:  # which may add more
        log.attempt(work)
    log.stop_on_errors()
    for source in (source for source, spare in survey.spare_rows.items() if spare):
        log.warning(source, "no traverse uses this row; check its names against the route")
    context = copy_context()
    context.run(chore.set, ahead and partial(ahead, survey))
    solution = log.attempt(lambda: context.run(_with_plan, job, survey))
    log.stop_on_errors()
    assert solution is not None
    return solution


def _with_plan(job: Job, survey: Survey) -> Solution:
    spec = job.plan.spec
    placed = [point for point in survey.points.values() if point.position]
    xy = positions(placed)
    # A traverse or a feature reaches its points on purpose, however far they are.
    used = {name for feature in survey.features for name in feature.points}
    used |= {name for worked in survey.traverses.values() for name in worked.ledger.traverse.route}
    used |= {name for adjusted in survey.networks.values() for name in adjusted.places}
    used |= {name for section in job.sections["profile"] for name in section.spec.along or ()}
    if far := [index for index in np.flatnonzero(strays(xy)).tolist() if placed[index].name not in used]:
        for point in (placed[index] for index in far[:20]):
            (x, y), more = point.position or (0, 0), listing(placed[i].name for i in far[20:])
            report = survey.log.note if point.role is Role.CONTROL else survey.log.warning
            report(
                point.source,
                f"point {point.name} (X {x:.2f}, Y {y:.2f}) lies far from all the rest, and is left off the plan and "
                "out of the terrain; check its coordinates"
                + (f". So are {more}" if more and point is placed[far[19]] else ""),
            )
        xy, placed = np.delete(xy, far, axis=0), [placed[i] for i in np.delete(np.arange(len(placed)), far)]
    shown = [point for point in placed if point.role is not Role.HIDDEN]
    if not (placed or survey.features):
        return Solution(job, survey)
    stage("triangulating")
    surface = survey_surface(survey, placed, survey.features, job.plan) if spec.contours or survey.on_terrain else None
    for work in survey.on_terrain:
        survey.log.attempt(partial(work, surface))
    if not (shown or survey.features or surface):
        return Solution(job, survey)
    only_squares = (
        survey.grid is not None and all(point.role is Role.NODE for point in placed) and not any(survey.grid.corner)
    )
    frame = spec.frame or ("plain" if only_squares else "survey")
    choices = SheetChoices(spec.paper, spec.orientation, frame, spec.legend, spec.division == "square")
    room = replace(choices, legend=True) if survey.land_tables else choices  # the table stands where the legend does
    north_south, east_west = np.ptp(np.vstack([xy, *(each.trace.xy for each in survey.features)]), axis=0).tolist()
    scale = spec.scale or choose_scale(east_west, north_south, room)
    if choices.square and scale not in (500, 1000, 2000):
        raise InputError.at(
            job.plan.at("division"), "the square division is for the scales 500, 1000 and 2000; set one"
        )
    with_scheme = surface is None if spec.traverse is None else spec.traverse
    content = PlanContent(
        scale, shown, survey.features, list(survey.traverses.values()) if with_scheme else [], survey.grid,
        spot_heights=spec.spot_heights, point_names=spec.point_names,
        routes=[profile for profile in survey.profiles.values() if profile.axis], land_tables=survey.land_tables,
        networks=[each for each in survey.networks.values() if each.places and with_scheme],
    )  # fmt: skip
    stage("tracing contours")
    if surface and spec.contours:
        content = replace(content, relief=survey_relief(surface, scale, placed, job.plan))
    return Solution(job, survey, surface, content, choices)
