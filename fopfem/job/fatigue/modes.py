"""The modes with which the waves of fatigue vibrate."""

from collections.abc import Callable

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ModalBasis, ModeSearch
from fopfem.solvers.softening import AxialLoad
from fopfem.solvers.system import System

MODE_COUNTS = (12, 36, 100)
REACH = 1.5
"""The highest mode over the highest frequency of the load. The modes left out then resonate with nothing."""


def modes_for_waves(
    model: Model,
    system: System,
    masses: Masses,
    basis: ModalBasis | None,
    highest: Callable[[Array], float],
    log: Log,
    axial: AxialLoad | None,
) -> ModalBasis | None:
    """The job's ``basis`` if it reaches past the waves, or else more modes. None if no mass can move.

    ``highest`` gives the highest frequency of the load that counts, in Hz, from the natural frequencies.
    """

    def enough(basis: ModalBasis) -> bool:
        return bool(basis.modes.frequencies[-1] >= REACH * highest(basis.modes.frequencies))

    if basis and enough(basis):
        return basis
    counts = [count for count in MODE_COUNTS if not basis or count > len(basis.modes.frequencies)]
    if counts:
        try:
            basis = ModeSearch(system, masses, model.analysis.divisions, axial).until(enough, counts)
        except InputError as error:
            if error.item != ("analysis", "modes"):
                raise
            return None
    assert basis
    if len(basis.modes.frequencies) >= MODE_COUNTS[-1] and not enough(basis):
        natural = basis.modes.frequencies
        text = (
            f"the modes reach {natural[-1]:.3g} Hz, so some resonance may be missed. "
            f"Raise analysis.modes until they pass {REACH * highest(natural):.3g} Hz"
        )
        log.warn(f"fatigue: {text}")
        log.cover("fatigue", "missing", text)
    return basis
