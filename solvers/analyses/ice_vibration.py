"""Steady vibration under drifting ice, whose load is a sine about a mean (RS FOP II 3.1.2.3.26)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log, Working
from fopfem.models.messages import Message
from fopfem.models.schema.ice import Sine
from fopfem.solvers.analyses.harmonic import added_response
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.resonance import Excitation
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.analyses.transient.dynamic_load import refined_forces
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System

MODAL_INERTIA = "ice modes"
"""The name of the response to the inertia of the modes."""
MODE_COUNTS = (2, 12, 36, 100)
NEGLIGIBLE = 0.01
"""Of the static response: vibration that adds less is not run."""


@dataclass(frozen=True)
class Drift:
    """Ice that can drift at any speed up to its own.

    Attributes:
        case: The name of the user's load case.
        loads: The whole ice load.
        amplitude: Of the sine, as a share of that load.
        shortest: The loading period at the greatest speed, in s.
        damping: As a share of the critical.
        whole_group: If the ice loads a lone leg, the load on all legs. Modes that this drives harder are left to it.
    """

    case: str
    loads: Loads
    amplitude: float
    shortest: float
    damping: float
    whole_group: Loads | None = None


@dataclass(frozen=True)
class SineLoad:
    """The sine of one load case.

    Attributes:
        keys: As the case gives it.
        loads: The whole ice load in parts, each with its period in s at each heading.
        amplitude: As a share of the whole load.
        phases: In degrees.
        cycle: ``exp(i phase)`` at those phases.
        damping: As a share of the critical.
    """

    keys: Sine
    loads: Sequence[tuple[Loads, Array]]
    amplitude: float
    phases: Array
    cycle: Array
    damping: float


def modes_suffice(drifts: Sequence[Drift], basis: ModalBasis) -> bool:
    """Whether the modes that were not found could add too little to count."""
    return all(
        drift.amplitude * Excitation.of(basis, drift.loads).of_modes_left_out(drift.shortest) < NEGLIGIBLE / 2
        for drift in drifts
    )


def sines_to_run(drift: Drift, basis: ModalBasis, fewest_steps: int, log: Log) -> dict[str, Sine]:
    """One at each natural period that some drift meets, and one at the greatest speed, where they add enough.

    They come by the ending of their cases' names. One that is far from resonance has the ``fewest_steps``.
    """
    excitation, periods = Excitation.of(basis, drift.loads), 1 / basis.modes.frequencies
    if drift.whole_group:
        excitation = excitation.beyond(Excitation.of(basis, drift.whole_group))
    sines = {}
    for mode, added in excitation.resonances(drift.shortest, drift.damping).items():
        if drift.amplitude * added > NEGLIGIBLE:
            sines[f"mode{mode + 1}"] = Sine(period=_rounded(periods[mode]))
    quicker = excitation.of_quicker_modes(drift.shortest, drift.damping)
    left_out = excitation.of_modes_left_out(drift.shortest)
    most = MODE_COUNTS[-1]
    if np.isfinite(left_out):
        quicker = float(np.hypot(quicker, left_out))
    elif len(periods) >= most:
        note = Message("the drift of '{case}' meets more than {most} natural periods", case=drift.case, most=most)
        log.cover("ice_vibration", "missing", note)
    if drift.amplitude * quicker > NEGLIGIBLE:
        period = _rounded(drift.shortest)
        is_near = (periods[periods < drift.shortest] > drift.shortest / 2).any()
        sines["sine"] = Sine(period=period) if is_near else Sine(period=period, steps=fewest_steps)
    if sines:
        note = Message(
            "the sine of RS FOP II 3.1.2.3.26 on '{case}', at {percent:g} % damping",
            case=drift.case,
            percent=100 * drift.damping,
        )
        log.cover("ice_vibration", "checked", note)
    return sines


def rule_out_vibration(drift: Drift, basis: ModalBasis, log: Log) -> None:
    """For a drift that has no ``sines_to_run``."""
    note = Message(
        "the loading period of '{case}' is {shortest:.3g} s or more and the first natural period {natural:.3g} s, "
        "so its sine adds under 1 %",
        case=drift.case,
        shortest=drift.shortest,
        natural=1 / basis.modes.frequencies[0],
    )
    log.cover("ice_vibration", "ruled out", note)


def with_modal_inertia(cases: SolvedCases, system: System, basis: ModalBasis) -> SolvedCases:
    """Adds the response that all sines share."""
    return cases.updated({}, {MODAL_INERTIA: solve_static(system, basis.inertia.loads(basis.vectors))})


def with_sine(
    cases: SolvedCases, system: System, basis: ModalBasis, name: str, sine: SineLoad, log: Log
) -> SolvedCases:
    """Turns the whole ice load of the case ``name`` into its steady vibration, in every case that holds it.

    The ``cases`` have that load already, and are ``with_modal_inertia``.
    """
    whole = solve_static(system, summed([loads for loads, _ in sine.loads]))
    added = sum(
        added_response(1 / np.outer(basis.modes.frequencies, periods), sine.damping)
        * (basis.vectors.T @ refined_forces(basis, loads))
        for loads, periods in sine.loads
    )
    load_name, headings = f"{name}:sine", len(sine.loads[0][1])
    weights = {
        load_name: sine.amplitude * np.multiply.outer(np.eye(headings), sine.cycle.real - 1),
        MODAL_INERTIA: sine.amplitude * np.multiply.outer(added, sine.cycle).real,
    }
    holders = [definition for definition in cases.definitions.values() if name in definition.factors]
    vibrating = {definition.name: _vibrating(definition, name, sine, weights) for definition in holders}
    log.record(_working(name, sine, basis))
    return cases.updated(vibrating, {load_name: whole})


def _rounded(period: float) -> float:
    return float(f"{period:.6g}")


def _vibrating(definition: CaseDefinition, name: str, sine: SineLoad, weights: dict[str, Array]) -> CaseDefinition:
    """``weights`` are ``(the response's positions, headings, phases)``, by the response's name."""
    if sine.keys.step is None:
        if definition.phases is not None and not np.array_equal(definition.phases, sine.phases):
            problem = f"the sine of '{name}' cannot act with a case that has other phases"
            raise InputError(problem, "Give its sine one step", item=("combinations", definition.name))
        definition = replace(definition, phases=sine.phases)
    for load, mix in weights.items():
        on_grid = np.broadcast_to(mix, (len(mix), *definition.grid))
        definition = definition.with_terms(Term(load, definition.factors[name], on_grid.reshape(len(mix), -1)))
    return definition


@formula("H", "")
def amplification(T_n: float, T_ice: float, zeta: float) -> float:
    """Amplification of that mode."""
    return 1 / math.sqrt((1 - (T_n / T_ice) ** 2) ** 2 + (2 * zeta * T_n / T_ice) ** 2)


def _working(name: str, sine: SineLoad, basis: ModalBasis) -> Working:
    periods = 1 / basis.modes.frequencies
    nearest = periods[np.abs(np.log(periods / sine.keys.period)).argmin()]
    working = WorkingBuilder()
    working.given("T_ice", sine.keys.period, "s", "period of the ice load")
    working.given("zeta", sine.damping, "", "share of critical damping")
    working.describe("T_n", nearest, "s", "nearest natural period", "from the model")
    working.compute(amplification)
    working.governs(Message("steady response to a sine between the whole load and half of it"))
    return working.working(Message("Vibration under ice"), "RS FOP II 3.1.2.3.26", name)
