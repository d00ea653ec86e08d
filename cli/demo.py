"""Builds the example jobs, and the example of an overlay."""

from pathlib import Path

from ..job import api
from ..job.cad.overlay import OverlayOptions, overlay
from ..job.outputs import write_files
from ..job.starters import demo_names, example_files
from . import terminal
from .overlay import show_overlaid


def build_demo(out: Path) -> None:
    for name in demo_names():
        write_files(out / name / "job", example_files(name))
        solution = api.solve_file(out / name / "job")
        terminal.say(f"\n{name}: {solution.job.head.title}", "bold")
        terminal.show_files(api.write_outputs(solution, out / name, list(api.FORMATS), force=False))
        terminal.show_problems(solution.survey.log.problems)
    first, (base,) = demo_names()[0], write_files(out / "overlay", example_files("base"))
    terminal.say(f"\noverlay: {first}, on an invented base drawing", "bold")
    solution = api.solve_file(out / first / "job")
    show_overlaid(overlay(solution, base, base.with_name("with-survey.dxf"), OverlayOptions(first)))
    terminal.say(f"\nOpen {out / first / 'plan.pdf'}. To start a job of your own: planshet init --help")
