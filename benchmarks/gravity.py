"""The gravity example's sway in the storm and its first frequency, beside OpenSeesPy.

OpenSees gets the mesh, the storm's nodal loads and the masses of ballast and water. The shells are its own, and the
bed, the shells' mass and the topside's coupling are built again here. As OpenSees has neither a distributing coupling
nor a full mass matrix at a node, the frequency comes from inverse iteration on its static solutions.
"""

import argparse
from types import ModuleType

import numpy as np

import fopfem
from fopfem.loads.cases import case_loads
from fopfem.loads.hull import added_on_shells, carried_on_shells
from fopfem.loads.mass import carried_masses
from fopfem.models.examples import example
from fopfem.models.geometry import rigid_arm
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh, build_mesh
from fopfem.models.problem import Problem

ITERATIONS = 3  # the next mode along x is over twice as high, so each divides the error by 40


def gravity_example(element_size: float | None = None) -> dict:
    coarser = {"gravity": {"element_size": element_size}} if element_size else {}
    return {"include": [str(example("gravity"))], **coarser}


def build(ops: ModuleType, results: fopfem.Results, mesh: Mesh) -> None:
    """Node n is row n - 1. A spring's lower end is linked to the seabed node, which is the last."""
    model, bed, count = results.model, results.footing, len(mesh.points)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for row, point in enumerate(mesh.points.tolist(), 1):
        ops.node(row, *point)
    ops.fix(mesh.node("topside") + 1, *[1] * 6)
    shells = mesh.shells
    for row, nodes in enumerate(shells.nodes.tolist()):
        ops.section("ElasticMembranePlateSection", row + 1, shells.E[row], shells.nu[row], shells.thickness[row], 0.0)
        corners = [node + 1 for node in nodes if node >= 0]
        ops.element("ASDShellQ4" if len(corners) == 4 else "ASDShellT3", row + 1, *corners, row + 1)

    def spring(tag: int, lower: int, upper: int, stiffnesses: np.ndarray) -> None:
        for axis, stiffness in enumerate(stiffnesses.tolist()):
            ops.uniaxialMaterial("Elastic", 6 * tag + axis, stiffness)
        axes = range(len(stiffnesses))
        materials, directions = (6 * tag + axis for axis in axes), (axis + 1 for axis in axes)
        ops.element("zeroLength", len(shells) + tag, lower, upper, "-mat", *materials, "-dir", *directions)

    seabed, rows = count + len(bed.nodes) + 2, [mesh.node(name) for name in bed.nodes]
    for node in (seabed - 1, seabed):
        ops.node(node, *bed.centre.tolist())
    ops.fix(seabed - 1, *[1] * 6)
    for tag, (row, area) in enumerate(zip(rows, bed.areas, strict=True), 1):
        ops.node(count + tag, *mesh.points[row].tolist())
        ops.rigidLink("beam", seabed, count + tag)
        spring(tag, count + tag, row + 1, area * bed.modulus)
    G, nu, R = model.footing.shear_modulus, model.footing.nu, np.sqrt(bed.areas.sum() / np.pi)
    soil = G * np.array([*[8 * R / (2 - nu)] * 2, 4 * R / (1 - nu), *[8 * R**3 / (3 * (1 - nu))] * 2, 16 * R**3 / 3])
    springs = np.einsum("nki,k,n->i", rigid_arm(mesh.points[rows] - bed.centre)[:, :3] ** 2, bed.modulus, bed.areas)
    spring(len(rows) + 1, seabed - 1, seabed, 1 / (1 / soil - 1 / springs))
    ops.timeSeries("Constant", 1)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("Mumps")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def by_opensees(results: fopfem.Results, position: int) -> tuple[float, float]:
    """The topside's sway along x at a position of the storm, and the first frequency."""
    import openseespy.opensees as ops

    model, log = results.model, Log()
    mesh = build_mesh(model)
    build(ops, results, mesh)
    top, ring = mesh.node("topside"), mesh.node_sets["shaft_tops"]
    fit = np.linalg.pinv(rigid_arm(mesh.points[ring] - mesh.points[top])[:, :3].reshape(-1, 6))

    def solve(loads: np.ndarray) -> np.ndarray:
        loads = loads.copy()
        loads[ring, :3] += (loads[top] @ fit).reshape(-1, 3)
        ops.pattern("Plain", 1, 1)
        for row, load in enumerate(loads.tolist(), 1):
            ops.load(row, *load)
        if ops.analyze(1):
            raise SystemExit("OpenSees found no solution")
        ops.remove("loadPattern", 1)
        motion = np.array([ops.nodeDisp(row + 1) for row in range(len(loads))])
        motion[top] = fit @ motion[ring, :3].ravel()
        return motion

    bare = Problem(model, mesh, Masses())
    masses = carried_masses(model, mesh) + carried_on_shells(bare, log) + added_on_shells(bare, log)
    grid = results.case("storm").base_loads().shape[:2]
    storm = sum(
        np.broadcast_to(one.nodal.reshape(-1, 6, *one.grid), (len(mesh.points), 6, *grid))[:, :, 0, position]
        for one in case_loads(Problem(model, mesh, masses, bare.cache), "storm", log)
    )
    sway = solve(storm)[top, 0]

    shells, mass = mesh.shells, np.zeros((len(mesh.points), 6, 6))
    for nodes, weight in zip(shells.nodes, shells.area * shells.thickness * shells.density, strict=True):
        mass[nodes[nodes >= 0], :3, :3] += np.eye(3) * weight / (nodes >= 0).sum()
    for corners in masses.shells.values():
        np.add.at(mass[:, :3, :3], shells.corner_nodes, corners)
    for points in masses.points.values():
        np.add.at(mass, points.nodes, points.matrices)
    shape = np.tile(np.eye(6)[0], (len(mass), 1))
    for _ in range(ITERATIONS):
        inertia = np.einsum("nij,nj->ni", mass, shape / np.abs(shape).max())
        shape = solve(inertia)
    ops.wipe()
    return sway, np.sqrt(np.vdot(shape, inertia) / np.einsum("ni,nij,nj", shape, mass, shape)) / (2 * np.pi)


def compare(results: fopfem.Results) -> dict[str, tuple[float, float]]:
    """Ours and theirs, at the worst phase of the first heading."""
    sway = results.case("storm").displacement("topside")[0, :, 0]
    theirs = by_opensees(results, int(sway.argmax()))
    return {"sway, m": (sway.max(), theirs[0]), "first frequency, Hz": (results.frequencies[0], theirs[1])}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--element-size", type=float, help="in place of the example's")
    results = fopfem.run(gravity_example(parser.parse_args().element_size))
    print(f"{len(results.shells):,} shells")
    for name, (ours, theirs) in compare(results).items():
        print(f"{name}: fopfem {ours:.5g}, OpenSeesPy {theirs:.5g} ({ours / theirs - 1:+.2%})")


if __name__ == "__main__":
    main()
