"""Opens a job file and checks its sections."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import field_validator

from ..core import limits
from ..core.problems import COMMAND_LINE, InputError, Log, Source, suggestion
from ..symbols.signs import Catalogue
from ..templates.words import Language
from .bare_input import bare_job, kind_of
from .files import decode, read_bytes, read_start, resolve
from .own_signs import load_signs
from .section import Inputs, Section
from .sections import (
    areas,
    cartogram,
    detail,
    drawing,
    features,
    grid,
    instrument,
    levelling,
    network,
    points,
    profile,
    spatial_angle,
    tacheometry,
    tie_card,
    traverse,
)
from .sections.plan import PlanSpec, SheetSpec
from .sections.profile_keys import ProfileSpec
from .sections.traverse_keys import TraverseSpec
from .steps import Step
from .survey import Survey
from .toml_file import Key, TomlFile, first_blank, parse_toml
from .validation import validate
from .values import AngleSpec, Spec, Text

FORMAT = 1


class HeadSpec(AngleSpec):
    format: Literal[1]
    name: Text = ""
    title: Text = ""
    language: Language = "en"
    signs: Text = ""

    @field_validator("format", mode="before")
    @classmethod
    def _not_newer(cls, value: Any) -> Any:
        if isinstance(value, int) and value > FORMAT:
            raise ValueError(
                f"this job is in format {value}, and this Planshet reads format {FORMAT}; upgrade Planshet"
            )
        return value


@dataclass(frozen=True)
class Kind:
    spec: type[Spec]
    read: Callable[[Any, Survey], list[Step]] | None = None
    repeats: bool = True
    gives_points: bool = True


# Given points are read first; the order of the rest only settles which of two clashing names is the later.
KINDS = {
    "points": Kind(points.PointsSpec, points.read),
    "drawing": Kind(drawing.DrawingSpec, drawing.read),
    "grid": Kind(grid.GridSpec, grid.read, repeats=False),
    "traverse": Kind(TraverseSpec, traverse.read),
    "levelling": Kind(levelling.LevellingSpec, levelling.read),
    "offsets": Kind(detail.OffsetsSpec, detail.read_offsets),
    "polar": Kind(detail.PolarSpec, detail.read_polar),
    "intersection": Kind(detail.IntersectionSpec, detail.read_intersection),
    "walk": Kind(detail.WalkSpec, detail.read_walk),
    "tacheometry": Kind(tacheometry.TacheometrySpec, tacheometry.read),
    "instrument": Kind(instrument.InstrumentSpec, instrument.read),
    "network": Kind(network.NetworkSpec, network.read),
    "spatial_angle": Kind(spatial_angle.SpatialAngleSpec, spatial_angle.read, gives_points=False),
    "feature": Kind(features.FeatureSpec, features.read, gives_points=False),
    "profile": Kind(ProfileSpec, profile.read, gives_points=False),
    "cartogram": Kind(cartogram.CartogramSpec, cartogram.read, repeats=False, gives_points=False),
    "area": Kind(areas.AreaSpec, areas.read, gives_points=False),
    "tie_card": Kind(tie_card.TieCardSpec, tie_card.read, gives_points=False),
    "plan": Kind(PlanSpec, repeats=False, gives_points=False),
    "sheet": Kind(SheetSpec, repeats=False, gives_points=False),
}


@dataclass
class Job:
    head: HeadSpec
    inputs: Inputs
    sections: dict[str, list[Section[Any]]] = field(default_factory=dict)
    incomplete: bool = False  # a section that gives points could not be read

    def single(self, kind: str) -> Section[Any]:
        """A section that stands once, with its defaults if the job leaves it out."""
        found = self.sections.get(kind)
        return found[0] if found else Section(KINDS[kind].spec.model_construct(), (kind,), self.inputs)

    @property
    def name(self) -> str:
        """What its overlays go by: its own key, or else its folder and file."""
        path = self.inputs.paths[0].resolve()
        return self.head.name or path.parent.name + ("" if path.name == "job.toml" else f"/{path.name}")

    @property
    def plan(self) -> Section[PlanSpec]:
        return self.single("plan")

    @property
    def sheet(self) -> Section[SheetSpec]:
        return self.single("sheet")


def job_path(path: Path) -> Path:
    """A folder stands for its job.toml."""
    return path / "job.toml" if (path / "job.toml").is_file() else path


def open_job(
    path: Path, log: Log, overrides: Mapping[Key, Any], reading: Mapping[str, str | None] | None = None
) -> Job:
    """`overrides` replace keys of the file, as flags do. `reading` are the flags for a bare file."""
    sheet = re.search(r"(?<=\.xls[xm])#.*", path.name, re.IGNORECASE)
    path = path.with_name(path.name[: sheet.start()]) if sheet else job_path(path)
    flags = {flag: value for flag, value in (reading or {}).items() if value is not None}
    if (kind := kind_of(read_start(path), path)) != "job":
        return job_from(bare_job(kind, path, sheet[0] if sheet else "", flags), path, log, overrides)
    if flags:
        raise InputError.at(
            COMMAND_LINE, f"--{next(iter(flags))} is for a bare file; in a job it is a key of its section"
        )
    text, _ = decode(read_bytes(path, Source(str(path)), limits.JOB_BYTES), str(path))
    if blank := first_blank(text):
        message = f"{blank[0]} makes this a job for a whole class; build it with: planshet batch JOB VARIANTS -o DIR"
        raise InputError.at(Source(str(path), blank[1]), message)
    return job_from(parse_toml(text, str(path)), path, log, overrides)


def job_from(toml: TomlFile, path: Path, log: Log, overrides: Mapping[Key, Any]) -> Job:
    toml = _overridden(toml, overrides)
    loose = {key: value for key, value in toml.data.items() if key not in KINDS}
    strangers = [key for key in loose if key not in HeadSpec.model_fields]
    for key in strangers:
        owners = [name for name, kind in KINDS.items() if key in kind.spec.model_fields and not kind.repeats]
        hint = f"; it belongs under [{owners[-1]}]" if owners else suggestion(key, [*HeadSpec.model_fields, *KINDS])
        log.error(toml.source((key,)), f"unknown key {key!r}{hint or '; the sections are ' + ', '.join(KINDS)}")
    if "format" not in loose:
        log.error(Source(toml.name, 1), f"the key 'format' is missing; make the first line: format = {FORMAT}")
    keys = {"format": FORMAT} | {key: value for key, value in loose.items() if key not in strangers}
    head = validate(HeadSpec, keys, toml, (), log)
    if head is None and keys["format"] != FORMAT:
        log.stop_on_errors()  # its other keys may mean anything
    head = head or HeadSpec.model_construct(format=FORMAT)
    inputs = Inputs(toml, path.parent, log, Catalogue.builtin(), [path])
    if head.signs:
        inputs.paths.append(resolve(path.parent, head.signs))
        try:
            inputs.catalogue = load_signs(inputs.paths[-1], toml.source(("signs",)), log)
        except InputError as error:
            log.extend(error.problems)
            log.stop_on_errors()
    job = Job(head, inputs, incomplete=any(isinstance(loose[key], list | dict) for key in strangers))
    for name, kind in KINDS.items():
        job.sections[name] = _sections(job, name, kind) if name in toml.data else []
    return job


def _overridden(toml: TomlFile, overrides: Mapping[Key, Any]) -> TomlFile:
    given = {key: value for key, value in overrides.items() if value is not None}
    for (*parents, last), value in given.items():
        holder = toml.data
        for part in parents:
            holder = holder.setdefault(str(part), {})
        if isinstance(holder, dict):
            holder[str(last)] = value
    return replace(toml, elsewhere=toml.elsewhere | dict.fromkeys(given, COMMAND_LINE))


def _sections(job: Job, name: str, kind: Kind) -> list[Section[Any]]:
    toml, log = job.inputs.toml, job.inputs.log
    data = toml.data[name]
    if isinstance(data, list) and not kind.repeats:
        log.error(toml.source((name,)), f"a job has one [{name}], written with single brackets")
        job.incomplete |= kind.gives_points
        return []
    keyed = [((name, i), each) for i, each in enumerate(data)] if isinstance(data, list) else [((name,), data)]
    sections: list[Section[Any]] = []
    names: dict[str, Source] = {}
    for key, raw in keyed:
        unit = raw.get("angle_unit") if isinstance(raw, dict) else None
        unit = unit if unit in ("dms", "deg", "gon") else job.head.angle_unit
        spec: Any = validate(kind.spec, raw, toml, key, log, angle_unit=unit)
        if spec is None:
            job.incomplete |= kind.gives_points
            continue
        sections.append(Section(spec, key, job.inputs, unit))
        # Results and files go by these names, and Windows does not tell their cases apart.
        if called := getattr(spec, "name", "").casefold() if name != "feature" else "":
            if called in names:
                log.error(
                    sections[-1].at("name"), f"the name {spec.name!r} is taken at line {names[called].line}; change it"
                )
            names[called] = sections[-1].at("name")
    return sections
