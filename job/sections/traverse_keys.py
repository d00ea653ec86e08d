"""The keys of a [[traverse]]."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...core.angles import parse_angle
from ...core.detail import Hand
from ...core.names import name_key
from ...core.problems import listing
from ...core.sides import STEEL_EXPANSION
from ..networks.sigmas import SigmaSpec
from ..values import AngleSpec, AngleValue, Name, Number, Positive, PositiveAngle, Ratio, Spec, TableText


class TraverseLimits(Spec):
    angle: PositiveAngle = parse_angle("0 01")
    relative: Ratio = 2000
    half_set: PositiveAngle = parse_angle("0 01")
    side: Ratio | None = None


class TapeSpec(Spec):
    length: Positive = 20
    correction: Annotated[Number, Field(ge=-0.5, le=0.5)] = 0
    calibrated_at: Annotated[Number, Field(ge=-70, le=70)] = 20
    temperature: Annotated[Number, Field(ge=-70, le=70)] | None = None
    expansion: Annotated[Number, Field(ge=0, le=1e-3)] = STEEL_EXPANSION


class TraverseSpec(AngleSpec):
    name: Name = "main"
    route: Annotated[list[Name], Field(min_length=2)]
    angles_on: Hand
    angles: TableText | None = None
    sides: TableText
    bearing: AngleValue | None = None
    start_bearing: AngleValue | None = None
    backsight: Name | None = None
    tie_angle: AngleValue | None = None
    end_bearing: AngleValue | None = None
    foresight: Name | None = None
    angle_step: PositiveAngle | None = None
    length_step: Literal[0.01, 0.001] = 0.01  # pyright: ignore[reportInvalidTypeForm]
    reduce_by: Literal["slope", "heights"] = "slope"
    tape: TapeSpec = TapeSpec.model_construct()
    adjust: Literal["ledger", "least_squares"] = "ledger"
    sigma: SigmaSpec = SigmaSpec.model_construct()
    limit: TraverseLimits = TraverseLimits.model_construct()

    @property
    def closed(self) -> bool:
        return name_key(self.route[0]) == name_key(self.route[-1])

    @property
    def has_fixed_start(self) -> bool:
        return self.start_bearing is not None or self.backsight is not None

    @property
    def has_fixed_end(self) -> bool:
        return self.end_bearing is not None or self.foresight is not None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        visits = Counter(map(name_key, self.route[1:] if self.closed else self.route))
        if twice := [name for name, count in visits.items() if count > 1]:
            raise ValueError(f"the route passes {listing(twice)} twice; split it into two traverses")
        if self.closed and len(self.route) < 4:
            raise ValueError("a closed route needs at least three stations")
        if self.bearing is not None and (self.has_fixed_start or self.tie_angle is not None):
            raise ValueError("bearing is that of the first side, so start_bearing, backsight and tie_angle must go")
        if self.tie_angle is not None and not self.has_fixed_start:
            raise ValueError("tie_angle needs the fixed line that it is turned from; add start_bearing or backsight")
        if (
            self.bearing is None
            and not self.has_fixed_start
            and (self.closed or self.has_fixed_end)
            and self.adjust == "ledger"
        ):
            raise ValueError("it has no direction at its start; add bearing, start_bearing or backsight")
        if self.angles is None and (
            len(self.route) > 2 or (self.bearing is None and self.tie_angle is None and self.adjust == "ledger")
        ):
            raise ValueError("the key 'angles' is missing; add it")
        return self
