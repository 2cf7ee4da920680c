"""Where a result is greatest: at which node, and in which case and position."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse


def greatest_displacement(response: CaseResponse) -> tuple[float, str]:
    """The longest translation of any node in m, and the node."""
    squares = np.max([squared_displacements(window).max(axis=1) for window in response.windows()], axis=0)
    # Of twins in a symmetric structure the first is named, whichever the solver's or the file's rounding favours.
    first = np.argmax(squares >= (1 - 2e-6) * squares.max())
    return float(np.sqrt(squares.max())), response.mesh.node_names[first]


def squared_displacements(response: CaseResponse) -> Array:
    """``(nodes, positions)``."""
    motion = response.extreme(lambda load: load.displacement[:][:, :3])
    return np.einsum("nap,nap->np", motion, motion)


def untimed_design_cases(solution: Solution) -> list[str]:
    return [name for name in solution.design_cases if solution.cases[name].times is None]


def where_greatest(solution: Solution, values: Callable[[CaseResponse], Array]) -> dict[str, Any]:
    """The ``case``, ``heading`` and ``phase`` of the greatest value in the design cases, apart from histories.

    ``values`` gives ``(items, positions)`` of a case.
    """
    by_position = {name: values(solution.response(name)).max(axis=0) for name in untimed_design_cases(solution)}
    case = max(by_position, key=lambda name: by_position[name].max())
    heading, phase = solution.cases[case].angles(int(by_position[case].argmax()))
    return {"case": case, "heading": heading, "phase": phase}
