"""Shows ledgers, problems and written files. Users' text is never read as markup."""

import codecs
import io
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..core.problems import Problem, Severity
from ..core.progress import listener
from ..drafting.ledgers.ledger import Cell, Ledger, Remark
from ..templates.words import Words

_MOST_PROBLEMS = 200
_PATIENCE_S = 2.0
_COLOURS = {Severity.ERROR: "red", Severity.LIMIT: "red", Severity.WARNING: "yellow", Severity.NOTE: "dim"}


def prepare_streams() -> None:
    """A Windows console takes any letter, but a pipe or file defaults to a code page that lacks ′ and Σ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_utf8 = codecs.lookup(stream.encoding).name == "utf-8"
            stream.reconfigure(encoding=None if is_utf8 or stream.isatty() else "utf-8", errors="replace")


def _console(stderr: bool = False) -> Console:
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=None if is_terminal else 1000)


def say(text: str, style: str = "", stderr: bool = False) -> None:
    _console(stderr).print(re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text), style=style, soft_wrap=True)


def show_problems(problems: Sequence[Problem], before: str = "") -> None:
    for problem in problems[:_MOST_PROBLEMS]:
        say(before + str(problem), _COLOURS[problem.severity], stderr=True)
    if len(problems) > _MOST_PROBLEMS:
        say(f"… and {len(problems) - _MOST_PROBLEMS:,} more; mend these first", stderr=True)


def show_fault(error: Exception) -> None:
    message = f"Planshet failed through a fault of its own ({type(error).__name__}: {error})."
    say(f"{message} Please report it with your job; PLANSHET_DEBUG=1 shows the details.", "red", stderr=True)


@contextmanager
def progress() -> Iterator[None]:
    """On a terminal, shows the stage of work that has lasted over two seconds. Print nothing meanwhile."""
    if not sys.stderr.isatty():
        yield
        return
    status, started = _console(stderr=True).status("working", spinner="line"), time.monotonic()
    timer = threading.Timer(_PATIENCE_S, status.start)
    token = listener.set(lambda text: status.update(Text(f"{text} ({time.monotonic() - started:.0f} s)")))
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        status.stop()
        listener.reset(token)


def show_files(paths: Iterable[Path]) -> None:
    for path in paths:
        say(f"wrote {path}")


def show_checks(ledgers: Iterable[Ledger], words: Words) -> None:
    """Only each misclosure beside its limit."""
    for ledger in ledgers:
        if checks := [remark for remark in ledger.remarks if remark.ok is not None]:
            say(ledger.title, "bold")
            _show_remarks(checks, words)


def show_ledger(ledger: Ledger, words: Words) -> None:
    """A ledger too wide for the terminal goes on below, with its first column again; no figure is ever cut."""
    console, (first, *others) = _console(), ledger.used_columns
    say(f"\n{ledger.title}", "bold")
    if ledger.subtitle:
        say(ledger.subtitle)
    widths = {column: _width(ledger, column) for column in (first, *others)}
    parts, room = [[first]], console.width - 2 - widths[first]
    for column in others:
        if sum(widths[each] + 2 for each in [*parts[-1][1:], column]) > room and parts[-1][1:]:
            parts.append([first])
        parts[-1].append(column)
    for columns in parts:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for column in columns:
            is_words = any(row.cells[column].left for row in ledger.rows if column in row.cells)
            heading = ledger.heading(column)
            table.add_column(heading, justify="left" if is_words else "right", width=widths[column], overflow="fold")
        for row in ledger.rows:
            cells = [row.cells.get(column, Cell()) for column in columns]
            if any(cell.correction for cell in cells):
                table.add_row(*(Text(cell.correction.text if cell.correction else "", "red") for cell in cells))
            if any(cell.text for cell in cells):
                table.add_row(*(Text(c.text, "bold red" if c.faulty else "bold" if c.strong else "") for c in cells))
        console.print(table)
    _show_remarks(ledger.remarks, words)


def _width(ledger: Ledger, column: str) -> int:
    texts = [row.cells[column].text for row in ledger.rows if column in row.cells]
    return min(60, max(map(cell_len, [*texts, *ledger.heading(column).split()])))


def _show_remarks(remarks: Iterable[Remark], words: Words) -> None:
    for remark in remarks:
        verdict = "" if remark.ok is None else " — " + words("ledger.within" if remark.ok else "ledger.exceeded")
        say(
            f"  {remark.text}{verdict}",
            "yellow" if remark.faulty else "" if remark.ok is None else "green" if remark.ok else "bold red",
        )
