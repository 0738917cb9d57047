"""Solving the dense, complex symmetric system."""

import numpy as np
from scipy.linalg import lapack

from geometry.arrays import Complex


def solve_symmetric(matrix: Complex, right: Complex) -> tuple[Complex, float]:
    """The solutions, (unknowns, columns), and the condition number. Overwrites the matrix."""
    # Cells differ in size by thousands; scaling takes that out of the condition number.
    scale = 1 / np.sqrt(np.abs(matrix.diagonal()))
    matrix *= scale
    matrix *= scale[:, None]
    norm = lapack.zlange("1", matrix.T)
    factors, pivots, singular = lapack.zgetrf(matrix.T, overwrite_a=True)
    if singular or not np.isfinite(norm):
        raise np.linalg.LinAlgError("the matrix is singular")
    solution, _ = lapack.zgetrs(factors, pivots, right * scale[:, None])
    reciprocal, _ = lapack.zgecon(factors, norm)
    return solution * scale[:, None], 1 / max(reciprocal, 1e-300)
