"""The consistent mass matrix, and the loads that accelerations call up."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.shell_loads import of_corner_forces
from fopfem.models.shells import Shells
from fopfem.models.shells.surface import surface
from fopfem.models.spans import Spans, gauss
from fopfem.solvers.assembly import Block, LazyBlock, assemble, unknowns
from fopfem.solvers.elements.beam import Series
from fopfem.solvers.elements.shell import ShellBatch, ShellElements
from fopfem.solvers.refinement import MASS_POINTS, Refined
from fopfem.solvers.system import System


@dataclass(frozen=True)
class _Carried:
    """Mass on stretches of members, each of which lies in one element."""

    spans: Spans
    nodes: Array  # (spans, 2) of the element
    forces: Array  # (spans, points x 6, 12) at the span's Gauss points, from the accelerations of those nodes


@dataclass(frozen=True)
class Inertia:
    """The mass of a refined frame."""

    matrix: sparse.csr_array
    off_members: sparse.csr_array  # the part that is not along members
    carried: tuple[_Carried, ...]
    model_nodes: int
    shells: Shells
    of_shells: sparse.csr_array  # (shells x 4 x 3, unknowns) the mass at each corner that moves with each unknown

    def loads(self, acceleration: Array) -> Loads:
        """Mass times ``acceleration`` ``(unknowns, states)`` of the refined frame, as loads on the model's frame."""
        states = acceleration.shape[1]
        along = []
        for one in self.carried:
            force = one.forces @ acceleration[unknowns(one.nodes).reshape(-1, 12)]
            span = np.column_stack([one.spans.start, one.spans.end])[..., None]
            along.append(MemberLoads(one.spans.member, span, force.reshape(len(span), -1, 6, states)))
        nodal = (self.off_members @ acceleration).reshape(-1, 6, states)[: self.model_nodes]
        corners = (self.of_shells @ acceleration).reshape(-1, 4, 3, states)
        in_shells = of_corner_forces(self.shells, np.arange(len(corners)), corners.astype(np.float32))
        on_shells = corners.sum(axis=1)
        return Loads(
            (1, states), tuple(along), nodal, on_shells=on_shells, in_shells=(in_shells,) if len(corners) else ()
        )


def build_inertia(mesh: Mesh, refined: Refined, system: System, masses: Masses) -> Inertia:
    """``system`` is that of the refined frame."""
    nodes = refined.mesh.members.nodes
    blocks: list[Block] = []
    carried, spread = [], []
    for whole in masses.lines.values():
        if not len(whole.member):
            continue
        pieces = refined.cut(whole)
        mass, at = pieces.force[..., 0], pieces.spans.at(gauss(MASS_POINTS)[0])
        if not system.beams.shear:  # Euler's beam has no rotary inertia in bending
            mass[:, :, 4:] = 0.0
        element = refined.element(pieces.member, at.mean(axis=1))
        at, point = refined.within(element, at), pieces.spans.start == pieces.spans.end
        spread.append((element[~point], at[~point], mass[~point]))
        if point.any():
            shapes = system.beams.shapes(element[point], at[point, :1])[:, 0]
            carried.append(_Carried(pieces.spans[point], nodes[element[point]], mass[point].sum(1)[..., None] * shapes))
            blocks.append((carried[-1].nodes, shapes.swapaxes(1, 2) @ carried[-1].forces))
    for series in system.beams.series if spread else ():
        rows, matrices, forces = _spread(series, *map(np.concatenate, zip(*spread, strict=True)))
        if len(rows):
            blocks.append((nodes[rows], matrices))
            carried.append(_Carried(refined.spans[rows], nodes[rows], forces))
    count = len(refined.mesh.points)
    off_members = assemble(count, _off_members(mesh, masses))
    matrix = assemble(count, blocks) + off_members
    return Inertia(matrix, off_members, tuple(carried), len(mesh.points), mesh.shells, _of_shells(mesh, masses, count))


def _spread(series: Series, element: Array, at: Array, mass: Array) -> tuple[Array, Array, Array]:
    """The elements of a series that hold spread mass, their mass matrices, and their ``_Carried.forces``.

    ``mass`` ``(pieces, points, 6)`` stands at the shares ``at`` of each piece's ``element``. An element's inertia
    becomes one cubic load with the same first four moments, which is exact at its ends and far smaller to store.
    """
    own = np.flatnonzero(np.isin(element, series.rows) & mass.any(axis=(1, 2)))
    rows, place = np.unique(element[own], return_inverse=True)
    terms = series.terms[np.searchsorted(series.rows, rows), :, :, :12]
    count = terms.shape[2]
    legendre = legvander(2 * at[own] - 1, count - 1)
    products = (legendre[..., None] * legendre[:, :, None]).reshape(len(own), MASS_POINTS, count**2)
    in_element = sparse.csr_array((np.ones(len(own)), (place, np.arange(len(own)))), shape=(len(rows), len(own)))
    moments = in_element @ (mass[own].swapaxes(1, 2) @ products).reshape(len(own), 6 * count**2)
    forces = moments.reshape(len(rows), 6, count, count) @ terms
    matrices = terms.reshape(-1, 6 * count, 12).swapaxes(1, 2) @ forces.reshape(-1, 6 * count, 12)
    to_points = np.linalg.inv(legvander(2 * gauss(MASS_POINTS)[0] - 1, MASS_POINTS - 1)).T
    at_points = to_points @ forces[:, :, :MASS_POINTS]
    return rows, matrices, at_points.swapaxes(1, 2).reshape(-1, 6 * MASS_POINTS, 12)


def _of_shells(mesh: Mesh, masses: Masses, count: int) -> sparse.csr_array:
    shells = mesh.shells
    at, own = surface(shells), np.zeros((len(shells), 4, 4))
    mass = at.area * (shells.mass / np.bincount(at.shell, at.area, len(shells)))[at.shell]
    np.add.at(own, at.shell, mass[:, None, None] * at.shape[:, :, None] * at.shape[:, None])
    blocks = own[:, :, None, :, None] * np.eye(3)[:, None]
    for carried in masses.shells.values():
        blocks += carried[:, :, :, None] * np.eye(4)[:, None, :, None]
    shell, corner, row, moved, column = np.nonzero(blocks)
    places = (12 * shell + 3 * corner + row, 6 * shells.corner_nodes[shell, moved] + column)
    return sparse.csr_array((blocks[shell, corner, row, moved, column], places), shape=(12 * len(shells), 6 * count))


def _off_members(mesh: Mesh, masses: Masses) -> list[Block | LazyBlock]:
    shells: list[Block | LazyBlock] = [*ShellElements(mesh.shells).blocks(ShellBatch.mass)]
    for corners in masses.shells.values():
        matrices = np.pad(corners.reshape(-1, 3, 3), ((0, 0), (0, 3), (0, 3)))
        shells = [*shells, (mesh.shells.corner_nodes.reshape(-1, 1), matrices)]
    return [*((points.nodes[:, None], points.matrices) for points in masses.points.values()), *shells]


def translations(node_count: int) -> Array:
    """``(unknowns, 3)``: unit motions of the whole structure along x, y and z."""
    return np.tile(np.eye(6, 3), (node_count, 1))


def free_mass(inertia: Inertia, system: System) -> Array:
    """The mass along x, y and z, less that at nodes which supports hold in that direction."""
    rigid = translations(len(system.mesh.points))
    moves = np.abs(system.constraints.expand) @ np.ones(len(system.constraints.free)) > 1e-12
    still = np.abs(inertia.off_members) @ moves == 0
    return (rigid * (inertia.matrix @ rigid - still[:, None] * (inertia.off_members @ rigid))).sum(axis=0)
