"""Earthquake records as the loads of a history."""

from dataclasses import dataclass

import numpy as np

from fopfem.job.history.loading import HistoryProblem
from fopfem.job.history.time_grid import record_clock
from fopfem.job.modal_mass import cover_mass
from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ground_motion import ground_accelerations, record_span
from fopfem.models.constants import Array
from fopfem.models.load_arrays import forces_times, summed
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.history import AXES, GroundMotion
from fopfem.models.schema.model import Model
from fopfem.models.series import TimeGrid, Varying
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.analyses.ritz import ground_forces, with_shaken_residual
from fopfem.solvers.analyses.transient.dynamic_load import DynamicLoad
from fopfem.solvers.analyses.transient.steps import Oscillators
from fopfem.solvers.inertia import translations

MASS_THAT_COUNTS = 0.05
STILL_GROWING = 1.005
"""A mode's amplitude at the record's end over its peak until then, beyond which the history goes on."""


@dataclass(frozen=True)
class SampledMotion:
    motion: GroundMotion
    clock: TimeGrid
    ground: Array  # (steps, 3)


def sampled_record(motion: GroundMotion, basis: ModalBasis, calculation: CalculationRecord) -> SampledMotion:
    carrying = basis.modes.frequencies[_carrying(motion, basis.modes)]
    clock = record_clock(motion, float(1 / carrying[-1]), calculation)
    ground = ground_accelerations(motion, clock.times, calculation)
    if not motion.duration and _peaks_later(carrying, motion.damping, clock, ground):
        duration = record_span(motion)[1] + 1 / basis.modes.frequencies[0]
        calculation.assume("the history goes on for a natural period after the record, as the peak comes then")
        clock = record_clock(motion.model_copy(update={"duration": duration}), float(1 / carrying[-1]), calculation)
        ground = np.pad(ground, ((0, clock.count - len(ground)), (0, 0)))
    if "damping" not in motion.model_fields_set:
        calculation.assume(f"the damping is {motion.damping:.0%} of critical")
    return SampledMotion(motion, clock, ground)


def _carrying(motion: GroundMotion, modes: Modes) -> Array:
    """The modes that hold a real share of the mass that the records shake; the first if none does."""
    axes = [AXES.index(axis) for axis in motion.records]
    rows = np.flatnonzero((modes.effective_mass > MASS_THAT_COUNTS * modes.free_mass)[:, axes].any(axis=1))
    return rows if len(rows) else np.zeros(1, int)


def _peaks_later(frequencies: Array, damping: float, clock: TimeGrid, ground: Array) -> bool:
    """Whether a mode's free vibration after the record outgrows its response so far."""
    oscillators = Oscillators(np.repeat(frequencies, 3), damping, clock.step)
    elastic, speed = oscillators.advance(np.tile(ground, len(frequencies)))
    return bool((np.hypot(elastic[-1], speed[-1]) > STILL_GROWING * np.abs(elastic).max(axis=0)).any())


def earthquake(
    model: Model, name: str, mesh: Mesh, record: SampledMotion, basis: ModalBasis, log: Log
) -> HistoryProblem:
    modes, ground = basis.modes, record.ground
    ruling = float(1 / modes.frequencies[_carrying(record.motion, modes)[-1]])
    if record.motion.method == "modal":
        axes = np.array(model.load_cases[name].shaken_axes)
        basis, rest = with_shaken_residual(mesh, basis, axes, until_rigid=True)
        cover_mass(model, name, modes, rest, log)
    log.cover("earthquake", "checked", "by time history")
    loads = basis.inertia.loads(-translations(len(basis.refined.mesh.points)))
    if basis.lift:
        loads = summed([loads, forces_times(basis.lift, np.array([0.0, 0.0, 1.0]))])
    drive = DynamicLoad(-ground_forces(basis), ground)
    return HistoryProblem(basis, record.clock, [Varying(loads, ground)], [drive], ruling, {"ground": ground})
