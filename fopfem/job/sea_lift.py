"""The part of a job that lets a vertical earthquake lift the sea."""

from dataclasses import replace

from fopfem.loads.sea_lift import sea_lift
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.analyses.transient.dynamic_load import refined_forces


def with_sea_lift(model: Model, mesh: Mesh, masses: Masses, basis: ModalBasis) -> ModalBasis:
    """The modes with what the liquids change in the load of the ground's vertical motion."""
    shaken = any(case.spectrum or case.ground_motion for case in model.load_cases.values())
    if not shaken or (lift := sea_lift(model, mesh, masses)) is None:
        return basis
    lifted = basis.vectors.T @ refined_forces(basis, lift)[:, 0]
    return replace(basis, modes=replace(basis.modes, lifted=lifted), lift=lift)
