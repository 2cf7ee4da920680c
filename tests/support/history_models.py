"""Small models and records for time histories."""

import numpy as np

from builders import STEEL, line, tube

METHODS = ("modal", "direct")


def sprung(case, period=1.0, mass=1000.0, **keys):
    """A mass `m` on a spring along x, with the load case `c`."""
    return {
        "nodes": {"m": [0, 0, 0]},
        "masses": {"m": {"mass": mass}},
        "supports": {"m": ["uy", "uz", "rx", "ry", "rz"]},
        "springs": {"m": {"ux": mass * (2 * np.pi / period) ** 2}},
        "load_cases": {"c": case},
        **keys,
    }


def push(node, force):
    return {"nodal": [{"node": node, "force": [force, 0, 0]}]}


def record(values, step=0.01):
    return {"step": step, "values": np.asarray(values, float).tolist()}


def shaking(seed=0, count=400, step=0.01):
    """Smoothed noise under an envelope, with a peak of 3 m/s2."""
    values = np.convolve(np.random.default_rng(seed).normal(size=count), np.hanning(9), "same") * np.hanning(count)
    return record(3 * values / np.abs(values).max(), step)


def monopile(case, deck=3e5, diameter=3.0, cd=1.0, cm=2.0, **keys):
    """Member m1, from node 0 on the seabed in 30 m of water to a deck at node 1, with the load case `c`."""
    site = {"water_depth": 30, "morison": {"cd": cd, "cm": cm}}
    given = {"site": site, "supports": {"0": "fixed"}, "masses": {"1": {"mass": deck}}, "load_cases": {"c": case}}
    return line([0, 0, -30], [0, 0, 15], tube(diameter, diameter / 60), **given | keys)


def small_jacket(**keys):
    """Four battered legs, two braced bays and an uneven deck, on the seabed at z = -30. Its top nodes are 2a to 2d."""
    corners = dict(zip("abcd", ((1, 1), (-1, 1), (-1, -1), (1, -1)), strict=True))
    nodes = {
        f"{level}{leg}": [x * (9.0 - 1.5 * level), y * (7.0 - level), -30.0 + 21 * level]
        for level in range(3)
        for leg, (x, y) in corners.items()
    }
    ends = {}
    for low in range(2):
        for leg, other in zip("abcd", "bcda", strict=True):
            ends[f"leg{low}{leg}"] = f"{low}{leg}", f"{low + 1}{leg}"
            ends[f"brace{low}{leg}"] = f"{low}{leg}", f"{low + 1}{other}"
            ends[f"level{low}{leg}"] = f"{low + 1}{leg}", f"{low + 1}{other}"
    return {
        "materials": {"steel": STEEL},
        "sections": {"leg": tube(1.2, 0.035), "brace": tube(0.7, 0.02)},
        "nodes": nodes,
        "members": {
            name: {"nodes": list(pair), "section": "leg" if "leg" in name else "brace", "material": "steel"}
            for name, pair in ends.items()
        },
        "supports": {f"0{leg}": "fixed" for leg in corners},
        "masses": {f"2{leg}": {"mass": mass} for leg, mass in zip("abcd", (6e5, 4e5, 3e5, 4e5), strict=True)},
        "analysis": {"beam": "euler", "modes": 12, "divisions": 2},
        **keys,
    }


def gap(found, expected):
    """The greatest difference, as a share of the greatest expected value."""
    return np.abs(found - expected).max() / np.abs(expected).max()
