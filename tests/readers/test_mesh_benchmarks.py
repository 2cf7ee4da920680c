"""Three Abaqus meshes under their benchmarks' supports and loads, in the files' own units.

The published values are converged ones, so the two curved meshes are also subdivided on their true surfaces.
"""

import numpy as np
import pytest

import fopfem
from builders import shared
from fopfem.models.mesh import build_mesh


def read(name, thickness, modulus, poisson, supports, **mesh):
    material = {"E": modulus, "nu": poisson, "density": 0}
    mesh = {"file": shared(f"data/meshes/{name}"), "thickness": thickness, "material": "m", **mesh}
    model = fopfem.read_model({"materials": {"m": material}, "mesh": mesh, "supports": supports})
    return model.model_dump(exclude_unset=True)


def subdivide(keys, onto_surface):
    """Each shell into four. A new node joins the sets and couplings that hold all its parents."""
    nodes, shells, made = keys["nodes"], {}, {}

    def between(*parents):
        if (key := frozenset(parents)) not in made:
            made[key] = f"new{len(nodes)}"
            nodes[made[key]] = onto_surface(np.mean([nodes[one] for one in parents], axis=0))
        return made[key]

    for name, shell in keys["shells"].items():
        corners = shell["nodes"]
        middles = [between(corners[n - 1], corners[n]) for n in range(len(corners))]
        centre = [between(*corners)] if len(corners) == 4 else []
        parts = [[one, middles[(n + 1) % len(corners)], *centre, middles[n]] for n, one in enumerate(corners)]
        shells.update(
            {f"{name}.{n}": {**shell, "nodes": part} for n, part in enumerate(parts + [middles] * (not centre))}
        )
    keys["shells"] = shells
    for table in (keys["node_sets"], keys.get("couplings", {})):
        for name, old in table.items():
            table[name] = [*old, *(node for parents, node in made.items() if parents.issubset(old))]


def loaded(keys, forces):
    nodal = [{"node": node, "force": force} for node, force in forces.items()]
    return fopfem.run({**keys, "load_cases": {"load": {"nodal": nodal}}}).case("load")


def onto_circle(point, centre, radius):
    arm = point[:2] - centre
    return [*(centre + radius * arm / np.linalg.norm(arm)), point[2]]


def barrel_vault(halvings):
    """The sag of the middle of the free edge, under a weight of 0.20833 a unit volume along -x."""
    supports = {"APEX": ["uy", "rx", "rz"], "SYMM": ["uz", "rx", "ry"], "WALL": ["ux", "uy"]}
    # The file ties two pairs of coincident nodes. They are merged before the shells between them are divided.
    keys = read("barrelvault_stri3_irreg.inp", 3, 3e6, 0, supports, **({"merge": 0.01} if halvings else {}))
    for _ in range(halvings):
        subdivide(keys, lambda point: onto_circle(point, np.zeros(2), 300))
    frame = build_mesh(fopfem.read_model(keys))
    weights = np.bincount(frame.shells.nodes[:, :3].ravel(), np.repeat(0.20833 * frame.shells.area, 3))
    forces = {node: [-weight, 0, 0] for node, weight in zip(frame.node_names, weights, strict=True)}
    return -loaded(keys, forces).displacement(2425)[0]


def onto_hook(point):
    arcs = ((np.array([0, 14]), 14), (np.array([30 * np.sqrt(3), -16]), 46))
    return onto_circle(point, *min(arcs, key=lambda arc: abs(np.linalg.norm(point[:2] - arc[0]) - arc[1])))


def raasch_hook(halvings):
    """The tip's deflection under a unit shear, which the file's coupling spreads over the edge."""
    keys = read("raasch_s4_10x72.inp", 2, 3300, 0.35, {"WALL": "fixed"})
    for _ in range(halvings):
        subdivide(keys, onto_hook)
    return loaded(keys, {100001: [0, 0, 1]}).displacement(100001)[2]


def z_section():
    """The axial stress at the mid-surface of a flange's edge, 2.5 m from the root, under a torque of 1.2 MN m."""
    keys = read("nle5-q4.inp", 0.1, 210e9, 0.3, {"FIX": "fixed"})
    forces = {217: [0, 0, 3e5], 317: [0, 0, 3e5], 17: [0, 0, -3e5], 117: [0, 0, -3e5]}
    return loaded(keys, forces).shell_stresses(11, node=5)[:, 0].mean()


def test_the_barrel_vault_of_scordelis_and_lo():
    errors = [abs(barrel_vault(halvings) / 3.6288 - 1) for halvings in range(3)]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.02


def test_the_raasch_hook():
    errors = [abs(raasch_hook(halvings) / 5.022 - 1) for halvings in range(2)]
    assert errors[0] > errors[1]
    assert errors[1] < 0.02


def test_the_z_section_of_nafems_le5():
    assert z_section() == pytest.approx(-108e6, rel=0.05)
