"""The steady dynamic response of design cases to their regular waves."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.job.piles import PiledGround
from fopfem.job.wave_modes import CaseModes, OnGround, StormModes, storm_modes
from fopfem.loads.dynamic_mass import dynamic_masses
from fopfem.loads.placed_mass import with_loading
from fopfem.loads.summed_drag import RS_SEA, SEA, FlowLoads, Flows, flow_alone, flows_together
from fopfem.loads.weight_cases import weights_on_board
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.log import Log, Step, Working
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.harmonic import ModalLoads, added_response, steady_weights
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System

PART = "wave inertia"
WORKING = "Steady response to waves"
PHASES = tuple(np.arange(72) * 5.0)
"""At which the harmonics are found, whatever the case's own phases."""
NEGLIGIBLE = 0.01
MOST_STEPS = 400
"""Through the range of the periods. The steps are half the damping, so that no resonance is missed."""


@dataclass(frozen=True)
class Alternative:
    """The other form of a design case, which its checks must meet too: on the linear structure, as ``with_cases``."""

    definition: CaseDefinition
    dynamic: bool


@dataclass(frozen=True)
class _Cycle:
    """The loads of one wave on the shared shapes."""

    period: float
    loads: Array  # (shapes, headings, PHASES), or one phase for a load that is given at its peak alone


def with_wave_dynamics(
    model: Model, solution: Solution, system: System, masses: Masses, ground: PiledGround | None, on_ground: OnGround
) -> tuple[Solution, dict[str, Alternative]]:
    """Adds inertia to the design cases. A case that this relieves stays static, and has the dynamic alternative."""
    log, periods = solution.log, _wave_periods(model, solution)
    if not periods:
        return solution, {}
    if not model.analysis.wave_dynamics:
        log.cover("wave_dynamics", "missing", "analysis.wave_dynamics, or a history of the wave")
        return solution, {}
    masses = dynamic_masses(model, system.mesh, log, masses)
    alternatives: dict[str, Alternative] = {}
    for number, (on_board, names) in enumerate(_by_loading(model, system.mesh, masses, list(periods))):
        own_periods = {name: periods[name] for name in names}
        modes = storm_modes(model, solution, system, on_board, ground, on_ground, own_periods)
        if modes is None:
            log.cover("wave_dynamics", "ruled out", "no mass is free to move")
            continue
        cycles = _Cycles(FlowLoads(model, system.mesh, masses), ModalLoads(modes.basis))
        solution, added = _with_inertia(solution, system, modes, cycles, own_periods, f"{PART} {number}")
        alternatives |= added
    return solution, alternatives


def _by_loading(model: Model, mesh: Mesh, masses: Masses, names: list[str]) -> list[tuple[Masses, list[str]]]:
    """The design cases, grouped by the weights on board: a lighter case may be nearer to a resonance."""
    on_board = weights_on_board(model)
    if model.analysis.mass_from is not None or all(shares == on_board[names[0]] for shares in on_board.values()):
        return [(masses, names)]
    groups = defaultdict(list)
    for name in names:
        groups[tuple(sorted(on_board[name].items()))].append(name)
    return [(with_loading(model, mesh, masses, dict(shares)), alike) for shares, alike in groups.items()]


def _with_inertia(
    solution: Solution, system: System, modes: StormModes, cycles: "_Cycles", periods: dict[str, float], part_name: str
) -> tuple[Solution, dict[str, Alternative]]:
    """For the cases of ``periods``, which share the ``modes``."""
    log, analysis = solution.log, cycles.flows.model.analysis
    damping, weights, shares = analysis.wave_damping, {}, {}
    for name in periods:
        definition = solution.cases[name]
        weights[name], shares[name] = _weights(cycles.of(definition), modes.of_case[name], definition, damping)
    moving = [name for name in periods if shares[name] >= NEGLIGIBLE]
    if not moving:
        log.cover("wave_dynamics", "ruled out", f"inertia adds at most {max(shares.values()):.2%} to the response")
        return solution, {}
    part = solve_static(system, modes.basis.inertia.loads(modes.basis.vectors))
    solution = replace(solution, load_responses=solution.load_responses | {part_name: part})
    cases, alternatives = dict(solution.cases), {}
    for name in moving:
        static, base = cases[name], solution.response(name).steady(lambda load: load.base)
        dynamic = replace(static, terms=(*static.terms, Term(part_name, weights=weights[name], inertia=True)))
        gains = _gains(base, base + part.base @ weights[name])
        raises = bool(gains.prod() >= 1)
        cases[name] = dynamic if raises else static
        alternatives[name] = Alternative(static if raises else dynamic, not raises)
        log.record(_working(name, periods[name], modes.of_case[name], damping, gains, raises))
    if "wave_damping" not in analysis.model_fields_set:
        log.assume(f"analysis.wave_damping: the steady response to waves has {damping:.0%} of critical damping")
    log.cover("wave_dynamics", "checked", "the steady response to every harmonic, and never less than the static one")
    return replace(solution, cases=cases), alternatives


def _wave_periods(model: Model, solution: Solution) -> dict[str, float]:
    """The shortest of each design case whose waves are static. Says how the others take their dynamics."""
    periods: dict[str, float] = {}
    for name in solution.design_cases:
        held = {case: model.load_cases[case] for case, factor in solution.cases[name].factors.items() if factor}
        own = [period for case in held.values() if (period := _period(case))]
        if own:
            periods[name] = min(own)
        by_rule = [case for case, keys in held.items() if keys.wave and keys.wave.theory == "vsn"]
        if by_rule:
            solution.log.cover("wave_dynamics", "checked", f"the dynamic factor of VSN 51.3-85 in {some(by_rule)}")
        in_time = [case for case, keys in held.items() if keys.history and (keys.wave or keys.history.sea)]
        if in_time:
            solution.log.cover("wave_dynamics", "checked", f"the history {some(in_time)}")
    return periods


def _period(case: LoadCase) -> float | None:
    if case.is_static and case.wave and case.wave.theory != "vsn":
        return case.wave.period
    return case.rs_wave.period if case.is_static and case.rs_wave else None


@dataclass
class _Cycles:
    """Each is found once, however many combinations hold it."""

    flows: FlowLoads
    modal: ModalLoads
    _known: dict[object, Array] = field(default_factory=dict)

    def of(self, definition: CaseDefinition) -> list[_Cycle]:
        """One for each wave in a design case, with its factor and with what currents add to its drag."""
        model, cycles = self.flows.model, []
        meetings = flows_together(model, definition.name, definition.factors, Log())
        for name, factor in definition.factors.items():
            case = model.load_cases[name]
            for keys in (SEA, RS_SEA) if factor else ():
                if not (case.is_static and (period := _period(flow_alone(case, keys)))):
                    continue
                loads = factor * self._alone(name, keys) * np.ones((definition.grid[0], 1))
                for flows, on_cross in meetings:
                    if flows.keys == keys and flows.names[0] == name:
                        rows = slice(None) if flows.heading is None else [flows.heading]
                        loads[:, rows] += on_cross * self._cross_term(flows)
                cycles.append(_Cycle(period, loads))
        return cycles

    def _alone(self, name: str, keys: tuple[str, ...]) -> Array:
        if (name, keys) not in self._known:
            case = flow_alone(self.flows.model.load_cases[name], keys)
            loads = self.flows.of_case(name, case.model_copy(update={"phases": PHASES}) if case.wave else case)
            self._known[name, keys] = self.modal(loads).reshape(-1, *loads.grid)
        return self._known[name, keys]

    def _cross_term(self, flows: Flows) -> Array:
        key = replace(flows, shares=tuple(np.sign(flows.shares)))
        if key not in self._known:
            loads = self.flows.cross_term(key, PHASES if flows.keys == SEA else None)
            self._known[key] = self.modal(loads).reshape(-1, *loads.grid)
        return self._known[key]


def _weights(cycles: list[_Cycle], modes: CaseModes, definition: CaseDefinition, damping: float) -> tuple[Array, float]:
    """``(shapes, positions)``, and the most that they add through the cycle, over the peak static response.

    Both are measured by the root of the modes' strain energy. Where the soil leaves the periods open, the worst count.
    """
    steps = int(np.ceil(2 * np.log(modes.doubt[1] / modes.doubt[0]) / damping)) + 1
    loads = [np.tensordot(modes.shapes.T, cycle.loads, 1) for cycle in cycles]
    static, fine = sum(loads[1:], loads[0]), np.radians(PHASES)

    def added(lengthening: float, phases: Array) -> Array:
        total = np.zeros((*static.shape[:2], len(phases)))
        for cycle, modal in zip(cycles, loads, strict=True):
            ratio = lengthening / (cycle.period * modes.frequencies)
            if modal.shape[2] > 1:
                total += steady_weights(modal, ratio, damping, phases)
            else:  # The peak of a sine, with which each mode is taken to be in step.
                total += modal * (np.abs(1 + added_response(ratio, damping)) - 1)[:, None, None]
        return total

    def peak(modal: Array) -> float:
        return float(np.linalg.norm(modal / modes.frequencies[:, None, None], axis=0).max())

    worst = max(np.geomspace(*modes.doubt, min(steps, MOST_STEPS)), key=lambda one: peak(static + added(one, fine)))
    phases = np.zeros(1) if definition.phases is None else np.radians(definition.phases)
    share = peak(added(worst, fine)) / peak(static) if static.any() else 0.0
    return modes.shapes @ added(worst, phases).reshape(len(static), -1), share


def _gains(static: Array, dynamic: Array) -> Array:
    """The peak base shear and overturning moment of the ``dynamic`` base loads, over those of the ``static`` ones."""
    before, after = (np.hypot(base[[0, 3]], base[[1, 4]]).max(axis=1) for base in (static, dynamic))
    return np.divide(after, before, out=np.ones(2), where=before > 1e-9 * np.abs(static).max())


def _working(name: str, period: float, modes: CaseModes, damping: float, gains: Array, raises: bool) -> Working:
    inputs = (Step("T", period, "s", "wave period"), Step("zeta", damping, "", "share of critical damping"))
    steps = (
        Step("T_1", float(1 / modes.frequencies[0]), "s", "first natural period in this case", "with added water"),
        Step("n", len(modes.frequencies), "", "modes that vibrate", "the stiffer ones respond statically"),
        Step("DAF_Q", float(gains[0]), "", "on the peak base shear", "dynamic over static"),
        Step("DAF_M", float(gains[1]), "", "on the peak overturning moment", "dynamic over static"),
    )
    branch = "the results hold the inertia" if raises else "inertia relieves this case, so its results are static"
    return Working(WORKING, "NPD 1987 3.2.1.2", inputs, steps, branch, name)


def natural_periods(log: Log) -> dict[str, float]:
    """The first of each design case that vibrates under its waves, from its working."""
    return {working.case: working.steps[0].value for working in log.workings if working.title == WORKING}
