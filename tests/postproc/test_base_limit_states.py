"""The limit states of concrete, of meshes and of bases: what is ruled out, and what is missing."""

import numpy as np
import pytest
from concrete_models import FOP, STIRRUPS, bars, beam_section, bent, cantilever
from footings import load, oblong, slab, with_skirts
from hull_models import standing, tank
from shell_models import grid, rectangle

import fopfem
from fopfem.postproc.checks.verdict.mesh import share_at_junction, share_in_span

WALL = bars(front=0.005, back=0.005, links={"diameter": 0.012, "spacing": 0.15})
STRESS = {"plated": {"stress": [{"design_yield": 3e8, "safety_factor": 1, "groups": ["wall"]}]}}
EDGES = ("u0", "u1", "v0", "v1")
SOIL = {"shear_modulus": 5e7, "nu": 0.3}
FOUNDATION = {
    "undrained": {"su": 1e5},
    "roughness": 1,
    "factors": [{"sliding": 1.5, "bearing": 2}],
    "base_pressure": {"limit": 1e6, "nonuniformity": 1.2},
}


def states(model):
    return {state.name: state for state in fopfem.run(model).limit_states}


def missing(model):
    return {name for name, state in states(model).items() if state.status == "missing"}


def pressed(value):
    return {"c": {"pressure": [{"groups": "wall", "value": value}]}}


def clamped(count, thickness=0.05, pressure=1e3, **keys):
    model = grid(rectangle(6, 6), count, count, thickness, **keys)
    return model | {"supports": dict.fromkeys(EDGES, "fixed"), "load_cases": pressed(pressure), "checks": STRESS}


def in_concrete(model, rebar=WALL):
    model = model | {
        "materials": {name: {"concrete": "B40"} for name in model["materials"]},
        "checks": {"concrete": FOP},
    }
    groups = model.get("shell_groups", {})
    return model | {"shell_groups": groups | {"wall": groups.get("wall", {}) | {"rebar": rebar}}}


def tube(rows, height, pressure=1e3, radius=10.0):
    model = standing(tank(radius, bottom=0, top=height, rows=rows, floor=False))
    return model | {"site": None, "load_cases": pressed(pressure), "checks": STRESS}


def peaks(model):
    """The moment at the nodes, the shear, and the moment at the centres."""
    solution = fopfem.run(model)._solution
    rows, state = np.arange(len(solution.mesh.shells)), solution.response("c")
    nodes, centres = (np.abs(state.steady(solution.shell_results.forces(rows, at))) for at in ("nodes", "centre"))
    return np.array([nodes[:, :, 3:5].max(), nodes[:, :, 6:].max(), centres[:, :, 3:5].max()])


@pytest.mark.parametrize("count", [4, 7, 16])
def test_the_share_that_a_mesh_finds_of_a_clamped_plates_forces_is_bounded(count):
    exact = 1e3 * np.array([0.0513 * 36, 0.44 * 6, 0.0513 * 36])  # Timoshenko, Plates and Shells, Table 35
    assert (peaks(clamped(count)) / exact >= share_in_span(np.array(count)) - 0.02).all()


@pytest.mark.parametrize("length", [1.0, 0.5, 0.25])
def test_and_so_is_that_at_a_tanks_foot(length):
    root = np.sqrt(10 * 0.4)
    beta = (3 * (1 - 0.3**2)) ** 0.25 / root
    exact = 1e3 * np.array([1 / (2 * beta**2), 1 / beta, 1 / (2 * beta**2)])  # Timoshenko, section 115
    shares = peaks(tube(round(6 / length), 6 * root)) / exact
    assert (shares >= share_at_junction(np.array(length)) - 0.02).all()


@pytest.mark.parametrize("shape", ["quads", "mixed"])
def test_few_elements_across_a_span_are_too_coarse(shape):
    assert "2 element(s) across" in states(clamped(2, shape=shape))["mesh"].note
    assert states(clamped(8, shape=shape, jitter=0.2))["mesh"].status == "ruled out"


def test_long_elements_at_the_foot_of_a_tube_are_too_coarse_and_the_note_says_where():
    note = states(tube(8, 24))["mesh"].note
    assert "1.5 times sqrt(R t)" in note and ", 1.5)," in note
    assert states(tube(24, 24))["mesh"].status == "ruled out"


def test_a_mesh_is_too_coarse_if_its_error_could_turn_the_verdict():
    used = fopfem.run(clamped(4)).governing(1)[0].utilisation
    assert "mesh" not in missing(clamped(4, pressure=1e3 * 0.8 / used))
    assert "mesh" in missing(clamped(4, pressure=1e3 * 0.97 / used))


def test_a_plate_that_is_only_stretched_needs_no_fine_mesh():
    model = clamped(2) | {"supports": {"u0": "fixed"}}
    model["load_cases"] = {"c": {"nodal": [{"node": "2_1", "force": [1e5, 0, 0]}]}}
    assert "mesh" not in missing(model)
    model["supports"] = {"u0": "fixed", "u1": "fixed"}
    model["load_cases"] = {"c": {"nodal": [{"node": "1_1", "force": [0, 0, 1e3]}]}}
    assert "mesh" in missing(model)


def test_a_sound_concrete_slab_passes():
    results = fopfem.run(in_concrete(clamped(8, 0.5, 2e4)))
    assert results.verdict == "passes"


def point_load(force, by="nodal"):
    model = in_concrete(clamped(8, 0.5))
    if by == "mass":
        return model | {"masses": {"4_4": {"mass": force / 9.81}}, "load_cases": {"c": {"self_weight": True}}}
    if by == "column":
        model["nodes"] |= {"top": [*model["nodes"]["4_4"][:2], 3]}
        model["sections"] = {"s": beam_section(top=0.0049, stirrups=STIRRUPS)}
        model["members"] = {"column": {"nodes": ["4_4", "top"], "section": "s", "material": "m"}}
    node = "top" if by == "column" else "4_4"
    return model | {"load_cases": {"c": {"nodal": [{"node": node, "force": [0, 0, -force]}]}}}


@pytest.mark.parametrize("by", ["nodal", "mass", "column"])
def test_punching_is_missing_once_a_force_passes_what_concrete_resists_round_a_point(by):
    Rbt = fopfem.run(point_load(1e3)).checks("s0_0", "shear")[0].value("Rbt")
    capacity = 0.8 * Rbt * 4 * 0.43**2  # SP 63.13330 8.1.47, on a perimeter at half the depth
    assert states(point_load(0.97 * capacity, by))["punching"].status == "ruled out"
    assert states(point_load(1.03 * capacity, by))["punching"].status == "missing"


def test_a_point_support_punches_and_a_line_of_supports_does_not():
    model = in_concrete(clamped(8, 0.5, 2e5))
    assert "punching" not in missing(model)
    assert "punching" in missing(model | {"supports": model["supports"] | {"4_4": "pinned"}})


def panel(length, force, rebar=WALL):
    """Pinned along two edges, and pushed between them by a force a metre."""
    model = grid(rectangle(length, 4), 8, 4, 0.3)
    push = [{"node": f"8_{j}", "force": [-force / (2 if j in (0, 4) else 1), 0, 0]} for j in range(5)]
    model |= {"supports": {"u0": "pinned", "u1": ["uz"]}, "load_cases": {"c": {"nodal": push}}}
    return in_concrete(model, rebar)


def test_a_slender_wall_buckles_unless_a_bound_or_its_check_says_otherwise():
    assert states(panel(2.5, 3e6))["plate_buckling"].status == "ruled out"
    assert states(panel(12, 1e5))["plate_buckling"].status == "ruled out"
    assert states(panel(12, 2e6))["plate_buckling"].status == "missing"
    checked = fopfem.run(panel(12, 2e6, WALL | {"buckling_length": [12, 3]}))
    assert checked.verdict == "fails"


def test_a_thin_concrete_tube_under_outside_pressure_buckles():
    """A free ring buckles at 3 E I / R^3, which is 0.58 MPa here even with the uncracked E of 36 GPa."""
    assert "shell_buckling" in missing(in_concrete(tube(20, 40, 3e5)))
    assert "shell_buckling" not in missing(in_concrete(tube(20, 40, 2e4)))


def test_the_gaps_of_a_concrete_beam_count_only_where_they_can_govern():
    section = beam_section(top=0.0049, stirrups=STIRRUPS)
    assert fopfem.run(cantilever(section, [bent(sag=1e5)], FOP)).verdict == "passes"
    assert missing(cantilever(section, [[0, 0, 0, 5e5, 0, 0]], FOP)) == {"concrete"}
    assert missing(cantilever(section, [bent(sag=1e5)], FOP, length=25)) == {"beam_buckling"}


def base(case, skirts=False, **keys):
    model = slab(oblong(), 4, 4, SOIL)
    checks = {"foundation": FOUNDATION | keys, "exclude": {"plating": "rigid"}}
    return (with_skirts(model, 2) if skirts else model) | {"load_cases": {"a": case}, "checks": checks}


def test_a_sound_base_passes_and_weight_without_buoyancy_does_not():
    assert fopfem.run(base({"self_weight": True, "buoyancy": True})).verdict == "passes"
    assert "has no buoyancy" in states(base({"self_weight": True}))["foundation"].note


def test_the_kern_rules_out_capsizing_or_its_limit_is_needed():
    assert missing(base(load("2_2", 2e7, (6.6, 0)))) == set()  # 40 / 6 m
    assert "eccentricity" in states(base(load("2_2", 2e7, (6.8, 0))))["foundation"].note


def test_skirts_are_missing_once_they_are_pushed():
    setting = {"case": "a", "cone": [[0, 1e5], [3, 1e5]], "kp": 0.6, "kf": 0.05, "factor": 1.3}
    keys = {"penetration": setting, "skirt_pressure": {"limit": 1e6}}
    assert missing(base(load("2_2", 2e7), True, **keys)) == set()
    assert missing(base(load("2_2", 2e7, push=(1e6, 0)), True, **keys)) == {"skirts"}


@pytest.mark.parametrize(("distance", "is_open"), [(12, True), (60, False)])
def test_a_member_beside_a_hull_needs_room_for_the_faster_flow(distance, is_open):
    """At 12 m from a cylinder of 10 m the speed is 1.7 times that of the current, and at 60 m 1.03 times."""
    model = standing(tank(sides=16), shell_groups={"wall": {"cd": 0.7}})
    model["nodes"] |= {"foot": [0, distance, -30], "head": [0, distance, 1]}
    model["supports"] |= {"foot": "fixed"}
    model["site"] |= {"morison": {"cd": 1}}
    model["materials"] = {"steel": model["materials"]["steel"] | {"fy": 355e6}}
    model |= {
        "sections": {"s": {"shape": "tube", "D": 1, "t": 0.02}},
        "members": {"post": {"nodes": ["foot", "head"], "section": "s", "material": "steel"}},
        "load_cases": {"c": {"current": {"speed": 3.5}}},
        "checks": {"steel": "norsok-n004"},
    }
    assert ("load_range" in missing(model)) == is_open
