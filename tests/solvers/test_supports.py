"""Springs, links, mechanisms, imposed movements, and members that add no stiffness, against closed forms."""

import numpy as np
import pytest
from pytest import approx

import fopfem
from builders import line, tube
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.system import build_system

E, DIRECTIONS = 210e9, ("ux", "uy", "uz", "rx", "ry", "rz")
BAR = {"shape": "general", "A": 0.01, "Iy": 2e-5, "Iz": 8e-5, "J": 4e-5}
ORIGIN, ROOT, BOTH = (0, 0, 0), {"0": "fixed"}, {"0": "fixed", "1": "fixed"}


def pushed(model, node, force, moment=ORIGIN):
    load = {"node": node, "force": list(force), "moment": list(moment)}
    return fopfem.run({**model, "load_cases": {"c": {"nodal": [load]}}})


@pytest.mark.parametrize("unit", np.eye(6))
def test_a_spring_in_each_direction(unit):
    model = {"nodes": {"a": [1, 2, 3]}, "springs": {"a": dict.fromkeys(DIRECTIONS, 1e6)}}
    case = pushed(model, "a", 1e3 * unit[:3], 1e3 * unit[3:]).case("c")
    assert case.displacement("a") == approx(1e-3 * unit)
    assert case.reaction("a") == approx(-1e3 * unit)


def test_a_spring_on_a_support_counts_once():
    model = line(ORIGIN, (4, 0, 0), BAR, supports=ROOT, springs={0: {"uz": 1e6}, 1: {"uz": 3 * E * 2e-5 / 64}})
    case = pushed(model, 1, (0, 0, -1e3)).case("c")
    assert (case.reaction(0)[2], case.reaction(1)[2]) == approx((500, 500))


def test_a_hinge_in_a_simple_span_is_a_mechanism():
    model = line(ORIGIN, (10, 0, 0), BAR, 2, supports={0: ["ux", "uy", "uz", "rx"], 2: ["uy", "uz"]})
    model["members"]["m1"]["releases"] = {"j": ["ry"]}
    with pytest.raises(fopfem.UnstableError, match=r"node '\d' is free to move in (uz|ry)") as caught:
        fopfem.run(model)
    assert caught.value.exit_status == 3


@pytest.mark.parametrize("pieces", [1, 5, 200])
def test_a_skew_beam_free_to_spin_is_a_mechanism(pieces):
    model = line(ORIGIN, (3, 4, 5.5), BAR, pieces, supports={0: "pinned", pieces: "pinned"})
    with pytest.raises(fopfem.UnstableError, match="is free to move in r"):
        fopfem.run(model)


@pytest.mark.parametrize("sag", [0, 1e-13, 1e-9])
def test_hinged_bars_in_line_but_for_rounding_are_a_mechanism(sag):
    supports = {0: "fixed", 1: ["rx", "ry", "rz"], 2: "fixed"}
    model = line(ORIGIN, (10, 0, 0), BAR, 2, {"releases": {"i": ["ry"], "j": ["ry"]}}, supports=supports)
    model["nodes"]["1"][2] = sag
    with pytest.raises(fopfem.UnstableError, match="node '1' is free to move in uz"):
        fopfem.run(model)


def test_a_rolled_hinge_is_a_mechanism():
    member = {"roll": 90, "releases": {"i": ["rz"], "j": ["rz"]}}
    model = line(ORIGIN, (3, 4, 0), BAR, 1, member, supports={0: "fixed", 1: ["ux", "uy", "rx", "ry", "rz"]})
    with pytest.raises(fopfem.UnstableError, match="node '1' is free to move in uz"):
        fopfem.run(model)


def test_a_spring_that_stands_for_a_support_is_no_mechanism():
    model = line(ORIGIN, (4, 0, 0), BAR, supports=ROOT, springs={1: {"ux": 1e25}})
    assert pushed(model, 1, (0, 0, 1e3)).case("c").displacement(1)[2] == approx(64e3 / (3 * E * 2e-5))


def test_a_near_mechanism_draws_a_warning():
    supports = {0: "fixed", 1: ["rx", "ry", "rz"], 2: "fixed"}
    model = line(ORIGIN, (10, 0, 0), BAR, 2, {"releases": {"i": ["ry"], "j": ["ry"]}}, supports=supports)
    model["nodes"]["1"][2] = 1e-4
    assert "node '1' moves" in pushed(model, 1, (0, 0, -1e3)).warnings[0]


def test_a_node_that_nothing_holds_is_named():
    model = line(ORIGIN, (4, 0, 0), BAR, supports=ROOT)
    model["nodes"]["stray"] = [9, 9, 9]
    with pytest.raises(fopfem.UnstableError, match="'stray'"):
        fopfem.run(model)


def test_a_great_contrast_of_stiffness_still_solves():
    model = line(ORIGIN, (8, 0, 0), BAR, 2, supports=ROOT)
    model["materials"] = model["materials"] | {"hard": {"E": 1e8 * E, "nu": 0.3, "density": 0}}
    model["members"]["m2"]["material"] = "hard"
    tip = pushed(model, 2, (0, 0, 1e3)).case("c").displacement(2)[2]
    assert tip == approx(1e3 * (8**3 - 4**3) / (3 * E * 2e-5), rel=1e-5)


def test_a_long_chain_of_members_is_no_mechanism():
    tip = pushed(line(ORIGIN, (100, 0, 0), BAR, 1000, supports=ROOT), 1000, (0, 0, 1)).case("c").displacement(1000)
    assert tip[2] == approx(1e6 / (3 * E * 2e-5), rel=1e-3)


@pytest.mark.parametrize(
    "links",
    [
        {1: ["a", "b"]},
        {1: ["a"], "a": ["b"]},
        {"b": ["a"], "a": [1]},
        {1: ["a"], "a": ["b"], "b": [1]},
        {"a": [1], "b": [1]},
        {0: ["a", "b"]},
        {"b": ["a", 0]},
    ],
)
def test_loads_pass_through_rigid_links(links):
    model = line(ORIGIN, (4, 0, 0), BAR, supports=ROOT, rigid_links=links)
    model["nodes"] |= {"a": [5, 1, 2], "b": [6, 0, 0]}
    case = pushed(model, "b", (0, 0, -10e3)).case("c")
    assert case.reaction(0) == approx([0, 0, 10e3, 0, -60e3, 0], abs=1e-6)
    on_beam = not any(0 in (leader, *others) for leader, others in links.items())
    assert case.displacement("b")[2] == approx(-10e3 * (6**3 - 2**3) / (3 * E * 2e-5) * on_beam)


def test_supports_on_followers():
    """A rigid table on three legs."""
    nodes = {"top": [1, 1, 2], "a": [0, 0, 0], "b": [4, 0, 0], "c": [0, 5, 0]}
    supports = {"a": "pinned", "b": ["uy", "uz"], "c": ["uz"]}
    results = pushed({"nodes": nodes, "rigid_links": {"top": list("abc")}, "supports": supports}, "top", (0, 0, -100))
    assert [results.case("c").reaction(name)[2] for name in "abc"] == approx([55, 25, 20])
    assert not results.warnings


def test_a_body_held_too_often_balances_and_warns():
    model = {"nodes": {"a": [0, 0, 0], "b": [4, 0, 0]}, "rigid_links": {"a": ["b"]}}
    results = pushed({**model, "supports": {"a": "fixed", "b": "fixed"}}, "b", (1, 2, 3))
    assert results.case("c").residual < 1e-12
    assert "arbitrary" in results.warnings[0]


def test_a_follower_that_props_a_beam():
    """A rigid tip from 4 to 6 m is propped at its end. The prop's force closes the gap that the load opens."""
    model = line(ORIGIN, (4, 0, 0), BAR, supports={0: ["ux", "uy", "uz", "rx", "ry", "rz"], 1: ["uy"], "b": ["uz"]})
    model["nodes"]["b"] = [6, 0, 0]
    case = pushed({**model, "rigid_links": {1: ["b"]}}, 1, (0, 0, -1e3)).case("c")
    assert case.reaction("b")[2] == approx(1e3 * (64 / 3 + 16) / ((6**3 - 2**3) / 3))
    assert case.displacement("b")[2] == 0


def response(model, **loads):
    return solve_static(build_system(build_mesh(fopfem.Model(**model)), False, Log()), Loads(**loads))


def test_settlement():
    settlement = np.zeros((3, 6, 1))
    settlement[2, 2] = -0.01
    found = response(line(ORIGIN, (4, 0, 0), BAR, 2, supports={0: "fixed", 2: "fixed"}), settlement=settlement)
    shear = 12 * E * 2e-5 * 0.01 / 64
    assert found.displacement[:, 2, 0] == approx([0, -0.005, -0.01])
    assert found.reaction[:, 2, 0] == approx([shear, -shear])
    assert found.start_forces[0, :, 0] == approx([0, 0, -shear, 0, 2 * shear, 0])


def test_strain_moves_a_free_beam_and_stresses_a_held_one():
    strain = np.array([1e-4, 2e-4, 3e-4]).reshape(1, 3, 1)
    free = response(line(ORIGIN, (4, 0, 0), BAR, supports=ROOT), strain=strain)
    assert free.displacement[1, :, 0] == approx([4e-4, 24e-4, -16e-4, 0, 8e-4, 12e-4])
    assert free.start_forces[0, :, 0] == approx(np.zeros(6), abs=1e-6)
    held = response(line(ORIGIN, (4, 0, 0), BAR, supports=BOTH), strain=strain)
    assert held.start_forces[0, :, 0] == approx(-E * np.array([1e-6, 0, 0, 0, 4e-9, 24e-9]), abs=1e-6)
    hinged = line(ORIGIN, (4, 0, 0), BAR, member={"releases": {"j": ["ry"]}}, supports=BOTH)
    assert response(hinged, strain=strain).start_forces[0, 4, 0] == approx(-1.5 * E * 4e-9)


def with_riser(path, **keys):
    """A column from 0 to 2, 10 m high, and members that add no stiffness along ``path``."""
    model = line(ORIGIN, (0, 0, 10), BAR, 2, **{"supports": ROOT, **keys})
    model["sections"]["riser"] = tube(0.5, 0.02)
    model["nodes"] |= {name: point for name, point in {"r": [0, 0, 7.5], "foot": [1, 0, 0]}.items() if name in path}
    for index in range(len(path) - 1):
        riser = {"nodes": path[index : index + 2], "section": "riser", "material": "steel", "structural": False}
        model["members"][f"r{index}"] = riser
    return model


@pytest.mark.parametrize("path", [["1", "2"], ["1", "r", "2"], ["2", "r"]])
def test_a_riser_adds_no_stiffness(path):
    case = pushed(with_riser(path), 2, (1e3, 0, 0)).case("c")
    assert case.displacement(2)[0] == approx(1e6 / (3 * E * 8e-5))
    assert case.member_forces("r0", 0.3) == approx(np.zeros(6), abs=1e-6)
    assert case.member_displacement("r0", 1) == approx(case.displacement(path[1])[:3])


def test_a_riser_hands_over_the_reactions_of_a_clamped_span():
    case = pushed(with_riser(["1", "r", "2"]), "r", (1e3, 0, 0)).case("c")
    assert case.member_forces("r0")[[1, 5]] == approx([500, 625])
    assert case.member_forces("m2")[1] == approx(500)
    assert case.reaction(0) == approx([-1e3, 0, 0, 0, -7.5e3, 0], abs=1e-6)


def test_a_riser_on_its_own_support():
    """Propped at the seabed and clamped above, it leaves 3/8 of its load at its foot."""
    model = with_riser(["foot", "2"], supports={0: "fixed", "foot": "pinned"})
    loads = {"c": {"distributed": [{"member": "r0", "w": [0, 8, 0]}]}}
    case = fopfem.run({**model, "load_cases": loads}).case("c")
    assert case.reaction("foot")[1] == approx(-3 * np.hypot(1, 10))
    assert case.residual < 1e-12


def test_a_riser_that_swings_is_a_mechanism():
    model = with_riser(["2", "r"])
    model["members"]["r0"]["releases"] = {"i": ["ry"]}
    with pytest.raises(fopfem.UnstableError, match="'r'"):
        fopfem.run(model)
