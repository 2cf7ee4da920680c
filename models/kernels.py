"""How numba kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numba

from fopfem.models.kernel_cache import stamped, surviving_damage

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}

uncached: list[str] = []
"""The kernels for which no folder can be written, so that every run compiles them."""


def kernel(function: Callable[..., Any]) -> Any:
    """Free of the interpreter's lock. Plain threads over such a kernel compile several times faster than ``prange``,
    and stay safe in a program that forks or runs two models at once.
    """
    function = stamped(function, repr(_OPTIONS))
    try:
        return surviving_damage(numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # numba has tried the package's folder, and then the user's cache
        uncached.append(function.__name__)
        return numba.njit(nogil=True, **_OPTIONS)(function)


def leaf(function: Callable[..., Any]) -> Any:
    """For what only kernels call, and allocates nothing. It compiles faster, and counts no references."""
    function = stamped(function, repr(_OPTIONS))
    return numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, **_OPTIONS)(function)
