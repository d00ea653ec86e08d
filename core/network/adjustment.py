"""Adjusts a network, and works out its accuracy and its suspects."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse, special

from ..curves import Floats, ramps
from ..problems import InputError, Log, listing
from .approximate import approximate_heights, approximate_places
from .datum import Freedom, freedoms
from .equations import Equations
from .observations import Network
from .results import AdjustedNetwork, Corrected, Ellipse, Side
from .solver import Solved, check_determined, solve

_GROSS = 3.29  # errors of this many sigmas come by chance once in a thousand
_UNCHECKED = 1e-4  # redundancy


def prepare(network: Network, log: Log) -> tuple[Equations, list[Freedom]]:
    """Raises InputError for a network that cannot be adjusted."""
    loose = freedoms(network, log)
    equations = Equations(network, approximate_places(network), approximate_heights(network))
    check_determined(equations, loose)
    return equations, loose


def adjust_network(
    network: Network, asked: Sequence[tuple[str, str]], log: Log, is_design: bool = False
) -> AdjustedNetwork:
    """`asked` are the sides to report. For a design, the observations are taken to read what the coordinates give."""
    equations, loose = prepare(network, log)
    if is_design:
        equations.zero_on_first_sights()
        equations.values = np.where(
            equations.is_angular, (true := equations.computed(equations.start)) % math.tau, true
        )
        planned = [
            replace(each, value=value)
            for each, value in zip(network.observations, equations.values.tolist(), strict=True)
        ]
        network = replace(network, observations=planned, a_priori=True)
    solved = solve(equations, loose, equations.values)
    state, index, defect = solved.state, equations.index, solved.masked.shape[1]
    residuals, redundancy = (
        equations.residuals(state, equations.values),
        len(equations.values) - equations.size + defect,
    )
    ratio = (
        math.sqrt(((residuals / equations.sigmas) ** 2).sum() / redundancy)
        if redundancy > 0 and not is_design
        else None
    )
    unit = 1.0 if ratio is None or network.a_priori else ratio

    sighted = {tuple(sorted((each.station, other))) for each in network.plane for other in each.points[1:]}
    pairs = [*asked, *sorted(sighted)]
    ends = np.array([(index[a], index[b]) for a, b in pairs], np.intp).reshape(-1, 2)
    lines = (state.places[ends[:, 1]] - state.places[ends[:, 0]]).astype(np.complex128)
    lengths = np.maximum(np.abs(lines), 1e-9)
    functions = [
        solved.design,
        *(_along(equations, ends, gradient) for gradient in (lines / lengths, 1j * lines / lengths**2)),
    ]
    new, levelled = np.flatnonzero(equations.x_column >= 0), np.flatnonzero(equations.h_column >= 0)
    x, h = equations.x_column[new], equations.h_column[levelled]
    variances, (xx, xy, yy, hh) = _propagated(solved, functions, [(x, x), (x, x + 1), (x + 1, x + 1), (h, h)])
    of_observations, of_lengths, of_bearings = np.split(variances, [len(residuals), len(residuals) + len(pairs)])
    reach = np.abs(state.places[ends] - state.places[ends[:1, :1]]).max(initial=0)
    if vague := [equations.names[n] for n, spread in zip(new, xx + yy, strict=True) if not spread < (reach / 10) ** 2]:
        message = (
            f"the observations barely fix {listing(vague)}, since the sights are nearly in one line; "
            f"add one from the side"
        )
        raise InputError.at(network.source, f"network {network.name!r}: {message}")

    columns = (lengths, np.angle(lines) % math.tau, unit * np.sqrt(of_lengths), unit * np.sqrt(of_bearings))
    sides = [Side(a, b, *values) for (a, b), *values in zip(pairs, *(each.tolist() for each in columns), strict=True)]
    weakness = of_lengths / lengths**2
    shares = np.clip(1 - of_observations / equations.sigmas**2, 0, 1)
    corrected = [
        Corrected(
            each,
            v,
            share,
            abs(v) / each.sigma / math.sqrt(share) / ratio if ratio and ratio > 1e-6 and share > _UNCHECKED else None,
        )
        for each, v, share in zip(network.observations, residuals.tolist(), shares.tolist(), strict=True)
    ]
    tail = (1 - network.confidence) / 2
    low, high = (math.sqrt(special.chdtri(max(redundancy, 1), p) / max(redundancy, 1)) for p in (1 - tail, tail))
    in_plane, in_height = (
        {name for each in part for name in each.points} for part in (network.plane, network.levelled)
    )
    return AdjustedNetwork(
        network,
        places={name: complex(state.places[index[name]]) for name in equations.names if name in in_plane},
        heights={name: float(state.heights[index[name]]) for name in equations.names if name in in_height},
        ellipses={
            equations.names[n]: Ellipse.of(*(unit**2 * float(v) for v in each))
            for n, *each in zip(new, xx, xy, yy, strict=True)
        },
        height_errors={
            equations.names[n]: unit * math.sqrt(max(v, 0)) for n, v in zip(levelled, hh.tolist(), strict=True)
        },
        observations=corrected,
        unknowns=equations.size,
        defect=defect,
        sigma_ratio=ratio,
        ratio_bounds=None if ratio is None else (low, high),
        sides=sides[: len(asked)],
        weakest=sides[len(asked) + int(weakness[len(asked) :].argmax())] if len(new) else None,
        suspects=_suspects(corrected, redundancy, ratio or 0, high, 2 * tail),
        is_design=is_design,
    )


def _along(equations: Equations, ends: np.ndarray, gradients: Any) -> Any:
    """A row for each side: how a function of its two ends changes with their coordinates."""
    x = equations.x_column[ends]
    columns, used = np.column_stack([x, x + 1]), np.tile(x >= 0, 2)
    values = np.column_stack([-gradients.real, gradients.real, -gradients.imag, gradients.imag])
    return sparse.csr_array((values[used], (np.nonzero(used)[0], columns[used])), shape=(len(ends), equations.size))


def _propagated(solved: Solved, functions: list[Any], entries: list[tuple[Any, Any]]) -> tuple[Floats, list[Floats]]:
    """The cofactor of each row of the functions, and single entries of the cofactor matrix, all in one pass."""
    rows: Any = sparse.vstack(functions, format="csr")
    counts = np.diff(rows.indptr)
    row = np.repeat(np.arange(len(counts)), counts**2)
    first, second = (rows.indptr[row] + part for part in np.divmod(ramps(counts**2), counts[row]))
    wanted = [(rows.indices[first], rows.indices[second]), *entries]
    found = solved.cofactors(*(np.concatenate(each).astype(np.intp) for each in zip(*wanted, strict=True)))
    paired, *singles = np.split(found, np.cumsum([len(each) for each, _ in wanted])[:-1])
    return np.maximum(np.bincount(row, paired * rows.data[first] * rows.data[second], len(counts)), 0), singles


def _suspects(
    corrected: Sequence[Corrected], redundancy: int, ratio: float, high: float, risk: float
) -> list[Corrected]:
    """The largest studentized residual, if it stands out by Pope's test and is gross beside the error given for it.

    Some residual of a large, sound network passes a test for one; so unless the unit error is too large as well,
    the risk is shared among them all.
    """
    ranked = sorted((each for each in corrected if each.studentized), key=lambda each: -(each.studentized or 0))
    if not ranked or (worst := ranked[0].studentized or 0) * ratio < _GROSS:
        return []
    student = special.stdtrit(max(redundancy - 1, 1), 1 - risk / 2 / (1 if ratio > high else len(ranked)))
    if redundancy > 1 and worst < student * math.sqrt(redundancy / (redundancy - 1 + student**2)):
        return []
    return [each for each in ranked[:6] if (each.studentized or 0) > 0.99 * worst]
