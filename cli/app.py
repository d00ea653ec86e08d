"""The commands. Exit status: 0 done, 1 a limit is exceeded, 2 bad input."""

import gc
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .. import __version__
from ..core.problems import InputError, Log
from ..job import api
from ..job.starters import starter_kinds, write_starter
from ..templates.words import Words
from . import terminal
from .options import (
    Breaklines,
    Codes,
    Columns,
    Drawing,
    Encoding,
    Folder,
    Force,
    Formats,
    Input,
    Interval,
    Lang,
    Out,
    OutFile,
    Paper,
    Scale,
    Units,
)

if TYPE_CHECKING:
    from ..job.solution import Solution

LIMIT_EXCEEDED, BAD_INPUT, OUR_FAULT = 1, 2, 3
_NOT_DRAWN = "A limit is exceeded, so nothing was drawn; --force draws it all the same, with a stamp."
_THEMES = "control, points, features, contours, routes and labels"

app = typer.Typer(
    help="Planshet turns field journals into adjusted points, ledgers and true-scale plans.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        terminal.say(f"planshet {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(out: Folder = Path("outputs/demo")) -> None:
    """Build the example jobs, a folder each."""
    from .demo import build_demo

    build_demo(out)


@app.command(epilog="\b\nKinds:\n" + "\n".join(f"  {kind:<15}{about}" for kind, about in starter_kinds().items()))
def init(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="The kind of job; see below.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder for it.")],
) -> None:
    """Write a commented starter job that builds as it is."""
    terminal.show_files(written := write_starter(kind, folder))
    job, variants = folder / "job.toml", folder / "variants.csv"
    command = f'batch "{job}" "{variants}"' if variants in written else f'build "{job}"'
    terminal.say(f"Put your own figures in it, then run: planshet {command}")


@app.command()
def compute(
    path: Input,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results JSON in place of the ledgers.")] = False,
    lang: Lang = None,
    columns: Columns = None,
    units: Units = None,
    codes: Codes = None,
    breaklines: Breaklines = None,
) -> None:
    """Print the ledgers, and write nothing."""
    from ..job.ledgers import job_ledgers
    from ..job.results import results_text

    with terminal.progress():
        solution = api.solve_file(path, lang=lang, reading=_reading(columns, units, codes, breaklines))
    if as_json:
        sys.stdout.write(results_text(solution))
    else:
        for file, understood in solution.job.inputs.understood.items():
            terminal.say(f"read {file}: {understood}", "dim")
        for ledger in job_ledgers(solution):
            terminal.show_ledger(ledger, Words(solution.job.head.language))
    _finish(solution)


@app.command()
def build(
    path: Input,
    out: Out = None,
    scale: Scale = None,
    paper: Paper = None,
    interval: Interval = None,
    lang: Lang = None,
    formats: Formats = ",".join(api.FORMATS),
    force: Force = False,
    columns: Columns = None,
    units: Units = None,
    codes: Codes = None,
    breaklines: Breaklines = None,
    watch: Annotated[bool, typer.Option("--watch", help="Build again whenever the job or a table is saved.")] = False,
) -> None:
    """Write the drawings, the reports, points.csv and results.json."""
    from ..job.ledgers import checks_of

    wanted = api.parse_formats(formats)

    def once() -> "Solution":
        with terminal.progress():
            solution = api.solve_file(
                path, scale, paper, interval, lang, _reading(columns, units, codes, breaklines), wanted
            )
            written = api.write_outputs(solution, out or api.default_folder(path), wanted, force)
        terminal.show_checks(checks_of(solution), Words(solution.job.head.language))
        terminal.show_files(written)
        if not (solution.ok or force):
            terminal.say(_NOT_DRAWN)
        return solution

    if watch:
        from .watch import watch as keep_building

        with suppress(KeyboardInterrupt):
            keep_building(lambda: terminal.show_problems(once().survey.log.problems))
    else:
        _finish(once())


@app.command()
def overlay(
    path: Input,
    drawing: Drawing,
    out: OutFile,
    only: Annotated[str, typer.Option(metavar="LIST", help=f"What to add, from {_THEMES}.")] = "",
    drawing_units: Annotated[
        str | None, typer.Option(metavar="m|mm|…", help="By default, judged by its extents.")
    ] = None,
    pair: Annotated[
        list[str] | None, typer.Option(metavar="NAME=x,y", help="A point, and its place in the drawing. Twice or more.")
    ] = None,
    fit_scale: Annotated[bool, typer.Option("--fit-scale", help="Fit a scale to the pairs as well.")] = False,
    name: Annotated[str | None, typer.Option(help="The overlay to replace; by default the job's.")] = None,
    encoding: Encoding = None,
    preview: Annotated[bool, typer.Option(help="Write OUT-preview.pdf and .png.")] = True,
    scale: Scale = None,
    interval: Interval = None,
    lang: Lang = None,
    force: Force = False,
    columns: Columns = None,
    units: Units = None,
    codes: Codes = None,
    breaklines: Breaklines = None,
) -> None:
    """Add the results to a copy of an existing drawing, in place of any that this job added before."""
    from ..drafting.overlay import THEMES
    from ..job.cad.overlay import OverlayOptions, overlay
    from .overlay import show_overlaid

    themes = re.findall(r"[^\s,;]+", only.lower()) if only else THEMES
    options = OverlayOptions(name, themes, drawing_units, pair or (), fit_scale, encoding, preview)
    options.check()
    with terminal.progress():
        solution = api.solve_file(path, scale, None, interval, lang, _reading(columns, units, codes, breaklines))
        done = overlay(solution, drawing, out, options) if solution.ok or force else None
    show_overlaid(done) if done else terminal.say(_NOT_DRAWN)
    _finish(solution)


@app.command("remove-overlay")
def remove_overlay(
    drawing: Drawing,
    out: OutFile,
    name: Annotated[str | None, typer.Option(help="Which overlay; by default all of them.")] = None,
    encoding: Encoding = None,
) -> None:
    """Write a copy of a drawing without what `overlay` added to it."""
    from ..job.cad.overlay import remove_overlays
    from .overlay import show_overlaid

    log = Log()
    for done in remove_overlays(drawing, out, name, encoding, log):
        show_overlaid(done)
    terminal.show_problems(log.problems)


@app.command()
def batch(
    job: Annotated[Path, typer.Argument(metavar="JOB", help="A job file with ${column} where the variants differ.")],
    variants: Annotated[str, typer.Argument(metavar="VARIANTS", help="A table; its first column names each variant.")],
    out: Out = None,
    scale: Scale = None,
    paper: Paper = None,
    interval: Interval = None,
    lang: Lang = None,
    formats: Formats = ",".join(api.FORMATS),
    force: Force = False,
    workers: Annotated[int | None, typer.Option(min=1, metavar="N", help="By default, one for each core.")] = None,
) -> None:
    """Build a job once for each row of a table, and write the teacher's summary."""
    from ..job.batch import Options
    from ..job.variants import open_class_job
    from .batch import run_batch

    overrides = api.overrides(scale, paper, interval, lang)
    options = Options(out or api.default_folder(job), api.parse_formats(formats), force, overrides)
    statuses = run_batch(open_class_job(job, variants), options, workers)
    raise typer.Exit(BAD_INPUT if "bad" in statuses else LIMIT_EXCEEDED if "exceeded" in statuses else 0)


@app.command("sheet-name", context_settings={"ignore_unknown_options": True})  # so that -3.5 is a longitude
def sheet_name(
    latitude: Annotated[str, typer.Argument(metavar="LAT", help='From 0° up to 88° north: "50 34" or 50.5667.')],
    longitude: Annotated[str, typer.Argument(metavar="LON", help="East; for west, with - or W.")],
    scale: Annotated[str, typer.Option(metavar="N", help="From 1000000 to 2000.", show_default=False)],
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="DIR", help="Draw the chain of divisions.")] = None,
    lang: Lang = None,
    formats: Formats = ",".join(api.FORMATS),
) -> None:
    """Name the map sheet that a place lies on, with its corners and neighbours."""
    from ..job.sheet_name import find_sheet, write_chain
    from .sheet_name import show_sheet

    query = find_sheet(latitude, longitude, scale, lang)
    written = write_chain(query, out, api.parse_formats(formats)) if out else []
    show_sheet(query)
    terminal.show_files(written)


@app.command()
def signs(
    out: Folder = Path("outputs/signs"),
    scale: Annotated[int, typer.Option(min=10, max=1_000_000, metavar="N", help="Signs are smaller from 2000.")] = 500,
    lang: Lang = None,
    job: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw this job's own signs too.")] = None,
    formats: Formats = ",".join(api.FORMATS),
) -> None:
    """Draw the whole catalogue, with each sign's id."""
    from ..job.outputs import write_files
    from ..job.sheets import sign_files

    terminal.show_files(write_files(out, sign_files(job, scale, lang, api.parse_formats(formats))))


@app.command()
def schema() -> None:
    """Print the job file's JSON Schema, with which an editor completes and checks keys."""
    from ..job.schema import schema_text

    sys.stdout.write(schema_text())


def _reading(
    columns: str | None, units: str | None, codes: str | None, breaklines: str | None
) -> dict[str, str | None]:
    return {"columns": columns, "units": units, "codes": codes, "breaklines": breaklines}


def _finish(solution: "Solution") -> None:
    terminal.show_problems(solution.survey.log.problems)
    if not solution.ok:
        raise typer.Exit(LIMIT_EXCEEDED)


def main() -> None:
    terminal.prepare_streams()
    gc.set_threshold(200_000, 30, 30)  # a build makes millions of small objects, and next to no garbage cycles
    try:
        app(prog_name="planshet")
    except InputError as error:
        terminal.show_problems(error.problems)
        sys.exit(BAD_INPUT)
    except Exception as error:
        if os.environ.get("PLANSHET_DEBUG"):
            raise
        terminal.show_fault(error)
        sys.exit(OUR_FAULT)
    finally:
        gc.freeze()  # or Python walks through them all once more as it ends
