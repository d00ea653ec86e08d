"""Finds the design line of least earthwork, as a mixed-integer programme for scipy's `milp`.

Grades are whole thousandths and change only at candidate chainages. On a short route every candidate is open to the
solver, and the line is optimal among them. On a long one, dynamic programming first picks the break points.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ..curves import Floats
from ..problems import InputError, Source
from .design import BreakPoint
from .ground import heights_on, pickets
from .sections import Formation

FIXED_TOLERANCE_M = 0.05  # whole thousandths over 100 m rise in steps of 0.1 m, so a second fixed height may miss
_MOST_OPEN = 16  # candidates that the solver may choose among
_MOST_CANDIDATES = 400
_MOST_SAMPLES = 700
_NODE_LIMIT = 3000  # not a time limit: the same job must give the same line on any machine
_DEPTHS = np.array([0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4.5, 7, 10, 15, 25])  # where the section's area is exact
_BALANCE_M = 0.01  # of mean working height


@dataclass(frozen=True)
class Demands:
    steepest: float
    shortest: float
    fixed: Sequence[BreakPoint] = ()
    balance: bool = False
    formation: Formation | None = None
    source: Source = Source()

    @property
    def thousandths(self) -> int:
        return int(self.steepest * 1000 + 1e-9)

    def areas(self, working: Floats) -> Floats:
        """Of the section on level ground, per metre of formation width; with no formation, the height itself."""
        if self.formation is None:
            return np.abs(working)
        ratio = np.where(working > 0, self.formation.slope, self.formation.cut_slope)
        return np.abs(working) + ratio * working**2 / self.formation.width


@dataclass(frozen=True)
class _Samples:
    chainage: Floats
    h: Floats
    weight: Floats


def least_earthwork(ground: Floats, demands: Demands) -> list[BreakPoint]:
    """Raises InputError, naming the demands at odds, when no line can meet them."""
    _refuse_impossible(ground, demands)
    samples, candidates = _sample(ground), _candidates(ground, demands)
    choices = [candidates]
    if len(candidates) > _MOST_OPEN:
        choices.insert(0, _likely_breaks(candidates, samples, demands))
    for nodes in choices:
        if (heights := _balanced(nodes, samples, demands)) is not None:
            heights += round(heights[0], 2) - heights[0]  # so that the rest follow from the printed start
            grades = np.round(np.diff(heights) / np.diff(nodes) * 1000)
            kept = np.concatenate([[True], np.diff(grades) != 0, [True]])
            return [
                BreakPoint(at, round(h, 6)) for at, h in zip(nodes[kept].tolist(), heights[kept].tolist(), strict=True)
            ]
    wanted = [f"the fixed heights at {', '.join(f'{at.chainage:g}' for at in demands.fixed)} m"] + [
        "balance"
    ] * demands.balance
    raise InputError.at(
        demands.source,
        f"no line in whole thousandths was found that meets {' and '.join(wanted)} with max_grade {demands.steepest:g} "
        f"and min_length {demands.shortest:g}; ease one of them",
    )


def _refuse_impossible(ground: Floats, demands: Demands) -> None:
    length = ground[-1, 0] - ground[0, 0]
    if demands.shortest > length + 0.005:
        raise InputError.at(
            demands.source, f"min_length is {demands.shortest:g} m, but the route only {length:g}; reduce it"
        )
    for a, b in combinations(demands.fixed, 2):
        run, rise = abs(b.chainage - a.chainage), abs(b.h - a.h)
        if rise > run * demands.thousandths / 1000 + 0.005:
            raise InputError.at(
                b.source,
                f"the fixed heights {a.h:g} at {a.chainage:g} m and {b.h:g} at {b.chainage:g} m differ by "
                f"{rise:.2f} m in {run:g} m, which max_grade {demands.steepest:g} cannot make; ease one",
            )


def _sample(ground: Floats) -> _Samples:
    start, end = ground[[0, -1], 0]
    edges = np.linspace(start, end, int(np.clip((end - start) / 10, 120, _MOST_SAMPLES)) + 1)
    edges = np.union1d(edges, ground[:, 0]) if len(ground) < _MOST_SAMPLES / 2 else edges
    middles = (edges[:-1] + edges[1:]) / 2
    h = heights_on(ground, middles)
    known = np.isfinite(h)
    return _Samples(middles[known], h[known], np.diff(edges)[known])


def _candidates(ground: Floats, demands: Demands) -> Floats:
    """Where the grade may change: pickets, fixed heights and, as far as their number allows, surveyed points."""
    start, end = ground[[0, -1], 0]
    spacing = max(demands.shortest / 10, (end - start) / _MOST_CANDIDATES)
    chosen = [start, end]
    for at in [*(at.chainage for at in demands.fixed), *pickets(start, end), *ground[np.isfinite(ground[:, 1]), 0]]:
        if min(at - start, end - at) >= demands.shortest - 1e-6 and np.abs(np.subtract(chosen, at)).min() >= spacing:
            chosen.append(at)
    return np.sort(chosen)


def _likely_breaks(candidates: Floats, samples: _Samples, demands: Demands) -> Floats:
    """The cheapest chain of grades through a ladder of heights at each candidate, round the best line of any grades."""
    guide = _solve(candidates, samples, demands, whole=False)
    if guide is None:
        return candidates[[0, -1]]
    off_ground = np.abs(np.interp(samples.chainage, candidates, guide) - samples.h)
    reach = float(np.clip(demands.steepest * demands.shortest / 2, 0.3, 1.5 + off_ground.mean()))
    ladder = guide[:, None] + np.linspace(-reach, reach, 21)
    targets = np.concatenate([samples.chainage, [at.chainage for at in demands.fixed]])
    target_h = np.concatenate([samples.h, [at.h for at in demands.fixed]])
    weight = np.concatenate([samples.weight, np.full(len(demands.fixed), 20 * demands.shortest)])
    cost, came_from = np.full(ladder.shape, np.inf), np.zeros((*ladder.shape, 2), int)
    cost[0] = 0
    for j in range(1, len(candidates)):
        reachable = np.flatnonzero((candidates[j] - candidates >= demands.shortest - 1e-6) & np.isfinite(cost[:, 0]))
        near = reachable[candidates[j] - candidates[reachable] < 2.2 * demands.shortest]
        for i in np.union1d(near, reachable[-1:]).tolist():
            inside = (targets >= candidates[i]) & (targets <= candidates[j])
            run, rise = candidates[j] - candidates[i], ladder[j] - ladder[i][:, None]
            line = ladder[i][:, None, None] + rise[..., None] * (targets[inside] - candidates[i]) / run
            total = cost[i][:, None] + demands.areas(line - target_h[inside]) @ weight[inside]
            total += 100 * run * np.maximum(np.abs(rise) - demands.thousandths / 1000 * run, 0)
            better = total.min(axis=0) < cost[j]
            cost[j, better] = total.min(axis=0)[better]
            came_from[j, better, 0], came_from[j, better, 1] = i, total.argmin(axis=0)[better]
    node, rung, chain = len(candidates) - 1, cost[-1].argmin(), [0]
    while node:
        chain.append(node)
        node, rung = came_from[node, rung]
    return candidates[np.sort(chain)]


def _balanced(nodes: Floats, samples: _Samples, demands: Demands) -> Floats | None:
    """Side slopes make the balance nonlinear, so the mean working height that gives it is found by repetition."""
    heights = _solve(nodes, samples, demands, whole=True)
    for _ in range(3 if demands.balance and demands.formation else 0):
        if heights is None:
            break
        working = np.interp(samples.chainage, nodes, heights) - samples.h
        shift = _balancing_shift(working, samples, demands)
        if abs(shift) < _BALANCE_M:
            break
        again = _solve(
            nodes, samples, demands, whole=True, mean=float(np.average(working, weights=samples.weight)) + shift
        )
        if again is None:
            break
        heights = again
    if heights is None:
        return None
    grades = np.round(np.diff(heights) / np.diff(nodes) * 1000) / 1000
    shape = np.concatenate([[0], np.cumsum(grades * np.diff(nodes))])
    if demands.fixed:
        return shape + round(float(heights[0]), 3)
    working = np.interp(samples.chainage, nodes, shape + heights[0]) - samples.h
    return shape + round(float(heights[0]) + (_balancing_shift(working, samples, demands) if demands.balance else 0), 2)


def _balancing_shift(working: Floats, samples: _Samples, demands: Demands) -> float:
    from scipy.optimize import brentq

    def surplus(shift: float) -> float:
        return float((np.sign(working + shift) * demands.areas(working + shift)) @ samples.weight)

    reach = np.abs(working).max() + 1
    root: Any = brentq(surplus, -reach, reach)
    return root


def _solve(nodes: Floats, samples: _Samples, demands: Demands, whole: bool, mean: float = 0.0) -> Floats | None:
    """Heights at the nodes. Unless `whole`, grades take any value and may change at every node."""
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    count, base, steepest = len(nodes), float(samples.h.mean()), demands.thousandths
    depths = _DEPTHS if demands.formation else _DEPTHS[:1]
    layers = np.diff(depths, append=np.inf)
    # A working height is built of layers, fill then cut, each dearer than the last; so is a miss at a fixed height.
    prices = [
        np.diff(demands.areas(sense * np.append(depths, depths[-1] + 10))) / np.minimum(layers, 10) for sense in (1, -1)
    ]
    miss_prices = 50 * samples.weight.sum() * (1 + (np.arange(len(demands.fixed)) == 0))
    groups = {
        "heights": (np.zeros(count), -np.inf, np.inf, False),
        "grades": (np.zeros(count - 1), -steepest, steepest, whole),
        "breaks": (np.full(count - 2, 1e-4), 0, 1, whole),
        "layers": (
            np.outer(samples.weight, np.concatenate(prices)).ravel(),
            0,
            np.tile(layers, 2 * len(samples.h)),
            False,
        ),
        "misses": (np.repeat(miss_prices, 2), 0, FIXED_TOLERANCE_M, False),
    }

    def rows(low: Any, high: Any, **blocks: Any) -> LinearConstraint:
        height = next(iter(blocks.values())).shape[0]
        parts = [sparse.csr_matrix(blocks.get(name, (height, len(group[0])))) for name, group in groups.items()]
        matrix: Any = sparse.hstack(parts, format="csr")
        return LinearConstraint(matrix, low, high)

    def on_line(chainage: Floats) -> Floats:
        return np.column_stack([np.interp(chainage, nodes, unit) for unit in np.eye(count)])

    at_samples, signs = on_line(samples.chainage), np.repeat([-1, 1], len(depths))
    constraints = [
        rows(0, 0, heights=np.diff(np.eye(count), axis=0), grades=-np.diag(np.diff(nodes)) / 1000),
        rows(
            samples.h - base,
            samples.h - base,
            heights=at_samples,
            layers=sparse.kron(sparse.eye(len(samples.h)), signs),
        ),
    ]
    if whole and count > 2:
        change, switch = np.diff(np.eye(count - 1), axis=0), 2 * steepest * np.eye(count - 2)
        ahead = nodes[1:-1] - nodes[1:-1, None]
        constraints += [rows(-np.inf, 0, grades=sense * change, breaks=-switch) for sense in (1, -1)]
        constraints.append(rows(0, 1, breaks=((ahead >= 0) & (ahead < demands.shortest - 1e-6)).astype(float)))
    if demands.fixed:
        due = np.array([at.h for at in demands.fixed]) - base
        at_fixed = on_line(np.array([at.chainage for at in demands.fixed]))
        constraints.append(rows(due, due, heights=at_fixed, misses=np.kron(np.eye(len(due)), [1, -1])))
    if demands.balance:
        share = samples.weight / samples.weight.sum()
        due = share @ (samples.h - base) + mean
        slack = _BALANCE_M * bool(demands.fixed)
        constraints.append(rows(due - slack, due + slack, heights=(share @ at_samples)[None]))

    def column(index: int) -> Any:
        return np.concatenate([np.broadcast_to(group[index], len(group[0])) for group in groups.values()])

    options = {"node_limit": _NODE_LIMIT if count <= _MOST_OPEN else _NODE_LIMIT // 15, "mip_rel_gap": 1e-4}
    found: Any = milp(
        column(0), integrality=column(3), bounds=Bounds(column(1), column(2)), constraints=constraints, options=options
    )
    return None if found.x is None else found.x[:count] + base
