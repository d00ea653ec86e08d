"""The Python interface. Importing it loads nothing heavy; each call imports what it needs."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.problems import COMMAND_LINE, InputError, Log, Problem, Source, listing
from ..core.progress import stage

if TYPE_CHECKING:
    from .solution import Solution
    from .survey import Survey

FORMATS = ("dxf", "pdf", "png")
_OTHER_FORMATS = ("xlsx", "landxml")
_WORTH_MAKING_READY = 20_000  # points
_TOO_MANY_TO_HOLD = 300_000  # as text, while the triangulation is at its largest

_OUR_DRAWINGS = re.compile(r"(plan|cartogram|report|(profile|sections)-.+?)(\.\d+)?\.(dxf|pdf|png|xlsx)")


class Results:
    """What a job came to. `files` are those that `build` wrote."""

    def __init__(self, solution: "Solution", files: Iterable[Path] = ()) -> None:
        self._solution = solution
        self.files = tuple(files)

    @property
    def ok(self) -> bool:
        """False when any limit is exceeded."""
        return self._solution.ok

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Each has `severity`, `file`, `line` and `message`."""
        return self._solution.survey.log.problems

    def to_dict(self) -> dict[str, Any]:
        """The results JSON."""
        from .results import results_json

        return results_json(self._solution)


def compute(path: str | PathLike[str], *, columns: str | None = None, units: str | None = None) -> Results:
    """Work out a job, and write nothing. Raises InputError for bad input.

    `path` may be a bare point list, instrument file or network; `columns` and `units` are for a point list.
    """
    return Results(solve_file(Path(path), reading={"columns": columns, "units": units}))


def build(
    path: str | PathLike[str],
    out_dir: str | PathLike[str] | None = None,
    *,
    scale: int | None = None,
    paper: str | None = None,
    interval: float | None = None,
    lang: str | None = None,
    formats: str | Iterable[str] = FORMATS,
    force: bool = False,
    columns: str | None = None,
    units: str | None = None,
) -> Results:
    """Work out a job and write its files, by default in outputs/<the job's name>.

    The keywords override the job. When a limit is exceeded, drawings are written only with `force`.
    Raises InputError for bad input, and then nothing is written or replaced.
    """
    wanted = parse_formats(formats)
    solution = solve_file(Path(path), scale, paper, interval, lang, {"columns": columns, "units": units}, wanted)
    folder = default_folder(Path(path)) if out_dir is None else Path(out_dir)
    return Results(solution, write_outputs(solution, folder, wanted, force))


def parse_formats(formats: str | Iterable[str]) -> list[str]:
    words = re.split(r"[\s,;]+", formats) if isinstance(formats, str) else formats
    wanted = [word.lower().lstrip(".") for word in words if word]
    if unknown := [word for word in wanted if word not in (*FORMATS, *_OTHER_FORMATS)]:
        cure = (
            "AutoCAD opens the DXF, and can save it as DWG"
            if "dwg" in unknown
            else f"choose from {', '.join(FORMATS + _OTHER_FORMATS)}"
        )
        raise InputError.at(COMMAND_LINE, f"formats: {listing(unknown)} is not written; {cure}")
    return wanted


def default_folder(path: Path) -> Path:
    """A job called job.toml goes by its folder's name."""
    path = path.resolve()
    return Path("outputs") / (path.parent.name if path.stem == "job" else path.stem)


def solve_file(
    path: Path,
    scale: int | str | None = None,
    paper: str | None = None,
    interval: float | str | None = None,
    lang: str | None = None,
    reading: Mapping[str, str | None] | None = None,
    formats: Collection[str] = (),
) -> "Solution":
    """`formats` are those that will be written, so that a large job can make ready for them in idle time."""
    from .jobfile import open_job
    from .solution import solve

    return solve(open_job(path, Log(), overrides(scale, paper, interval, lang), reading), partial(_make_ready, formats))


def _make_ready(formats: Collection[str], survey: "Survey") -> None:
    if not formats or len(survey.points) < _WORTH_MAKING_READY:
        return
    from ..drafting.typeface import default_typeface
    from .results import prepare_point_texts

    if len(survey.points) < _TOO_MANY_TO_HOLD:
        prepare_point_texts(survey)
    for name in sorted(set(formats) & set(FORMATS)):
        import_module(f"..drafting.writers.{name}", __package__)
    default_typeface()


def overrides(
    scale: int | str | None, paper: str | None, interval: float | str | None, lang: str | None
) -> dict[Any, Any]:
    """The keys of the job that these flags stand for."""
    return {
        ("plan", "scale"): scale,
        ("plan", "paper"): paper,
        ("plan", "contour_interval"): interval,
        ("language",): lang,
    }


def write_outputs(solution: "Solution", folder: Path, formats: list[str], force: bool) -> list[Path]:
    from .landxml import write_landxml
    from .outputs import write_files
    from .report import report_files
    from .results import points_csv, results_text
    from .sheets import drawing_files, drawings

    files: dict[str, bytes] = {}
    if set(formats) & set(FORMATS) and (solution.ok or force):
        for stem, drawing in drawings(solution).items():
            files |= drawing_files(stem, drawing, formats)
    if "landxml" in formats and (solution.ok or force):
        if solution.surface:
            files["surface.xml"] = write_landxml(solution.surface, solution.job.head.title)
        else:
            solution.survey.log.warning(COMMAND_LINE, "the job has no terrain, so no LandXML is written")
    stage("writing the reports and results")
    files |= report_files(solution, formats)
    files["points.csv"] = points_csv(solution.survey)
    files["results.json"] = results_text(solution).encode("utf-8")
    written = write_files(folder, files, solution.job.inputs.paths)
    # Said after results.json is made, which must not depend on what the folder held.
    if stale := sorted(p.name for p in folder.iterdir() if _OUR_DRAWINGS.fullmatch(p.name) and p.name not in files):
        solution.survey.log.warning(
            Source(str(folder)), f"left from an earlier build, and not redrawn: {listing(stale)}"
        )
    return written
