"""[cartogram]: earthworks for levelling a grid of squares."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from ...core.cartogram import Plane, balanced_level, cartogram, centre_of
from ...core.problems import InputError
from ..section import Section
from ..steps import Step
from ..survey import Survey
from ..values import Number, Spec
from .plan import PaperName, Scale
from .profile_keys import GradeValue


def _level(value: Any) -> Any:
    if isinstance(value, str) and value != "balance" and value[:1].isalpha():
        raise ValueError(f'{value!r} is not understood; write a height, or "balance"')
    return None if value == "balance" else value


class PlaneSpec(Spec):
    h: Annotated[Number | None, BeforeValidator(_level)] = None  # at the south-west node; None balances cut and fill
    grade_x: GradeValue = 0
    grade_y: GradeValue = 0


def _plane(value: Any) -> Any:
    return value if isinstance(value, dict) else {"h": _level(value)}


class CartogramSpec(Spec):
    design: Annotated[PlaneSpec, BeforeValidator(_plane)] = PlaneSpec.model_construct()
    scale: Scale | None = None
    paper: PaperName | None = None


def read(section: Section[CartogramSpec], survey: Survey) -> list[Step]:
    grid, given = survey.grid, section.spec.design
    if grid is None and section.inputs.raw_sections("grid"):
        return []  # its own error has been reported
    if grid is None or not len(grid.squares):
        raise InputError.at(section.at(), "a cartogram needs a [grid] with at least one whole square; add it")
    to_centre = float((centre_of(grid) - np.array(grid.corner)) @ np.array([given.grade_x, given.grade_y]))
    h = balanced_level(grid) if given.h is None else given.h + to_centre
    survey.cartogram = cartogram(grid, Plane(h, given.grade_x, given.grade_y))
    return []
