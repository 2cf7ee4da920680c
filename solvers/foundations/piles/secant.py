"""The piles' secant stiffness under a dynamic load, iterated to the motion that this load gives them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError, some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.piles import Piles
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.analyses.ritz import OnSprings
from fopfem.solvers.foundations.piles.linear import LinearPiles, SoilMotion, on_secants, soil_motion, soil_secants
from fopfem.solvers.foundations.piles.solution import PileFoundation, PileSolution, SecantPiles
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.stiffening import with_springs
from fopfem.solvers.system import System

CONVERGED = 5e-4
"""The change in any head's stiffness at which the iteration ends."""
MOST_ITERATIONS = 200


@dataclass(frozen=True)
class SecantLoad:
    """A dynamic load, as far as the soil's motion needs it.

    Attributes:
        forces: ``(unknowns of the refined mesh, n)``: its patterns.
        peaks: Gives the peaks of ``SoilMotion.sizes``. It takes the modes' frequencies in Hz, their share
            ``(modes, n)`` of the forces, their shapes ``(piles, 6, modes)`` at the heads, and the ``soil_motion`` of a
            head's unit motions.
    """

    forces: Array
    peaks: Callable[[Array, Array, Array, Array], Array]


@dataclass(frozen=True)
class SecantModes:
    """The piles under one dynamic load, and the modes of the structure on them."""

    piles: SecantPiles
    modes: Modes


@dataclass(frozen=True)
class SecantFoundation:
    """The structure, and its modes, on the piles of one dynamic load."""

    system: System
    basis: ModalBasis
    piles: SecantPiles

    @property
    def modes(self) -> SecantModes:
        """What the results keep of it."""
        return SecantModes(self.piles, self.basis.modes)


@dataclass(frozen=True)
class _DesignCase:
    factors: dict[str, float]  # on its dynamic loads
    static: SoilMotion


def secant_foundations(
    model: Model,
    cases: SolvedCases,
    piles: PileFoundation,
    system: System,
    basis: ModalBasis,
    loads: Mapping[str, SecantLoad],
    log: Log,
) -> dict[str, SecantFoundation]:
    """By the load cases of ``loads``. ``system`` and ``basis`` stand on the ``dynamic`` stiffness of the piles."""
    solution = piles.solution
    reduced = OnSprings.at(basis, solution.piles.head)
    motions, stiffness, converged = _iterate(piles, reduced, loads, _design_cases(cases, piles, loads))
    if not converged:
        log.warn(
            Message(
                "piles: the soil all but fails under {cases}, so the piles have no secant stiffness, "
                "and the results are too low. Lengthen or widen the piles",
                cases=some(list(loads)),
            )
        )
        limit_state = "earthquake" if any(model.load_cases[name].is_earthquake for name in loads) else "pile_strength"
        log.cover(limit_state, "missing", Message("a nonlinear history, or stronger piles, as the soil all but fails"))
    foundations = {}
    for name, linear in stiffness.items():
        added = linear.stiffness - solution.dynamic.stiffness
        soil = soil_secants(solution.lateral, solution.shaft, motions[name])
        foundations[name] = SecantFoundation(
            with_springs(system, (solution.piles.head[:, None], added)),
            reduced.basis_on(cases.mesh, added),
            SecantPiles(linear, soil, Message("secant at {case}", case=name)),
        )
        log.assume(
            Message(
                "load_cases.{case}: on the piles' secant stiffness at its own response, the first period is "
                "{period:.3g} s",
                case=name,
                period=1 / foundations[name].basis.modes.frequencies[0],
            )
        )
    return foundations


def softest(secants: Mapping[str, SecantModes]) -> SecantModes | None:
    """That with the longest period, whose modes are the ones to show."""
    return min(secants.values(), key=lambda secant: secant.modes.frequencies[0], default=None)


def with_secants(solution: PileSolution, secants: Mapping[str, SecantModes]) -> PileSolution:
    """The piles, with what each of some load responses stands on. ``secants`` is by the responses' names."""
    shown = softest(secants)
    of_loads = {name: secant.piles for name, secant in secants.items()}
    return replace(solution, of_loads=of_loads, of_modes=shown.piles if shown else None)


def _design_cases(cases: SolvedCases, piles: PileFoundation, loads: Mapping[str, SecantLoad]) -> list[_DesignCase]:
    """Those that hold any of the ``loads``."""
    design_cases = []
    at_rest = np.zeros((len(piles.springs.length), 12, 1))
    for name in cases.design_cases:
        factors = {case: abs(factor) for case, factor in cases.definitions[name].factors.items() if case in loads}
        if factors:
            lines = piles.solution.lines.get(name, at_rest)[:]
            design_cases.append(_DesignCase(factors, SoilMotion.greatest(piles.springs, lines)))
    return design_cases


def _iterate(
    foundation: PileFoundation, reduced: OnSprings, loads: Mapping[str, SecantLoad], design_cases: list[_DesignCase]
) -> tuple[dict[str, SoilMotion], dict[str, LinearPiles], bool]:
    """The last iteration that was stable, and whether the stiffness had converged.

    The peaks only grow. So a jagged spectrum cannot make them cycle, and they err on the soft side.
    """
    piles, springs, start = foundation.solution.piles, foundation.springs, foundation.solution.dynamic
    at_heads = reduced.at_nodes
    forces = {name: reduced.space.T @ load.forces for name, load in loads.items()}
    peaks = dict.fromkeys(loads, np.zeros((len(springs.length), 3, 3)))
    motions = {name: _motion(name, design_cases, peaks) for name in loads}
    stiffness = dict.fromkeys(loads, start)
    for iteration in range(MOST_ITERATIONS):
        trials = {name: _motion(name, design_cases, peaks) for name in loads}
        try:
            softer = {name: on_secants(piles, springs, motion) for name, motion in trials.items()}
            modes = {name: reduced.modes(linear.stiffness - start.stiffness) for name, linear in softer.items()}
        except (UnstableError, np.linalg.LinAlgError):
            break
        change = max(_change(stiffness[name], softer[name]) for name in loads)
        motions, stiffness = trials, softer
        if any(_moves_a_diameter(piles, motion) for motion in motions.values()):
            break
        if iteration and change < CONVERGED:
            return motions, stiffness, True
        for name, (squares, shapes) in modes.items():
            heads = (at_heads @ shapes).reshape(len(piles), 6, -1)
            unit = soil_motion(springs, softer[name].lines)
            peak = loads[name].peaks(np.sqrt(squares) / (2 * np.pi), shapes.T @ forces[name], heads, unit)
            peaks[name] = np.maximum(peaks[name], peak)
    return motions, stiffness, False


def _motion(name: str, design_cases: list[_DesignCase], peaks: Mapping[str, Array]) -> SoilMotion:
    """The greatest, over the design cases that hold one load."""
    holding = [case for case in design_cases if name in case.factors]
    steady = np.max([case.static.sizes for case in holding], axis=0)
    dynamic = [np.sum([factor * peaks[load] for load, factor in case.factors.items()], axis=0) for case in holding]
    return SoilMotion(
        steady + np.max(dynamic, axis=0),
        np.all([case.static.tip_bears for case in holding], axis=0),
        np.min([case.static.tension for case in holding], axis=0),
        steady[..., 2],
    )


def _moves_a_diameter(piles: Piles, motion: SoilMotion) -> bool:
    heads = piles.first[:-1]
    return bool((motion.sizes[heads, -1] > piles.sections.diameter[heads, None]).any())


def _change(before: LinearPiles, after: LinearPiles) -> float:
    """Of the stiffness against any motion of a head, as a share of itself."""
    return float(np.abs(np.linalg.eigvals(np.linalg.solve(after.stiffness, before.stiffness)) - 1).max())
