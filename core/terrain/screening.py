"""Finds the heights that would spoil a surface: duplicates, far strays and spikes."""

import numpy as np
from numpy.typing import NDArray

from ..curves import Floats, Ints, lengths

SAME_PLACE_M = 0.005
_STRAY_GAP = 10  # a gap this many times the size of all that lies nearer the middle
_STRAY_LEAST_M = 500
_SPIKE_LEAST_M = 1.5
_GROSS_SPIKE_M = 10


def strays(xy: Floats) -> NDArray[np.bool_]:
    """Points that lie far out beyond a wide gap, such as one left at (0, 0) or typed with a digit too many."""
    if len(xy) < 4:
        return np.zeros(len(xy), bool)
    distance = lengths(xy - np.median(xy, axis=0))
    ranked = np.sort(distance)[max(2, len(xy) * 2 // 3 - 1) :]
    gaps = np.flatnonzero(ranked[1:] > np.maximum(_STRAY_GAP * ranked[:-1], _STRAY_LEAST_M))
    return distance > (ranked[gaps[0]] if len(gaps) else np.inf)


def first_at_place(xy: Floats) -> Ints:
    """For each point, the first point that stands at the same place: itself, unless it is a duplicate."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # Exact repeats are merged first: a thousand copies of one point would make half a million pairs.
    _, distinct, which = np.unique(xy[:, 0] + 1j * xy[:, 1], return_index=True, return_inverse=True)
    pairs = KDTree(xy[distinct], balanced_tree=False).query_pairs(SAME_PLACE_M, output_type="ndarray")
    links = coo_matrix((np.ones(len(pairs)), pairs.T), shape=(len(distinct), len(distinct)))
    count, group = connected_components(links, directed=False)
    first = np.full(count, len(xy))
    np.minimum.at(first, group, distinct)
    return first[group[which]]


def neighbour_range(h: Floats, edges: Ints) -> tuple[Floats, Floats]:
    """The lowest and the highest neighbour of each point."""
    low, high = np.full(len(h), np.inf), np.full(len(h), -np.inf)
    for here, there in (edges.T, edges.T[::-1]):
        np.minimum.at(low, here, h[there])
        np.maximum.at(high, here, h[there])
    return low, high


def spikes(xy: Floats, h: Floats, edges: Ints) -> tuple[Floats, NDArray[np.bool_]]:
    """How far each spike stands beyond all its neighbours (0 for other points), and which are too gross to be ground.

    A spike stands out by several times the spread of its neighbours, on a slope far steeper than the site's.
    """
    low, high = neighbour_range(h, edges)
    excess = np.where(np.isfinite(low), h - np.clip(h, low, high), 0.0)
    run = lengths(xy[edges[:, 0]] - xy[edges[:, 1]])
    nearest = np.full(len(h), np.inf)
    np.minimum.at(nearest, edges.ravel(), np.repeat(run, 2))
    usual_slope = np.median(np.abs(h[edges[:, 0]] - h[edges[:, 1]]) / run)
    size, spread = np.abs(excess), high - low
    gross = (size > _GROSS_SPIKE_M) & (size > 4 * spread) & (size > nearest * max(1.0, 5 * usual_slope))
    doubtful = (size > _SPIKE_LEAST_M) & (size > 1.5 * spread) & (size > nearest * 4 * usual_slope) & (len(h) >= 10)
    return np.where(gross | doubtful, excess, 0.0), gross
