"""Divides a profile between sheets, and chooses the datum on each."""

import math
from itertools import pairwise

import numpy as np

from ...core.curves import Floats
from ...core.names import PICKET_M
from ...core.route.profile import Profile
from .part import Datum

HEADROOM_MM = 17  # over the highest line, for its working height
_FOOTROOM_MM = 12
_USUAL_DEPTH_MM = 90  # from the mean ground down to the datum


def envelope(profile: Profile) -> Floats:
    """Chainage, and the lower and the higher of ground and design, at each point; NaN where there is neither."""
    heights = np.array([(point.ground, point.design) for point in profile.points], float)
    chainage = [point.chainage for point in profile.points]
    return np.column_stack([chainage, np.fmin(*heights.T), np.fmax(*heights.T)])


def sheet_ends(rows: Floats, reach: float) -> list[float]:
    """Where sheets that hold `reach` metres begin and end: at pickets, or failing that at any point."""
    ends, chainage = [float(rows[0, 0])], rows[:, 0]
    while ends[-1] + reach < chainage[-1] - 1e-6:
        within = chainage[(chainage > ends[-1]) & (chainage <= ends[-1] + reach + 1e-6)]
        if not len(within):
            raise ValueError(
                f"the paper holds only {max(reach, 0):.0f} m of the route, less than lies between two of its points"
            )
        whole = within[within % PICKET_M == 0]
        ends.append(float(whole[-1] if len(whole) else within[-1]))
    return [*ends, float(chainage[-1])]


def datums(rows: Floats, room: float, vertical_scale: int, given: float | None) -> tuple[Datum, ...]:
    """One datum if the ground then stays within `room` millimetres of it; else as few steps as will do."""
    metres = vertical_scale / 1000
    start, end = rows[[0, -1], 0].tolist()
    if given is not None:
        if np.nanmin(rows[:, 1]) < given or np.nanmax(rows[:, 2]) > given + (room - HEADROOM_MM) * metres:
            heights = f"{np.nanmin(rows[:, 1]):.2f} to {np.nanmax(rows[:, 2]):.2f}"
            raise ValueError(f"heights from {heights} do not fit between the datum {given:g} and the top of the paper")
        return (Datum(start, end, given),)

    def choose(first: int, last: int, step: float) -> float | None:
        part = rows[first : last + 1][np.isfinite(rows[first : last + 1, 1])]
        if not len(part):
            return 0.0
        highest = math.floor((part[:, 1].min() - _FOOTROOM_MM * metres) / step)
        lowest = math.ceil((part[:, 2].max() - (room - HEADROOM_MM) * metres) / step)
        usual = round((part[:, 1:].mean() - _USUAL_DEPTH_MM * metres) / step)
        return min(max(usual, lowest), highest) * step + 0.0 if lowest <= highest else None

    # Multiples of 10 m are the rule; finer ones serve only where the vertical scale leaves no other way.
    for step in (10, 5, 1, 0.1):
        found, first = [], 0
        while first < len(rows) - 1 and choose(first, first + 1, step) is not None:
            low, high = first + 1, len(rows) - 1
            while low < high:  # the furthest point that this datum can reach
                middle = (low + high + 1) // 2
                low, high = (middle, high) if choose(first, middle, step) is not None else (low, middle - 1)
            whole = [index for index in range(first + 1, low + 1) if rows[index, 0] % PICKET_M == 0]
            last = low if low == len(rows) - 1 or not whole else whole[-1]
            found.append(Datum(float(rows[first, 0]), float(rows[last, 0]), round(choose(first, last, step) or 0.0, 1)))
            first = last
        if first == len(rows) - 1:
            return tuple(found)
    a, b = max(
        pairwise(rows.tolist()),
        key=lambda pair: np.nan_to_num(max(pair[0][2], pair[1][2]) - min(pair[0][1], pair[1][1])),
    )
    raise ValueError(
        f"between {a[0]:g} and {b[0]:g} m the heights run from "
        f"{min(a[1], b[1]):.2f} to {max(a[2], b[2]):.2f}, more than the paper holds"
    )
