"""Spoils sound files at random, and lets nothing but InputError come of them.

The tests run a few seeds of each. For a longer run: python tests/fuzzing.py SECONDS [NAME …]
"""

import contextlib
import random
import re
import sys
import time
import traceback
from pathlib import Path
from tempfile import TemporaryDirectory

import planshet
from planshet.job.api import solve_file
from planshet.job.ledgers import job_ledgers
from planshet.job.results import results_text
from samples import CASE_19, CODED, GKF, LANDXML, LEVEL
from support import EXAMPLES, JOBS

SEEDS = {
    name: text.encode()
    for name, text in (CASE_19 | {"level.gsi": LEVEL, "a.xml": LANDXML, "codes.csv": CODED, "a.gkf": GKF}).items()
}
SEEDS |= {
    f"{name}.toml": (JOBS / name / "job.toml").read_bytes()
    for name in ("methods", "triangle", "land-use", "spatial-angle")
}
SEEDS["base.dxf"] = (
    (EXAMPLES / "base" / "base.dxf")
    .read_bytes()
    .replace(b"\nVERTEX\n8\nDESIGN\n", b"\nVERTEX\n8\nDESIGN\n30\n5\n")
    .replace(b"\nTEXT\n", b"\nPOINT\n")
)
_PIECES = [
    b"",
    b"0",
    b"-",
    b"9" * 30,
    b"1e400",
    b"nan",
    b".",
    b",",
    b";",
    b'"',
    b"\n",
    b" ",
    b"\t",
    b"\0",
    b"\xff",
    "é²٣".encode(),
    b"|",
    b"<",
    b"*",
    b"360",
    b"180",
]


def spoilt(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        lines, at, how = data.split(b"\n"), rng.randrange(len(data) + 1), rng.random()
        words = list(re.finditer(rb"[\w.]+", data))
        if how < 0.25:
            data = data[:at] + rng.choice(_PIECES) + data[at + rng.choice([0, 1, 1, 5]) :]
        elif how < 0.45 and (digits := list(re.finditer(rb"\d", data))):
            at = rng.choice(digits).start()
            data = data[:at] + str(rng.randrange(10)).encode() + data[at + 1 :]
        elif how < 0.75 and words:
            word = rng.choice(words)
            data = data[: word.start()] + rng.choice([rng.choice(words)[0], rng.choice(_PIECES)]) + data[word.end() :]
        elif how < 0.97:
            lines.insert(rng.randrange(len(lines)), rng.choice([rng.choice(lines), b""]))
            if rng.random() < 0.5:
                lines.pop(rng.randrange(len(lines)))
            data = b"\n".join(lines)
        else:
            data = data[:at]
    return data


def try_one(name, seed, folder):
    """Whether the spoilt file was taken."""
    (path := Path(folder) / name).write_bytes(spoilt(SEEDS[name], random.Random(f"{name} {seed}")))
    with contextlib.suppress(planshet.InputError):
        solution = solve_file(path)
        return bool(results_text(solution) and job_ledgers(solution) is not None)
    return False


def main(seconds, names):
    for name in names or SEEDS:
        end, seed, taken, faults = time.monotonic() + seconds, 0, 0, {}
        with TemporaryDirectory() as folder:
            while time.monotonic() < end:
                try:
                    taken += try_one(name, seed := seed + 1, folder)
                except Exception as error:
                    ours = [
                        frame
                        for frame in traceback.extract_tb(error.__traceback__)
                        if "site-packages" not in frame.filename
                    ][-1]
                    faults.setdefault(f"{Path(ours.filename).name}:{ours.lineno}", f"seed {seed}: {error!r:.150}")
        print(
            f"{name}: {seed} files, {taken} taken, {len(faults)} faults",
            *map(": ".join, faults.items()),
            sep="\n  ",
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
