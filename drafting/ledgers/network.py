"""The ledgers of a network: field checks, observations, coordinates with their errors, sides, and a simulation."""

import math
from collections.abc import Iterator, Sequence

from ...core.angles import AngleFormat, Notation, from_radians
from ...core.network.observations import ANGULAR, RHO, points_of
from ...core.network.results import AdjustedNetwork, Corrected, Side, Simulation
from ...core.rounding import exact, figure, to_step
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, low, number

_MOST_ROWS = 2000
_SECONDS = AngleFormat(Notation.SECONDS, 2)


def network_ledgers(adjusted: AdjustedNetwork, in_gons: bool, words: Words) -> list[Ledger]:
    shown = AngleFormat(Notation.GONS, 5) if in_gons else _SECONDS
    angular = [each for each in adjusted.observations if each.observation.kind in ANGULAR]
    linear = [each for each in adjusted.observations if each.observation.kind not in ANGULAR]
    ledgers = [
        _conditions(adjusted, words),
        _observations(adjusted, angular, shown, words),
        _observations(adjusted, linear, None, words),
    ]
    ledgers += [_points(adjusted, words), _sides(adjusted, shown, words)]
    return ledgers + (list(_simulated(adjusted, adjusted.simulation, words)) if adjusted.simulation else [])


def _ledger(
    key: str,
    adjusted: AdjustedNetwork,
    columns: dict[str, str],
    rows: list[Row],
    words: Words,
    remarks: Sequence[Remark] = (),
    subtitle: str = "",
) -> Ledger:
    rest = [Remark(words("network.more_rows", count=len(rows) - _MOST_ROWS))] * (len(rows) > _MOST_ROWS)
    return Ledger(
        f"{words(f'network.{key}')}: {adjusted.network.name}", columns, rows[:_MOST_ROWS], [*rest, *remarks], subtitle
    )


def _columns(words: Words, *keys: str) -> dict[str, str]:
    return {key: words(f"network.{key}") for key in keys}


def _mm(metres: float | None, signed: bool = False) -> Cell:
    return number(metres and metres * 1000, 1, signed)


def _conditions(adjusted: AdjustedNetwork, words: Words) -> Ledger:
    rows = [
        Row(
            {
                "condition": Cell(words(f"network.{each.kind}"), left=True),
                "figure": Cell(
                    f"{each.points[0]}: {'–'.join(each.points[1:])}"
                    if each.kind in ("pole", "station")
                    else "–".join(each.points),
                    left=True,
                ),
                "misclosure": number(each.misclosure * RHO, 2, True, faulty=not each.ok),
                "allowed": number(each.limit * RHO, 2),
                "after": number(each.adjusted * RHO, 2, True),
            }
        )
        for each in adjusted.conditions
    ]
    triangles, remarks = [each.misclosure * RHO for each in adjusted.conditions if each.kind == "triangle"], []
    if triangles:
        squares = round(sum(round(each, 2) ** 2 for each in triangles), 2)
        formula = (
            f"m = √(Σw² / 3n) = √({figure(squares, 2)} / {3 * len(triangles)}) = "
            f"{math.sqrt(squares / 3 / len(triangles)):.2f}″"
        )
        remarks.append(Remark(f"{words('network.ferrero')}: {formula}"))
    if any(each.kind == "pole" for each in adjusted.conditions):
        remarks.append(Remark(f"{words('network.pole')}: w = ρ″·ln(Π sin α / Π sin β);  {words('network.derived')}"))
    return _ledger(
        "checks",
        adjusted,
        _columns(words, "condition", "figure", "misclosure", "allowed", "after"),
        rows,
        words,
        remarks,
    )


def _observations(
    adjusted: AdjustedNetwork, chosen: Sequence[Corrected], shown: AngleFormat | None, words: Words
) -> Ledger:
    """The adjusted figure is the sum of the two printed before it. `shown` is None for lengths and heights."""
    rows, suspects = [], {id(each) for each in adjusted.suspects}
    unit = 1000 if shown is None else RHO / 0.324 if shown.notation is Notation.GONS else RHO
    places = 2 if unit == RHO else 1
    for each in chosen[: _MOST_ROWS + 1]:
        seen, residual = each.observation, number(each.residual * unit, places, True)
        if shown:
            value = to_step(from_radians(seen.value), shown.step)
            measured, final = (
                Cell(shown.direction(value)),
                Cell(shown.direction(value + round(exact(residual.number or 0) * 10**places) * shown.step)),
            )
        else:
            measured = number(seen.value, 4, seen.kind == "dh")
            final = number((measured.number or 0) + (residual.number or 0) / 1000, 4, seen.kind == "dh")
        cells = {"observation": Cell(words(f"network.{seen.kind}"), left=True), "at": Cell(seen.station)}
        cells |= {"to": Cell(f"{seen.back}–{seen.target}" if seen.back else seen.target), "value": measured}
        cells |= {"sigma": number(seen.sigma * unit, places), "share": number(each.redundancy, 2)}
        if not adjusted.is_design:
            cells |= {
                "residual": residual,
                "final": final,
                "studentized": number(each.studentized, 2, faulty=id(each) in suspects),
            }
        rows.append(Row(cells))
    rows += rows[-1:] * (len(chosen) - len(rows))  # only counted
    mark, metres = (
        (words("ledger.mm"), f", {words('sheet.m')}") if shown is None else ("″" if unit == RHO else "cc", "")
    )
    columns = _columns(words, "observation", "at", "to") | {
        "value": words("network.planned" if adjusted.is_design else "network.measured") + metres
    }
    columns |= {
        "sigma": f"m, {mark}",
        "residual": f"{words('network.residual')} v, {mark}",
        "final": words("network.final") + metres,
    }
    remarks = [
        Remark(
            words(
                "network.suspect",
                name=f"{words(f'network.{each.observation.kind}')} {'–'.join(each.observation.points)}",
            ),
            faulty=True,
        )
        for each in chosen
        if id(each) in suspects
    ]
    return _ledger(
        "lengths" if shown is None else "angles",
        adjusted,
        columns | _columns(words, "share", "studentized"),
        rows,
        words,
        remarks,
    )


def _points(adjusted: AdjustedNetwork, words: Words) -> Ledger:
    rows = []
    for name in sorted(
        points_of(adjusted.network.observations),
        key=lambda name: (name in adjusted.ellipses or name in adjusted.height_errors, len(name), name),
    ):
        at, ellipse, error = adjusted.places.get(name), adjusted.ellipses.get(name), adjusted.height_errors.get(name)
        cells = {
            "point": Cell(name),
            "h": number(adjusted.heights.get(name), 4, strong=error is None),
            "mh": _mm(error),
        }
        if at is not None:
            cells |= {"x": number(at.real, 4, strong=not ellipse), "y": number(at.imag, 4, strong=not ellipse)}
        if ellipse:
            cells |= {
                "mx": _mm(ellipse.sigma_x),
                "my": _mm(ellipse.sigma_y),
                "m": _mm(ellipse.position),
                "a": _mm(ellipse.major),
            }
            cells |= {"b": _mm(ellipse.minor), "t": number(round(math.degrees(ellipse.bearing)) % 180, 0)}
        rows.append(Row(cells))
    place, errors, ellipses = words("ledger.coordinates"), words("network.errors"), words("network.ellipse")
    columns = {"point": words("ledger.point")} | {key: f"{place}|{key.upper()}" for key in "xyh"}
    columns |= {key: f"{errors}|m{low(key[1])}" if key[1:] else f"{errors}|M" for key in ("mx", "my", "m", "mh")}
    columns |= {"a": f"{ellipses}|a", "b": f"{ellipses}|b", "t": f"{ellipses}|θ, °"}
    count, ratio = len(adjusted.observations), adjusted.sigma_ratio
    sums = (
        f"r = n − t{' + d' * bool(adjusted.defect)} = {count} − "
        f"{adjusted.unknowns}{f' + {adjusted.defect}' * bool(adjusted.defect)}"
    )
    remarks = [Remark(f"{words('network.redundancy')}: {sums} = {adjusted.redundancy}")]
    if ratio is not None and adjusted.ratio_bounds:
        lowest, highest = adjusted.ratio_bounds
        formula = f"μ = √(Σ(v/m)² / r) = √({ratio**2 * adjusted.redundancy:.3f} / {adjusted.redundancy}) = {ratio:.3f}"
        expected = words(
            "network.expected",
            low=f"{lowest:.2f}",
            high=f"{highest:.2f}",
            percent=f"{100 * adjusted.network.confidence:g}",
        )
        remarks.append(Remark(f"{words('network.unit_error')}: {formula};  {expected}", faulty=ratio > highest))
        if angle := adjusted.unit_error("angle"):
            remarks.append(Remark(f"{words('network.angle_error')}: m{low('β')} = {angle * RHO:.2f}″"))
    subtitle = words("network.a_priori" if ratio is None or adjusted.network.a_priori else "network.a_posteriori")
    return _ledger(
        "predicted_points" if adjusted.is_design else "points", adjusted, columns, rows, words, remarks, subtitle
    )


def _named(side: Side) -> Cell:
    return Cell(f"{side.start}–{side.end}")


def _sides(adjusted: AdjustedNetwork, shown: AngleFormat, words: Words) -> Ledger:
    listed = [(side, "") for side in adjusted.sides] + [
        (side, words("network.weakest")) for side in [adjusted.weakest] if side
    ]
    rows = [
        Row(
            {
                "side": _named(side),
                "length": number(side.length, 4),
                "ms": _mm(side.sigma),
                "relative": Cell(f"1/{float(f'{side.relative:.2g}'):.0f}" if side.relative else ""),
            }
            | {
                "bearing": Cell(shown.direction(from_radians(side.bearing))),
                "ma": number(side.sigma_bearing * RHO, 2),
                "note": Cell(note, left=True),
            }
        )
        for side, note in listed
    ]
    columns = {
        "side": words("ledger.side"),
        "length": words("network.length"),
        "ms": f"m{low('s')}, {words('ledger.mm')}",
        "relative": f"m{low('s')} / s",
    }
    columns |= {"bearing": words("ledger.bearing"), "ma": f"m{low('α')}, ″", "note": words("ledger.note")}
    return _ledger("sides", adjusted, columns, rows, words)


def _simulated(adjusted: AdjustedNetwork, simulation: Simulation, words: Words) -> Iterator[Ledger]:
    trial, scatter = [], []
    for each in simulation.points:
        first, second = {"point": Cell(each.name)}, {"point": Cell(each.name)}
        for axis, true, found, predicted, spread in zip(
            "XYH", each.true, each.first, each.predicted, each.scatter, strict=True
        ):
            if true is not None and found is not None:
                first |= {
                    f"true{axis}": number(true, 4),
                    f"first{axis}": number(found, 4),
                    f"error{axis}": _mm(round(found, 4) - round(true, 4), True),
                }
                second |= {f"prediction{axis}": _mm(predicted), f"scatter{axis}": _mm(spread)}
        trial.append(Row(first))
        scatter.append(Row(second))

    def columns(*groups: str) -> dict[str, str]:
        return {"point": words("ledger.point")} | {
            group + axis: f"{words(f'network.{group}')}|{axis}" for group in groups for axis in "XYH"
        }

    yield _ledger("trial", adjusted, columns("true", "first", "error"), trial, words)
    remarks = [
        Remark(
            words(
                "network.side_scatter",
                side=_named(side).text,
                ms=_mm(side.sigma).text,
                ma=f"{side.sigma_bearing * RHO:.2f}",
                s=_mm(length).text,
                a=f"{bearing * RHO:.2f}",
            )
        )
        for side, length, bearing in simulation.sides
    ]
    subtitle = words(
        "network.trials",
        count=simulation.trials,
        seed=simulation.seed,
        percent=f"{100 * simulation.sampling_error:.1f}",
    )
    yield _ledger("simulation", adjusted, columns("prediction", "scatter"), scatter, words, remarks, subtitle)
