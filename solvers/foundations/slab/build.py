"""From the model's ``footing`` to the springs under its slab."""

from dataclasses import replace

import numpy as np

from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.footing import Base, find_base
from fopfem.models.formula_steps import WorkingBuilder
from fopfem.models.geometry import turning
from fopfem.models.log import Log, Working
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.solvers.foundations.slab import matched_bed, winkler_bed
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.foundations.slab.stiffness import half_space

SEABED = "seabed"
SOFTEST = 1e5
"""A shear modulus in Pa that no seabed under a platform is below."""


def build_footing(model: Model, mesh: Mesh, log: Log, cache: Cache) -> tuple[Mesh, FootingSolution | None]:
    """The mesh, with a node for the seabed if the bed needs one; and the bed, with no case solved."""
    footing = model.footing
    if footing is None:
        if model.checks and model.checks.foundation:
            raise InputError("there is no bed to check", "Give footing", item=("checks", "foundation"))
        return mesh, None
    base = find_base(model, mesh, footing.groups, log, cache)
    if mesh.held[base.nodes].any():
        log.warn(
            Message("footing: supports hold the slab too, and the bed and its checks see only the rest of the load")
        )
        log.cover("foundation", "missing", Message("supports hold the slab and take load from the bed: remove them"))
    if footing.modulus:
        bed = winkler_bed(base, mesh.points, footing.modulus.vertical, footing.modulus.horizontal)
        return mesh, FootingSolution(bed, Message("a bed of the given moduli"), footing.lift_off)
    if footing.shear_modulus is not None and footing.nu is not None:
        stiffnesses, method = half_space(base, footing.shear_modulus, footing.nu)
        _warn_of_limits(base, footing.shear_modulus, log)
        log.record(_working(base, footing.shear_modulus, footing.nu, stiffnesses, method))
        turn = turning(np.block([[base.axes, np.zeros((2, 1))], [0.0, 0.0, 1.0]]))
        stiffness = turn.T @ np.diag(stiffnesses) @ turn
    else:
        stiffness, method = np.diag(np.array(footing.stiffness)), Message("a base of the given stiffnesses")
    bed = matched_bed(base, mesh.points, stiffness, len(mesh.points))
    return _with_seabed_node(mesh, base.centre), FootingSolution(bed, method, footing.lift_off)


def _with_seabed_node(mesh: Mesh, point: Array) -> Mesh:
    name = SEABED
    while name in mesh.node_names:
        name += "_"
    return replace(
        mesh,
        node_names=(*mesh.node_names, name),
        points=np.vstack([mesh.points, point]),
        held=np.pad(mesh.held, ((0, 1), (0, 0))),
        springs=np.pad(mesh.springs, ((0, 1), (0, 0))),
    )


def _warn_of_limits(base: Base, G: float, log: Log) -> None:
    if G < SOFTEST:
        log.warn(
            Message(
                "footing.shear_modulus: {modulus:g} Pa is softer than any seabed. Bare numbers are in Pa: "
                "write '60 MPa'",
                modulus=G,
            )
        )
    if base.shape == "open":
        log.warn(
            Message(
                "footing: the base is a ring, a cross or separate pads, and the half-space formulas are for solid "
                "bases. Give its stiffness or modulus instead"
            )
        )
        needed = Message("the base is not solid, so the bed needs footing.stiffness or modulus")
        log.cover("foundation", "missing", needed)
    if len(base.skirts):
        log.assume(Message("footing: the bed is that of a base on the surface; the skirts add no stiffness"))


def _working(base: Base, G: float, nu: float, stiffnesses: Array, method: Message) -> Working:
    working = WorkingBuilder()
    working.given("G", G, "Pa", "shear modulus")
    working.given("nu", nu, "", "Poisson's ratio")
    working.given("A", base.area, "m2", "area of the base")
    for symbol, axis, size in zip("LB", "uv", base.size, strict=True):
        working.given(symbol, size, "m", Message("its size along {axis}", axis=axis))
    working.given("angle", np.degrees(np.arctan2(*base.axes[0, ::-1])), "deg", "from x to its longer axis u")
    for axis, stiffness in zip("uvz", stiffnesses[:3], strict=True):
        working.describe(f"K_{axis}", stiffness, "N/m", Message("stiffness along {axis}", axis=axis))
    for axis, stiffness in zip("uvz", stiffnesses[3:], strict=True):
        working.describe(f"K_r{axis}", stiffness, "N m/rad", Message("stiffness about {axis}", axis=axis))
    working.governs(method)
    return working.working(Message("Stiffness of the rigid base"), Message("from secondary sources"))
