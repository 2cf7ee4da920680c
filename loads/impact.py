"""A force on some nodes or at a point of a member, and the one at which the structure holds a blow's energy."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.lookup import nodes_of
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads, member_loads
from fopfem.models.mesh import Mesh
from fopfem.models.schema.actions import Berthing, Collision, Contact, DroppedObject
from fopfem.models.spans import Spans


def contact_loads(mesh: Mesh, contact: Contact, force: Array, item: Item) -> Loads:
    """``force`` is ``(3, headings)``."""
    grid = (force.shape[1], 1)
    if contact.member is not None:
        at = np.array([contact.at])
        spans = Spans(np.array([mesh.member(contact.member, (*item, "member"))]), at, at)
        return Loads(grid, (member_loads(mesh.members, spans, force[None, None]),))
    nodal, nodes = np.zeros((len(mesh.points), 6, grid[0])), nodes_of(mesh, contact.nodes or (), (*item, "nodes"))
    nodal[nodes, :3] = force / len(nodes)
    return Loads(grid, nodal=nodal)


def flexibility(mesh: Mesh, contact: Contact, toward: Array, elastic: ElasticResponse, item: Item) -> Array:
    """How far a unit force along each of the directions ``(3, headings)`` moves its own point."""
    member = None if contact.member is None else mesh.member(contact.member, (*item, "member"))
    nodes = nodes_of(mesh, contact.nodes or (), (*item, "nodes"))
    motion = elastic.motion(contact_loads(mesh, contact, toward, item), nodes, member, contact.at or 0.0)
    return (motion * toward).sum(axis=0)


def impact_force(energy: float, stiffness: Array | float, weight: float = 0.0) -> Array:
    """The force at which a spring holds the energy, and the work that a ``weight`` does on the way. NPD 1987 5.3.2."""
    return weight + np.sqrt(weight**2 + 2 * energy * stiffness)


def struck(
    mesh: Mesh,
    given: Collision | DroppedObject | Berthing,
    toward: Array,
    labels: list[str],
    energy: float,
    weight: float,
    elastic: ElasticResponse | None,
    calculation: CalculationRecord,
) -> Loads:
    """The force along each direction at which the structure and the striker, in series, hold the energy."""
    if elastic is None:
        return contact_loads(mesh, given, 0 * toward, calculation.item)
    own = flexibility(mesh, given, toward, elastic, calculation.item)
    if given.stiffness:
        calculation.given("k_s", given.stiffness, "N/m", "stiffness of what strikes")
    elif own.min() <= 1e-15:
        raise calculation.error("a support holds the struck point, so the force has no limit", "Give a stiffness")
    else:
        calculation.assume("with no stiffness given, what strikes is rigid, and the structure takes all the energy")
    stiffness = 1 / (own + (1 / given.stiffness if given.stiffness else 0.0))
    force = impact_force(energy, stiffness, weight)
    formula = "W + sqrt(W^2 + 2 E k)" if weight else "sqrt(2 E k)"
    for label, give, series, size in zip(labels, own, stiffness, force, strict=True):
        calculation.step(f"f{label}", give, "m/N", "flexibility of the struck point", "under a unit force")
        calculation.step(
            f"k{label}", series, "N/m", "stiffness in series", "1 / (f + 1 / k_s)" if given.stiffness else "1 / f"
        )
        calculation.step(f"F{label}", size, "N", "elastic equivalent force", formula)
    calculation.governs(
        "structure and striker elastic, in series" if given.stiffness else "rigid striker, elastic structure"
    )
    return contact_loads(mesh, given, force * toward, calculation.item)
