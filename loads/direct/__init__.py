"""Loads that the user places on nodes, members and decks."""

from collections.abc import Sequence

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.direct.deck import area_loads
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.load_arrays import Loads, MemberLoads, member_loads, summed
from fopfem.models.mesh import Mesh
from fopfem.models.schema.direct_loads import DistributedLoad, PointLoad
from fopfem.models.spans import Spans, gauss


def placed_loads(context: LoadContext) -> list[Loads]:
    """The case's ``nodal``, ``point``, ``distributed`` and ``area`` loads, as one ``Loads`` that has ``nodal``."""
    mesh, case, item = context.mesh, context.case, context.item
    nodal = np.zeros((len(mesh.points), 6, 1))
    for index, load in enumerate(case.nodal):
        nodal[mesh.node(load.node, (*item, "nodal", index, "node")), :, 0] += (*load.force, *load.moment)
    along = []
    if case.point:
        along.append(_point_loads(mesh, case.point, (*item, "point")))
    if case.distributed:
        along.append(_distributed_loads(mesh, case.distributed, (*item, "distributed")))
    loads = [Loads(along=tuple(along), nodal=nodal)]
    for index, area in enumerate(case.area):
        loads.append(area_loads(context.problem, area, (*item, "area", index), context.log))
    return [summed(loads)]


def _point_loads(mesh: Mesh, loads: Sequence[PointLoad], item: Item) -> MemberLoads:
    rows, axes = _members(mesh, loads, item)
    at = np.array([load.at for load in loads])
    force = np.array([(load.force, load.moment) for load in loads]) @ axes.swapaxes(1, 2)
    return member_loads(mesh.members, Spans(rows, at, at), force.reshape(-1, 1, 6, 1), local=True)


def _distributed_loads(mesh: Mesh, loads: Sequence[DistributedLoad], item: Item) -> MemberLoads:
    rows, axes = _members(mesh, loads, item)
    spans = Spans(rows, np.array([load.start for load in loads]), np.array([load.end for load in loads]))
    ends = np.array([(load.w, load.w_end or load.w) for load in loads]) @ axes.swapaxes(1, 2)
    points = gauss(3)[0]
    force = np.column_stack([1 - points, points]) @ ends * spans.sampled(mesh.members, 3)[1][..., None]
    return member_loads(mesh.members, spans, force[..., None], local=True)


def _members(mesh: Mesh, loads: Sequence[PointLoad | DistributedLoad], item: Item) -> tuple[Array, Array]:
    """Each load's member, and the matrix that turns the load into its axes."""
    rows = np.array([mesh.member(load.member, (*item, index, "member")) for index, load in enumerate(loads)])
    local = np.array([load.axes == "local" for load in loads])
    return rows, np.where(local[:, None, None], np.eye(3), mesh.members.axes[rows])
