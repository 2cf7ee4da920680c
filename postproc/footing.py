"""What the bed under a gravity base does in each case."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.mesh import Mesh
from fopfem.postproc.text_table import figure, paragraph, table
from fopfem.solvers.foundations.slab.solution import FootingSolution, plan_states  # noqa: F401
from fopfem.solvers.response.case_response import CaseResponse

MOST_ROWS = 6


def own_nodes(mesh: Mesh, footing: FootingSolution | None) -> Array:
    """False for the node that stands for the seabed under a slab."""
    of_structure = np.ones(len(mesh.points), bool)
    if footing is not None and footing.bed.seabed is not None:
        of_structure[footing.bed.seabed] = False
    return of_structure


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


def footing_summary(footing: FootingSolution | None, responses: Iterable[CaseResponse]) -> list[str]:
    """A row for each of the cases with the greatest pressure."""
    if footing is None:
        return []
    base, rows = footing.bed.base, []
    for response in responses:
        most, least = footing.pressure(response).max(), footing.pressure(response, -1).min()
        contact = footing.contact_area(response).min() / base.area
        moves = (response.extreme(footing.settlement, 1), footing.greatest_motion(response, 0))
        cells = [figure(most, 1e3), figure(least, 1e3), "" if np.isnan(contact) else f"{contact:.0%}"]
        cells += [
            *(figure(motion.max(), 1e-3) for motion in moves),
            figure(footing.greatest_motion(response, 3).max(), 1e-3),
        ]
        rows.append((most, [response.definition.name, *cells]))
    shown = np.sort(np.argsort([-most for most, _ in rows], kind="stable")[:MOST_ROWS])
    which = "Bed" if len(shown) == len(rows) else f"Bed, worst {len(shown)} of {len(rows)}"
    header = [which, "most kPa", "least kPa", "contact", "settles mm", "shifts mm", "tilts mrad"]
    note = f"  {figure(base.area)} m2 as {footing.method}; {'it may lift off' if footing.lift_off else 'full contact'}"
    return table([header, *(rows[row][1] for row in shown)]) + paragraph(note)
