"""All the mass that moves with a structure."""

from fopfem.loads.hull import added_on_shells, carried_on_shells
from fopfem.loads.mass import added_water, carried_masses
from fopfem.loads.placed_mass import masses_from_cases
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model


def dynamic_masses(model: Model, mesh: Mesh, log: Log, masses: Masses | None = None) -> Masses:
    """What the structure carries, the weights given as loads, and the added water.

    Pass a job's ``masses``, and only the added water is found, if they lack it. Self weight takes none of the kinds
    ``loads`` and ``added``, so the result serves for weight too.
    """
    if masses is None:
        masses = carried_masses(model, mesh) + carried_on_shells(model, mesh, log)
        masses += masses_from_cases(model, mesh, log)
    if "added" in masses.lines:
        return masses
    return masses + added_water(model, mesh, log) + added_on_shells(model, mesh, log)
