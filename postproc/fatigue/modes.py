"""The modes with which the waves of fatigue vibrate."""

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.problem import Problem
from fopfem.models.schema.fatigue import Fatigue
from fopfem.models.schema.model import Model
from fopfem.postproc.fatigue.frequencies import frequency_range
from fopfem.solvers.analyses.modal import ModalBasis, ModeSearch
from fopfem.solvers.softening import AxialLoad
from fopfem.solvers.system import System

MODE_COUNTS = (12, 36, 100)
"""Tried in turn."""
REACH = 1.5
"""The highest mode over the highest frequency of the load. The modes left out then resonate with nothing."""
HARMONICS = 3
"""Of a single wave, that the modes must reach past. Drag has a strong third."""


def waves_vibrate(model: Model) -> bool:
    """Whether the model asks for the dynamic response to the waves of fatigue."""
    fatigue = model.fatigue
    assert fatigue
    return model.analysis.modes != 0 and bool(fatigue.scatter or (fatigue.waves and fatigue.waves.modal_damping))


def modes_for_waves(
    problem: Problem, system: System, basis: ModalBasis | None, axial: AxialLoad | None, log: Log
) -> ModalBasis | None:
    """The job's ``basis`` if it reaches past the waves, or else more modes. None if no mass can move."""
    fatigue = problem.model.fatigue
    assert fatigue

    def enough(trial: ModalBasis) -> bool:
        return bool(trial.modes.frequencies[-1] >= _needed_frequency(fatigue, trial.modes.frequencies))

    if basis and enough(basis):
        return basis
    counts = [count for count in MODE_COUNTS if not basis or count > len(basis.modes.frequencies)]
    if counts:
        try:
            basis = ModeSearch(system, problem.masses, problem.model.analysis.divisions, axial).until(enough, counts)
        except InputError as error:
            if error.item != ("analysis", "modes"):
                raise
            return None
    assert basis
    natural = basis.modes.frequencies
    if len(natural) >= MODE_COUNTS[-1] and not enough(basis):
        text = Message(
            "the modes reach {reached:.3g} Hz, so some resonance may be missed. "
            "Raise analysis.modes until they pass {needed:.3g} Hz",
            reached=natural[-1],
            needed=_needed_frequency(fatigue, natural),
        )
        log.warn(about("fatigue", text))
        log.cover("fatigue", "missing", text)
    if counts:
        log.assume(about("analysis.modes", Message("{count} modes were found for fatigue", count=len(natural))))
    return basis


def _needed_frequency(fatigue: Fatigue, natural: Array) -> float:
    """In Hz: that which the highest of the ``natural`` frequencies must reach."""
    if fatigue.scatter:
        return REACH * frequency_range(fatigue.scatter, natural)[1]
    assert fatigue.waves
    return REACH * (HARMONICS / min(row.period for row in fatigue.waves.table if row.per_year))
