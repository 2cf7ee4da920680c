"""A concentrated force on a concrete slab counts for punching, whatever else its load case holds."""

import pytest
from concrete_models import FOP, bars
from shell_models import grid, rectangle

import fopfem

CENTRE = {"nodes": ["4_4"]}
SPREAD = {
    "weight": {"self_weight": True},
    "pressure": {"pressure": [{"groups": "wall", "value": 1e3}]},
}
VESSEL = {"displacement": 1e6, "wind_area": 1, "wind_cd": 1, "current_area": 1, "current_cd": 1}
FORCES = {
    # Each gives 3 MN or more. The energy of a blow is F^2 / 2 k.
    "mooring": {"mooring": CENTRE | VESSEL | {"wave_force": 3e6}},
    "berthing": {"berthing": CENTRE | {"displacement": 1e6, "energy": 6e5, "stiffness": 1e7}},
    "collision": {"collision": CENTRE | {"strikes_with": "bow", "stiffness": 1e6}},
    "dropped_object": {"dropped_object": CENTRE | {"mass": 6e3, "height": 10, "stiffness": 1e7}},
    "wind": {"wind": {"speed": 50}},
}


def slab(force):
    """Clamped, 6 m square and 0.5 m thick. It is a wall across x, but for an object to drop on."""
    model = grid(rectangle(6, 6), 8, 8, 0.5)
    if force != "dropped_object":
        model["nodes"] = {name: [0, x, y] for name, (x, y, _) in model["nodes"].items()}
    if force == "wind":
        model["wind_areas"] = {"sail": {"area": [2500, 0], "centre": [0, 3, 3], "cd": 1} | CENTRE}
    if force == "mooring":
        model["site"] = {"water_depth": 20, "water_level": -5}
    wall = {"rebar": bars(front=0.005, back=0.005), "wind_cd": 1.0}
    return model | {
        "materials": {name: {"concrete": "B40"} for name in model["materials"]},
        "shell_groups": {"wall": model.get("shell_groups", {}).get("wall", {}) | wall},
        "supports": dict.fromkeys(("u0", "u1", "v0", "v1"), "fixed"),
        "checks": {"concrete": FOP},
    }


def punching(model):
    results = fopfem.run(model)
    state = next(state for state in results.limit_states if state.name == "punching")
    return state.status, state.note


@pytest.mark.parametrize("spread", SPREAD)
@pytest.mark.parametrize("force", FORCES)
def test_a_force_punches_in_the_case_of_a_spread_load_as_in_its_own(force, spread):
    """By SP 63.13330 8.1.47, B40 resists under 4 Rbt h0^2 = 4 x 2.1 MPa x (0.5 m)^2 = 2.1 MN round a point."""
    one = {"load_cases": {"all": FORCES[force] | SPREAD[spread]}, "combinations": {"uls": {"all": 1}}}
    two = {
        "load_cases": {"force": FORCES[force], "spread": SPREAD[spread]},
        "combinations": {"uls": {"force": 1, "spread": 1}},
    }
    together, apart = punching(slab(force) | one), punching(slab(force) | two)
    assert together[0] == "missing"
    assert together == apart
