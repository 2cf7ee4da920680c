"""The lowest modes, by block Lanczos on the stiffness's Cholesky factor. The mass may be singular."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.threads import product
from fopfem.solvers.factor import Factor

DENSE_UP_TO = 300
BLOCK = 8
REPEATED = 1e-6
"""Eigenvalues this close, as a share of their size, are one repeated value."""
MASSLESS = 1e-13
"""A flexibility eigenvalue below this share of the greatest is rounding: a motion with no mass."""
HARMLESS_DRIFT = 1e-12
"""How far new vectors may lean toward the earlier ones before that is taken out."""

Operator = Callable[[Array], Array]


def lowest_modes(factor: Factor, mass: sparse.csr_array, count: int, tolerance: float = 1e-8) -> tuple[Array, Array]:
    """Rising squared circular frequencies, and shapes of unit modal mass as columns.

    There are more than ``count`` if the last is repeated, and fewer if the mass can move in fewer ways.
    """

    def flexibility(columns: Array) -> Array:
        return factor.forward(mass @ factor.backward(columns))

    values, vectors = greatest_eigenpairs(flexibility, factor.size, count, tolerance)
    return 1 / values, factor.backward(vectors) / np.sqrt(values)


def greatest_eigenpairs(operator: Operator, size: int, count: int, tolerance: float = 1e-8) -> tuple[Array, Array]:
    """The greatest positive eigenvalues of a symmetric operator, falling, and their orthonormal vectors."""
    block = BLOCK
    while size > max(DENSE_UP_TO, 3 * (count + block)):
        values, vectors = _lanczos(operator, size, count, block, tolerance)
        # A block finds no more copies of one eigenvalue than it has columns.
        if not len(values) or np.bincount(repeats(values)).max() < block:
            return values, vectors
        block *= 2
    values, vectors = np.linalg.eigh(operator(np.eye(size)))
    wanted = _wanted(values[::-1], count)
    return values[::-1][:wanted], vectors[:, ::-1][:, :wanted]


def repeats(values: Array) -> Array:
    """For sorted eigenvalues, a number that equal ones share."""
    return np.cumsum(np.abs(np.diff(values, prepend=values[:1])) > REPEATED * np.abs(values))


def _wanted(values: Array, count: int) -> int:
    real = int((values > MASSLESS * np.abs(values).max(initial=0.0)).sum())
    if real <= count:
        return real
    group = repeats(values[:real])
    return int((group <= group[count - 1]).sum())


def _lanczos(operator: Operator, size: int, count: int, block: int, tolerance: float) -> tuple[Array, Array]:
    fresh = operator(np.random.default_rng(0).standard_normal((size, block))).T
    newest = _orthonormal(fresh, 1e-15 * np.linalg.norm(fresh))
    basis = np.empty((min(size, 7 * count + 24 * block), size))
    projected = np.zeros((0, 0))
    values, ritz = np.zeros(0), np.zeros((0, 0))
    wanted = filled = 0
    next_look = 2 * count
    while len(newest):
        first, filled = filled, filled + len(newest)
        if filled > len(basis):
            basis = np.concatenate([basis, np.empty_like(basis)])
        basis[first:filled] = newest
        known = basis[:filled]
        fresh = np.ascontiguousarray(operator(newest.T).T)
        recent = max(first - block, 0)
        projected = np.pad(projected, (0, len(newest)))
        projected[first:, recent:] = fresh @ known[recent:].T
        fresh -= projected[first:, recent:] @ known[recent:]
        drift = product(fresh, known.T)
        projected[first:] += drift
        if np.linalg.norm(drift) > HARMLESS_DRIFT * np.sqrt(max(np.linalg.eigvalsh(fresh @ fresh.T)[0], 0.0)):
            fresh -= product(drift, known)
        newest = _orthonormal(fresh, 1e-15 * np.abs(projected).max(), known)[: size - filled]
        if filled <= next_look and len(newest):
            continue
        values, ritz = np.linalg.eigh(projected)
        values, ritz = values[::-1], ritz[:, ::-1]
        wanted = _wanted(values, count)
        # One more than is wanted must converge, or it may yet turn out to repeat the last one.
        judged = min(max(wanted, count) + 1, filled)
        residuals = np.linalg.norm(newest @ fresh.T @ ritz[first:, :judged], axis=0)
        slack = np.where(np.arange(judged) < wanted, tolerance, max(tolerance, 1e-4))
        unconverged = int((residuals > slack * np.abs(values[:judged]) + 1e-15 * np.abs(values).max()).sum())
        if not unconverged:
            break
        next_look = filled + max(unconverged, filled // 40)  # each takes a vector or more to converge
    return values[:wanted], product(ritz[:, :wanted].T, basis[:filled]).T


def _orthonormal(rows: Array, floor: float, known: Array | None = None) -> Array:
    """Orthonormal rows that span ``rows``, less the directions in which these reach no further than ``floor``."""
    squares, turn = np.linalg.eigh(rows @ rows.T)
    if squares[0] > max(1e-6 * squares[-1], (1e6 * floor) ** 2):
        rows = (turn / np.sqrt(squares)).T @ rows
    else:
        _, sizes, rows = np.linalg.svd(rows, full_matrices=False)
        rows = rows[sizes > floor]
        if known is not None:  # rounding leaks into the small directions
            for _ in range(2):
                rows = rows - rows @ known.T @ known
    squares, turn = np.linalg.eigh(rows @ rows.T)
    independent = squares > 0.01
    return (turn[:, independent] / np.sqrt(squares[independent])).T @ rows
