"""Shell forces, stresses, averages and cuts. Expected values are closed forms, or follow from statics."""

import numpy as np
import pytest
from shell_models import SHAPES, cylinder, edge_load, frame_of, grid, pressure_load, rectangle, solved

import fopfem
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.postproc.shells.patches import build_patches
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.system import build_system

E, NU = 30e9, 0.2
FLAT = {"table": [[0, 3], [10, 3]], "damping": 0.05, "directions": {"x": 1}}


def shaft(**keys):
    return grid(cylinder(3, 20), 24, 10, 0.3, closed=True, supports={"v0": "fixed"}, **keys)


@pytest.mark.parametrize(("shape", "tolerance"), [("quads", 0.01), ("triangles", 0.03)])
def test_a_tank_of_water_has_the_hoop_force_and_edge_moment_of_theory(shape, tolerance):
    """Timoshenko and Woinowsky-Krieger's tank with a built-in base, as a quarter."""
    radius, depth, wall, weight = 10.0, 8.0, 0.05, 1e4
    model = grid(lambda u, v: cylinder(radius, depth, np.pi / 2)(u, v * v), 60, 40, wall, shape=shape)
    model["supports"] = {"v0": "fixed", "u0": ["uy", "rx", "rz"], "u1": ["ux", "ry", "rz"]}
    case = solved(model, nodal=pressure_load(model, lambda x, y, z: weight * (depth - z)))
    beta = (3 * (1 - NU**2)) ** 0.25 / np.sqrt(radius * wall)
    scale = weight * radius * depth * wall / np.sqrt(12 * (1 - NU**2))
    base = case.shell_forces("s30_0", "30_0")
    assert base[4] == pytest.approx(-scale * (1 - 1 / (beta * depth)), rel=tolerance)
    if shape == "quads":
        assert base[7] == pytest.approx(scale * (2 * beta - 1 / depth), rel=0.02)
    z = depth * (np.arange(40) / 40) ** 2
    decay = np.exp(-beta * z) * (np.cos(beta * z) + (1 - 1 / (beta * depth)) * np.sin(beta * z))
    hoop = [case.shell_forces(f"s30_{j}", f"30_{j}")[0] for j in range(40)]
    assert hoop == pytest.approx(weight * radius * (depth - z - depth * decay), abs=tolerance * weight * radius * depth)


@pytest.mark.parametrize("thickness", [0.001, 0.03, 0.2])
def test_moments_and_shears_of_a_plate_that_twists(thickness):
    """Navier's solution for a sine pressure. Half the shear comes from the twisting moment and Poisson's ratio."""
    model = grid(rectangle(1, 1), 16, 16, thickness)
    model["supports"] = {"u0": ["ux", "uz", "rx"], "u1": ["uz", "rx"], "v0": ["uy", "uz", "ry"], "v1": ["uz", "ry"]}
    case = solved(model, nodal=pressure_load(model, lambda x, y, z: np.sin(np.pi * x) * np.sin(np.pi * y)))
    (sx, sy), (cx, cy) = (wave(np.pi * frame_of(model).shells.centre[:, :2].T) for wave in (np.sin, np.cos))
    moments = np.column_stack([(1 + NU) * sx * sy, (1 + NU) * sx * sy, -(1 - NU) * cx * cy]) / (4 * np.pi**2)
    shears = np.column_stack([cx * sy, sx * cy]) / (2 * np.pi)
    assert case.shell_forces()[:, 3:6] == pytest.approx(moments, abs=0.01 * moments.max())
    assert case.shell_forces()[:, 6:] == pytest.approx(shears, abs=0.01 * shears.max())


@pytest.mark.parametrize("shape", SHAPES)
def test_results_turn_with_the_named_axes(shape):
    model = grid(
        rectangle(4, 4), 4, 4, 0.1, shape=shape, jitter=0.2, supports={"u0": ["ux", "uz", "ry"], "0_0": ["uy"]}
    )
    model["nodes"]["end"] = [4, 2, 0]
    model["couplings"] = {"end": "u1"}
    model["shell_groups"]["wall"]["axes"] = {"about": [0, 0, 1], "through": [-3, -2, 0]}
    case = solved(model, nodal=[{"node": "end", "force": [4e3, 0, 0]}])
    x = frame_of(model).shells.axes[:, 0]
    expected = 1e3 * np.column_stack([x[:, 0] ** 2, x[:, 1] ** 2, -x[:, 0] * x[:, 1]])
    assert case.shell_forces()[:, :3] == pytest.approx(expected, abs=1e-6)
    assert case.von_mises() == pytest.approx(1e4)
    assert case.von_mises("s2_2", "2_2") == pytest.approx(1e4)


def test_stresses_on_the_two_faces():
    model = grid(rectangle(4, 1), 4, 1, 0.1, poisson=0.0, supports={"u0": "fixed"})
    case = solved(model, nodal=edge_load(model, "u1", [1e4, 0, -100]))
    assert case.shell_forces("s0_0", "0_0") == pytest.approx([1e4, 0, 0, 400, 0, 0, -100, 0], abs=1e-6)
    assert case.shell_stresses("s0_0")[:, 0] == pytest.approx([1e5 + 2.1e5, 1e5 - 2.1e5])
    assert case.von_mises("s1_0", "1_0") == pytest.approx(1e5 + 1.8e5)


def test_averaging_stops_at_a_change_of_thickness():
    model = grid(rectangle(2, 1), 2, 1, 0.1, poisson=0.0, supports={"u0": "fixed"})
    model["shells"]["s1_0"]["thickness"] = 0.4
    case = solved(model, nodal=edge_load(model, "u1", [1e3, 0, 0]))
    assert [case.von_mises(shell, "1_0") for shell in ("s0_0", "s1_0")] == pytest.approx([1e4, 2.5e3])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("slope", "lines"), [(0, 7), (0.15, 8), (3, 8)])
def test_averaging_crosses_facets_but_no_fold(shape, slope, lines):
    def flared(u, v):
        return cylinder(5 + slope * 6 * np.maximum(v - 0.5, 0), 6)(u, v)

    patches = build_patches(frame_of(grid(flared, 24, 6, 0.2, closed=True, shape=shape)))
    assert len(patches.node) == 24 * lines


def test_averaging_stops_at_a_junction_and_at_a_line_of_supports():
    model = grid(rectangle(2, 1), 2, 1, 0.1)
    assert len(build_patches(frame_of(model)).node) == 6
    assert len(build_patches(frame_of(model | {"supports": {"1_0": ["uz"], "1_1": ["uz"]}})).node) == 8
    model["nodes"] |= {"a": [1, 0, 1], "b": [1, 1, 1]}
    model["shells"]["web"] = {"nodes": ["1_0", "1_1", "b", "a"], "group": "wall"}
    assert len(build_patches(frame_of(model)).node) == 12


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("height", [0, 4, 7.3, 20])
def test_a_cut_carries_the_weight_and_load_above_it(shape, height):
    results = fopfem.run(
        shaft(shape=shape, jitter=0.2 * (height == 7.3))
        | {"load_cases": {"c": {"self_weight": True, "nodal": [{"node": "0_10", "force": [1e5, 2e5, 0]}]}}}
    )
    weight, arm = 9.81 * results.mass.total * (1 - height / 20), 20 - height
    expected = [1e5, 2e5, -weight, -2e5 * arm, 1e5 * arm, 6e5]
    slack = 1e-3 * weight if height == 7.3 else 1e-3  # a jittered mesh is not quite round
    assert results.case("c").cut_forces([0, 0, height]) == pytest.approx(expected, abs=slack)


def test_a_slanting_cut_agrees_from_both_sides():
    case = solved(shaft(shape="mixed"), self_weight=True)
    point, normal = [0, 0, 9.1], np.array([0.3, 0.5, 1])
    assert case.cut_forces(point, normal, groups="wall") == pytest.approx(-case.cut_forces(point, -normal), abs=1e-3)


@pytest.mark.parametrize("shape", SHAPES)
def test_mass_and_weight_are_those_of_the_plate(shape):
    model = grid(rectangle(4, 2), 4, 3, 0.2, shape=shape, jitter=0.25, supports={"u0": "fixed"})
    results = fopfem.run(model | {"load_cases": {"c": {"self_weight": True}}})
    assert [results.mass.total, results.mass.groups["wall"], *results.mass.centre] == pytest.approx([4e3, 4e3, 2, 1, 0])
    assert results.case("c").base_loads() == pytest.approx(4e3 * 9.81 * np.array([0, 0, -1, -1, 2, 0]))


@pytest.fixture(scope="module")
def shaken():
    cases = {"dead": {"self_weight": True}, "quake": {"spectrum": FLAT | {"missing_mass": True}}}
    return fopfem.run(shaft(load_cases=cases, combinations={"both": {"dead": 1, "quake": 1}}, analysis={"modes": 10}))


def test_a_spectrum_gives_a_cut_from_its_modal_values(shaken):
    quake = shaken.case("quake")
    assert quake.cut_forces([0, 0, 0])[[0, 4]] == pytest.approx(quake.base_loads()[[0, 4]], rel=0.001)
    assert (quake.shell_forces() >= 0).all()
    # Both sides of the shaft see the same peak, which combined displacements would not give.
    assert quake.shell_forces("s0_0", "0_0") == pytest.approx(quake.shell_forces("s12_0", "12_0"), rel=1e-5, abs=1)


def test_a_single_mode_gives_the_static_stresses_of_its_force():
    model = shaft(couplings={"deck": "v1"}, masses={"deck": {"mass": 1e6}})
    model["materials"]["m"]["density"] = 0
    model["nodes"]["deck"] = [0, 0, 20]
    model["load_cases"] = {
        "quake": {"spectrum": FLAT},
        "push": {"nodal": [{"node": "deck", "force": [3e6, 0, 0]}]},
        "dead": {"nodal": [{"node": "deck", "force": [0, 1e6, -9e6]}]},
    }
    model["combinations"] = {"both": {"dead": 1, "quake": 1}, "a": {"dead": 1, "push": 1}, "b": {"dead": 1, "push": -1}}
    model["analysis"] = model.get("analysis", {}) | {"mass_from": {}}  # "dead" is the weight of the deck's own mass
    quake, push, both, one, other = map(fopfem.run(model).case, ("quake", "push", "both", "a", "b"))
    assert quake.shell_stresses() == pytest.approx(np.abs(push.shell_stresses()), abs=1)
    assert quake.von_mises() == pytest.approx(push.von_mises())
    assert both.shell_forces(sign=-1) == pytest.approx(np.minimum(one.shell_forces(), other.shell_forces()), abs=1)
    worst = np.maximum(one.von_mises(), other.von_mises())
    assert (both.von_mises() >= worst - 1).all()
    assert both.von_mises().max() < 1.05 * worst.max()


def test_results_survive_a_file(shaken, tmp_path):
    shaken.save(tmp_path / "shaft.h5")
    loaded = fopfem.load(tmp_path / "shaft.h5")
    assert loaded.shells == shaken.shells
    for get in (
        lambda case: case.shell_forces(),
        lambda case: case.von_mises("s3_3", "4_4"),
        lambda case: case.cut_forces([0, 0, 5], groups="wall"),
    ):
        assert get(loaded.case("both")) == pytest.approx(get(shaken.case("both")))


@pytest.mark.parametrize(
    ("get", "words"),
    [
        (lambda case: case.shell_forces("s99"), "no shell 's99'"),
        (lambda case: case.shell_forces("s0_0", "5_5"), "has no node '5_5'"),
        (lambda case: case.von_mises(node="5_5"), "Name a shell"),
        (lambda case: case.cut_forces([0, 0, 30]), "cuts none"),
        (lambda case: case.cut_forces(5), "three numbers"),
        (lambda case: case.cut_forces([0, 0, 5], groups="wal"), "Did you mean 'wall'"),
    ],
)
def test_bad_requests_are_explained(shaken, get, words):
    with pytest.raises(fopfem.FopfemError, match=words):
        get(shaken.case("dead"))


def heated(model, strain, curvature):
    mesh = frame_of(model)
    loads = Loads(shell_strain=np.tile([[strain], [curvature]], (len(mesh.shells), 1, 1)))
    part = solve_static(build_system(mesh, True, Log()), loads)
    return mesh, part, ShellResults(mesh).forces(np.arange(len(mesh.shells)), "nodes")(part)[..., 0]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_held_plate_resists_a_temperature(shape):
    edges = dict.fromkeys(("u0", "u1", "v0", "v1"), "fixed")
    forces = heated(grid(rectangle(3, 2), 3, 3, 0.2, shape=shape, jitter=0.2, supports=edges), 1e-4, 2e-3)[2]
    force, moment = -E * 0.2 * 1e-4 / (1 - NU), -E * 0.2**3 / 12 * 2e-3 / (1 - NU)
    assert np.abs(forces - [force, force, 0, moment, moment, 0, 0, 0]).max() < 1e-4


@pytest.mark.parametrize("shape", SHAPES)
def test_a_free_shell_takes_a_temperature_without_stress(shape):
    free = {"shape": shape, "jitter": 0.2, "supports": {"0_0": "fixed"}}
    mesh, part, forces = heated(grid(lambda u, v: (u, v, u * v), 3, 3, 0.1, **free), 1e-4, 0.0)
    assert part.displacement[:, :3, 0] == pytest.approx(1e-4 * mesh.points, abs=1e-12)
    assert np.abs(forces).max() < 1e-3
    mesh, part, forces = heated(grid(rectangle(3, 2), 3, 3, 0.1, **free), 0.0, 2e-3)
    assert part.displacement[:, 2, 0] == pytest.approx(-1e-3 * (mesh.points**2).sum(axis=1), abs=1e-10)
    assert np.abs(forces).max() < 1e-3


def test_a_wave_on_a_leg_reaches_the_shells_at_every_heading_and_phase():
    model = grid(lambda u, v: cylinder(1, 4)(u, v - 7.5), 16, 4, 0.1, closed=True, couplings={"foot": "v1"})
    model["nodes"] |= {"foot": [0, 0, -26], "top": [0, 0, 10]}
    model |= {
        "sections": {"leg": {"shape": "tube", "D": 2, "t": 0.1}},
        "members": {"leg": {"nodes": ["foot", "top"], "section": "leg", "material": "m"}},
        "supports": {"v0": "fixed"},
        "site": {"water_depth": 30, "morison": {"cd": 1, "cm": 2}},
    }
    case = solved(model, wave={"theory": "airy", "height": 4, "period": 9}, headings=[0, 90], phases=3)
    assert case.cut_forces([0, 0, -30]) == pytest.approx(case.base_loads(), abs=1e-3)
    assert case.shell_stresses().shape == (2, 3, 64, 2, 3)
    assert case.von_mises("s0_0", "0_0")[0] == pytest.approx(case.von_mises("s4_0", "4_0")[1])
