"""The steady dynamic response of design cases to their regular waves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.log import Log, Working
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.analysis import Analysis
from fopfem.solvers.analyses.harmonic import added_response, steady_weights
from fopfem.solvers.analyses.p_delta import solve_p_delta
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.analyses.wave_modes import CaseModes, StormModes
from fopfem.solvers.foundations.foundation import Foundation, OnFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System

PHASES = tuple(np.arange(72) * 5.0)
"""In degrees: those at which the harmonics are found, whatever the case's own phases."""
NEGLIGIBLE = 0.01
MOST_STEPS = 400
"""Through the range of the periods. The steps are half the damping, so that no resonance is missed."""

Cycle = tuple[float, Array]
"""A wave's period in s, and its loads ``(shapes, headings, PHASES)`` on the shared shapes. A load that is given at its
peak alone has one phase."""


@dataclass(frozen=True)
class OtherForm:
    """A design case with inertia if its results have none, or the reverse. Its checks must meet both forms."""

    definition: CaseDefinition  # on the linear foundation, and of first order
    has_inertia: bool


@dataclass(frozen=True)
class WaveDynamics:
    """The cases with their inertia in waves.

    Attributes:
        other_forms: Of each design case that vibrates.
        natural_periods: The first of each of those cases, in s.
    """

    cases: SolvedCases
    other_forms: Mapping[str, OtherForm] = field(default_factory=dict)
    natural_periods: Mapping[str, float] = field(default_factory=dict)


def add_inertia(
    earlier: WaveDynamics,
    analysis: Analysis,
    system: System,
    modes: StormModes,
    cycles: Mapping[str, Sequence[Cycle]],
    load_name: str,
    log: Log,
) -> WaveDynamics:
    """Adds inertia to the cases of ``cycles``, which share the ``modes``. A case that this relieves stays static.

    The response to the inertia of the shared shapes goes under ``load_name``.
    """
    cases, damping = earlier.cases, analysis.wave_damping
    weights, shares = {}, {}
    for name, waves in cycles.items():
        weights[name], shares[name] = _weights(waves, modes.of_case[name], cases.definitions[name], damping)
    vibrating = [name for name in cycles if shares[name] >= NEGLIGIBLE]
    if not vibrating:
        note = Message("inertia adds at most {share:.2%} to the response", share=max(shares.values()))
        log.cover("wave_dynamics", "ruled out", note)
        return earlier
    inertia = solve_static(system, modes.basis.inertia.loads(modes.basis.vectors))
    definitions = {}
    other_forms, natural_periods = dict(earlier.other_forms), dict(earlier.natural_periods)
    for name in vibrating:
        static = cases.definitions[name]
        dynamic = static.with_terms(Term(load_name, weights=weights[name], inertia=True))
        base = cases.response(name).steady(lambda load: load.base)
        gains = _gains(base, base + inertia.base @ weights[name])
        is_worse = bool(gains.prod() >= 1)
        definitions[name] = dynamic if is_worse else static
        other_forms[name] = OtherForm(static if is_worse else dynamic, has_inertia=not is_worse)
        natural_periods[name] = float(1 / modes.of_case[name].frequencies[0])
        shortest = min(period for period, _ in cycles[name])
        log.record(_working(name, shortest, modes.of_case[name], damping, gains, is_worse))
    if "wave_damping" not in analysis.model_fields_set:
        log.assume(
            Message(
                "analysis.wave_damping: the steady response to waves has {damping:.0%} of critical damping",
                damping=damping,
            )
        )
    note = Message("the steady response to every harmonic, and never less than the static one")
    log.cover("wave_dynamics", "checked", note)
    return WaveDynamics(cases.updated(definitions, {load_name: inertia}), other_forms, natural_periods)


def solve_other_forms(
    problem: Problem, solved: OnFoundation, foundation: Foundation, other_forms: Mapping[str, OtherForm]
) -> OnFoundation:
    """The ``solved`` cases, with those of ``other_forms`` in that form.

    Each is solved as its first form was: with P-delta if that has it, and on the nonlinear foundation. It keeps its
    spectra, histories and buckling lengths.
    """
    first_forms = solved.cases.definitions
    cases = replace(solved.cases, definitions={name: form.definition for name, form in other_forms.items()})
    second_order = [name for name in other_forms if first_forms[name].second_order]
    static = foundation.solve(solve_p_delta(problem, cases, foundation, second_order))
    definitions = {}
    for name, definition in static.cases.definitions.items():
        in_time = tuple(term for term in first_forms[name].terms if term.series is not None)
        definitions[name] = replace(first_forms[name], terms=definition.terms + in_time)
    piles = solved.piles
    if piles and static.piles:
        piles = replace(piles, lines=piles.lines | static.piles.lines)
    footing = solved.footing
    if footing and static.footing:
        lifted = (*(name for name in footing.lifted if name not in other_forms), *static.footing.lifted)
        unbalanced = (*(name for name in footing.unbalanced if name not in other_forms), *static.footing.unbalanced)
        footing = replace(footing, lifted=lifted, unbalanced=unbalanced)
    return OnFoundation(solved.cases.updated(definitions, static.cases.load_responses), piles, footing)


def _weights(
    cycles: Sequence[Cycle], modes: CaseModes, definition: CaseDefinition, damping: float
) -> tuple[Array, float]:
    """``(shapes, positions)``, and the most that they add through the cycle, over the peak static response.

    Both are measured by the root of the modes' strain energy. Where the soil leaves the periods open, the worst count.
    """
    loads = [np.tensordot(modes.shapes.T, on_shapes, 1) for _, on_shapes in cycles]
    static, fine = sum(loads[1:], loads[0]), np.radians(PHASES)

    def added(lengthening: float, phases: Array) -> Array:
        total = np.zeros((*static.shape[:2], len(phases)))
        for (period, _), modal in zip(cycles, loads, strict=True):
            ratio = lengthening / (period * modes.frequencies)
            if modal.shape[2] > 1:
                total += steady_weights(modal, ratio, damping, phases)
            else:  # The peak of a sine, with which each mode is taken to be in step.
                total += modal * (np.abs(1 + added_response(ratio, damping)) - 1)[:, None, None]
        return total

    def peak(modal: Array) -> float:
        return float(np.linalg.norm(modal / modes.frequencies[:, None, None], axis=0).max())

    least, greatest = modes.period_range
    steps = int(np.ceil(2 * np.log(greatest / least) / damping)) + 1
    trials = np.geomspace(least, greatest, min(steps, MOST_STEPS))
    worst = max(trials, key=lambda lengthening: peak(static + added(lengthening, fine)))
    phases = np.zeros(1) if definition.phases is None else np.radians(definition.phases)
    share = peak(added(worst, fine)) / peak(static) if static.any() else 0.0
    return modes.shapes @ added(worst, phases).reshape(len(static), -1), share


def _gains(static: Array, dynamic: Array) -> Array:
    """The peak base shear and overturning moment of the ``dynamic`` base loads, over those of the ``static`` ones."""
    before, after = (np.hypot(base[[0, 3]], base[[1, 4]]).max(axis=1) for base in (static, dynamic))
    return np.divide(after, before, out=np.ones(2), where=before > 1e-9 * np.abs(static).max())


def _working(name: str, period: float, modes: CaseModes, damping: float, gains: Array, has_inertia: bool) -> Working:
    working = WorkingBuilder()
    working.given("T", period, "s", "wave period")
    working.given("zeta", damping, "", "share of critical damping")
    working.describe("T_1", 1 / modes.frequencies[0], "s", "first natural period in this case", "with added water")
    working.describe("n", len(modes.frequencies), "", "modes that vibrate", "the stiffer ones respond statically")
    working.describe("DAF_Q", gains[0], "", "on the peak base shear", "dynamic over static")
    working.describe("DAF_M", gains[1], "", "on the peak overturning moment", "dynamic over static")
    if has_inertia:
        working.governs(Message("the results hold the inertia"))
    else:
        working.governs(Message("inertia relieves this case, so its results are static"))
    return working.working(Message("Steady response to waves"), "NPD 1987 3.2.1.2", name)
