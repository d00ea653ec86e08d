"""Decides which triangles lie on surveyed ground, so that no contour is invented across a gap."""

import numpy as np
from numpy.typing import NDArray

from ..curves import Floats, ramps
from .mesh import Mesh

Mask = NDArray[np.bool_]

_BAY = 4  # an edge this many spacings long, reached from outside, spans a bay
_HOLE = 7  # and this many, anywhere, spans a hole
_SLIVER = 0.12  # the height of a border triangle over its outer side: flatter than this, it only distorts contours


def surveyed(mesh: Mesh, fixed: Mask) -> Mask:
    """Keep all but the triangles that are far longer than the spacing of the points around them."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    outer = np.bincount(mesh.sides.ravel()) == 1
    stretch = np.where(fixed, 0.0, mesh.edge_lengths / _spacing(mesh, outer)[mesh.edges].max(axis=1))
    triangle, side = np.nonzero(stretch[mesh.sides] > _BAY)
    edge = mesh.sides[triangle, side]
    # Long edges join their triangles into gaps. A gap goes if it opens to the outside or is very wide.
    count = len(mesh.triangles)
    size = count + len(mesh.edges)
    _, gap = connected_components(coo_matrix((np.ones(len(edge)), (triangle, count + edge)), (size, size)), False)
    return ~np.isin(gap[:count], gap[triangle[outer[edge] | (stretch[edge] > _HOLE)]])


def _spacing(mesh: Mesh, outer: Mask) -> Floats:
    """Each point's third shortest edge: along a kerb or a cross-section, that is the distance to the next line."""
    point, length = mesh.edges.ravel(), np.repeat(mesh.edge_lengths, 2)
    order = np.lexsort((length, point))
    degree = np.bincount(point, minlength=len(mesh.xy))
    third = order[ramps(degree) == np.repeat(np.minimum(degree - 1, 2), degree)]
    spacing = np.zeros(len(mesh.xy))
    spacing[point[third]] = length[third]
    spacing = np.maximum(spacing, np.percentile(spacing, 70))
    # A lone point on the border, such as a distant benchmark, does not make the ground up to it surveyed.
    around = np.zeros(len(mesh.xy))
    nearest_two = order[ramps(degree) < 2]
    np.maximum.at(around, point[nearest_two], spacing[mesh.edges[:, ::-1].ravel()[nearest_two]])
    border = np.isin(np.arange(len(mesh.xy)), mesh.edges[outer])
    return np.where(border & (spacing > _BAY * around), around, spacing)


def without_slivers(mesh: Mesh, kept: Mask, fixed: Mask, flatness: float = _SLIVER) -> Mask:
    """Peel flat triangles off the border. One goes only if its apex is inside, so that no point is lost."""
    kept = kept.copy()
    length = mesh.edge_lengths[mesh.sides]
    longest = length.argmax(axis=1)
    flat = np.flatnonzero(2 * mesh.areas < flatness * length.max(axis=1) ** 2)
    base, apex = mesh.sides[flat, longest[flat]], mesh.triangles[flat, (longest[flat] + 2) % 3]
    uses = np.bincount(mesh.sides[kept].ravel(), minlength=len(mesh.edges))
    on_border = np.zeros(len(mesh.xy), bool)
    on_border[mesh.edges[uses == 1]] = True
    while len(going := np.flatnonzero(kept[flat] & (uses[base] == 1) & ~fixed[base] & ~on_border[apex])):
        going = going[np.unique(apex[going], return_index=True)[1]]
        kept[flat[going]] = False
        on_border[apex[going]] = True
        np.subtract.at(uses, mesh.sides[flat[going]].ravel(), 1)
    return kept
