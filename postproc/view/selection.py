"""The filter: which items a picture shows."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.choices import View, field_of
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.fields import FIELDS

TOLERANCE = 1e-3


@dataclass(frozen=True)
class Selection:
    rows: dict[str, Array]  # rising, by kind of item
    nodes: Array  # true for those whose symbols and names are shown
    between: dict[str, Array]  # the rows that the levels alone leave
    is_partial: bool

    def size(self, data: ViewData) -> float:
        """The diagonal of the box round what is shown, which arrows and diagrams are drawn in proportion to."""
        mesh, rows = data.mesh, self.rows
        parts = (mesh.members.ends[rows["member"]], data.pile_points[rows["pile"]], mesh.points[self.nodes])
        points = np.concatenate([part.reshape(-1, 3) for part in parts])
        return (float(np.linalg.norm(np.ptp(points, axis=0))) if len(points) else 0.0) or data.size

    def described(self, view: View, say: Words) -> str:
        parts = [", ".join(view.groups)] if view.groups else []
        if view.levels is not None and view.levels[0] == view.levels[1]:
            parts.append(say("z = {z} m", z=float(view.levels[0])))
        elif view.levels is not None:
            parts.append(say("z from {low} to {high} m", low=float(view.levels[0]), high=float(view.levels[1])))
        if view.above is not None:
            parts.append(say("utilisation of {least} or more", least=float(view.above)))
        if view.clip is not None:
            parts.append(say("cut at {axis} = {at} m", axis=view.clip[0], at=float(view.clip[1])))
        if not parts:
            return ""
        text = "; ".join(parts)
        empty = not any(map(len, self.rows.values())) and not self.nodes.any()
        return say("Nothing fits: {filter}", filter=text) if empty else say("Shown: {filter}", filter=text)


def selected(data: ViewData, view: View) -> Selection:
    """An item is between two levels if its middle is."""
    mesh = data.mesh
    heads = np.zeros(0, int) if data.piles is None else data.piles.head
    corners = {"member": mesh.members.nodes, "pile": heads, "shell": mesh.shells.corner_nodes}
    keep = {kind: np.ones(len(nodes), bool) for kind, nodes in corners.items()}
    nodes = np.ones(len(mesh.points), bool)

    def within(points: Array) -> Array:
        low, high = (-np.inf, np.inf) if view.levels is None else view.levels
        return (points[:, 2] >= low - TOLERANCE) & (points[:, 2] <= high + TOLERANCE)

    def touched() -> Array:
        used = np.zeros(len(mesh.points), bool)
        for kind, chosen in keep.items():
            used[corners[kind][chosen]] = True
        return used

    if view.groups:
        for kind, groups in data.groups.items():
            keep[kind][:] = False
            for name in set(view.groups) & set(groups):
                keep[kind][groups[name]] = True
        nodes = touched()
    middles = {
        "member": mesh.points[mesh.members.nodes].mean(axis=1),
        "pile": data.pile_points[:, [0, -1]].mean(axis=1),
        "shell": mesh.shells.centre,
    }
    between = {kind: np.flatnonzero(within(points)) for kind, points in middles.items()}
    keep = {kind: chosen & within(middles[kind]) for kind, chosen in keep.items()}
    nodes &= within(mesh.points)
    footing = data.solution.footing
    if footing is not None and footing.bed.seabed is not None:
        nodes[footing.bed.seabed] = False  # it stands for the seabed, and is no part of the structure
    only_shells = FIELDS[field_of(data, view)].only_shells
    if only_shells:
        keep["member"][:] = keep["pile"][:] = False
        keep["shell"] &= np.isin(np.arange(len(mesh.shells)), only_shells(data.solution))
        nodes &= touched()
    joints = nodes & data.joints
    if view.above is not None:
        for kind, chosen in (*keep.items(), ("joint", joints)):
            chosen &= data.utilisations(kind, view.case) >= view.above
        nodes &= touched() | joints
    rows = {kind: np.flatnonzero(chosen) for kind, chosen in (*keep.items(), ("joint", joints))}
    is_partial = bool(view.groups or only_shells) or view.levels is not None or view.above is not None
    return Selection(rows, nodes, between, is_partial)
