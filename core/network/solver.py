"""Solves a network by least squares, fixed or free, and gives the cofactors of its unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ..curves import Floats, Ints
from ..problems import InputError, listing
from .datum import Freedom
from .equations import Equations, State
from .factor import Factor

_MOST_ITERATIONS = 40
_CONVERGED_M = 1e-7


@dataclass(frozen=True)
class Solved:
    """A free network is solved with as few unknowns held as will hold it, and then moved as a whole on to its datum."""

    state: State
    design: Any
    factor: Factor
    column: Ints  # of each unknown in the factor; -1 for one that was held
    scale: Floats  # of each column of the factor
    spread: Floats  # G·(GᵀEG)⁻¹, with G the free motions and E the datum's mask
    masked: Floats  # E·G

    def cofactors(self, rows: Ints, columns: Ints) -> Floats:
        a, b, kept = self.column[rows], self.column[columns], self.column >= 0
        both, found = (a >= 0) & (b >= 0), np.zeros(len(rows))
        found[both] = self.factor.inverse_at(a[both], b[both]) * self.scale[a[both]] * self.scale[b[both]]
        if self.masked.shape[1]:
            pulled = np.zeros_like(self.masked)
            pulled[kept] = self.scale[:, None] * self.factor.solve(self.scale[:, None] * self.masked[kept])
            spread, middle = self.spread, self.masked.T @ pulled
            found += ((spread[rows] @ middle - pulled[rows]) * spread[columns] - spread[rows] * pulled[columns]).sum(
                axis=1
            )
        return found


def _kept(motions: Floats, equations: Equations) -> Ints:
    held: Any = linalg.qr(motions[: equations.first_zero].T, pivoting=True, mode="r")[-1] if motions.size else []
    return np.delete(np.arange(equations.size), np.array(held[: motions.shape[1]], np.intp))


def check_determined(equations: Equations, freedoms: Sequence[Freedom]) -> None:
    """Raises InputError, naming the points that can move without changing any observation."""
    kept = _kept(motions := equations.motions(equations.start, freedoms), equations)
    design: Any = equations.design(equations.start)
    # Weights play no part: each row is scaled to one, and a circle's zero counts in metres at the end of its sights.
    reach = np.ones(equations.size)
    lengths = np.abs(equations.start.places[equations.target] - equations.start.places[equations.station])
    reach[equations.first_zero + equations.circle] = 1 / lengths[equations.is_direction]
    design = (design @ sparse.diags_array(reach))[:, kept]
    design = sparse.diags_array(1 / np.sqrt(design.power(2).sum(axis=1) + 1e-30)) @ design
    factor, probe = Factor(design.T @ design, ridge=1e-13), np.random.default_rng(0).normal(size=len(kept))
    for _ in range(4 if len(kept) else 0):  # inverse iteration finds the weakest motion
        probe = factor.solve(probe)
        probe /= np.linalg.norm(probe)
    if len(kept) and np.linalg.norm(design @ probe) < 3e-8:
        motion = np.zeros(equations.size)
        motion[kept] = probe * (kept < equations.first_zero)
        loose = _left_behind(motion, motions, equations)
        source = next(
            (each.source for each in equations.network.observations if loose[0] in each.points),
            equations.network.source,
        )
        message = f"the observations do not fix {listing(loose)}: too few reach there, or the sights are in one line"
        raise InputError.at(
            source, f"network {equations.network.name!r}: {message}; add a distance or a sight from the side"
        )


def _left_behind(motion: Floats, motions: Floats, equations: Equations) -> list[str]:
    """The points that move. A free network may move as a whole too, so it is held by whichever side stills the most."""
    choices, x = [motion], equations.x_column
    for a, b in (
        sorted({*zip(x[equations.station].tolist(), x[equations.target].tolist(), strict=True)})[:200]
        if motions.size
        else ()
    ):
        rows = [column + axis for column in (a, b) if column >= 0 for axis in (0, 1)]
        choices.append(motion - motions @ np.linalg.lstsq(motions[rows], motion[rows])[0])
    sizes = (np.abs(each) * (np.arange(equations.size) < equations.first_zero) for each in choices)
    return min((equations.owners(size > 1e-3 * size.max()) for size in sizes), key=lambda names: len(names) or np.inf)


def solve(equations: Equations, freedoms: Sequence[Freedom], values: Floats) -> Solved:
    """`values` are what the observations read. Raises InputError if it does not converge."""
    state, mask, total = equations.start, equations.datum_mask(), np.zeros(equations.size)
    kept, weights = _kept(equations.motions(state, freedoms), equations), sparse.diags_array(1 / equations.sigmas)
    column = np.full(equations.size, -1)
    column[kept] = np.arange(len(kept))
    for _ in range(_MOST_ITERATIONS):
        design = equations.design(state)
        weighted: Any = (weights @ design)[:, kept]
        scale = 1 / np.sqrt(weighted.power(2).sum(axis=0) + 1e-30)
        weighted = weighted @ sparse.diags_array(scale)
        try:
            factor, step = Factor(weighted.T @ weighted), np.zeros(equations.size)
        except RuntimeError:
            break
        step[kept] = -scale * factor.solve(weighted.T @ (equations.residuals(state, values) / equations.sigmas))
        motions = equations.motions(state, freedoms)
        masked = motions * mask[:, None]
        if np.linalg.matrix_rank(masked) < masked.shape[1] if masked.size else False:
            raise InputError.at(
                equations.network.source, "a free network needs two points or more in its datum; add some"
            )
        spread = motions @ np.linalg.inv(masked.T @ motions)
        step -= spread @ (masked.T @ (total + step))
        if not np.abs(step).max(initial=0) < 1e9:
            break
        state, total = equations.moved(state, step), total + step
        if np.abs(step[: equations.first_zero]).max(initial=0) < _CONVERGED_M + 1e-14 * np.abs(state.places).max():
            return Solved(state, design, factor, column, scale, spread, masked)
    misses = np.abs(equations.residuals(equations.start, values)) / np.where(
        equations.is_angular, 1, np.abs(values) + 1
    )
    worst = equations.network.observations[int(misses.argmax())]
    raise InputError.at(
        worst.source,
        f"network {equations.network.name!r} does not converge; the {worst.title} disagrees most with the rest, "
        "so check it and its points' names, and any approximate coordinates",
    )
