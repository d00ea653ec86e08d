"""Adds a job's results to a copy of a client's drawing, and takes them out again."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...core.problems import COMMAND_LINE, InputError, Log, Source, listing, suggestion
from ...core.progress import stage
from ...drafting.cad import marks
from ...drafting.cad.guest import guest_writer
from ...drafting.cad.reach import Reach
from ...drafting.cad.tracing import BaseDrawing, report_unseen
from ...drafting.overlay import THEMES, Overlay, compose_overlay, compose_preview
from ...drafting.plan_sheets import plan_projection
from ..outputs import refuse_inputs, write_files
from ..sheets import drawing_files, job_style, report_missing_letters
from ..solution import Solution
from .base import base_drawing, site_of
from .dxf_file import DxfFile, open_dxf
from .placing import UNITS, Placing, fitted_placing, read_pairs, true_placing


@dataclass(frozen=True)
class OverlayOptions:
    name: str | None = None
    themes: Sequence[str] = THEMES
    units: str | None = None
    pairs: Sequence[str] = ()
    fit_scale: bool = False
    encoding: str | None = None
    preview: bool = True

    def check(self) -> None:
        log = Log()
        for theme in (theme for theme in self.themes or [""] if theme not in THEMES):
            log.error(
                COMMAND_LINE, f"{theme!r} is no theme{suggestion(theme, THEMES)}; choose from {', '.join(THEMES)}"
            )
        if self.units and self.units not in UNITS:
            log.error(COMMAND_LINE, f"drawing units: {self.units!r} is not known; choose from {', '.join(UNITS)}")
        if self.fit_scale and not self.pairs:
            log.error(COMMAND_LINE, "--fit-scale needs pairs of points; add --pair NAME=x,y twice or more")
        log.stop_on_errors()


@dataclass
class Overlaid:
    name: str
    added: int = 0
    removed: int = 0
    placing: Placing | None = None
    files: list[Path] = field(default_factory=list)


def check_output(out: Path, inputs: Sequence[Path]) -> None:
    refuse_inputs([out], inputs)
    if out.suffix.lower() != ".dxf":
        raise InputError.at(Source(str(out)), "the result is a DXF file; give -o a name that ends in .dxf")


def overlay(solution: Solution, drawing: Path, out: Path, options: OverlayOptions) -> Overlaid:
    job, content, log = solution.job, solution.plan, solution.survey.log
    if content is None:
        raise InputError.at(job.plan.at(), "no point of the job has a position, so there is nothing to overlay")
    pairs, inputs = read_pairs(options.pairs, solution.survey), [drawing, *job.inputs.paths]
    check_output(out, inputs)
    stage("reading the drawing")
    file = open_dxf(drawing, Source(str(drawing)), log, options.encoding, to_save=True)
    document, done = file.document, Overlaid(marks.fitting_name(options.name or job.name))
    earlier = marks.overlays(document)
    done.removed = marks.take_out(document, earlier.pop(done.name, []))
    if earlier:
        log.note(
            file.source,
            f"the overlays of other jobs stay: {listing(map(repr, earlier))}; to replace one, "
            f"give its name with --name",
        )
    reach = Reach.of(document.modelspace())
    if pairs:
        placing = done.placing = fitted_placing(pairs, options.units, options.fit_scale, file.source, log)
    else:
        placing = true_placing(document, reach.extents(), site_of(content), options.units, file.source, log)
    projection, style = replace(plan_projection(content), turn=placing.carry.turn), job_style(job)
    base = base_drawing(file, reach, placing, projection)
    composed = compose_overlay(content, style, projection, options.themes, base, not solution.ok, job.plan.at(), log)
    files = {}
    if options.preview:
        preview, unseen = compose_preview(composed, base, out.name, style)
        report_unseen(unseen, "in the preview", file.source, log)
        report_missing_letters(preview, solution)
        files = drawing_files(f"{out.stem}-preview", preview, ("pdf", "png")) if preview.sheets else {}
    stage("saving the drawing")
    done.added = _add(file, composed, base, placing, done.name, log)
    if done.removed:
        marks.purge(document)
    done.files = write_files(out.parent, {out.name: file.save()} | files, inputs)
    return done


def _add(file: DxfFile, composed: Overlay, base: BaseDrawing, placing: Placing, name: str, log: Log) -> int:
    document, drawing, unit = file.document, composed.drawing, 1 / base.to_paper.scale
    origin, space = -base.to_paper.shift * unit, document.modelspace()
    used = {shape.layer for shape in drawing.model if shape.layer in drawing.layers and drawing.layers[shape.layer].on}
    if hidden := [
        each.dxf.name
        for each in document.layers
        if each.dxf.name.upper() in used and (each.is_off() or each.is_frozen())
    ]:
        log.note(file.source, f"in this drawing {listing(hidden)} is switched off or frozen, and is left so")
    before, shift = len(space), np.array([origin.real, origin.imag])
    guest_writer(document, drawing, lambda paper: paper * unit + shift, unit, placing.per_metre).add(
        drawing.in_order(drawing.model)
    )
    marks.mark_entities(list(space)[before:], name)
    return len(space) - before


def remove_overlays(drawing: Path, out: Path, name: str | None, encoding: str | None, log: Log) -> list[Overlaid]:
    """The overlay of that name; with none given, all of them."""
    check_output(out, [drawing])
    file = open_dxf(drawing, Source(str(drawing)), log, encoding, to_save=True)
    found = marks.overlays(file.document)
    names = [marks.fitting_name(name)] if name else list(found)
    if not found or names[0] not in found:
        holds = (
            f"no overlay named {name!r}; it has {listing(map(repr, found))}" if found else "no overlay made by Planshet"
        )
        raise InputError.at(file.source, f"the drawing has {holds}")
    done = [Overlaid(each, removed=marks.take_out(file.document, found[each])) for each in names]
    marks.purge(file.document)
    done[-1].files = write_files(out.parent, {out.name: file.save()}, [drawing])
    return done
