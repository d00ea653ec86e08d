"""Composes the drawings that a job calls for, and turns them into files."""

from collections.abc import Collection
from dataclasses import fields
from pathlib import Path

from ..core.problems import InputError, Log, Source
from ..core.progress import stage
from ..drafting.cartogram_sheet import compose_cartogram
from ..drafting.drawing import Drawing
from ..drafting.plan.content import Style
from ..drafting.plan_sheets import compose_plan
from ..drafting.profile_sheets import ProfileChoices, compose_profile
from ..drafting.section_sheets import compose_sections
from ..drafting.sheet.inscriptions import Inscriptions
from ..drafting.sign_sheet import sign_sheet
from ..drafting.typeface import STAND_IN, Typeface, default_typeface, own_typeface
from ..templates.bands import band_form
from ..templates.words import Words
from .files import read_bytes, resolve
from .jobfile import Job, job_from, open_job
from .sections.profile import scale_of
from .solution import Solution
from .toml_file import Key, parse_toml


def job_style(job: Job) -> Style:
    spec = job.sheet.spec
    return Style(job.inputs.catalogue, _typeface(job), Words(job.head.language), spec.mono, spec.blue_water)


def inscriptions(solution: Solution) -> Inscriptions:
    spec = solution.job.sheet.spec
    written = {field.name: getattr(spec, field.name) for field in fields(Inscriptions) if hasattr(spec, field.name)}
    return Inscriptions(**written, title=solution.job.head.title, out_of_tolerance=not solution.ok)


def drawings(solution: Solution) -> dict[str, Drawing]:
    """By the stem of their file names."""
    job, log, found = solution.job, solution.survey.log, {}
    stage("composing the sheets")
    style, notes = job_style(job), inscriptions(solution)
    if solution.plan:
        underlay = None
        if job.plan.spec.underlay:
            from .cad.base import open_underlay  # which loads ezdxf

            underlay = open_underlay(job, solution.plan)
        found["plan"] = compose_plan(solution.plan, style, solution.choices, notes, job.plan.at(), log, underlay)
    for section in job.sections["profile"]:
        spec, profile = section.spec, solution.survey.profiles[section.spec.name]
        scale = scale_of(spec, profile.end - profile.start)
        form = band_form(spec.form, spec.bands and [(each.band, each.height) for each in spec.bands])
        title = spec.title or ("" if solution.plan else job.head.title)
        vertical = spec.vertical_scale or max(1, scale // 10)
        choices = ProfileChoices(scale, vertical, form, title, spec.paper, spec.datum, spec.frame == "drawing")
        found[f"profile-{spec.name}"] = compose_profile(profile, choices, style, notes, section.at(), log)
        if profile.sections:
            found[f"sections-{spec.name}"] = compose_sections(
                profile, spec.sections.scale, style, notes, section.at("sections")
            )
    if cartogram := solution.survey.cartogram:
        section = job.single("cartogram")
        scale = section.spec.scale or job.plan.spec.scale
        found["cartogram"] = compose_cartogram(cartogram, scale, section.spec.paper, style, notes, section.at())
    for drawing in found.values():
        report_missing_letters(drawing, solution)
    return found


def sign_files(job_path: Path | None, scale: int, language: str | None, formats: Collection[str]) -> dict[str, bytes]:
    """The sheet of signs, in a job's style and with its own signs if one is given."""
    log = Log()
    overrides: dict[Key, str | None] = {("language",): language}
    job = (
        open_job(job_path, log, overrides)
        if job_path
        else job_from(parse_toml("format = 1", ""), Path(), log, overrides)
    )
    log.stop_on_errors()
    return drawing_files("signs", sign_sheet(job_style(job), scale), formats)


def drawing_files(stem: str, drawing: Drawing, formats: Collection[str]) -> dict[str, bytes]:
    stage(f"writing {stem}")
    files = {}
    if "dxf" in formats:
        from ..drafting.writers.dxf import write_dxf

        files[f"{stem}.dxf"] = write_dxf(drawing)
    if "pdf" in formats:
        from ..drafting.writers.pdf import write_pdf

        files[f"{stem}.pdf"] = write_pdf(drawing)
    if "png" in formats:
        from ..drafting.writers.png import write_png

        for number, sheet in enumerate(drawing.sheets, 1):
            files[f"{stem}.png" if number == 1 else f"{stem}.{number}.png"] = write_png(drawing, sheet)
    return files


def _typeface(job: Job) -> Typeface:
    sheet = job.sheet
    if not sheet.spec.font:
        return default_typeface()
    paths = {
        key: resolve(job.inputs.folder, name) for key in ("font", "italic_font") if (name := getattr(sheet.spec, key))
    }
    for key, path in paths.items():
        read_bytes(path, sheet.at(key))
    try:
        return own_typeface(paths["font"], paths.get("italic_font"))
    except ValueError as error:
        raise InputError.at(sheet.at("font"), f"{error}; name a .ttf file") from None


def report_missing_letters(drawing: Drawing, solution: Solution) -> None:
    missing: dict[str, str] = {}
    log = solution.survey.log
    for text in drawing.texts():
        face = drawing.typeface.face(text.italic)
        missing |= {letter: text.text for letter in text.text if letter not in missing and not face.has(letter)}
    for letter, text in missing.items():
        if any(f"(U+{ord(letter):04X})" in problem.message for problem in log.problems):
            continue
        log.warning(
            _written_at(letter, solution),
            f"the font has no letter {letter!r} (U+{ord(letter):04X}), so in {text!r} the PDF and PNG show "
            f"{STAND_IN!r} for it; retype it, or name a font that has it in [sheet]",
        )


def _written_at(letter: str, solution: Solution) -> Source:
    survey, job = solution.survey, solution.job
    places = [(job.head.title, job.inputs.toml.source(("title",)))]
    places += [(str(value), job.sheet.at(key)) for key, value in job.sheet.spec]
    places += [(each.spec.label, each.at("label")) for each in job.sections["feature"]]
    places += [(point.label, point.source) for point in survey.points.values()]
    return next((source for text, source in places if letter in text), job.sheet.at("font"))
