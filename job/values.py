"""The kinds of value that keys of the job file take."""

import re
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, ValidationInfo

from ..core import limits
from ..core.angles import AngleUnit, TypedAngle, parse_angle
from .tables.cells import clean_text, parse_number


class Spec(BaseModel):
    """A group of keys. One that is not declared is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class AngleSpec(Spec):
    """A section that holds angles."""

    angle_unit: AngleUnit | None = None


def _text(value: Any) -> Any:
    if isinstance(value, date):
        return f"{value:%d.%m.%Y}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return str(value)
    return clean_text(value) if isinstance(value, str) else value


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number")
    return parse_number(value) if isinstance(value, str) else value


def _ratio(value: Any) -> Any:
    return _number(re.sub(r"^\s*1\s*[:/]", "", value) if isinstance(value, str) else value)


def _angle(value: Any, info: ValidationInfo) -> TypedAngle:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError('an angle is text in quotes, such as "135 28.5"')
    return parse_angle(str(value), (info.context or {}).get("angle_unit"))


def _positive(angle: TypedAngle) -> TypedAngle:
    if angle <= 0:
        raise ValueError("it must be more than zero")
    return angle


def check_file_name(name: str) -> str:
    """Raises ValueError for a name that Windows would refuse, or that would lead into another folder."""
    if not 0 < len(name) <= 60:
        raise ValueError("it goes into a file name, so it needs from 1 to 60 characters")
    if re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\..*)?", name, re.IGNORECASE):
        raise ValueError(f"Windows keeps the name {name!r} for a device; choose another name")
    if bad := re.search(r'[<>:"/\\|?*]|[. ]$', name):
        raise ValueError(f"{name!r} goes into a file name, so it cannot have {bad[0]!r} there; choose another name")
    return name


Text = Annotated[str, Field(max_length=limits.TEXT_LENGTH), BeforeValidator(_text)]
Name = Annotated[str, Field(min_length=1, max_length=limits.TEXT_LENGTH), BeforeValidator(_text)]
FileName = Annotated[str, Field(min_length=1, max_length=60), BeforeValidator(_text), AfterValidator(check_file_name)]
Number = Annotated[float, Field(ge=-limits.COORDINATE_M, le=limits.COORDINATE_M), BeforeValidator(_number)]
Positive = Annotated[float, Field(ge=1e-6, le=limits.COORDINATE_M), BeforeValidator(_number)]
NotNegative = Annotated[Number, Field(ge=0)]
Ratio = Annotated[int, Field(gt=0, le=10**7), BeforeValidator(_ratio)]  # 2000, "1:2000" or "1/2000"
AngleValue = Annotated[TypedAngle, PlainValidator(_angle, json_schema_input_type=str | float)]
PositiveAngle = Annotated[AngleValue, AfterValidator(_positive)]
TableText = Annotated[str, Field(min_length=1)]  # inline text, or a path
