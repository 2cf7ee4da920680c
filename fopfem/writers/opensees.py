"""A script for OpenSeesPy. Users' names stand in it only as quoted strings, and in wrapped comments."""

from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.geometry import rigid_arm
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.readers.translation import axes_of
from fopfem.writers.meshed import Meshed, cannot_hold, spring_matrices
from fopfem.writers.tidy import remarks

PROGRAM = "the OpenSees script"
STIFF = 1e6
"""A spring that stands for a rigid connection, over the stiffness of the element beside it."""
FAST = 1e11
"""The square of the circular frequency of a mass on the spring that makes it move in one direction only."""

_SOLVE = '''

def start():
    ops.wipe()
    build()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def reaction(node):
    """What supports and springs exert. OpenSees leaves part of it on the ends of rigid links and springs."""
    total = [0.0] * 6
    for other in SUPPORTS[node]:
        x, y, z = (a - b for a, b in zip(ops.nodeCoord(other), ops.nodeCoord(node)))
        fx, fy, fz, mx, my, mz = ops.nodeReaction(other)
        moved = fx, fy, fz, mx + y * fz - z * fy, my + z * fx - x * fz, mz + x * fy - y * fx
        total = [a + b for a, b in zip(total, moved)]
    return total


def solve():
    results = {"cases": {}}
    for case, loads in LOADS.items():
        start()
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for load in loads:
            ops.load(*load)
        if ops.analyze(1):
            raise SystemExit(f"OpenSees could not solve {case}")
        ops.reactions()
        results["cases"][case] = {
            "displacement": {name: ops.nodeDisp(node) for name, node in NODES.items()},
            "reaction": {name: reaction(node) for name, node in NODES.items() if node in SUPPORTS},
        }
    if MODES:
        start()
        results["frequencies"] = [math.sqrt(value) / (2 * math.pi) for value in ops.eigen(MODES)]
    return results


if __name__ == "__main__":
    print(json.dumps(solve(), indent=1))
'''


class _Script:
    """Node ``n + 1`` is row ``n`` of the mesh."""

    def __init__(self, meshed: Meshed) -> None:
        self.mesh, self.leader = meshed.mesh, meshed.leader
        self.lines: list[str] = []
        self.tags = 0
        self.points: list[Array] = []
        self.bodies: dict[int, list[int]] = {}

    def call(self, command: str, *values: Any) -> None:
        plain = (value.item() if isinstance(value, np.generic) else value for value in values)
        self.lines.append(f"    ops.{command}({', '.join(map(ascii, plain))})")

    def tag(self) -> int:
        self.tags += 1
        return self.tags

    def node(self, point: Array, *, fixed: bool = False) -> int:
        self.points.append(point)
        self.call("node", len(self.points), *point)
        if fixed:
            self.call("fix", len(self.points), *[1] * 6)
        return len(self.points)

    def link(self, row: int, node: int) -> int:
        """Always to the body's leader, since OpenSees does not follow chains of links."""
        self.call("rigidLink", "beam", self.leader[row] + 1, node)
        self.bodies.setdefault(int(self.leader[row]), []).append(node)
        return node

    def arm(self, row: int, point: Array) -> int:
        """A node at the point, rigid with the mesh's node."""
        return row + 1 if np.allclose(point, self.points[row], 0, 1e-9) else self.link(row, self.node(point))

    def springs(self, first: int, second: int, stiffness: Array, axes: Array) -> None:
        directions = np.flatnonzero(stiffness)
        materials = [self.tag() for _ in directions]
        for material, value in zip(materials, stiffness[directions], strict=True):
            self.call("uniaxialMaterial", "Elastic", material, value)
        options = ("-mat", *materials, "-dir", *(directions + 1), "-orient", *axes[0], *axes[1])
        self.call("element", "zeroLength", self.tag(), first, second, *options)


def opensees_script(meshed: Meshed, log: Log) -> str:
    script = _Script(meshed)
    mesh = meshed.mesh
    for point in mesh.points:
        script.node(point)
    for row in np.flatnonzero(meshed.leader != np.arange(len(mesh.points))).tolist():
        if mesh.held[row].any():
            item = ("supports", mesh.node_names[row])
            raise cannot_hold(PROGRAM, "two supports on one rigid body", "Support the body at one node", item)
        script.link(row, row + 1)
    for row in np.flatnonzero(mesh.held.any(axis=1)).tolist():
        script.call("fix", row + 1, *mesh.held[row].astype(int))
    _add_members(script, meshed, log)
    _add_shells(script)
    _add_guides(script, meshed)
    supports = _add_springs(script)
    _add_masses(script, meshed, log)
    for row in np.flatnonzero(mesh.held.any(axis=1)).tolist():
        supports.setdefault(row + 1, []).extend([row + 1, *script.bodies.get(row, ())])
    lines = ['"""Written by fopfem. SI units. Prints displacements, reactions and frequencies as JSON."""', ""]
    lines += [*remarks(log, "# "), "", "import json", "import math", "", "import openseespy.opensees as ops", ""]
    lines += [f"MODES = {meshed.modes}", f"SUPPORTS = {supports}", "NODES = {"]
    lines += [f"    {name!a}: {row}," for row, name in enumerate(meshed.model.nodes, 1)]
    lines += ["}", "LOADS = {"]
    for name, loads in meshed.loads.items():
        rows = np.flatnonzero(loads.any(axis=1)).tolist()
        lines += [f"    {name!a}: [", *(f"        {(row + 1, *loads[row].tolist())}," for row in rows), "    ],"]
    lines += ["}", "", "", "def build():", '    ops.model("basic", "-ndm", 3, "-ndf", 6)', *script.lines]
    return "\n".join(lines) + "\n" + _SOLVE


def _add_members(script: _Script, meshed: Meshed, log: Log) -> None:
    members = meshed.mesh.members
    shear = meshed.system.beams.shear
    rows = np.arange(len(members))
    sections = np.array(members.section_at(rows, np.full((len(rows), 1), 0.5))[:7])[..., 0].T
    if members.is_tapered.any():
        log.assume(Message("A tapered member is written as steps, each with the section at its middle"))
    if shear and sections[:, 3].any():
        log.warn(
            Message(
                "Sections with a product of inertia are turned to their principal axes, with their shear areas as given"
            )
        )
    if meshed.modes and not np.allclose(sections[:, 4], sections[:, 1] + sections[:, 2], rtol=0.01, atol=0):
        log.warn(
            Message(
                "OpenSees takes the inertia in torsion from J, so modes that twist sections other than tubes differ"
            )
        )
    for row, (area, iy, iz, iyz, torsion, *shear_areas) in enumerate(sections):
        axes = members.axes[row]
        young = members.E[row]
        rigidity = members.G[row]
        length = members.length[row]
        ends = [script.arm(int(node), point) for node, point in zip(members.nodes[row], members.ends[row], strict=True)]
        for end, released in enumerate(members.released[row].reshape(2, 6)):
            if released.any():
                held = ends[end]
                ends[end] = script.node(members.ends[row, end])
                stiffness = STIFF * young / length * np.repeat([area, iy + iz], 3)
                if not released.all():
                    script.springs(held, ends[end], stiffness * ~released, axes)
        up = axes[2]
        if iyz:
            (iz, iy), vectors = np.linalg.eigh([[iz, iyz], [iyz, iy]])
            up = vectors[:, 1] @ axes[1:]
        tag = script.tag()
        script.call("geomTransf", "Linear", tag, *up)
        rest = (tag, "-mass", members.density[row] * area, "-cMass")
        if shear:
            values = (young, rigidity, area, torsion, iy, iz, *np.minimum(shear_areas, STIFF * area))
            script.call("element", "ElasticTimoshenkoBeam", tag, *ends, *values, *rest)
        else:
            script.call("element", "elasticBeamColumn", tag, *ends, area, young, rigidity, torsion, iy, iz, *rest)


def _add_shells(script: _Script) -> None:
    shells = script.mesh.shells
    sections = {}
    values = zip(shells.E, shells.nu, shells.thickness, shells.density, strict=True)
    for nodes, section in zip(shells.nodes, values, strict=True):
        if section not in sections:
            sections[section] = script.tag()
            script.call("section", "ElasticMembranePlateSection", sections[section], *section)
        kind = "ASDShellT3" if nodes[3] < 0 else "ASDShellQ4"
        script.call("element", kind, script.tag(), *(nodes[nodes >= 0] + 1), sections[section])


def _add_guides(script: _Script, meshed: Meshed) -> None:
    mesh = meshed.mesh
    diagonal = meshed.system.stiffness.diagonal().reshape(-1, 6)
    for (slider, guide), axis in zip(mesh.guides.tolist(), mesh.guide_axes, strict=True):
        stiffness = STIFF * diagonal[[slider, guide], :3].max() * np.array([0, 1, 1, 0, 0, 0])
        script.springs(script.arm(guide, mesh.points[slider]), slider + 1, stiffness, axes_of(axis))


def _add_springs(script: _Script) -> dict[int, list[int]]:
    """Returns the ground nodes of each sprung node."""
    mesh = script.mesh
    grounds = {}
    matrices = spring_matrices(script.mesh)
    for row in np.flatnonzero(mesh.springs.any(axis=1)).tolist():
        if (matrices[row] != np.diag(mesh.springs[row])).any():
            remedy = "Write a CalculiX deck, or give a short fixed member of the same stiffness"
            raise cannot_hold(PROGRAM, "a coupled spring", remedy, ("springs", mesh.node_names[row]))
        grounds[row + 1] = [script.node(mesh.points[row], fixed=True)]
        script.springs(grounds[row + 1][0], row + 1, mesh.springs[row], np.eye(3))
    return grounds


def _add_masses(script: _Script, meshed: Meshed, log: Log) -> None:
    """A node's mass is diagonal in OpenSees. Any other is split into parts that each move in one direction."""
    for row in np.flatnonzero(meshed.carried.any(axis=(1, 2))).tolist():
        matrix = meshed.carried[row]
        point = meshed.mesh.points[row]
        values, vectors = np.linalg.eigh(matrix[:3, :3])
        used = np.abs(values) > 1e-9 * np.abs(values).max()
        lever = (vectors[:, used] / values[used]) @ vectors[:, used].T @ matrix[:3, 3:]
        offset = (lever - lever.T)[(1, 2, 0), (2, 0, 1)] / 2
        central = rigid_arm(-offset).T @ matrix @ rigid_arm(-offset)
        size = np.sqrt(np.abs(np.outer(matrix.diagonal(), matrix.diagonal())))
        if (np.abs(central) > 1e-2 * size + 1e-9 * size.max())[:3, 3:].any() or values[0] < -1e-9 * values[2]:
            what = f"the mass at node '{meshed.mesh.node_names[row]}', which is negative or has no one centre"
            raise cannot_hold(PROGRAM, what, "Leave the modes out, or write a CalculiX deck", ("analysis", "modes"))
        if (np.abs(central) > 1e-6 * size + 1e-9 * size.max())[:3, 3:].any():
            log.warn(
                Message(
                    "Some nodes' masses have no one centre. "
                    "Terms of under 1 % that couple them to rotation are left out"
                )
            )
        node = script.arm(row, point + offset)
        direct = np.zeros(6)
        for first in (0, 3):
            block = central[first : first + 3, first : first + 3]
            noise = 1e-9 * size[first : first + 3].max()
            if np.abs(block - np.diag(block.diagonal())).max() <= noise:
                direct[first : first + 3] = np.maximum(block.diagonal(), 0.0)
                continue
            values, vectors = np.linalg.eigh(block)
            direct[first : first + 3] = least = max(values[0], 0.0)
            for value, direction in zip(values - least, vectors.T, strict=True):
                if value > noise:
                    _add_one_way_mass(script, node, value, direction, first)
        script.call("mass", node, *direct)


def _add_one_way_mass(script: _Script, node: int, mass: float, direction: Array, first: int) -> None:
    point = script.points[node - 1]
    axes = axes_of(direction)
    along = np.eye(6)[first]
    rider, ground = script.node(point), script.node(point, fixed=True)
    script.call("mass", rider, *np.roll([mass] * 3 + [0.0] * 3, first))
    script.springs(node, rider, FAST * mass * along, axes)
    script.springs(ground, rider, FAST * mass * (1 - along), axes)
