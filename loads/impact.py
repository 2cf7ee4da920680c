"""A force on some nodes or at a point of a member, and the one at which the structure holds a blow's energy."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.lookup import level_directions, nodes_of
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads, member_loads
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.actions import Berthing, Collision, Contact, DroppedObject
from fopfem.models.spans import Spans


def contact_loads(mesh: Mesh, contact: Contact, force: Array, item: Item) -> Loads:
    """``force`` is ``(3, headings)``."""
    grid = (force.shape[1], 1)
    if contact.member is not None:
        at = np.array([contact.at])
        spans = Spans(np.array([mesh.member(contact.member, (*item, "member"))]), at, at)
        return Loads(grid, (member_loads(mesh.members, spans, force[None, None]),))
    nodal = np.zeros((len(mesh.points), 6, grid[0]))
    nodes = nodes_of(mesh, contact.nodes or (), (*item, "nodes"))
    nodal[nodes, :3] = force / len(nodes)
    return Loads(grid, nodal=nodal)


def flexibility(mesh: Mesh, contact: Contact, toward: Array, elastic: ElasticResponse, item: Item) -> Array:
    """How far a unit force along each of the directions ``(3, headings)`` moves its own point."""
    member = None if contact.member is None else mesh.member(contact.member, (*item, "member"))
    nodes = nodes_of(mesh, contact.nodes or (), (*item, "nodes"))
    motion = elastic.motion(contact_loads(mesh, contact, toward, item), nodes, member, contact.at or 0.0)
    return (motion * toward).sum(axis=0)


@formula("k", "N/m")
def structure_stiffness(f: float) -> float:
    """Stiffness in series."""
    return 1 / f


@formula("k", "N/m")
def series_stiffness(f: float, k_s: float) -> float:
    """Stiffness in series."""
    return 1 / (f + 1 / k_s)


@formula("F", "N")
def impact_force(E: float, k: float) -> float:
    """Elastic equivalent force.

    At this force a spring holds the energy. NPD 1987 5.3.2.
    """
    return np.sqrt(2 * E * k)


@formula("F", "N")
def drop_force(W: float, E: float, k: float) -> float:
    """Elastic equivalent force.

    The spring also holds the work that the weight ``W`` does on the way.
    """
    return W + np.sqrt(W**2 + 2 * E * k)


def impact_loads(
    context: LoadContext, striker: Collision | DroppedObject | Berthing, calculation: CalculationRecord
) -> Loads:
    """The force at which the structure and the striker, in series, hold the energy E of the ``calculation``.

    A vessel strikes along each heading. A dropped object strikes downward, and the calculation has its weight W.
    """
    mesh, item = context.mesh, calculation.item
    is_dropped = isinstance(striker, DroppedObject)
    toward = np.array([[0.0], [0.0], [-1.0]]) if is_dropped else level_directions(context.headings)
    qualifiers = [""] if is_dropped else [f", {heading:g}" for heading in context.headings]
    if context.elastic is None:
        return contact_loads(mesh, striker, 0 * toward, item)
    flexibilities = flexibility(mesh, striker, toward, context.elastic, item)
    if striker.stiffness:
        calculation.given("k_s", striker.stiffness, "N/m", "stiffness of what strikes")
        calculation.governs(Message("structure and striker elastic, in series"))
    elif flexibilities.min() <= 1e-15:
        raise calculation.error("a support holds the struck point, so the force has no limit", "Give a stiffness")
    else:
        calculation.assume(
            Message("with no stiffness given, what strikes is rigid, and the structure takes all the energy")
        )
        calculation.governs(Message("rigid striker, elastic structure"))
    forces = []
    for qualifier, value in zip(qualifiers, flexibilities, strict=True):
        calculation.describe(f"f{qualifier}", value, "m/N", "flexibility of the struck point", "under a unit force")
        calculation.compute(series_stiffness if striker.stiffness else structure_stiffness, f"k{qualifier}")
        forces.append(calculation.compute(drop_force if is_dropped else impact_force, f"F{qualifier}"))
    return contact_loads(mesh, striker, np.array(forces) * toward, item)
