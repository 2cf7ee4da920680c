"""Small meshes for the tests of shells."""

import numpy as np

import fopfem
from fopfem.models.mesh import build_mesh
from fopfem.models.schema.model import Model
from fopfem.models.shells.surface import surface

SHAPES = ("quads", "triangles", "mixed")


def grid(place, nu, nv, thickness, E=30e9, poisson=0.2, *, shape="quads", jitter=0.0, closed=False, **keys):
    """A mesh of the surface `place(u, v)` on the unit square, with nodes `i_j` and the sets u0, u1, v0 and v1.

    The normal is along du x dv. `closed` joins u = 1 to u = 0.
    """
    rng = np.random.default_rng(1)
    u, v = np.meshgrid(np.arange(nu + 1.0 - closed), np.arange(nv + 1.0), indexing="ij")
    u[1:-1] += rng.uniform(-jitter, jitter, u[1:-1].shape)
    v[:, 1:-1] += rng.uniform(-jitter, jitter, v[:, 1:-1].shape)
    points = np.stack(np.broadcast_arrays(*place(u / nu, v / nv)), axis=-1).astype(float)
    shells = {}
    for i, j in np.ndindex(nu, nv):
        a, b, c, d = (f"{(i + di) % len(u)}_{j + dj}" for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1)))
        if shape == "quads" or (shape == "mixed" and rng.random() < 0.5):
            shells[f"s{a}"] = {"nodes": [a, b, c, d], "group": "wall"}
        else:
            shells[f"s{a}"] = {"nodes": [a, b, c], "group": "wall"}
            shells[f"t{a}"] = {"nodes": [a, c, d], "group": "wall"}
    sets = {f"u{end}": [f"{end * (len(u) - 1)}_{j}" for j in range(nv + 1)] for end in (0, 1)}
    sets |= {f"v{end}": [f"{i}_{end * nv}" for i in range(len(u))] for end in (0, 1)}
    return {
        "materials": {"m": {"E": E, "nu": poisson, "density": 2500.0, "expansion": 1e-5}},
        "nodes": {f"{i}_{j}": points[i, j].tolist() for i, j in np.ndindex(u.shape)},
        "shells": shells,
        "shell_groups": {"wall": {"thickness": thickness, "material": "m"}},
        "node_sets": sets,
        **keys,
    }


def rectangle(length, width):
    return lambda u, v: (length * u, width * v, 0.0)


def cylinder(radius, height, turn=2 * np.pi):
    return lambda u, v: (radius * np.cos(turn * u), radius * np.sin(turn * u), height * v)


def frame_of(model):
    return build_mesh(Model(**model))


def edge_load(model, edge, force):
    """A force spread evenly along an open edge of equal sides."""
    nodes = model["node_sets"][edge]
    shares = np.array([0.5, *[1.0] * (len(nodes) - 2), 0.5]) / (len(nodes) - 1)
    return [
        {"node": node, "force": (share * np.array(force)).tolist()} for node, share in zip(nodes, shares, strict=True)
    ]


def pressure_load(model, pressure):
    """Consistent nodal loads of `pressure(x, y, z)` along the normals."""

    mesh = frame_of(model)
    points = surface(mesh.shells)
    loads = points.nodal_loads(len(mesh.points), pressure(*points.points.T)[:, None])[:, :3, 0]
    return [{"node": node, "force": force} for node, force in zip(mesh.node_names, loads.tolist(), strict=True)]


def solved(model, **loads):
    return fopfem.run(model | {"load_cases": {"load": loads}}).case("load")
