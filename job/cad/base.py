"""A client's drawing as the base under a plan or an overlay."""

from ...core.similarity import Similarity
from ...drafting.cad.marks import fitting_name, overlays
from ...drafting.cad.reach import Reach
from ...drafting.cad.tracing import BaseDrawing
from ...drafting.drawing import Box, Projection
from ...drafting.plan.content import PlanContent
from ...drafting.plan_sheets import plan_projection
from ..files import resolve
from ..jobfile import Job
from .dxf_file import DxfFile, open_dxf
from .placing import Placing, true_placing


def site_of(content: PlanContent) -> Box:
    """In CAD's order of axes."""
    return Box.around(content.places[:, ::-1])


def base_drawing(file: DxfFile, reach: Reach, placing: Placing, projection: Projection) -> BaseDrawing:
    """`projection` turns the survey as the placing does, so the drawing itself is only scaled and shifted."""
    unit, origin = (
        placing.carry.scale * projection.metres_per_mm,
        placing.carry(complex(projection.east, projection.north)),
    )
    return BaseDrawing(file.document, reach, Similarity(1 / unit, -origin / unit))


def open_underlay(job: Job, content: PlanContent) -> BaseDrawing:
    """An earlier overlay of this very job is left out of it, since the plan draws all that afresh."""
    spec, log = job.plan.spec, job.inputs.log
    job.inputs.paths.append(path := resolve(job.inputs.folder, spec.underlay))
    file = open_dxf(path, job.plan.at("underlay"), log, spec.underlay_encoding or None)
    ours = set(map(id, overlays(file.document).get(fitting_name(job.name), ())))
    reach = Reach.of(entity for entity in file.document.modelspace() if id(entity) not in ours)
    placing = true_placing(file.document, reach.extents(), site_of(content), spec.underlay_units, file.source, log)
    return base_drawing(file, reach, placing, plan_projection(content))
