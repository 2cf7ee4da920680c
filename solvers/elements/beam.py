"""The straight beam, by the force method.

A member is a cantilever from its first end. Integrating its compliance gives the exact stiffness of Euler and
Timoshenko beams, tapered or not, and the same integrals share any load along it to the nodes. By reciprocity those
shares are also the shape functions, so that stiffness, load and mass agree on releases and offsets.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import UnstableError
from fopfem.models.geometry import rigid_arm, turning
from fopfem.models.kernels import kernel
from fopfem.models.mesh import Members, Mesh
from fopfem.models.spans import gauss

PRISMATIC_TERMS = 4
TAPERED_TERMS = 16
SHARP_TERMS = 48
SHARP_TAPER = 4.0  # the ratio of diameters or of walls
IDENTITY = np.eye(6)
LEVER = rigid_arm(np.array([1.0, 0.0, 0.0])).T - IDENTITY
"""The moments that a force adds for each metre by which it stands further along the member."""
_LEVERS = np.stack([np.kron(left, right) for right in (IDENTITY, LEVER) for left in (IDENTITY, LEVER)])
"""Carry a section's compliance to the tip and to the load: with no arm, that to the tip, that to the load, and both."""


@dataclass(frozen=True)
class Series:
    """What a unit load at the share x of a member's length does, as Legendre series in 2 x - 1."""

    rows: Array  # the members that have series of this length
    terms: Array  # (rows, 6 load components, terms, 18): the loads on both nodes, then the forces at the first end

    def shapes(self, member: Array, at: Array) -> Array:
        """``(n, k, 6, 12)``: the motion in member axes at the shares ``at`` ``(n, k)``, from that of the nodes."""
        shapes, legendre = np.zeros((*at.shape, 6, 12)), legvander(2 * at - 1, self.terms.shape[2] - 1)
        _sum_series(self.terms, np.searchsorted(self.rows, member), np.array(legendre, order="C"), shapes)
        return shapes


@kernel
def _sum_series(terms: Array, rows: Array, legendre: Array, shapes: Array) -> None:
    for index in range(len(rows)):
        for point in range(legendre.shape[1]):
            for component in range(6):
                for term in range(legendre.shape[2]):
                    weight = legendre[index, point, term]
                    for unknown in range(12):
                        shapes[index, point, component, unknown] += (
                            weight * terms[rows[index], component, term, unknown]
                        )


@dataclass(frozen=True)
class Beams:
    members: Members
    shear: bool
    stiffness: Array  # (members, 12, 12) on the nodes, global
    start: Array  # (members, 6, 12) the forces at the first end, from the motion of the nodes
    sharing: Array  # (members, 18, 12) as in Series, from the loaded cantilever's tip motion and root forces

    @cached_property
    def series(self) -> tuple[Series, ...]:
        return tuple(self._series(rows, count) for rows, count in _kinds(self.members))

    def _series(self, rows: Array, count: int) -> Series:
        at, weights = gauss(count)
        root = IDENTITY + (self.members.length[rows, None] * at)[..., None, None] * LEVER
        cantilever = np.concatenate([tip_motion(self.members, rows, at, self.shear), root], axis=2)
        projection = legvander(2 * at - 1, count - 1).T * weights * (2 * np.arange(count) + 1)[:, None]
        terms = (projection @ cantilever.reshape(len(rows), count, 72)).reshape(len(rows), count, 12, 6)
        terms = terms.transpose(0, 3, 1, 2).reshape(len(rows), 6 * count, 12) @ self.sharing[rows].swapaxes(1, 2)
        return Series(rows, terms.reshape(len(rows), 6, count, 18))

    def shapes(self, member: Array, at: Array) -> Array:
        """As ``Series.shapes``, for any members."""
        if len(self.series) == 1:
            return self.series[0].shapes(member, at)
        shapes = np.empty((*at.shape, 6, 12))
        for series in self.series:
            own = np.isin(member, series.rows)
            shapes[own] = series.shapes(member[own], at[own])
        return shapes

    def strained(self, strain: Array) -> Array:
        """``(members, 18, positions)`` as in ``Series``, for stress-free axial strains and curvatures."""
        length = self.members.length[:, None, None]
        tip = length * (IDENTITY + length / 2 * LEVER.T)[:, :, [0, 4, 5]]
        return self.sharing[:, :, :6] @ tip @ strain


def compliance(members: Members, rows: Array, at: Array, shear: bool) -> Array:
    """``(rows, k, 6, 6)``: strains and curvatures from section forces, at the shares ``at`` ``(rows, k)``."""
    section = members.section_at(rows, at)
    young, rigidity = members.E[rows, None], members.G[rows, None]
    bending = young * (section.Iy * section.Iz - section.Iyz**2)
    matrix = np.zeros((*at.shape, 6, 6))
    matrix[..., 0, 0] = 1 / (young * section.A)
    if shear:
        matrix[..., 1, 1] = 1 / (rigidity * section.Asy)
        matrix[..., 2, 2] = 1 / (rigidity * section.Asz)
    matrix[..., 3, 3] = 1 / (rigidity * section.J)
    matrix[..., 4, 4] = section.Iz / bending
    matrix[..., 5, 5] = section.Iy / bending
    matrix[..., 4, 5] = matrix[..., 5, 4] = section.Iyz / bending
    return matrix


def _kinds(members: Members) -> list[tuple[Array, int]]:
    """The rows of the members whose series have one length, and that length."""
    terms = _terms(members, np.arange(len(members)))
    return [(np.flatnonzero(terms == count), int(count)) for count in np.unique(terms)]


def _terms(members: Members, rows: Array) -> Array:
    """A sharp cone's compliance crowds toward its narrow end, and takes more terms to follow."""
    sizes = np.stack([members.diameter[rows], members.wall[rows]])
    sharp = (sizes.max(axis=2) > SHARP_TAPER * sizes.min(axis=2)).any(axis=0)
    return np.where(sharp, SHARP_TERMS, np.where(members.is_tapered[rows], TAPERED_TERMS, PRISMATIC_TERMS))


def tip_motion(members: Members, rows: Array, at: Array, shear: bool) -> Array:
    """``(rows, k, 6, 6)``: the motion of each cantilever's tip under unit loads at the shares ``at`` ``(k,)``."""
    tapered = members.is_tapered[rows].any()
    points, weights = gauss(int(_terms(members, rows).max()) if tapered else 2)
    stations = at[:, None] * points
    to_tip, to_load = 1 - stations, at[:, None] - stations
    moments = np.stack([np.ones_like(to_tip), to_tip, to_load, to_tip * to_load], axis=1) * at[:, None, None] * weights
    powers = members.length[rows, None, None] ** np.array([1, 2, 2, 3])[:, None]
    if not tapered:
        section = compliance(members, rows, np.zeros((len(rows), 1)), shear).reshape(-1, 36)
        carried = (section @ _LEVERS).swapaxes(0, 1) * powers
        return (moments.sum(axis=2) @ carried).reshape(len(rows), len(at), 6, 6)
    section = compliance(members, rows, np.tile(stations.ravel(), (len(rows), 1)), shear)
    integrals = moments @ section.reshape(len(rows), len(at), len(points), 36) * powers[:, None]
    return (integrals.reshape(-1, 144) @ _LEVERS.reshape(144, 36)).reshape(len(rows), len(at), 6, 6)


@cache
def _release(released: tuple[bool, ...]) -> tuple[Array, Array] | None:
    """For a member of unit length: the tip forces that its releases allow, and those that cancel root forces in
    the directions released there. None if the member can move between its nodes.
    """
    conditions = np.concatenate([IDENTITY + LEVER, IDENTITY])[list(released)]
    pivots: list[int] = []
    for column in range(6):
        if np.linalg.matrix_rank(conditions[:, [*pivots, column]]) > len(pivots):
            pivots.append(column)
    if len(pivots) < len(conditions):
        return None
    solved = np.zeros((6, len(conditions)))
    solved[pivots] = np.linalg.inv(conditions[:, pivots]).round()  # whole numbers, so a release is an exact zero
    allowed = np.delete(IDENTITY - solved @ conditions, pivots, axis=1)
    return allowed, solved @ np.eye(12, 6)[list(released)]


def _tip_stiffness(members: Members, flexibility: Array) -> tuple[Array, Array]:
    """The tip forces from the tip's motion, and those that root forces call up through releases."""
    stiffness, relief = np.linalg.inv(flexibility), np.zeros_like(flexibility)
    codes = members.released @ (1 << np.arange(12))
    for code in np.unique(codes[codes > 0]):
        rows = np.flatnonzero(codes == code)
        release = _release(tuple(members.released[rows[0]].tolist()))
        if release is None:
            raise _loose_member(members, rows[0])
        scale = np.ones((len(rows), 6, 1))
        scale[:, :3] = 1 / members.length[rows, None, None]
        allowed, cancel = scale * release[0], scale * release[1] / scale.swapaxes(1, 2)
        across = allowed.swapaxes(1, 2)
        stiffness[rows] = allowed @ np.linalg.solve(across @ flexibility[rows] @ allowed, across)
        relief[rows] = cancel - stiffness[rows] @ flexibility[rows] @ cancel
    return stiffness, relief


def _loose_member(members: Members, row: int) -> UnstableError:
    released = members.released[row]
    planes = ((0,), (3,), (1, 5), (2, 4))
    loose = next(p for p in planes if _release(tuple((released & np.isin(np.arange(12) % 6, p)).tolist())) is None)
    return UnstableError(
        f"its releases leave it free to move between its nodes, in {' and '.join(DIRECTIONS[d] for d in loose)}",
        "Release that direction at one end only",
        item=("members", members.names[row], "releases"),
    )


def build_beams(mesh: Mesh, shear: bool) -> Beams:
    members = mesh.members
    flexibility = np.empty((len(members), 6, 6))
    for rows, _ in _kinds(members):
        flexibility[rows] = tip_motion(members, rows, np.ones(1), shear)[:, 0]
    stiffness, relief = _tip_stiffness(members, flexibility)
    to_ends = turning(members.axes)[:, None] @ rigid_arm(members.ends - mesh.points[members.nodes])
    to_root = IDENTITY + members.length[:, None, None] * LEVER
    deformation = np.concatenate([-to_root.swapaxes(1, 2) @ to_ends[:, 0], to_ends[:, 1]], axis=2)
    tip = stiffness @ deformation
    held_tip = -np.concatenate([stiffness, relief], axis=2)
    held_root = to_root @ held_tip + np.eye(6, 12, 6)
    from_ends = to_ends.swapaxes(2, 3)
    sharing = np.concatenate([from_ends[:, 0] @ held_root, -from_ends[:, 1] @ held_tip, held_root], axis=1)
    return Beams(members, shear, deformation.swapaxes(1, 2) @ tip, to_root @ tip, sharing)
