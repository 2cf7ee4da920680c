"""Fifty modes of the jacket by OpenSeesPy, and by two eigen-solvers on one factor."""

from typing import Any
from unittest import mock

import numpy as np
import openseespy.opensees as ops
from opensees_jacket import build
from scipy.sparse.linalg import LinearOperator, eigsh

import fopfem
from fopfem.models.threads import blas_threads
from fopfem.solvers.analyses import modal
from fopfem.solvers.eigen import lowest_modes
from fopfem.solvers.factor import Factor


def peer(model: dict[str, Any]) -> np.ndarray:
    build(model, model["analysis"]["divisions"], mass=True)
    return np.sqrt(ops.eigen(model["analysis"]["modes"])) / (2 * np.pi)


def eigenproblem(model: dict[str, Any]) -> tuple[Factor, Any, int]:
    """What the run hands to its eigen-solver: the factor of the stiffness, the mass, and the number of modes."""
    with mock.patch.object(modal, "lowest_modes", wraps=lowest_modes) as solver:
        fopfem.run(model)
    return solver.call_args.args[:3]


def by_block_lanczos(factor: Factor, mass: Any, count: int) -> np.ndarray:
    with blas_threads(1):
        return lowest_modes(factor, mass, count)[0]


def by_arpack(factor: Factor, mass: Any, count: int) -> np.ndarray:
    """On the same factor, to the same tolerance."""
    flexibility = LinearOperator(mass.shape, lambda x: factor.forward(mass @ factor.backward(x[:, None])), dtype=float)
    with blas_threads(1):
        return np.sort(1 / eigsh(flexibility, count, tol=1e-8)[0])
