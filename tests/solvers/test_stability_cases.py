"""Buckling and P-delta beside the other kinds of load and support, against closed forms."""

import numpy as np
import pytest
from footings import load, on_a_bed
from history_models import push, shaking, sprung
from pytest import approx

import fopfem
from builders import STEEL, line, tube

LENGTH, AREA, INERTIA = 10.0, np.pi * 0.01 * 0.29, np.pi / 64 * (0.3**4 - 0.28**4)
EULER = np.pi**2 * 210e9 * INERTIA / LENGTH**2


def post(cases, supports, pieces=1, combinations=(), **analysis):
    model = line((0, 0, 0), (0, 0, LENGTH), tube(0.3, 0.01), pieces, supports=supports, load_cases=cases)
    model["analysis"] |= analysis
    return model | {"combinations": dict(combinations)}


def warned(results, words):
    return [warning for warning in results.warnings if words in warning]


def test_a_heated_strut_buckles_and_its_thermal_bow_is_amplified():
    """Between pins, N = E A alpha T, and a curvature c bows it by c (sec(k L / 2) - 1) / k^2."""
    heat = {"temperature": [{"change": 0.5 * EULER / (210e9 * AREA * 1.2e-5), "gradient": [20, 0]}]}
    pins = {"0": ["ux", "uy", "uz", "rz"], "2": ["ux", "uy", "uz"]}
    model = post({"c": heat}, pins, 2, buckling={"c": 1})
    model["materials"] = {"steel": STEEL | {"expansion": 1.2e-5}}
    assert fopfem.run(model).case("c").buckling().factors[0] == approx(2, rel=1.5e-3)
    model["analysis"] |= {"p_delta": ["c"]}
    k, case = np.pi / LENGTH * 0.5**0.5, fopfem.run(model).case("c")
    assert np.hypot(*case.displacement("1")[:2]) == approx(20 * 1.2e-5 * (1 / np.cos(k * 5) - 1) / k**2, rel=1e-3)


def test_a_coupled_weight_topples_a_base_at_its_rocking_stiffness():
    results = fopfem.run(on_a_bed(1e7, buckling={"c": 1}, p_delta=["c"]))
    rocking = 1e6 * 40 * 20**3 / 12
    assert results.case("c").buckling().factors[0] == approx(rocking / 50e8, rel=0.01)
    assert abs(results.case("c").displacement("top")[3]) == approx(1e7 / (rocking - 50e8), rel=0.01)
    assert not warned(results, "full contact")


def test_p_delta_follows_a_gap_and_buckling_says_that_it_does_not():
    """On a width c in contact, the load acts at B / 2 - c / 3, and the base turns by 2 P / (k L c^2)."""
    turn = 2 * 1e8 / (1e6 * 40 * 15**2)
    results = fopfem.run(on_a_bed(1e8 * (10 - 15 / 3 - 50 * turn), buckling={"c": 1}, p_delta=["c"]))
    assert abs(results.case("c").displacement("top")[3]) == approx(turn, rel=0.03)
    assert warned(results, "full contact")


def test_a_model_with_nothing_to_buckle():
    case = fopfem.run(sprung(push("m", 1e3), analysis={"buckling": {"c": 2}, "p_delta": ["c"]})).case("c")
    assert len(case.buckling().factors) == 0
    assert case.displacement("m")[0] == approx(1 / (2 * np.pi) ** 2)


def test_the_factors_that_are_asked_for_are_said_to_leave_out_a_history():
    cases = {"dead": load("1", EULER / 4 / 5), "quake": {"ground_motion": {"x": shaking(count=50)}}}
    both = {"both": {"dead": 1, "quake": 1}}
    results = fopfem.run(post(cases, {"0": "fixed"}, 1, both, p_delta=["both"], buckling={"both": 1}))
    assert results.case("both").buckling().factors[0] == approx(5, rel=1e-3)
    assert warned(results, "leave out the history quake")


def test_a_combination_is_said_to_take_no_p_delta_from_its_cases():
    held = {"inner": {"dead": 1}, "outer": {"inner": 1.3}, "listed": {"dead": 2}}
    results = fopfem.run(post({"dead": load("1", 1e4)}, {"0": "fixed"}, 1, held, p_delta=["dead", "listed"]))
    assert warned(results, "there is none in inner, outer.")


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_on_a_group_of_positions_misses_none(seed):
    """A plate under random membrane forces, against every position solved on its own."""
    from shell_models import grid, rectangle

    from fopfem.models.log import Log
    from fopfem.models.mesh import build_mesh
    from fopfem.solvers.analyses.buckling import Stressed
    from fopfem.solvers.geometric import shell_slopes
    from fopfem.solvers.system import build_system

    model = grid(rectangle(2, 1), 4, 3, 0.01)
    model["supports"] = dict.fromkeys(model["node_sets"]["u0"], "fixed")
    mesh = build_mesh(fopfem.read_model(model))
    forces = np.random.default_rng(seed).normal(size=(12, 2, 2, 14)) * 1e4 + 5e3 * seed * np.eye(2)[..., None]
    stressed = Stressed(system := build_system(mesh, True, Log(), []), [(shell_slopes(mesh), forces)])
    inverse = np.linalg.inv(system.constraints.reduced(system.stiffness).toarray())
    each = [1 / np.linalg.eigvals(inverse @ stressed.softening(np.array([one]))).real.max() for one in range(14)]
    position, factors, _ = stressed.worst(2)
    assert (position, factors[0]) == (np.argmin(each), approx(min(each), rel=1e-4))
