"""Figures in a row: those that would overlap are spread apart, and where even that fails, thinned."""

from collections.abc import Sequence

import numpy as np

from ...core.curves import Floats

MOST_SHIFT_MM = 9.0  # a leader any longer would not show which ordinate it belongs to


def spread(wanted: Floats, widths: Floats | float, low: float = -np.inf, high: float = np.inf) -> Floats:
    """The centres nearest to `wanted`, in the same order, at which things of these widths do not overlap."""
    from scipy.optimize import isotonic_regression

    if not len(wanted):
        return wanted
    widths = np.broadcast_to(widths, len(wanted))
    packed = np.cumsum(widths) - widths / 2
    slack = isotonic_regression(wanted - packed).x
    return np.maximum(np.minimum(slack, high - widths.sum()), low) + packed


def thinned(wanted: Floats, pitch: float, importance: Sequence[float] | Floats, low: float, high: float) -> np.ndarray:
    """Which figures to keep: in each crowd the least important go, until none has to move far."""
    kept, rank = np.ones(len(wanted), bool), np.asarray(importance, float)
    while True:
        index = np.flatnonzero(kept)
        places = spread(wanted[index], pitch, low, high)
        far = (np.abs(places - wanted[index]) > MOST_SHIFT_MM) | (places > high)
        if not far.any():
            return kept
        crowd = np.cumsum(np.diff(places, prepend=-np.inf) > pitch + 1e-6)
        for members in (index[crowd == number] for number in np.unique(crowd[far])):
            room = (np.ptp(wanted[members]) + 2 * MOST_SHIFT_MM) / pitch
            # Of equals, those with the nearest neighbours go first, and never two neighbours at once.
            gap = np.gradient(wanted[members]) if len(members) > 1 else np.zeros(1)
            going: set[int] = set()
            for at in np.lexsort((gap, rank[members]))[: max(1, int(len(members) - room) // 2)].tolist():
                if not {at - 1, at + 1} & going:
                    going.add(at)
            kept[members[sorted(going)]] = False
