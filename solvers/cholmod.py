"""CHOLMOD through cvxopt, kept apart from the options of other callers, and from allocations that it cannot survive."""

import ctypes
from functools import cache
from typing import Any

import cvxopt
import numpy as np
from cvxopt import cholmod
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.process_state import fork_safe_lock

BLAS_BYTES = 128 << 20
SPARE_BYTES = 16 << 20
"""For what other threads take meanwhile."""

_in_use = fork_safe_lock()


class _FactorHead(ctypes.Structure):
    """The start of ``cholmod_factor`` in cholmod.h, since version 2.1. cvxopt has no call that gives its size."""

    _fields_ = (
        ("n", ctypes.c_size_t),
        ("minor", ctypes.c_size_t),
        ("simplicial", ctypes.c_void_p * 11),  # Perm, ColCount, IPerm, nzmax, p, i, x, z, nz, next, prev
        ("nsuper", ctypes.c_size_t),
        ("ssize", ctypes.c_size_t),
        ("xsize", ctypes.c_size_t),
    )


class Cholmod:
    """The supernodal factor L L' of a permuted matrix. One that is not positive raises ``ArithmeticError``."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.size = matrix.shape[0]
        _start_blas()
        upper = sparse.triu(matrix, format="coo")
        _require_memory(48 * upper.nnz + 16 * self.size)  # the triplets, their compressed form, and its sorting
        rows, columns = (cvxopt.matrix(index.astype(np.int64)) for index in (upper.col, upper.row))
        lower = cvxopt.spmatrix(cvxopt.matrix(upper.data), rows, columns, matrix.shape)
        del upper, rows, columns
        self._factor = _call(cholmod.symbolic, lower)
        _call(cholmod.numeric, lower, self._factor)

    def solve(self, columns: Array, steps: tuple[int, ...]) -> Array:
        """``steps`` are CHOLMOD's numbers for the systems to solve, one after another."""
        _require_memory(16 * columns.size + 64 * self.size)
        answer = cvxopt.matrix(np.asfortranarray(columns, float))
        for step in steps:
            _call(cholmod.solve, self._factor, answer, sys=step)
        return np.array(answer, order="C")

    def has_room_for_triangle(self) -> bool:
        """``take_triangle`` adds a row number to each entry, and then copies both."""
        try:
            _require_memory(24 * self._entries() + 64 * self.size)
        except MemoryError:
            return False
        return True

    def take_triangle(self) -> sparse.csc_array:
        """L. This empties the factor."""
        starts, rows, values = (np.asarray(array).ravel() for array in _call(cholmod.getfactor, self._factor).CCS)
        return sparse.csc_array((values, rows, starts))

    def _entries(self) -> int:
        """Those that the factor stores; 0 if its layout is not the one that we know."""
        name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
        pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        head = _FactorHead.from_address(pointer(self._factor, name(self._factor)))
        is_known = 1 <= head.nsuper <= head.n == self.size <= head.ssize <= head.xsize <= self.size**2
        return head.xsize if is_known else 0


@cache
def _start_blas() -> None:
    """cvxopt's OpenBLAS takes its buffer at the first call, and keeps it. Here we know that there is room."""
    _require_memory(BLAS_BYTES)
    _call(cholmod.linsolve, cvxopt.spmatrix([1.0], [0], [0]), cvxopt.matrix([1.0]))


def _call(function: Any, *arguments: Any, **keywords: Any) -> Any:
    """With the default options. Under ``supernodal: 0`` the factor would be L D L', and every mode wrong."""
    with _in_use:
        callers, cholmod.options = cholmod.options, {}
        try:
            return function(*arguments, **keywords)
        finally:
            cholmod.options = callers


def _require_memory(size: int) -> None:
    """Raises ``MemoryError``, where cvxopt would crash. No page is touched, so this costs nothing."""
    np.empty(size + SPARE_BYTES, np.uint8)
