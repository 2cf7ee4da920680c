"""Hulls with closed forms, for the tests of loads on shells. Their walls are 0.4 m of steel."""

from itertools import pairwise

import numpy as np
from surfaces import Built, Surfaces

import fopfem
from fopfem.loads.hull import added_on_shells, carried_on_shells
from fopfem.models.geometry import rigid_arm

RHO, G, WALL = 1025.0, 9.81, 0.4


def tank(radius=10.0, bottom=-30.0, top=6.0, rows=6, sides=32, roof=False, floor=True, centre=(0, 0)):
    hull = Surfaces().revolve("wall", [(radius, z) for z in np.linspace(bottom, top, rows + 1)], centre, sides)
    if floor:
        hull.revolve("floor", [(0, bottom), (radius, bottom)], centre, sides)
    return hull.revolve("roof", [(radius, top), (0, top)], centre, sides) if roof else hull


def box(length=40.0, width=24.0, bottom=-30.0, top=-15.0, size=8.0, bulkhead=False, turn=0.0):
    """Closed, with outward normals, turned anticlockwise by `turn` degrees. A bulkhead stands at x = 0."""
    hull, cos, sin = Surfaces(), np.cos(np.radians(turn)), np.sin(np.radians(turn))
    ends = ((-length / 2, length / 2), (-width / 2, width / 2), (bottom, top))
    marks = [np.linspace(a, b, 2 * max(round((b - a) / size / 2), 1) + 1) for a, b in ends]
    planes = [
        (axis, ends[axis][end], end, "wall" if axis < 2 else ("floor", "roof")[end]) for axis, end in np.ndindex(3, 2)
    ]
    for axis, place, forward, group in planes + [(0, 0.0, 1, "bulkhead")] * bulkhead:
        for a, b in pairwise(marks[(axis + 1) % 3]):
            for c, d in pairwise(marks[(axis + 2) % 3]):
                ring = [np.roll((place, u, v), axis) for u, v in ((a, c), (b, c), (b, d), (a, d))][
                    :: 1 if forward else -1
                ]
                hull.add(group, *((cos * x - sin * y, sin * x + cos * y, z) for x, y, z in ring))
    return hull


def standing(hull, depth=30.0, /, **keys):
    """The model, fixed at its lowest nodes."""
    lowest = min(z for _, _, z in hull.nodes)
    return (
        hull.model(depth, supports={name: "fixed" for place, name in hull.nodes.items() if place[2] == lowest}) | keys
    )


def run(model, **case):
    return fopfem.run(model | {"load_cases": {"c": case}})


def base(model, **case):
    return run(model, **case).case("c").base_loads()


def linear(period, height=2.0):
    return {"theory": "airy", "stretching": "none", "height": height, "period": period}


def amplitudes(model, period, height=2.0, **case):
    """Complex base loads F, where the load is the real part of F exp(-i phase)."""
    loads = base(model, wave=linear(period, height), phases=[0, 90], **case)
    return loads[..., 0, :] + 1j * loads[..., 1, :]


def outer_radius(radius, sides=32, reach=WALL / 2):
    """Of the circle with the area of the polygon's outer face."""
    return (radius * np.cos(np.pi / sides) + reach) * np.sqrt(sides * np.tan(np.pi / sides) / np.pi)


def rigid_inertia(model, kind="ballast"):
    """The 6 by 6 mass of the ballast or the added water about the origin."""
    built = Built(model)
    masses = (added_on_shells if kind == "added" else carried_on_shells)(built.problem, built.log)
    arms = rigid_arm(built.shells.corners.reshape(-1, 3))[:, :3]
    return (arms.swapaxes(1, 2) @ masses.shells[kind].reshape(-1, 3, 3) @ arms).sum(axis=0)
