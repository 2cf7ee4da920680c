"""A vertical earthquake in the sea. The reference is d'Alembert's principle: a slow upward acceleration a of the seabed
acts as gravity raised by a, on the structure and on the water alike.
"""

import numpy as np
import pytest
from hull_models import G, standing, tank
from pytest import approx

import fopfem

A = 2.0
DEAD = {"self_weight": True, "buoyancy": True}


def slow_rise(method="modal"):
    values = A * np.sin(np.linspace(0, np.pi / 2, 41)) ** 2
    return {"ground_motion": {"z": {"step": 0.25, "values": values.tolist()}, "method": method}}


def mesh(flooded):
    """A post with a sloping and a level arm under water."""
    return {
        "materials": {"m": {"E": 2e13, "nu": 0.3, "density": 7850}},
        "sections": {"s": {"shape": "tube", "D": 1.5, "t": 0.02}},
        "nodes": {"a": [0, 0, -30], "b": [0, 0, -20], "c": [6, 2, -20], "d": [-3, 1, 4]},
        "members": {
            name: {"nodes": list(name), "section": "s", "material": "m", "flooded": flooded}
            for name in ("ab", "bc", "bd")
        },
        "supports": {"a": "fixed"},
        "site": {"water_depth": 30, "marine_growth": [{"bottom": -25, "top": 0, "thickness": 0.05, "density": 1300}]},
        "analysis": {"modes": 4},
    }


@pytest.mark.parametrize(("flooded", "method"), [(False, "modal"), (True, "direct")])
def test_members_feel_their_submerged_weight_grow(flooded, method):
    results = fopfem.run(mesh(flooded) | {"load_cases": {"dead": DEAD, "up": slow_rise(method)}})
    dead, up = results.case("dead").reaction("a"), results.case("up").reaction("a")[-1]
    assert up == approx(dead * A / G, abs=2e-3 * np.abs(dead).max() * A / G)


def test_one_mode_of_a_buoyant_arm_is_shaken_by_its_submerged_weight():
    """Under a flat spectrum a single degree of freedom moves as it does statically."""
    model = mesh(False) | {"analysis": {"modes": 2, "divisions": 1}}
    model["nodes"], model["members"] = {"a": [0, 0, -20], "b": [8, 0, -20]}, {"ab": model["members"]["ab"]}
    model["supports"] = {"a": "fixed", "b": ["ux", "uy", "rx", "ry", "rz"]}
    quake = {"spectrum": {"table": [[0, A], [9, A]], "directions": {"z": 1}}}
    results = fopfem.run(model | {"load_cases": {"dead": DEAD, "up": quake}})
    dead, up = (abs(results.case(name).displacement("b")[2]) for name in ("dead", "up"))
    assert up == approx(dead * A / G, rel=0.01)


@pytest.mark.parametrize(
    "ballast",
    [
        {},
        {"sand": {"compartments": "*", "density": 1900, "top": -10, "lateral": 0.5}},
        {"sea": {"compartments": "*", "sea": True}},
    ],
    ids=["dry", "sand", "flooded"],
)
def test_the_wall_of_a_shaft_feels_the_pressure_of_the_sea_and_of_its_ballast(ballast, tmp_path):
    model = standing(tank(sides=16, roof=True), ballast=ballast, analysis={"modes": 2}, hull={"panel_size": 6})
    model["materials"] = {"steel": model["materials"]["steel"] | {"E": 2e15}}
    quake = {"spectrum": {"table": [[0, A], [9, A]], "directions": {"z": 1}}}
    fopfem.run(model | {"load_cases": {"dead": DEAD, "up": slow_rise(), "quake": quake}}).save(tmp_path / "a.h5")
    results = fopfem.load(tmp_path / "a.h5")
    wall = [name for name, shell in results.model.shells.items() if "wall" in shell.group][16:32]
    dead, up, peak = (
        np.array([results.case(name).shell_forces(shell)[..., :2] for shell in wall])
        for name in ("dead", "up", "quake")
    )
    allowed = 0.02 * np.abs(dead).max() * A / G
    assert up[:, -1] == approx(dead * A / G, abs=allowed)
    assert (np.abs(peak) > np.abs(dead) * A / G - allowed).all()
