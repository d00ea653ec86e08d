"""A sparse symmetric matrix, factorised: its solutions, and those entries of its inverse that accuracy needs."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..curves import Floats, Ints


class Factor:
    def __init__(self, matrix: Any, ridge: float = 0.0) -> None:
        """Raises RuntimeError for a singular matrix."""
        self.size: int = matrix.shape[0]
        self.matrix = sparse.csc_array(matrix + ridge * sparse.eye_array(self.size))
        # With no pivoting, LU of a symmetric matrix is L·D·Lᵀ.
        options: Any = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
        self.lu: Any = splu(self.matrix, **options) if self.size else None

    def solve(self, right: Floats) -> Floats:
        return self.lu.solve(right) if right.size else right

    def inverse_at(self, rows: Ints, columns: Ints) -> Floats:
        """By Takahashi's recurrence, which finds the inverse only where the factor has entries."""
        if not len(rows):
            return np.zeros(0)
        order, own = self.lu.perm_c.astype(np.intp), self.matrix.tocoo()
        wanted = np.sort(np.column_stack([order[rows], order[columns]]))
        keys = self._key(np.vstack([wanted, np.sort(np.column_stack([order[own.row], order[own.col]]))]))
        patterns, children = self._patterns(np.unique(keys))
        lower, pivots = self.lu.L, self.lu.U.diagonal()
        found: list[Floats] = [np.zeros(0)] * self.size
        # Down the elimination tree. A column's rows are all among its parent's, so it cuts its block from the parent's.
        stack = [
            (column, np.zeros(0, np.intp), np.zeros((0, 0)))
            for column in range(self.size)
            if len(patterns[column]) == 1
        ]
        while stack:
            column, above, block = stack.pop()
            pattern, span = patterns[column], slice(lower.indptr[column], lower.indptr[column + 1])
            factor = np.zeros(len(pattern))
            factor[np.searchsorted(pattern, lower.indices[span]).clip(max=len(pattern) - 1)] = lower.data[span]
            if len(pattern) - 1 < len(above):
                chosen = np.searchsorted(above, pattern[1:])
                block = block[np.ix_(chosen, chosen)]
            grown = np.empty((len(pattern), len(pattern)))
            grown[1:, 1:] = block
            grown[0, 1:] = grown[1:, 0] = -block @ factor[1:]
            grown[0, 0] = 1 / pivots[column] - factor[1:] @ grown[0, 1:]
            found[column] = grown[0].copy()
            stack += [(child, pattern, grown) for child in children[column]]
        known = np.concatenate([column * self.size + pattern for column, pattern in enumerate(patterns)])
        return np.concatenate(found)[np.searchsorted(known, keys[: len(wanted)])]

    def _key(self, pairs: Ints) -> Ints:
        return pairs[:, 0].astype(np.int64) * self.size + pairs[:, 1]

    def _patterns(self, keys: Ints) -> tuple[list[Ints], list[list[int]]]:
        """The rows of each column of the factor, itself first; and its children in the elimination tree."""
        columns, rows = np.divmod(keys, self.size)
        starts = np.searchsorted(columns, np.arange(self.size + 1))
        patterns: list[Ints] = []
        children: list[list[int]] = [[] for _ in range(self.size)]
        for column in range(self.size):
            parts = [
                [column],
                rows[starts[column] : starts[column + 1]],
                *(patterns[child][1:] for child in children[column]),
            ]
            patterns.append(np.unique(np.concatenate(parts)))
            if len(patterns[-1]) > 1:
                children[patterns[-1][1]].append(column)
        return patterns, children
