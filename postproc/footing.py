"""What the getters give of the bed under a gravity base."""

from dataclasses import dataclass

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse


@dataclass(frozen=True)
class FootingProperties:
    """The base and its bed. ``stiffness`` is a rigid base's, 6 x 6 and global, at ``centre``."""

    nodes: tuple[str, ...]
    areas: Array  # that each node stands for
    centre: Array
    shape: str
    skirt_depth: float
    stiffness: Array
    modulus: Array  # of the springs along x, y and z, in N/m3
    method: str


@dataclass(frozen=True)
class FootingResponse:
    """The case's heading and phase axes come first."""

    pressure: Array  # (..., nodes) in Pa, compression positive
    contact_area: Array
    loads: Array  # (..., 6) on the soil, about the base's centre
    motion: Array  # (..., 6) of the base's centre, in m and rad
    settlement: Array  # of the point that sinks most
    tilt: Array  # in rad


def _required(footing: FootingSolution | None) -> FootingSolution:
    if footing is None:
        raise InputError("the model has no bed", "Give footing, as {shear_modulus: 60 MPa, nu: 0.4}")
    return footing


def footing_properties(footing: FootingSolution | None, node_names: tuple[str, ...]) -> FootingProperties:
    footing = _required(footing)
    bed, base = footing.bed, footing.bed.base
    return FootingProperties(
        nodes=tuple(node_names[row] for row in base.nodes),
        areas=base.areas.copy(),
        centre=base.centre.copy(),
        shape=base.shape,
        skirt_depth=base.skirt_depth,
        stiffness=bed.stiffness.copy(),
        modulus=bed.modulus.copy(),
        method=footing.method,
    )


def footing_response(footing: FootingSolution | None, response: CaseResponse, sign: int | None) -> FootingResponse:
    footing = _required(footing)
    values = (
        footing.pressure(response, sign),
        footing.contact_area(response),
        footing.loads(response, sign),
        response.extreme(footing.motion, sign),
        response.extreme(footing.settlement, sign or 1).max(axis=0),
        footing.greatest_motion(response, 3),
    )
    return FootingResponse(*(value.T.reshape((*response.definition.shape, *value.shape[:-1])) for value in values))
