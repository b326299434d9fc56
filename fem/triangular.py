"""Substitution with the two triangles of a symmetric sparse matrix whose diagonal is one.

SciPy's product kernel adds A·x to y row by row. Given one array as both x and y, that is a forward substitution, and
unlike PyAMG's sweep it lets other threads run. The kernel is not public, so it is tried once, and PyAMG's sweep
stands in should it ever behave otherwise.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from crankscf.arrays import Floats
from crankscf.fem.multigrid import compact, sweep


def _in_place(matrix: sp.csr_array, x: Floats) -> Floats:
    from scipy.sparse._sparsetools import csr_matvec  # noqa: PLC0415 (private, so it may be missing)

    csr_matvec(*matrix.shape, matrix.indptr, matrix.indices, matrix.data, x, x)
    return x


def _kernel_substitutes() -> bool:
    try:
        return _in_place(compact(np.eye(3, k=-1)), np.ones(3)).tolist() == [1, 2, 3]
    except (ImportError, TypeError, ValueError):
        return False


KERNEL_SUBSTITUTES = _kernel_substitutes()


class Triangles:
    """Of I + U + Uᵀ. It takes over ``upper``, the strictly upper triangle U, and changes it."""

    def __init__(self, upper: sp.csr_array) -> None:
        upper.data *= -1
        last = upper.shape[0] - 1
        self._lower = compact(upper.T)
        # With rows and columns in reverse, back substitution is a forward one too.
        layout = (upper.data[::-1].copy(), last - upper.indices[::-1], upper.nnz - upper.indptr[::-1])
        self._reversed = compact(sp.csr_array(layout, shape=upper.shape))
        if not KERNEL_SUBSTITUTES:
            self._lower, self._reversed = (compact(sp.eye_array(last + 1) - m) for m in (self._lower, self._reversed))

    def __matmul__(self, x: Floats) -> Floats:
        both = self._lower @ x + self._lower.T @ x
        return x - both if KERNEL_SUBSTITUTES else both - x

    def forward(self, b: Floats) -> Floats:
        """Solves (I + Uᵀ)x = b."""
        return self._substitute(self._lower, b)

    def backward(self, b: Floats) -> Floats:
        """Solves (I + U)x = b."""
        return self._substitute(self._reversed, b[::-1])[::-1]

    @staticmethod
    def _substitute(matrix: sp.csr_array, b: Floats) -> Floats:
        x = np.array(b, dtype=np.float64, order="C")
        return _in_place(matrix, x) if KERNEL_SUBSTITUTES else sweep(matrix, x, x.copy(), forward=True)
