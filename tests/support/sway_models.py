"""Small frames that sway, with their closed forms."""

from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from builders import STEEL, tube

E, HEIGHT, SPAN = STEEL["E"], 10.0, 14.0
SIZES = {"post": (0.8, 0.02), "beam": (0.5, 0.012), "thin": (0.3, 0.01)}
EI = {name: E * np.pi / 64 * (D**4 - (D - 2 * t) ** 4) for name, (D, t) in SIZES.items()}
PIN = ["ux", "uy", "uz", "rx", "rz"]
HINGES = {"releases": {"i": ["ry", "rz"], "j": ["rx", "ry", "rz"]}}


def mesh(nodes, members, supports, loads, pieces=1, rules="norsok-n004", **keys):
    """Members are ``"a-b": section`` or ``(section, settings)``; each is drawn in ``pieces``, named a-b.0 and so on."""
    points, drawn = {name: list(map(float, point)) for name, point in nodes.items()}, {}
    for name, given in members.items():
        section, settings = (given, {}) if isinstance(given, str) else given
        count, (first, last) = 1 if "releases" in settings else pieces, name.split("-")
        path = [first, *(f"{name}:{n}" for n in range(1, count)), last]
        for n, node in enumerate(path[1:-1], 1):
            points[node] = (nodes[first] + (n / count) ** 1.3 * np.subtract(nodes[last], nodes[first])).tolist()
        for n, ends in enumerate(pairwise(path)):
            drawn[f"{name}.{n}"] = {"nodes": list(ends), "section": section, "material": "steel", **settings}
    nodal = [{"node": node, "force": list(map(float, force))} for node, force in loads.items()]
    return {
        "materials": {"steel": STEEL | {"density": 0.0, "Ry": 355e6}},
        "sections": {name: tube(*size) for name, size in SIZES.items()},
        "nodes": points,
        "members": drawn,
        "supports": supports,
        "load_cases": {"load": {"nodal": nodal}},
        "analysis": {"beam": "euler"},
        "checks": {"steel": rules, "joints": False},
        **keys,
    }


def root(equation, low, high):
    return brentq(equation, low + 1e-6, high - 1e-6)


PORTAL_X = root(lambda x: x * np.tan(x) - 6 * EI["beam"] * HEIGHT / (EI["post"] * SPAN), 0, np.pi / 2)
PORTAL_LOAD = PORTAL_X**2 * EI["post"] / HEIGHT**2
"""On each post of a pinned portal: x tan x = 6 Ig h / (Ic L), by Timoshenko and Gere."""


def portal(share, push=0.0, post=None, **keys):
    """At a share of its sway load, and held out of its plane."""
    nodes = {"a": (0, 0, 0), "b": (0, 0, HEIGHT), "c": (SPAN, 0, HEIGHT), "d": (SPAN, 0, 0)}
    members = {"a-b": ("post", post or {}), "b-c": "beam", "d-c": ("post", post or {})}
    loads = dict.fromkeys("bc", (push / 2, 0, -share * PORTAL_LOAD))
    return mesh(nodes, members, {"a": PIN, "d": PIN, "b": ["uy"], "c": ["uy"]}, loads, **keys)


def euler_load(results, member, case="load"):
    """That which the member's buckling check took."""
    return results.case(case).checks(member, "buckling")[0].value("N_E")


def frame_factor(results, case="load"):
    return 1 / results.case(case).utilisation("frame")
