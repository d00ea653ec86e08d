"""Times Planshet beside its peers, as whole processes in turn: python benchmarks/run.py [NAME …]

It prints a Markdown table, and exits with 1 if a target is missed. docs/benchmark.md has the method.
"""

import compileall
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import data

import planshet

HERE = Path(__file__).resolve().parent
JOBS = HERE.parent / "tests" / "jobs"
US = [sys.executable, "-m", "planshet"]
Command = Sequence[object]


class Run(NamedTuple):
    seconds: float
    megabytes: float  # NaN where the system does not tell


class Row(NamedTuple):
    work: str
    ours: Run
    peer: str
    theirs: Run
    most: float | None = None  # of the ratio of times
    most_megabytes: float | None = None

    @property
    def met(self) -> bool:
        too_slow = self.most and self.ours.seconds > self.most * self.theirs.seconds
        return not (too_slow or (self.most_megabytes and self.ours.megabytes > self.most_megabytes))


def once(command: Command) -> Run:
    started = time.perf_counter()
    process = subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode, megabytes = status, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    else:
        _, megabytes = process.wait(), float("nan")
    if process.returncode:
        sys.exit(f"this failed: {' '.join(map(str, command))}")
    return Run(time.perf_counter() - started, megabytes)


def in_turn(*commands: Command, rounds: int = 3) -> list[Run]:
    """The median time and the peak memory of each."""
    runs = zip(*([once(command) for command in commands] for _ in range(rounds)), strict=True)
    return [Run(median(run.seconds for run in each), max(run.megabytes for run in each)) for each in runs]


def build(job: Path, out: Path, *flags: str) -> Command:
    return [*US, "build", job, "-o", out / "out", *flags]


def terrain(folder: Path) -> Iterator[Row]:
    small, large = (data.terrain(folder / str(count), count) for count in (100_000, 1_000_000))
    script = [
        [sys.executable, HERE / "peer_contours.py", job.with_name("points.csv"), folder / "peer.dxf"]
        for job in (small, large)
    ]
    ours, theirs = in_turn(build(small, folder, "--formats", "dxf"), script[0], rounds=5)
    million, their_million = in_turn(build(large, folder, "--formats", "dxf"), script[1], rounds=1)
    yield Row("100,000 points to DXF", ours, "the script", theirs, 1.5)
    if shutil.which("gdal_grid") and shutil.which("gdal_contour"):
        yield Row("100,000 points to DXF", ours, "GDAL, 2 m cells", gdal(small.with_name("points.csv")))
    yield Row("1,000,000 points", million, "our 100,000", ours, 14, 2048)
    yield Row("1,000,000 points", million, "the script", their_million)


def gdal(points: Path) -> Run:
    layer, grid, out = (points.with_suffix(ending) for ending in (".vrt", ".tif", ".dxf"))
    layer.write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="points"><SrcDataSource>{points}</SrcDataSource>'
        '<GeometryField encoding="PointFromColumns" x="y" y="x" z="h"/></OGRVRTLayer></OGRVRTDataSource>'
    )
    steps = in_turn(
        ["gdal_grid", "-a", "linear", "-outsize", 1581, 1581, layer, grid],
        ["gdal_contour", "-3d", "-i", 1, "-f", "DXF", grid, out],
        rounds=1,
    )
    return Run(sum(step.seconds for step in steps), max(step.megabytes for step in steps))


def riverside(folder: Path) -> Iterator[Row]:
    imports = "import numpy, scipy.spatial, shapely, ezdxf, reportlab.pdfgen.canvas, matplotlib.figure"
    ours, theirs = in_turn(build(JOBS / "riverside", folder), [sys.executable, "-c", imports], rounds=7)
    yield Row("riverside, every output", ours, "the imports alone", theirs, 3.5)


def batch(folder: Path) -> Iterator[Row]:
    job, table = JOBS / "class-open-traverse" / "job.toml", JOBS / "class-open-traverse" / "variants.csv"
    text, (header, first, *_) = job.read_text("utf-8"), table.read_text("utf-8").splitlines()
    for column, value in zip(header.split(","), first.split(","), strict=True):
        text = text.replace(f"${{{column}}}", value)
    (folder / "one.toml").write_text(text, "utf-8")
    ours, one = in_turn([*US, "batch", job, table, "-o", folder / "class"], build(folder / "one.toml", folder))
    yield Row("batch of 30 variants", ours, "one build", one, 10)


def growth(folder: Path) -> Iterator[Row]:
    for make, count in ((data.features, 400), (data.labels, 1000), (data.pickets, 300)):
        few, many = (
            build(make(folder / f"{make.__name__}{n}", n), folder, "--formats", "dxf,pdf") for n in (count, 10 * count)
        )
        small, large = in_turn(few, many, rounds=1)
        yield Row(f"{10 * count:,} {make.__name__}", large, f"{count:,}", small, 12, 12 * small.megabytes)


def overlay(folder: Path) -> Iterator[Row]:
    base = data.base_drawing(folder, 100_000)
    bare = [
        sys.executable,
        "-c",
        "import sys, ezdxf; ezdxf.readfile(sys.argv[1]).saveas(sys.argv[2])",
        base,
        folder / "copy.dxf",
    ]
    ours, theirs = in_turn([*US, "overlay", JOBS / "riverside", base, "-o", folder / "out.dxf", "--no-preview"], bare)
    yield Row("overlay on 100,000 entities", ours, "ezdxf's load and save", theirs, 1.5)


def network(folder: Path) -> Iterator[Row]:
    small, large = in_turn(
        *([*US, "compute", data.network(folder / str(count), count), "--json"] for count in (500, 5000))
    )
    yield Row("network of 5,000 points, with ellipses", large, "one of 500", small, None, 1024)


def main() -> int:
    every = {each.__name__: each for each in (terrain, riverside, batch, growth, overlay, network)}
    if unknown := set(sys.argv[1:]) - every.keys():
        sys.exit(f"unknown: {', '.join(unknown)}; choose from {', '.join(every)}")
    print("| Work | Beside | Ratio of times | At most | Seconds | Peak MB | |\n|---|---|---|---|---|---|---|")
    compileall.compile_dir(Path(planshet.__file__).parent, quiet=2, rx=re.compile(r"[/\\]\."))  # as pip does
    missed = False
    for name in sys.argv[1:] or every:
        with TemporaryDirectory() as folder:
            for row in every[name](Path(folder)):
                ours, theirs = row.ours, row.theirs
                figures = (
                    f"{ours.seconds:.1f} and {theirs.seconds:.1f} | {ours.megabytes:.0f} and {theirs.megabytes:.0f}"
                )
                verdict = "" if not (row.most or row.most_megabytes) else "met" if row.met else "MISSED"
                print(
                    f"| {row.work} | {row.peer} | {ours.seconds / theirs.seconds:.2f} | {row.most or ''} | "
                    f"{figures} | {verdict} |",
                    flush=True,
                )
                missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
