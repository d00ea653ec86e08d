"""Seeded, invented inputs for the benchmarks. Each function writes a job in a folder and returns its path."""

import math
from pathlib import Path

import ezdxf
import numpy as np


def _job(folder: Path, text: str, **tables: list[str]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows) + "\n", "utf-8")
    (folder / "job.toml").write_text("format = 1\n" + text, "utf-8")
    return folder / "job.toml"


def _ground(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return 150 + 12 * np.sin(x / 260) * np.cos(y / 340) + 4 * np.sin((x + y) / 95) + 1.5 * np.cos((x - 2 * y) / 61)


def terrain(folder: Path, count: int) -> Path:
    """Rolling ground with 5 cm of noise, one point to 100 m²."""
    rng = np.random.default_rng(1)
    x, y = rng.uniform(0, math.sqrt(count * 100), (2, count))
    columns = (np.arange(1, count + 1), x + 5_590_000, y + 6_320_000, _ground(x, y) + rng.normal(0, 0.05, count))
    job = _job(
        folder, '[[points]]\ntable = "points.csv"\n[plan]\nscale = 2000\ncontour_interval = 1\nspot_heights = "none"\n'
    )
    np.savetxt(folder / "points.csv", np.column_stack(columns), "%d,%.3f,%.3f,%.3f", header="name,x,y,h", comments="")
    return job


def features(folder: Path, count: int) -> Path:
    """Plots of 30 m, each with a house, a fence, a lawn and a tree."""
    rows, text, side = (
        ["name,x,y"],
        '[[points]]\ntable = "points.csv"\nrole = "hidden"\n[plan]\nscale = 1000\n',
        math.ceil(math.sqrt(count / 4)),
    )
    corners = {
        "a": (2, 2),
        "b": (2, 12),
        "c": (15, 2),
        "d": (15, 27),
        "e": (27, 27),
        "f": (27, 2),
        "g": (5, 22),
        "h": (0, 29),
    }
    for plot in range(count // 4):
        rows += [f"{key}{plot},{plot // side * 30 + x},{plot % side * 30 + y}" for key, (x, y) in corners.items()]
        for sign, keys, more in (
            ("building", "ab", 'depth = -8\nlabel = "2H"'),
            ("fence_wood", "hef", ""),
            ("lawn", "cdef", ""),
            ("tree", "g", ""),
        ):
            text += f'[[feature]]\nsign = "{sign}"\npoints = {[f"{key}{plot}" for key in keys]}\n{more}\n'
    return _job(folder, text, points=rows)


def labels(folder: Path, count: int) -> Path:
    """Points that all carry their name and height."""
    x, y = np.random.default_rng(2).uniform(0, math.sqrt(count * 100), (2, count))
    rows = [f"{n},{a:.2f},{b:.2f},{h:.2f}" for n, (a, b, h) in enumerate(zip(x, y, _ground(x, y), strict=True), 1)]
    return _job(
        folder,
        '[[points]]\ntable = "points.csv"\n[plan]\nscale = 500\nspot_heights = "all"\n',
        points=["name,x,y,h", *rows],
    )


def pickets(folder: Path, count: int) -> Path:
    """A route with a point every 20 m, and one grade."""
    along = 20.0 * np.arange(count + 1)
    rows = [f"{at:.0f},{h:.2f}" for at, h in zip(along, _ground(along, along / 3), strict=True)]
    design = f"design = {{ start = 150, grades = [{{ to = {along[-1]}, grade = 0 }}] }}"
    return _job(
        folder,
        f'[[profile]]\nname = "route"\ntable = "ground.csv"\nscale = 2000\n{design}\n',
        ground=["chainage,h", *rows],
    )


def network(folder: Path, count: int) -> Path:
    """A ragged grid held at its corners. Each point reads its neighbours, and measures three distances."""
    rng, side = np.random.default_rng(3), math.ceil(math.sqrt(count))
    places = [complex(n // side * 200, n % side * 200) + complex(*rng.uniform(-50, 50, 2)) for n in range(count)]
    directions, distances = ["station,target,direction"], ["from,to,distance"]
    for a in range(count):
        zero = rng.uniform(0, 360)
        for b in (a + step for step in (1, side, side + 1, -1, -side, -side - 1)):
            if 0 <= b < count and abs(a % side - b % side) <= 1:
                line = places[b] - places[a]
                directions.append(
                    f"{a},{b},{(math.degrees(np.angle(line)) - zero + rng.normal(0, 2 / 3600)) % 360:.6f}°"
                )
                distances += [f"{a},{b},{abs(line) + rng.normal(0, 0.003):.4f}"] * (b > a)
    fixed = [f"{n},{places[n].real:.4f},{places[n].imag:.4f}" for n in (0, side - 1, count - side, count - 1)]
    text = '[[points]]\nrole = "control"\ntable = "fixed.csv"\n[[network]]\ndirections = "directions.csv"\n'
    text += 'distances = "distances.csv"\nsigma = { direction_sec = 2, distance_mm = 3 }\n'
    return _job(folder, text, fixed=["name,x,y", *fixed], directions=directions, distances=distances)


def base_drawing(folder: Path, count: int) -> Path:
    """Lines, polylines, text and blocks over 3 km, with the riverside survey's place among them."""
    rng, document = np.random.default_rng(4), ezdxf.new("R2010", units=6)
    document.blocks.new("MARK").add_circle((0, 0), 0.5)
    space = document.modelspace()
    for number, (x, y) in enumerate(rng.uniform(-1000, 2000, (count, 2)).tolist()):
        match number % 5:
            case 0 | 1:
                space.add_line((x, y), (x + 8, y + 5))
            case 2:
                space.add_lwpolyline([(x, y), (x + 9, y), (x + 9, y + 6), (x, y + 6)], close=True)
            case 3:
                space.add_text(str(number), height=1.5).set_placement((x, y))
            case _:
                space.add_blockref("MARK", (x, y))
    folder.mkdir(parents=True, exist_ok=True)
    document.saveas(folder / "base.dxf")
    return folder / "base.dxf"
