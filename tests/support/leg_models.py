"""Legs in the sea, as members or as shells, and the sum of the rules' loads on them."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np

from builders import STEEL
from fopfem.loads.cases import case_loads
from fopfem.models.geometry import resultant
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import build_mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model

CYLINDER = ((-20, 6), (10, 6))
WALL = 0.05


def square(side, other=None):
    return [(x * side / 2, y * (other or side) / 2) for x in (-1, 1) for y in (-1, 1)]


def posts(profile=CYLINDER, centres=((0, 0),), depth=20, **keys):
    """Tubes through the `profile`'s (height, diameter) pairs, with members L0_0, L0_1, ... in groups L0, L1, ..."""
    nodes, members, sections = {}, {}, {}
    for leg, (x, y) in enumerate(centres):
        nodes |= {f"n{leg}_{row}": [x, y, z] for row, (z, _) in enumerate(profile)}
        for row, ((_, lower), (_, upper)) in enumerate(pairwise(profile)):
            sections[f"s{row}"] = {"shape": "tapered_tube", "D": [lower, upper], "t": WALL}
            ends = [f"n{leg}_{row}", f"n{leg}_{row + 1}"]
            members[f"L{leg}_{row}"] = {"nodes": ends, "section": f"s{row}", "material": "steel", "group": f"L{leg}"}
    supports = {f"n{leg}_0": "fixed" for leg in range(len(centres))}
    common = {"materials": {"steel": STEEL}, "supports": supports, "site": {"water_depth": depth}}
    return {**common, "sections": sections, "nodes": nodes, "members": members, **keys}


def shafts(profile=CYLINDER, centres=((0, 0),), depth=20, sides=48, rows=3, wall=1e-6, seed=None, **keys):
    """The same legs as shells. With a `seed` they are triangles with normals either way, and nodes off their levels."""
    rng = np.random.default_rng(seed)
    rings = np.concatenate([np.linspace(a, b, rows, endpoint=False) for a, b in pairwise(profile)] + [[profile[-1]]])
    nodes, shells = {}, {}
    for leg, (x, y) in enumerate(centres):
        for row, side in np.ndindex(len(rings), sides):
            slide = rng.uniform(0, 0.4) if seed and row % rows else 0
            z, diameter = rings[row] + slide * (rings[row - 1] - rings[row])
            angle = 2 * np.pi * side / sides
            nodes[f"n{leg}_{row}_{side}"] = [x + diameter / 2 * np.cos(angle), y + diameter / 2 * np.sin(angle), z]
            if row:
                a, b, c, d = (f"n{leg}_{row + i}_{(side + j) % sides}" for i, j in ((-1, 0), (-1, 1), (0, 1), (0, 0)))
                for corners in ([a, b, c], [d, c, a]) if seed else ([a, b, c, d],):
                    shells[f"s{len(shells)}"] = {"nodes": corners, "group": f"L{leg}"}
    groups = {f"L{leg}": {"thickness": wall, "material": "steel"} for leg in range(len(centres))}
    supports = {name: "fixed" for name in nodes if name.split("_")[1] == "0"}
    common = {"materials": {"steel": STEEL}, "supports": supports, "site": {"water_depth": depth}}
    return {**common, "nodes": nodes, "shells": shells, "shell_groups": groups, **keys}


def applied(keys, headings=(0,), **case):
    """Without the solver: `base` loads (headings, 6), `nodal` ones, what the log `says`, and its `values` by symbol."""
    model, log = Model(**keys, load_cases={"c": {**case, "headings": headings}}), Log()
    mesh, base, nodal = build_mesh(model), np.zeros((6, len(headings))), 0
    for loads in case_loads(Problem(model, mesh, Masses()), "c", log):
        if loads.nodal is not None:
            base, nodal = base + resultant(mesh.points, loads.nodal, mesh.base_point), nodal + loads.nodal
        for pieces in loads.along:
            points = mesh.members.points(pieces.member, pieces.span[:, 0])[:, 0]
            vectors = pieces.force.reshape(len(points), 2, 3, -1)
            force = np.einsum("nij,nkip->nkjp", mesh.members.axes[pieces.member], vectors).reshape(len(points), 6, -1)
            base = base + resultant(points, force, mesh.base_point)
    return SimpleNamespace(
        base=base.T,
        shear=np.hypot(*base[:2]),
        nodal=nodal,
        points=mesh.points,
        workings=log.workings,
        warnings=" | ".join(log.warnings),
        says=" | ".join(log.warnings + log.assumptions + [working.branch for working in log.workings]),
        values={step.symbol: step.value for working in log.workings for step in working.inputs + working.steps},
    )
