"""Small concrete models under forces that are known by statics."""

import numpy as np
import pytest
from shell_models import grid, rectangle

import fopfem
from fopfem.postproc.checks.formula import rework

RULES = {"code": "rs-concrete", "load_class": "random", "role": "overall"}
FOP = {"code": "rs-fop", "safety_factor": 0.8}
STIRRUPS = {"diameter": 0.012, "spacing": 0.2}


def bars(**keys):
    return {"class": "A-III", "diameter": 0.025, "axis_distance": 0.07, **keys}


def beam_section(bottom=0.0049, top=0.0, **keys):
    return {"shape": "rectangle", "b": 0.5, "h": 0.9, "rebar": bars(bottom=bottom, top=top, **keys)}


def cantilever(section, loads, checks=RULES, length=1.0, concrete="B40", member=None, **keys):
    """Along x, with a case for each `[N, Vy, Vz, T, My, Mz]` at its tip, named by its number."""
    tips = [[float(value) for value in load] for load in loads]
    return {
        "materials": {"c": {"concrete": concrete}},
        "sections": {"s": section},
        "nodes": {"a": [0, 0, 0], "b": [length, 0, 0]},
        "members": {"m": {"nodes": ["a", "b"], "section": "s", "material": "c", **(member or {})}},
        "supports": {"a": "fixed"},
        "load_cases": {
            str(n): {"nodal": [{"node": "b", "force": tip[:3], "moment": tip[3:]}]} for n, tip in enumerate(tips)
        },
        "checks": {"concrete": checks},
        **keys,
    }


def bent(N=0.0, sag=0.0):
    return [N, 0, 0, 0, -sag, 0]


def plate(rebar, states, checks=RULES, h=0.6, concrete="B40", **group):
    """A free square of one shell, with a case for each even state `[Nx, Ny, Nxy, Mx, My, Mxy]` in global axes."""
    model = grid(rectangle(1, 1), 1, 1, h)
    model["materials"] = {"m": {"concrete": concrete}}
    model["shell_groups"]["wall"] |= {"rebar": rebar, **group}
    cases = {}
    for number, state in enumerate(states):
        N, M = (np.array([[x, xy], [xy, y]], float) for x, y, xy in (state[:3], state[3:]))
        nodal = []
        for i, j in np.ndindex(2, 2):
            outward = np.array([i - 0.5, j - 0.5])
            # A thin element takes a twisting moment as Kirchhoff's corner forces, and a thick one on its edges.
            thin = M[0, 1] / (1 + 3 * h**2)
            mx, my = M @ outward - thin * outward[::-1]
            corner = -8 * thin * outward.prod()
            nodal.append({"node": f"{i}_{j}", "force": [*(N @ outward).tolist(), corner], "moment": [-my, mx, 0]})
        cases[str(number)] = {"nodal": nodal}
    supports = {"0_0": ["ux", "uy", "uz"], "1_0": ["uy", "uz"], "0_1": ["uz"]}
    return model | {"supports": supports, "load_cases": cases, "checks": {"concrete": checks}}


def worst(results, item, check):
    """In each case."""
    return np.array([results.case(name).utilisation(item, check=check) for name in results.cases])


def assert_reworks(results, item):
    """Every record gives its utilisation again from its inputs, and an infinite one says why."""
    for name in results.cases:
        for record in results.case(name).checks(item):
            again = rework(record)
            assert again["utilisation"] == pytest.approx(record.utilisation, rel=1e-9, abs=1e-12), record.title
            assert bool(record.reason) == np.isinf(record.utilisation)


def one(section, load, checks=RULES, **keys):
    results = fopfem.run(cantilever(section, [load], checks, **keys))
    assert_reworks(results, "m")
    return results
