"""The stress at eight points round each brace, on the chord's side of the weld and on the brace's."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fopfem.loads.free_spans import pile_heads
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.joints import Braces, Joints, by_brace, find_joints, joint_settings
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message, about
from fopfem.models.schema.fatigue import Detail, Fatigue, Zone
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Unchecked
from fopfem.postproc.checks.joints.cover import left_missing, listed
from fopfem.postproc.checks.joints.forces import joint_forces
from fopfem.postproc.checks.joints.load_path import Neighbours
from fopfem.postproc.checks.joints.run import joint_wear
from fopfem.postproc.fatigue import factors
from fopfem.postproc.fatigue.curves import SnCurve
from fopfem.postproc.fatigue.lives import ANGLES
from fopfem.postproc.fatigue.rainflow import rainflow
from fopfem.solvers.response.case_response import Quantity

POINTS = 2 * len(ANGLES)
"""The hot spots of a brace: those on the chord's side, then those on its own."""
ALL = slice(None)
_CROWN = np.array([1.0, 0.5, 0.0, 0.5] * 2)
_SHARES = np.array([_CROWN, 1 - _CROWN, np.cos(np.radians(ANGLES)), np.sin(np.radians(ANGLES))])
"""Each of the four factors' share at each angle. DNV-RP-C203 3.3.1."""
_FORCE = [0, 0, 1, 2]
"""The force that each factor acts on."""
_TO_POINTS = (_SHARES[:, :, None] * np.eye(3)[_FORCE, None]).reshape(4, -1)
"""``(4 factors, angles x 3 forces)``."""


@dataclass(frozen=True)
class HotSpots:
    """Turns the forces of braces into stress and damage. The arrays have a row for each brace at each joint.

    A brace's action is how its axial force is carried: as in a near K, a far K, a Y or an X joint. Its four stress
    concentration factors are for axial force at the crown and at the saddle, and for bending in and out of plane.

    Attributes:
        neighbours: Finds the actions from the load path.
        checked: True where a life is asked for.
        action: The model's own, in place of the load path; NaN with none.
        scf: ``(braces, 4 actions, 2 sides, 4 factors)``.
        thickness: ``(braces, 2 sides)``: the thickness factor on the stress range.
        nominal: ``(braces, 3)`` in Pa: the stress from a unit axial force, and from unit moments that pull the points
            at 0 and at 90 degrees.
    """

    mesh: Mesh
    braces: Braces
    neighbours: Neighbours
    checked: Array
    action: Array
    scf: Array
    thickness: Array
    nominal: Array
    curves: tuple[SnCurve, ...]
    design_factor: Array

    def __len__(self) -> int:
        return len(self.braces)

    def forces(self, rows: Array | slice = ALL) -> Quantity:
        """``(rows, 3, positions)``: each brace's axial force, and its moments in and out of the plane."""
        all_forces = joint_forces(self.mesh, self.braces, np.arange(len(self))[rows])
        return lambda load: all_forces(load)[:, :3]

    def action_sums(self, axial: Array) -> Array:
        """``(braces, ..., 4)``: the actions' shares of ``axial`` ``(braces, ..., steps)``, times its square, summed."""
        flat = np.ascontiguousarray(axial).reshape(len(self), -1)
        shares = self.neighbours.shares(flat, np.arange(len(self))) * flat[:, None] ** 2
        return np.moveaxis(shares.reshape(len(self), 4, *axial.shape[1:]).sum(axis=-1), 1, -1)

    def factors(self, sums: Array) -> Array:
        """``(braces, ..., 2 sides, 4)``: the factors that go with some ``action_sums``."""
        shares = sums + 1e-200 * np.eye(4)[factors.Y]
        for action in range(4):
            shares[self.action == action] = np.eye(4)[action]
        return np.einsum("b...a,basf->b...sf", shares / shares.sum(axis=-1, keepdims=True), self.scf)

    def influence(self, scf: Array) -> Array:
        """``(braces, ..., POINTS, 3)``: the stress from the ``forces``, with the thickness effect."""
        unit = self.thickness[:, :, None] * self.nominal[:, None, _FORCE]
        scaled = scf.reshape(len(self), -1, 2, 4) * unit[:, None]
        return (scaled.reshape(-1, 4) @ _TO_POINTS).reshape(*scf.shape[:-2], POINTS, 3)

    def by_curve(self, damage: Callable[[SnCurve, Array], Array], values: Array, rows: slice = ALL) -> Array:
        """``damage(curve, values)``, with each brace of ``rows`` on its own curve."""
        curves = self.curves[rows]
        distinct = dict.fromkeys(curves)
        if len(distinct) == 1:
            return damage(curves[0], values)
        by_row = dict[int, Array]()
        for curve in distinct:
            on_curve = np.flatnonzero([other == curve for other in curves])
            by_row.update(zip(on_curve.tolist(), damage(curve, values[on_curve]), strict=True))
        return np.array([by_row[row] for row in range(len(curves))])

    def rainflow_damage(self, stress: Array, rows: slice = ALL) -> Array:
        """The damage of one pass of a ``stress`` ``(rows, ..., steps)`` in Pa that repeats."""

        def miner(curve: SnCurve, series: Array) -> Array:
            flat = series.reshape(-1, series.shape[-1])
            row, ranges, counts = rainflow(flat, repeats=True)
            return np.bincount(row, counts * curve.damage(ranges), len(flat)).reshape(series.shape[:-1])

        return self.by_curve(miner, stress, rows)


def find_hot_spots(model: Model, mesh: Mesh, fatigue: Fatigue, log: Log) -> tuple[HotSpots, tuple[Unchecked, ...]]:
    """Those of all tubular joints, and the joints that get no life or one that is in doubt."""
    joints = find_joints(model, mesh) if mesh.members.is_tube.any() else None
    if joints is None or not len(joints.braces):
        raise InputError("the model has no tubular joint", "Remove fatigue, or all of it but vortex", item=("fatigue",))
    settings = joint_settings(model)
    marked = np.array([check is False for check in model.member_settings("check")])
    checked = ~marked[joints.braces.end // 2] & ~marked[joints.braces.under]
    checked &= by_brace(mesh, settings, joints.braces.node, lambda joint: joint.check) != 0
    if model.checks and model.checks.wear:
        joints = _worn(joints, joint_wear(mesh, model.checks, joints.braces, checked))
        log.assume(about("fatigue", Message("checks.wear is taken off the walls for the whole life")))
    braces = joints.braces
    details = _details(mesh, braces, fatigue)
    if not checked.any():
        raise InputError("every joint is marked check: false", "Remove that, or fatigue", item=("fatigue",))

    action = by_brace(mesh, settings, braces.node, lambda joint: factors.ACTIONS[joint.action])
    between_supports = factors.chord_lengths(mesh, braces, pile_heads(model, mesh))
    lengths = [detail.chord_length or length for detail, length in zip(details, between_supports, strict=True)]
    shape = factors.shape_of(braces, np.array(lengths))
    scf = np.maximum(factors.efthymiou_factors(joints, shape, fatigue.fixity, action), fatigue.least_scf)
    by_formula = np.ones(len(braces), bool)
    for row, detail in enumerate(details):
        stated = detail.braces.get(mesh.members.names[braces.end[row] // 2]) or detail.scf or fatigue.scf
        if stated:
            scf[row] = factors.stated_factors(stated)
            by_formula[row] = False
    if (by_formula & checked).any():
        text = Message(
            "Efthymiou's factors have a chord-end fixity of {fixity:g}, and the chord's length between "
            "the points that hold it. Axial factors follow the load path; bending out of plane takes the worst class",
            fixity=fatigue.fixity,
        )
        log.assume(about("fatigue", text))

    curves, design_factor = _curves(details, mesh.points[braces.node, 2], fatigue)
    walls = np.column_stack([braces.T, braces.t])
    thickness = [curve.thickness_factor(walls[row], scf[row].max(axis=(0, 2))) for row, curve in enumerate(curves)]
    spots = HotSpots(
        mesh=mesh,
        braces=braces,
        neighbours=Neighbours.of(joints),
        checked=checked,
        action=action,
        scf=scf,
        thickness=np.array(thickness),
        nominal=_nominal(mesh, braces),
        curves=curves,
        design_factor=design_factor,
    )
    outside = factors.outside_validity(joints, shape)
    flags = [(rows & by_formula, text, limit_state) for rows, text, limit_state in outside]
    return spots, _gaps(mesh, joints, checked, flags, log)


def _curves(details: list[Detail], heights: Array, fatigue: Fatigue) -> tuple[tuple[SnCurve, ...], Array]:
    """Each brace's S-N curve and design factor: those of its joint, else of its zone, else of the whole."""
    curves, design_factors = [], []
    for detail, height in zip(details, heights, strict=True):
        zones = [zone for zone in fatigue.zones if zone.bottom <= height <= zone.top]
        layers: list[Detail | Zone | Fatigue] = [detail, *zones, fatigue]
        curves.append(SnCurve.of(next(layer.curve for layer in layers if layer.curve)))
        design_factors.append(next(layer.design_factor for layer in layers if layer.design_factor))
    return tuple(curves), np.array(design_factors)


def _worn(joints: Joints, wear: Array) -> Joints:
    built = joints.braces
    braces = replace(built, D=built.D - 2 * wear, T=built.T - wear, d=built.d - 2 * wear, t=built.t - wear)
    return replace(joints, braces=braces)


def _details(mesh: Mesh, braces: Braces, fatigue: Fatigue) -> list[Detail]:
    """What ``fatigue.at`` says of each brace's joint."""
    names = [mesh.node_names[node] for node in braces.node]
    plain = Detail()
    for name, detail in fatigue.at.items():
        if name not in names:
            raise unknown_name("tubular joint", name, dict.fromkeys(names), ("fatigue", "at", name))
        there = [mesh.members.names[end // 2] for end in braces.end[braces.node == mesh.node(name)]]
        for brace in detail.braces.keys() - there:
            raise unknown_name("brace of this joint called", brace, there, ("fatigue", "at", name, "braces", brace))
    return [fatigue.at.get(name, plain) for name in names]


def _nominal(mesh: Mesh, braces: Braces) -> Array:
    bore = braces.d - 2 * braces.t
    area = np.pi / 4 * (braces.d**2 - bore**2)
    modulus = np.pi / 32 * (braces.d**4 - bore**4) / braces.d
    away = mesh.members.axes[braces.end // 2, 0] * (1 - 2 * (braces.end[:, None] % 2))
    heel = np.where(np.einsum("ij,ij->i", away, braces.axis) < -1e-9, -1.0, 1.0)
    return np.column_stack([1 / area, heel / modulus, heel / modulus])


def _gaps(
    mesh: Mesh, joints: Joints, checked: Array, flags: list[tuple[Array, Message, str]], log: Log
) -> tuple[Unchecked, ...]:
    node = joints.braces.node
    gaps: list[Unchecked] = []
    for rows, text, limit_state in flags:
        gaps += listed(mesh, node[rows & checked], about("fatigue", text), limit_state, partly=True)
    for gap in gaps:
        log.warn(
            Message(
                "{reason} (at {joints}). Give scf from a local analysis where the life is short",
                reason=gap.reason,
                joints=some(gap.items, 4),
            )
        )
    left = [(np.array(nodes), reason, left_missing(reason, "fatigue")) for reason, nodes in joints.left_out.items()]
    for skipped, limit_state in ((~checked & ~joints.at_knee, "fatigue"), (~checked & joints.at_knee, DETAILING)):
        left.append((node[skipped], Message("it or its tubes are marked check: false"), limit_state))
    for nodes, reason, limit_state in left:
        beside_checked = np.isin(nodes, node[checked])
        gaps += listed(mesh, nodes[~beside_checked], about("fatigue", reason), limit_state)
        gaps += listed(mesh, nodes[beside_checked], about("fatigue", reason), limit_state, partly=True)
    return tuple(gaps)
