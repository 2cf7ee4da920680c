"""Prestress as the forces that tendons put on the concrete. They balance, so only restraint gives reactions."""

from dataclasses import replace

import numpy as np

from fopfem.loads.context import LoadContext
from fopfem.loads.direct import placed_loads
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.mesh import Mesh
from fopfem.models.schema.concrete import MemberPrestress, ShellPrestress
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model


def prestress_loads(context: LoadContext) -> list[Loads]:
    model, mesh, prestress, item = context.model, context.mesh, context.case.prestress, context.item
    assert prestress
    nodal = np.zeros((len(mesh.points), 6))
    point, distributed = [], []
    for index, tendon in enumerate(prestress.members):
        here = (*item, "prestress", "members", index)
        row = mesh.member(tendon.member, (*here, "member"))
        _require_inside(model, mesh, tendon, row, here)
        members = mesh.members
        ends, lift = _tendon_forces(tendon, float(members.length[row]))
        distributed.append({"member": tendon.member, "w": (0.0, 0.0, lift), "axes": "local"})
        for end, (node, forces) in enumerate(zip(members.nodes[row], ends, strict=True)):
            # Through the node, so that the end section holds the prestress; past a release, onto the member itself.
            free = forces * members.released[row, 6 * end : 6 * end + 6]
            if free.any():
                anchor_load = {"force": free[:3].tolist(), "moment": free[3:].tolist(), "axes": "local"}
                point.append({"member": tendon.member, "at": end, **anchor_load})
            force, moment = (forces - free).reshape(2, 3) @ members.axes[row]
            nodal[node] += (*force, *(moment + np.cross(members.ends[row, end] - mesh.points[node], force)))
    for index, tendons in enumerate(prestress.shells):
        _add_edge_forces(nodal, mesh, tendons, (*item, "prestress", "shells", index))
    on_members = LoadCase.model_validate({"point": point, "distributed": distributed})
    return [summed([*placed_loads(replace(context, case=on_members)), Loads(nodal=nodal[..., None])])]


def _tendon_forces(tendon: MemberPrestress, length: float) -> tuple[Array, float]:
    """The anchors' forces ``(2, 6)`` in member axes, and the even load along z, of a shallow parabola."""
    first, middle, last = tendon.z
    slopes = np.array([4 * middle - 3 * first - last, first + 3 * last - 4 * middle]) / length
    ends = np.zeros((2, 6))
    ends[:, 0], ends[:, 2], ends[:, 4] = 1.0, slopes, (first, last)
    return ends * [[tendon.force], [-tendon.force]], float(tendon.force * (slopes[1] - slopes[0]) / length)


def _require_inside(model: Model, mesh: Mesh, tendon: MemberPrestress, row: int, item: Item) -> None:
    section = model.sections[model.members[tendon.member].section]
    depth = getattr(section, "h", None) or mesh.members.diameter[row].max() or np.inf
    above = depth / 2
    if section.shape == "tee":
        flange = (section.b - section.tw) * section.tf
        web = section.tw * section.h
        above = (flange * section.tf + web * section.h) / 2 / (flange + web)
    if max(tendon.z) > above or min(tendon.z) < above - depth:
        raise InputError(f"the tendon lies outside a section {depth:g} m deep", "Give z from the centroid", item=item)


def _add_edge_forces(nodal: Array, mesh: Mesh, tendons: ShellPrestress, item: Item) -> None:
    """Each shell takes the tendons' push on its own edges. What its neighbours do not cancel is the load."""
    shells = mesh.shells
    rows = shells.in_groups(tendons.group, (*item, "group"))
    thinnest = shells.thickness[rows].min()
    if abs(tendons.z) > thinnest / 2:
        raise InputError(f"the tendons lie outside a wall of {thinnest:g} m", "Give z from the mid-surface", item=item)
    start = shells.corner_nodes[rows]
    end = np.roll(start, -1, axis=1)
    normal = shells.normal[rows, None]
    axes = shells.axes[rows, :2]
    outward = np.cross(mesh.points[end] - mesh.points[start], normal)
    force = -np.einsum("a,nki,nai,naj->nkj", (tendons.x, tendons.y), outward, axes, axes) / 2
    # A warped shell's corners stand off its mean plane, in which the tendons balance.
    for nodes in (start, end):
        off = ((mesh.points[nodes] - shells.centre[rows, None]) * normal).sum(axis=2, keepdims=True)
        np.add.at(nodal, nodes, np.concatenate([force, np.cross((tendons.z - off) * normal, force)], axis=2))
