"""Tries a network many times over, with random errors in its observations, to set beside the predicted accuracy."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..problems import Log
from ..progress import counted
from .adjustment import adjust_network, prepare
from .results import AdjustedNetwork, Simulation, Trial
from .solver import solve


def simulate(adjusted: AdjustedNetwork, asked: Sequence[tuple[str, str]], trials: int, seed: int) -> Simulation:
    """The adjusted or planned coordinates are the truth, and each observation errs by the sigma given for it."""
    truth = replace(adjusted.network, approximate=adjusted.places, approximate_heights=adjusted.heights)
    predicted = adjust_network(truth, asked, Log(), is_design=True)
    equations, loose = prepare(truth, Log())
    start, rng, sides = (
        equations.start,
        np.random.default_rng(seed),
        [*predicted.sides, *filter(None, [predicted.weakest])],
    )
    a, b = (np.array([equations.index[getattr(side, end)] for side in sides], np.intp) for end in ("start", "end"))
    true, lines = equations.computed(start), start.places[b] - start.places[a]
    squares, of_sides, first = np.zeros((len(start.places), 3)), np.zeros((len(sides), 2)), None
    for _ in counted(range(trials), "simulating"):
        state = solve(equations, loose, true + rng.normal(size=len(true)) * equations.sigmas).state
        shift, found = (state.places - start.places).astype(np.complex128), state.places[b] - state.places[a]
        errors = np.column_stack([shift.real, shift.imag, state.heights - start.heights])
        first = errors if first is None else first
        squares += errors**2
        of_sides += np.column_stack([np.abs(found) - np.abs(lines), np.angle(found / lines)]) ** 2
    assert first is not None
    points = []
    for name in (name for name in equations.names if name in predicted.ellipses or name in predicted.height_errors):
        row, ellipse = equations.index[name], predicted.ellipses.get(name)
        sigmas = (ellipse and ellipse.sigma_x, ellipse and ellipse.sigma_y, predicted.height_errors.get(name))
        place = np.array([start.places[row].real, start.places[row].imag, start.heights[row]])
        true_place, first_place, scatter = (
            tuple(None if sigma is None else value for sigma, value in zip(sigmas, each.tolist(), strict=True))
            for each in (place, place + first[row], np.sqrt(squares[row] / trials))
        )
        points.append(Trial(name, true_place, first_place, sigmas, scatter))
    return Simulation(
        trials,
        seed,
        points,
        [(side, s, t) for side, (s, t) in zip(sides, np.sqrt(of_sides / trials).tolist(), strict=True)],
    )
