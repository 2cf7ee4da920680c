"""The piles' secant stiffness under a dynamic load, iterated to the motion that this load gives them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError, some
from fopfem.models.log import Log
from fopfem.models.piles import Piles
from fopfem.models.schema.model import Model
from fopfem.postproc.piles import SecantPiles
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.ritz import OnSprings
from fopfem.solvers.foundations.piles.linear import LinearPiles, SoilMotion, on_secants, soil_motion, soil_secants
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.stiffening import with_springs
from fopfem.solvers.system import System

SETTLED = 5e-4
"""The change in any head's stiffness at which the iteration ends."""
MOST_ROUNDS = 200


@dataclass(frozen=True)
class SecantLoad:
    """``peaks`` gives those of ``SoilMotion.sizes``. It takes the modes' frequencies, their share ``(modes, n)`` of
    the forces, their shapes ``(piles, 6, modes)`` at the heads, and the ``soil_motion`` of a head's unit motions.
    """

    forces: Array  # (unknowns of the refined frame, n)
    peaks: Callable[[Array, Array, Array, Array], Array]


@dataclass(frozen=True)
class Foundation:
    """The structure, and its modes, on the piles of one dynamic load."""

    system: System
    basis: ModalBasis
    piles: SecantPiles


@dataclass(frozen=True)
class _Together:
    """A design case with dynamic loads."""

    factors: dict[str, float]  # on those
    static: SoilMotion


def secant_foundations(
    model: Model,
    solution: Solution,
    system: System,
    basis: ModalBasis,
    bed: PileSprings,
    loads: Mapping[str, SecantLoad],
    log: Log,
) -> dict[str, Foundation]:
    """``system`` and ``basis`` stand on the ``dynamic`` stiffness of the solution's piles."""
    found = solution.piles
    assert found
    reduced = OnSprings.at(basis, found.piles.head)
    design_cases = _design_cases(solution, bed, loads)
    motions, stiffness, settled = _iterated(solution, reduced, bed, loads, design_cases)
    if not settled:
        log.warn(
            f"piles: the soil all but fails under {some(list(loads))}, so the piles have no secant stiffness, "
            "and the results are too low. Lengthen or widen the piles"
        )
        limit_state = "earthquake" if any(model.load_cases[name].is_earthquake for name in loads) else "pile_strength"
        log.cover(limit_state, "missing", "a nonlinear history, or stronger piles, as the soil all but fails")
    foundations = {}
    for name, linear in stiffness.items():
        springs = linear.stiffness - found.dynamic.stiffness
        piles = SecantPiles(linear, soil_secants(found.lateral, found.shaft, motions[name]), f"secant at {name}")
        softened = with_springs(system, (found.piles.head[:, None], springs))
        foundations[name] = Foundation(softened, reduced.basis_on(solution.mesh, springs), piles)
        log.assume(
            f"load_cases.{name}: on the piles' secant stiffness at its own response, the first period is "
            f"{1 / foundations[name].basis.modes.frequencies[0]:.3g} s"
        )
    return foundations


def standing_on(solution: Solution, foundation: Foundation, load_responses: list[str]) -> Solution:
    """Notes the piles under these ``load_responses``. The modes that are shown are those of the softest foundation."""
    assert solution.piles and solution.modes
    piles = replace(solution.piles, of_loads=solution.piles.of_loads | dict.fromkeys(load_responses, foundation.piles))
    if piles.of_modes and solution.modes.frequencies[0] <= foundation.basis.modes.frequencies[0]:
        return replace(solution, piles=piles)
    return replace(solution, piles=replace(piles, of_modes=foundation.piles), modes=foundation.basis.modes)


def _design_cases(solution: Solution, bed: PileSprings, loads: Mapping[str, SecantLoad]) -> list[_Together]:
    assert solution.piles
    cases, at_rest = [], np.zeros((len(bed.length), 12, 1))
    for name in solution.design_cases:
        held = solution.cases[name].factors
        factors = {case: abs(factor) for case, factor in held.items() if case in loads}
        if factors:
            cases.append(_Together(factors, SoilMotion.greatest(bed, solution.piles.lines.get(name, at_rest)[:])))
    return cases


def _iterated(
    solution: Solution,
    reduced: OnSprings,
    bed: PileSprings,
    loads: Mapping[str, SecantLoad],
    design_cases: list[_Together],
) -> tuple[dict[str, SoilMotion], dict[str, LinearPiles], bool]:
    """The last round that held, and whether the stiffness had settled.

    The peaks only grow from round to round. So a jagged spectrum cannot make them cycle, and they err on the soft side.
    """
    found = solution.piles
    assert found
    piles, at_heads = found.piles, reduced.at_nodes
    forces = {name: reduced.space.T @ load.forces for name, load in loads.items()}
    peaks = dict.fromkeys(loads, np.zeros((len(bed.length), 3, 3)))
    motions = {name: _motion(name, design_cases, peaks) for name in loads}
    stiffness = dict.fromkeys(loads, found.dynamic)
    for count in range(MOST_ROUNDS):
        trials = {name: _motion(name, design_cases, peaks) for name in loads}
        try:
            softer = {name: on_secants(piles, bed, motion) for name, motion in trials.items()}
            modes = {name: reduced.modes(one.stiffness - found.dynamic.stiffness) for name, one in softer.items()}
        except (UnstableError, np.linalg.LinAlgError):
            break
        change = max(_change(stiffness[name], softer[name]) for name in loads)
        motions, stiffness = trials, softer
        if any(_moves_a_diameter(piles, motion) for motion in motions.values()):
            break
        if count and change < SETTLED:
            return motions, stiffness, True
        for name, (squares, shapes) in modes.items():
            heads, unit = (at_heads @ shapes).reshape(len(piles), 6, -1), soil_motion(bed, softer[name].lines)
            peak = loads[name].peaks(np.sqrt(squares) / (2 * np.pi), shapes.T @ forces[name], heads, unit)
            peaks[name] = np.maximum(peaks[name], peak)
    return motions, stiffness, False


def _motion(name: str, design_cases: list[_Together], peaks: Mapping[str, Array]) -> SoilMotion:
    """The greatest, over the design cases that hold one load."""
    held = [case for case in design_cases if name in case.factors]
    steady = np.max([case.static.sizes for case in held], axis=0)
    shaken = [np.sum([factor * peaks[one] for one, factor in case.factors.items()], axis=0) for case in held]
    return SoilMotion(
        steady + np.max(shaken, axis=0),
        np.all([case.static.tip_bears for case in held], axis=0),
        np.min([case.static.tension for case in held], axis=0),
        steady[..., 2],
    )


def _moves_a_diameter(piles: Piles, motion: SoilMotion) -> bool:
    heads = piles.first[:-1]
    return bool((motion.sizes[heads, -1] > piles.sections.diameter[heads, None]).any())


def _change(before: LinearPiles, after: LinearPiles) -> float:
    """Of the stiffness against any motion of a head, as a share of itself."""
    return float(np.abs(np.linalg.eigvals(np.linalg.solve(after.stiffness, before.stiffness)) - 1).max())
