"""The straight beam, by the force method.

A member is a cantilever from its first end. Integrating its compliance gives the exact stiffness of Euler and
Timoshenko beams, tapered or not, and the same integrals give the nodal loads that are equivalent to any load along
it. By reciprocity those are also the shape functions, so that stiffness, load and mass agree on releases and offsets.

Forces come in the order N, Vy, Vz, T, My, Mz, and motions as ux, uy, uz, rx, ry, rz. Units are N, m and radians.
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
"""Transfer a section's compliance over no arm, the arm to the tip, the arm to the load, and both arms."""


@dataclass(frozen=True)
class Series:
    """The influence lines of some members, as Legendre series in 2 x - 1, where x is a share of the length.

    Attributes:
        rows: Rising: the members whose series have this number of terms.
        terms: ``(rows, 6 load components, terms, 18)``, for a unit load in member axes at x. The last axis holds the
            12 equivalent global loads on the nodes, then the 6 forces at the first end while the nodes are held.
    """

    rows: Array
    terms: Array

    def shapes(self, member: Array, at: Array) -> Array:
        """``(n, k, 6, 12)``: the motion in member axes at the shares ``at`` ``(n, k)``, from that of the nodes."""
        shapes = np.zeros((*at.shape, 6, 12))
        legendre = legvander(2 * at - 1, self.terms.shape[2] - 1)
        _sum_series(self.terms, np.searchsorted(self.rows, member), np.array(legendre, order="C"), shapes)
        return shapes


@kernel
def _sum_series(terms: Array, rows: Array, legendre: Array, shapes: Array) -> None:
    """Evaluates the shape functions.

    Args:
        terms: ``Series.terms``.
        rows: ``(n,)``: the row of ``terms`` for each member that is asked for.
        legendre: ``(n, k, terms)``: the polynomials at k points of each.
        shapes: ``(n, k, 6, 12)``, to which the sums are added.
    """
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
    """The elements of all members, with their releases and offsets.

    Attributes:
        shear: True for Timoshenko beams.
        stiffness: ``(members, 12, 12)`` on the global motions of the two nodes.
        start: ``(members, 6, 12)``: the forces at the first end, in member axes, from those motions.
        from_cantilever: ``(members, 18, 12)``: the 18 values of a ``Series``, from the tip motion and the root forces
            that a load gives the member as a cantilever.
    """

    members: Members
    shear: bool
    stiffness: Array
    start: Array
    from_cantilever: Array

    @cached_property
    def series(self) -> tuple[Series, ...]:
        """One for each number of terms that the members need."""
        return tuple(self._series(rows, count) for rows, count in _by_term_count(self.members))

    def _series(self, rows: Array, count: int) -> Series:
        at, weights = gauss(count)
        root = IDENTITY + (self.members.length[rows, None] * at)[..., None, None] * LEVER
        cantilever = np.concatenate([tip_motion(self.members, rows, at, self.shear), root], axis=2)
        projection = legvander(2 * at - 1, count - 1).T * weights * (2 * np.arange(count) + 1)[:, None]
        terms = (projection @ cantilever.reshape(len(rows), count, 72)).reshape(len(rows), count, 12, 6)
        terms = terms.transpose(0, 3, 1, 2).reshape(len(rows), 6 * count, 12) @ self.from_cantilever[rows].swapaxes(
            1, 2
        )
        return Series(rows, terms.reshape(len(rows), 6, count, 18))

    def shapes(self, member: Array, at: Array) -> Array:
        """As ``Series.shapes``, for any members."""
        if len(self.series) == 1:
            return self.series[0].shapes(member, at)
        shapes = np.empty((*at.shape, 6, 12))
        for series in self.series:
            in_series = np.isin(member, series.rows)
            shapes[in_series] = series.shapes(member[in_series], at[in_series])
        return shapes

    def strained(self, strain: Array) -> Array:
        """``(members, 18, positions)`` as in ``Series``, for a stress-free ``strain``.

        That is ``(members, 3, positions)``: the axial strain, and the curvatures about y and z in 1/m.
        """
        length = self.members.length[:, None, None]
        tip = length * (IDENTITY + length / 2 * LEVER.T)[:, :, [0, 4, 5]]
        return self.from_cantilever[:, :, :6] @ tip @ strain


def compliance(members: Members, rows: Array, at: Array, shear: bool) -> Array:
    """``(rows, k, 6, 6)``: strains and curvatures from section forces, at the shares ``at`` ``(rows, k)``."""
    section = members.section_at(rows, at)
    young, shear_modulus = members.E[rows, None], members.G[rows, None]
    bending = young * (section.Iy * section.Iz - section.Iyz**2)
    matrix = np.zeros((*at.shape, 6, 6))
    matrix[..., 0, 0] = 1 / (young * section.A)
    if shear:
        matrix[..., 1, 1] = 1 / (shear_modulus * section.Asy)
        matrix[..., 2, 2] = 1 / (shear_modulus * section.Asz)
    matrix[..., 3, 3] = 1 / (shear_modulus * section.J)
    matrix[..., 4, 4] = section.Iz / bending
    matrix[..., 5, 5] = section.Iy / bending
    matrix[..., 4, 5] = matrix[..., 5, 4] = section.Iyz / bending
    return matrix


def _by_term_count(members: Members) -> list[tuple[Array, int]]:
    """The rows of the members whose series have the same number of terms, with that number."""
    counts = _term_counts(members, np.arange(len(members)))
    return [(np.flatnonzero(counts == count), int(count)) for count in np.unique(counts)]


def _term_counts(members: Members, rows: Array) -> Array:
    """A sharp cone's compliance rises steeply toward its narrow end, and takes more terms to follow."""
    sizes = np.stack([members.diameter[rows], members.wall[rows]])
    sharp = (sizes.max(axis=2) > SHARP_TAPER * sizes.min(axis=2)).any(axis=0)
    return np.select([sharp, members.is_tapered[rows]], [SHARP_TERMS, TAPERED_TERMS], PRISMATIC_TERMS)


def tip_motion(members: Members, rows: Array, at: Array, shear: bool) -> Array:
    """``(rows, k, 6, 6)``: the motion of each cantilever's tip under unit loads at the shares ``at`` ``(k,)``."""
    tapered = members.is_tapered[rows].any()
    points, weights = gauss(int(_term_counts(members, rows).max()) if tapered else 2)
    stations = at[:, None] * points
    to_tip, to_load = 1 - stations, at[:, None] - stations
    moments = np.stack([np.ones_like(to_tip), to_tip, to_load, to_tip * to_load], axis=1) * at[:, None, None] * weights
    powers = members.length[rows, None, None] ** np.array([1, 2, 2, 3])[:, None]
    if not tapered:
        section = compliance(members, rows, np.zeros((len(rows), 1)), shear).reshape(-1, 36)
        transferred = (section @ _LEVERS).swapaxes(0, 1) * powers
        return (moments.sum(axis=2) @ transferred).reshape(len(rows), len(at), 6, 6)
    section = compliance(members, rows, np.tile(stations.ravel(), (len(rows), 1)), shear)
    integrals = moments @ section.reshape(len(rows), len(at), len(points), 36) * powers[:, None]
    return (integrals.reshape(-1, 144) @ _LEVERS.reshape(144, 36)).reshape(len(rows), len(at), 6, 6)


@cache
def _release(released: tuple[bool, ...]) -> tuple[Array, Array] | None:
    """The statics of a member of unit length, with some of its 12 end forces ``released``.

    Returns:
        A basis ``(6, n)`` of the tip forces that the releases allow, and the tip forces ``(6, 6)`` that cancel unit
        root forces in the directions released at the root. None if the member can move between its nodes.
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
    """The tip forces from the tip's motion, and those that a load's root forces cause where the root is released.

    Both are ``(members, 6, 6)``, like the ``flexibility`` of the cantilevers with no release.
    """
    stiffness = np.linalg.inv(flexibility)
    relief = np.zeros_like(flexibility)
    codes = members.released @ (1 << np.arange(12))
    for code in np.unique(codes[codes > 0]):
        rows = np.flatnonzero(codes == code)
        release = _release(tuple(members.released[rows[0]].tolist()))
        if release is None:
            raise _loose_member(members, rows[0])
        scale = np.ones((len(rows), 6, 1))
        scale[:, :3] = 1 / members.length[rows, None, None]
        allowed = scale * release[0]
        cancel = scale * release[1] / scale.swapaxes(1, 2)
        transposed = allowed.swapaxes(1, 2)
        stiffness[rows] = allowed @ np.linalg.solve(transposed @ flexibility[rows] @ allowed, transposed)
        relief[rows] = cancel - stiffness[rows] @ flexibility[rows] @ cancel
    return stiffness, relief


def _loose_member(members: Members, row: int) -> UnstableError:
    for directions in ((0,), (3,), (1, 5), (2, 4)):  # stretching, twisting and the two planes of bending
        released = members.released[row] & np.isin(np.arange(12) % 6, directions)
        if _release(tuple(released.tolist())) is None:
            break
    names = " and ".join(DIRECTIONS[direction] for direction in directions)
    return UnstableError(
        f"its releases leave it free to move between its nodes, in {names}",
        "Release that direction at one end only",
        item=("members", members.names[row], "releases"),
    )


def build_beams(mesh: Mesh, shear: bool) -> Beams:
    """``shear`` chooses Timoshenko beams. Raises ``UnstableError`` for a member that its releases leave loose."""
    members = mesh.members
    flexibility = np.empty((len(members), 6, 6))
    for rows, _ in _by_term_count(members):
        flexibility[rows] = tip_motion(members, rows, np.ones(1), shear)[:, 0]
    stiffness, relief = _tip_stiffness(members, flexibility)
    # From a node's global motion, over its rigid offset, to the motion of the member's end in member axes.
    to_ends = turning(members.axes)[:, None] @ rigid_arm(members.ends - mesh.points[members.nodes])
    to_root = IDENTITY + members.length[:, None, None] * LEVER
    deformation = np.concatenate([-to_root.swapaxes(1, 2) @ to_ends[:, 0], to_ends[:, 1]], axis=2)
    tip = stiffness @ deformation
    # The end forces under a load while the nodes are held.
    held_tip = -np.concatenate([stiffness, relief], axis=2)
    held_root = to_root @ held_tip + np.eye(6, 12, 6)
    from_ends = to_ends.swapaxes(2, 3)
    from_cantilever = np.concatenate([from_ends[:, 0] @ held_root, -from_ends[:, 1] @ held_tip, held_root], axis=1)
    return Beams(members, shear, deformation.swapaxes(1, 2) @ tip, to_root @ tip, from_cantilever)
