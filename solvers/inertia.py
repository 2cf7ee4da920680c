"""The consistent mass matrix, and the inertia loads of given accelerations."""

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
class _MemberMass:
    """Mass on stretches of members, each of which lies in one element."""

    spans: Spans
    nodes: Array  # (spans, 2) of the element
    forces: Array  # (spans, points x 6, 12) at the span's Gauss points, from the accelerations of those nodes


@dataclass(frozen=True)
class Inertia:
    """The mass of a refined mesh, whose members are divided into elements. In kg and m.

    Attributes:
        matrix: ``(unknowns, unknowns)``.
        off_members: The part of it that is at nodes and on shells.
        on_members: The rest, as it loads the members.
        model_nodes: How many nodes the model's own mesh has. They come first.
        of_shells: ``(shells x 4 x 3, unknowns)``: the mass at each corner that moves with each unknown.
    """

    matrix: sparse.csr_array
    off_members: sparse.csr_array
    on_members: tuple[_MemberMass, ...]
    model_nodes: int
    shells: Shells
    of_shells: sparse.csr_array

    def loads(self, acceleration: Array) -> Loads:
        """Mass times ``acceleration`` ``(unknowns, states)`` of the refined mesh, as loads on the model's mesh."""
        states = acceleration.shape[1]
        along = []
        for mass in self.on_members:
            force = mass.forces @ acceleration[unknowns(mass.nodes).reshape(-1, 12)]
            span = np.column_stack([mass.spans.start, mass.spans.end])[..., None]
            along.append(MemberLoads(mass.spans.member, span, force.reshape(len(span), -1, 6, states)))
        nodal = (self.off_members @ acceleration).reshape(-1, 6, states)[: self.model_nodes]
        corners = (self.of_shells @ acceleration).reshape(-1, 4, 3, states)
        in_shells = of_corner_forces(self.shells, np.arange(len(corners)), corners.astype(np.float32))
        on_shells = corners.sum(axis=1)
        return Loads(
            (1, states), tuple(along), nodal, on_shells=on_shells, in_shells=(in_shells,) if len(corners) else ()
        )


def build_inertia(mesh: Mesh, refined: Refined, system: System, masses: Masses) -> Inertia:
    """``system`` is that of the refined mesh."""
    nodes = refined.mesh.members.nodes
    blocks: list[Block] = []
    on_members, distributed = [], []
    for whole in masses.lines.values():
        if not len(whole.member):
            continue
        pieces = refined.cut(whole)
        mass = pieces.force[..., 0]
        at = pieces.spans.at(gauss(MASS_POINTS)[0])
        if not system.beams.shear:  # Euler's beam has no rotary inertia in bending
            mass[:, :, 4:] = 0.0
        element = refined.element(pieces.member, at.mean(axis=1))
        at = refined.within(element, at)
        point = pieces.spans.start == pieces.spans.end
        distributed.append((element[~point], at[~point], mass[~point]))
        if point.any():
            shapes = system.beams.shapes(element[point], at[point, :1])[:, 0]
            forces = mass[point].sum(1)[..., None] * shapes
            on_members.append(_MemberMass(pieces.spans[point], nodes[element[point]], forces))
            blocks.append((nodes[element[point]], shapes.swapaxes(1, 2) @ forces))
    for series in system.beams.series if distributed else ():
        rows, matrices, forces = _distributed(series, *map(np.concatenate, zip(*distributed, strict=True)))
        if len(rows):
            blocks.append((nodes[rows], matrices))
            on_members.append(_MemberMass(refined.spans[rows], nodes[rows], forces))
    count = len(refined.mesh.points)
    off_members = assemble(count, _off_members(mesh, masses))
    matrix = assemble(count, blocks) + off_members
    return Inertia(
        matrix, off_members, tuple(on_members), len(mesh.points), mesh.shells, _of_shells(mesh, masses, count)
    )


def _distributed(series: Series, element: Array, at: Array, mass: Array) -> tuple[Array, Array, Array]:
    """The elements of a series that hold distributed mass, their mass matrices, and their ``_MemberMass.forces``.

    ``mass`` ``(pieces, points, 6)`` stands at the shares ``at`` of each piece's ``element``. An element's inertia
    becomes one cubic load with the same first four moments, which is exact at its ends and far smaller to store.
    """
    pieces = np.flatnonzero(np.isin(element, series.rows) & mass.any(axis=(1, 2)))
    rows, place = np.unique(element[pieces], return_inverse=True)
    terms = series.terms[np.searchsorted(series.rows, rows), :, :, :12]
    count = terms.shape[2]
    legendre = legvander(2 * at[pieces] - 1, count - 1)
    products = (legendre[..., None] * legendre[:, :, None]).reshape(len(pieces), MASS_POINTS, count**2)
    in_element = sparse.csr_array(
        (np.ones(len(pieces)), (place, np.arange(len(pieces)))), shape=(len(rows), len(pieces))
    )
    moments = in_element @ (mass[pieces].swapaxes(1, 2) @ products).reshape(len(pieces), 6 * count**2)
    forces = moments.reshape(len(rows), 6, count, count) @ terms
    matrices = terms.reshape(-1, 6 * count, 12).swapaxes(1, 2) @ forces.reshape(-1, 6 * count, 12)
    to_points = np.linalg.inv(legvander(2 * gauss(MASS_POINTS)[0] - 1, MASS_POINTS - 1)).T
    at_points = to_points @ forces[:, :, :MASS_POINTS]
    return rows, matrices, at_points.swapaxes(1, 2).reshape(-1, 6 * MASS_POINTS, 12)


def _of_shells(mesh: Mesh, masses: Masses, count: int) -> sparse.csr_array:
    shells = mesh.shells
    at = surface(shells)
    consistent = np.zeros((len(shells), 4, 4))
    mass = at.area * (shells.mass / np.bincount(at.shell, at.area, len(shells)))[at.shell]
    np.add.at(consistent, at.shell, mass[:, None, None] * at.shape[:, :, None] * at.shape[:, None])
    blocks = consistent[:, :, None, :, None] * np.eye(3)[:, None]
    for carried in masses.shells.values():
        blocks += carried[:, :, :, None] * np.eye(4)[:, None, :, None]
    shell, corner, row, moved, column = np.nonzero(blocks)
    places = (12 * shell + 3 * corner + row, 6 * shells.corner_nodes[shell, moved] + column)
    return sparse.csr_array((blocks[shell, corner, row, moved, column], places), shape=(12 * len(shells), 6 * count))


def _off_members(mesh: Mesh, masses: Masses) -> list[Block | LazyBlock]:
    blocks: list[Block | LazyBlock] = [(points.nodes[:, None], points.matrices) for points in masses.points.values()]
    blocks += ShellElements(mesh.shells).blocks(ShellBatch.mass)
    for corners in masses.shells.values():
        matrices = np.pad(corners.reshape(-1, 3, 3), ((0, 0), (0, 3), (0, 3)))
        blocks.append((mesh.shells.corner_nodes.reshape(-1, 1), matrices))
    return blocks


def translations(node_count: int) -> Array:
    """``(unknowns, 3)``: unit motions of the whole structure along x, y and z."""
    return np.tile(np.eye(6, 3), (node_count, 1))


def free_mass(inertia: Inertia, system: System) -> Array:
    """``(3,)`` in kg: the mass along x, y and z, less that at nodes which supports hold in that direction."""
    rigid = translations(len(system.mesh.points))
    moves = np.abs(system.constraints.expand) @ np.ones(len(system.constraints.free)) > 1e-12
    still = np.abs(inertia.off_members) @ moves == 0
    return (rigid * (inertia.matrix @ rigid - still[:, None] * (inertia.off_members @ rigid))).sum(axis=0)
