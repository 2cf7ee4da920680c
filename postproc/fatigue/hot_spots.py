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
ALL = slice(None)
_CROWN = np.array([1.0, 0.5, 0.0, 0.5] * 2)
_MIX = np.array([_CROWN, 1 - _CROWN, np.cos(np.radians(ANGLES)), np.sin(np.radians(ANGLES))])
"""Each of the four factors' part at each point. DNV-RP-C203 3.3.1."""
_FORCE = [0, 0, 1, 2]
"""That each factor acts on."""
_SPREAD = (_MIX[:, :, None] * np.eye(3)[_FORCE, None]).reshape(4, -1)


@dataclass(frozen=True)
class HotSpots:
    mesh: Mesh
    braces: Braces
    neighbours: Neighbours
    wanted: Array
    action: Array  # in the place of the load path; NaN with none
    scf: Array  # (braces, 4 actions, 2 sides, 4)
    thickness: Array  # (braces, 2 sides) the factor on the range
    nominal: Array  # (braces, 3) the stress from a unit axial force, and from unit moments that pull point 0 and 90
    curves: tuple[SnCurve, ...]
    design_factor: Array

    def __len__(self) -> int:
        return len(self.braces)

    def forces(self, rows: Array | slice = ALL) -> Quantity:
        """``(rows, 3, positions)``: each brace's axial force, and its moments in and out of the plane."""
        both = joint_forces(self.mesh, self.braces, np.arange(len(self))[rows])
        return lambda load: both(load)[:, :3]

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
        return (scaled.reshape(-1, 4) @ _SPREAD).reshape(*scf.shape[:-2], POINTS, 3)

    def by_curve(self, damage: Callable[[SnCurve, Array], Array], values: Array, rows: slice = ALL) -> Array:
        """``damage(curve, values)``, with each brace of ``rows`` on its own curve."""
        curves = self.curves[rows]
        kinds = dict.fromkeys(curves)
        if len(kinds) == 1:
            return damage(curves[0], values)
        found = dict[int, Array]()
        for curve in kinds:
            own = np.flatnonzero([one == curve for one in curves])
            found.update(zip(own.tolist(), damage(curve, values[own]), strict=True))
        return np.array([found[row] for row in range(len(curves))])

    def counted(self, stress: Array, rows: slice = ALL) -> Array:
        """The damage of one pass of a ``stress`` ``(rows, ..., steps)`` that repeats."""

        def miner(curve: SnCurve, series: Array) -> Array:
            flat = series.reshape(-1, series.shape[-1])
            row, ranges, counts = rainflow(flat, repeats=True)
            return np.bincount(row, counts * curve.damage(ranges), len(flat)).reshape(series.shape[:-1])

        return self.by_curve(miner, stress, rows)


def hot_spots(model: Model, mesh: Mesh, given: Fatigue, log: Log) -> tuple[HotSpots, tuple[Unchecked, ...]]:
    joints = find_joints(model, mesh) if mesh.members.is_tube.any() else None
    if joints is None or not len(joints.braces):
        raise InputError("the model has no tubular joint", "Remove fatigue, or all of it but vortex", item=("fatigue",))
    settings, marked = joint_settings(model), np.array([check is False for check in model.member_settings("check")])
    wanted = ~marked[joints.braces.end // 2] & ~marked[joints.braces.under]
    wanted &= by_brace(mesh, settings, joints.braces.node, lambda joint: joint.check) != 0
    if model.checks and model.checks.wear:
        joints = _worn(joints, joint_wear(mesh, model.checks, joints.braces, wanted))
        log.assume("fatigue: checks.wear is taken off the walls for the whole life")
    braces = joints.braces
    details = _details(mesh, braces, given)
    action = by_brace(mesh, settings, braces.node, lambda joint: factors.ACTIONS[joint.action])
    found = factors.chord_lengths(mesh, braces, pile_heads(model, mesh))
    shape = factors.shape_of(
        braces, np.array([one.chord_length or own for one, own in zip(details, found, strict=True)])
    )
    scf = np.maximum(factors.efthymiou_factors(joints, shape, given.fixity, action), given.least_scf)
    by_formula = np.ones(len(braces), bool)
    curves, design_factor = [], []
    for row, (detail, height) in enumerate(zip(details, mesh.points[braces.node, 2], strict=True)):
        own = detail.braces.get(mesh.members.names[braces.end[row] // 2]) or detail.scf or given.scf
        if own:
            scf[row], by_formula[row] = factors.given_factors(own), False
        zones = [zone for zone in given.zones if zone.bottom <= height <= zone.top]
        layers: list[Detail | Zone | Fatigue] = [detail, *zones, given]
        curves.append(SnCurve.of(next(one.curve for one in layers if one.curve)))
        design_factor.append(next(one.design_factor for one in layers if one.design_factor))
    walls = np.column_stack([braces.T, braces.t])
    thickness = np.array(
        [one.thickness_factor(walls[row], scf[row].max(axis=(0, 2))) for row, one in enumerate(curves)]
    )
    if (by_formula & wanted).any():
        log.assume(
            f"fatigue: Efthymiou's factors have a chord-end fixity of {given.fixity:g}, and the chord's length between "
            "the points that hold it. Axial factors follow the load path; bending out of plane takes the worst class"
        )
    flags = [(rows & by_formula, text, state) for rows, text, state in factors.outside_validity(joints, shape)]
    nominal = _nominal(mesh, braces)
    spots = HotSpots(
        mesh,
        braces,
        Neighbours.of(joints),
        wanted,
        action,
        scf,
        thickness,
        nominal,
        tuple(curves),
        np.array(design_factor),
    )
    return spots, _gaps(mesh, joints, wanted, flags, log)


def _worn(joints: Joints, wear: Array) -> Joints:
    built = joints.braces
    braces = replace(built, D=built.D - 2 * wear, T=built.T - wear, d=built.d - 2 * wear, t=built.t - wear)
    return replace(joints, braces=braces)


def _details(mesh: Mesh, braces: Braces, given: Fatigue) -> list[Detail]:
    names, plain = [mesh.node_names[node] for node in braces.node], Detail()
    for name, detail in given.at.items():
        if name not in names:
            raise unknown_name("tubular joint", name, dict.fromkeys(names), ("fatigue", "at", name))
        there = [mesh.members.names[end // 2] for end in braces.end[braces.node == mesh.node(name)]]
        for brace in detail.braces.keys() - there:
            raise unknown_name("brace of this joint called", brace, there, ("fatigue", "at", name, "braces", brace))
    return [given.at.get(name, plain) for name in names]


def _nominal(mesh: Mesh, braces: Braces) -> Array:
    bore = braces.d - 2 * braces.t
    area, modulus = np.pi / 4 * (braces.d**2 - bore**2), np.pi / 32 * (braces.d**4 - bore**4) / braces.d
    away = mesh.members.axes[braces.end // 2, 0] * (1 - 2 * (braces.end[:, None] % 2))
    heel = np.where(np.einsum("ij,ij->i", away, braces.axis) < -1e-9, -1.0, 1.0)
    return np.column_stack([1 / area, heel / modulus, heel / modulus])


def _gaps(
    mesh: Mesh, joints: Joints, wanted: Array, flags: list[tuple[Array, str, str]], log: Log
) -> tuple[Unchecked, ...]:
    node = joints.braces.node
    gaps: list[Unchecked] = []
    for rows, text, limit_state in flags:
        gaps += listed(mesh, node[rows & wanted], f"fatigue: {text}", limit_state, partly=True)
    for gap in gaps:
        log.warn(f"{gap.reason} (at {some(gap.items, 4)}). Give scf from a local analysis where the life is short")
    left = [(np.array(nodes), reason, left_missing(reason, "fatigue")) for reason, nodes in joints.left_out.items()]
    for skipped, limit_state in ((~wanted & ~joints.at_knee, "fatigue"), (~wanted & joints.at_knee, DETAILING)):
        left.append((node[skipped], "it or its tubes are marked check: false", limit_state))
    for nodes, reason, limit_state in left:
        others = np.isin(nodes, node[wanted])
        gaps += listed(mesh, nodes[~others], f"fatigue: {reason}", limit_state)
        gaps += listed(mesh, nodes[others], f"fatigue: {reason}", limit_state, partly=True)
    return tuple(gaps)
