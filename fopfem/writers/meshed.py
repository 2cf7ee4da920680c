"""A model as another program needs it: members divided, and loads and carried masses on the nodes."""

from dataclasses import dataclass

import numpy as np

from fopfem.job.prepare import build_problem
from fopfem.loads.expand_rules import expand_rules
from fopfem.models.concrete_materials import with_concrete
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item
from fopfem.models.geometry import rigid_arm, turning
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.spans import gauss
from fopfem.solvers.constraints import rigid_bodies
from fopfem.solvers.refinement import MASS_POINTS, Refined, refine
from fopfem.solvers.system import System, build_system
from fopfem.writers.static_loads import Angles, static_loads

DIVISIONS, FINE_DIVISIONS = 4, 8
"""Elements a member: the more for modes, and for a taper."""


@dataclass(frozen=True)
class Meshed:
    model: Model
    system: System  # of the divided mesh, whose first nodes are the model's
    loads: dict[str, Array]  # (nodes, 6) by case
    carried: Array  # (nodes, 6, 6) all mass but that of the elements' own material
    modes: int

    @property
    def mesh(self) -> Mesh:
        return self.system.mesh

    @property
    def leader(self) -> Array:
        return rigid_bodies(self.mesh)


def cannot_hold(program: str, what: str, remedy: str, item: Item) -> InputError:
    return InputError(f"{program} cannot hold {what}", remedy, item=item)


def mesh_for_export(model: Model, cases: list[str], angles: Angles, log: Log) -> Meshed:
    _require_linear(model)
    model = expand_rules(with_concrete(model, log), log)
    problem, _ = build_problem(model, log)
    mesh, masses = problem.mesh, problem.masses
    shear = model.analysis.beam == "timoshenko"
    _require_plain_elements(mesh)
    modes = model.analysis.modes or 0
    members = mesh.members
    divisions = np.where(members.is_tapered | bool(modes), FINE_DIVISIONS, DIVISIONS)
    refined = refine(mesh, np.maximum(divisions, model.analysis.divisions or 0), masses)
    whole = build_system(mesh, shear, log)
    divided = build_system(refined.mesh, shear, log)
    loads = static_loads(problem, whole, refined, divided, cases, angles, log)
    if not loads and not modes:
        raise InputError("there is nothing for another program to solve", "Add a static load case, or analysis.modes")
    if model.analysis.p_delta or model.analysis.buckling:
        log.warn(Message("P-delta and buckling are left out: the cases are written to first order"))
    if model.checks:
        log.assume(Message("The code checks are left out"))
    log.assume(Message("The loads are fopfem's, as forces on the nodes of the divided members and of the shells"))
    carried = _carried(refined, masses, shear=shear) if modes else np.zeros((len(refined.mesh.points), 6, 6))
    return Meshed(model, divided, loads, carried, modes)


def _require_linear(model: Model) -> None:
    for key, what, remedy in (
        ("piles", "the nonlinear soil round piles", "Put springs or supports in their place"),
        ("footing", "the soil springs under a footing", "Put springs or supports in their place"),
        ("connectors", "springs between nodes", "Put members or rigid links in their place"),
        ("couplings", "distributing couplings", "Put rigid links in their place"),
    ):
        if getattr(model, key):
            raise cannot_hold("the file for another program", what, remedy, (key,))


def _require_plain_elements(mesh: Mesh) -> None:
    program = "the file for another program"
    structural = mesh.members.structural
    if not structural.all():
        item = ("members", mesh.members.names[structural.argmin()])
        raise cannot_hold(program, "members with no stiffness", "Make them structural, or remove them", item)
    changed = (mesh.shells.stiffness_factor != 1).any(axis=1)
    if changed.any():
        item = ("shells", mesh.shells.names[changed.argmax()])
        raise cannot_hold(program, "a stiffness_factor", "Change the material's E instead", item)


def _carried(refined: Refined, masses: Masses, *, shear: bool) -> Array:
    """Mass along an element goes to its two ends by the lever rule."""
    mesh = refined.mesh
    elements = refined.mesh.members
    total = np.zeros((len(mesh.points), 6, 6))
    for points in masses.points.values():
        np.add.at(total, points.nodes, points.matrices)
    for corners in masses.shells.values():
        np.add.at(total[:, :3, :3], mesh.shells.corner_nodes, corners)
    for kind, whole in masses.lines.items():
        if kind == "structure" or not len(whole.member):
            continue
        line = refined.cut(whole)
        at = line.spans.at(gauss(MASS_POINTS)[0])
        element = refined.element(line.member, at.mean(axis=1))
        at = refined.within(element, at)
        for end, shares in enumerate((1 - at, at)):
            nodes = elements.nodes[element, end]
            end_mass = np.einsum("nk,nkc->nc", shares, line.force[..., 0]) * (1, 1, 1, 1, shear, shear)
            motion = turning(elements.axes[element]) @ rigid_arm(elements.ends[element, end] - mesh.points[nodes])
            np.add.at(total, nodes, motion.swapaxes(1, 2) @ (end_mass[:, :, None] * motion))
    return total


def spring_matrices(mesh: Mesh) -> Array:
    """``(nodes, 6, 6)``."""
    matrices = mesh.springs[:, :, None] * np.eye(6)
    matrices[mesh.cross_sprung] += mesh.cross_springs
    return matrices


def principal(matrix: Array) -> list[tuple[float, Array]]:
    """A symmetric matrix as a sum of terms, each a value times the outer square of a vector."""
    scale = np.sqrt(np.abs(matrix.diagonal()))
    used = np.flatnonzero(scale > 1e-9 * scale.max())
    if not len(used):
        return []
    values, vectors = np.linalg.eigh((matrix / np.outer(*[np.where(scale > 0, scale, 1.0)] * 2))[np.ix_(used, used)])
    whole = np.eye(len(matrix))[:, used] @ (scale[used, None] * vectors)
    sizes = np.linalg.norm(whole, axis=0)
    return [(float(values[n] * sizes[n] ** 2), whole[:, n] / sizes[n]) for n in np.flatnonzero(np.abs(values) > 1e-10)]
