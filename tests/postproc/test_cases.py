"""Combinations, positions and stations, against sums of the load cases' own results."""

import numpy as np
import pytest
from pytest import approx

import fopfem
from builders import line, tube

WAVE = {"theory": "airy", "height": 6, "period": 10}
POINTS = [{"member": "m2", "at": at, "force": [1e4, 0, -2e4]} for at in (0, 0.37, 1)]
CASES = {
    "dead": {"self_weight": True, "point": POINTS},
    "wave": {"wave": WAVE, "headings": [0, 60, 200], "phases": 4, "buoyancy": True},
    "stream": {"current": {"speed": 1}, "headings": [0, 60, 200]},
    "swell": {"wave": WAVE | {"period": 14}, "phases": 4},
    "quake": {"spectrum": {"table": [[0, 1], [20, 1]], "directions": {"x": 1}}},
}


def pile(combinations, **cases):
    keys = {"site": {"water_depth": 30, "morison": {"cd": 1, "cm": 2}}, "combinations": combinations}
    keys["analysis"] = {"beam": "euler", "summed_drag": False}  # these tests are of plain sums
    return line((0, 0, -30), (4, 1, 8), tube(1.5, 0.04), 3, supports={0: "fixed"}, load_cases=CASES | cases, **keys)


@pytest.fixture(scope="module")
def results():
    combinations = {
        "all": {"sea": 1.3, "dead": 0.5, "swell": -1},
        "sea": {"wave": 1, "stream": 2, "dead": 1},
        "shaken": {"all": 1, "quake": 1},
    }
    return fopfem.run(pile(combinations))


@pytest.mark.parametrize(
    ("getter", "arguments"),
    [
        ("displacement", [3]),
        ("reaction", [0]),
        ("base_loads", []),
        ("member_forces", ["m3", 0.3]),
        ("member_displacement", ["m3", 0.3]),
        ("end_forces", []),
        ("displacements", []),
    ],
)
def test_nested_combinations_act_together_at_each_heading_and_phase(results, getter, arguments):
    def of(name, **keys):
        return getattr(results.case(name), getter)(*arguments, **keys)

    total = 1.3 * of("wave") + 2.6 * of("stream")[:, None] + 1.8 * of("dead") - of("swell")
    # The displaced line is integrated in steps that follow each case's own loads.
    margin = np.abs(total).max() * (1e-6 if getter == "member_displacement" else 1e-9)
    assert of("all").shape[:2] == (3, 4)
    assert of("all") == approx(total, abs=margin)
    assert of("shaken", sign=-1) == approx(total - of("quake"), abs=margin)


def test_factors_and_residuals(results):
    assert results.case("all").factors == approx({"wave": 1.3, "stream": 2.6, "dead": 1.8, "swell": -1})
    assert all(results.case(name).residual < 1e-10 for name in results.cases)


def test_one_position_alone(results, tmp_path):
    results.save(tmp_path / "r.h5")
    rows, at = np.arange(3), np.tile([0.0, 0.6, 1.0], (3, 1))
    for one in (results, fopfem.load(tmp_path / "r.h5")):
        state = one._solution.response("shaken")
        forces, motion = state.extreme(state.forces(rows, at)), state.extreme(state.member_lines(rows, at))
        for position in (0, 5, 11):
            alone = state.only(position)
            assert alone.extreme(alone.forces(rows, at))[..., 0] == approx(forces[..., position], abs=1e-5)
            assert alone.extreme(alone.member_lines(rows, at))[..., 0] == approx(motion[..., position], abs=1e-7)
            assert alone.definition.angles(0) == ([0, 60, 200][position // 4], 90 * (position % 4))


def test_stations_lie_on_both_sides_of_a_point_load(results):
    state = results._solution.response("dead")
    stations = state.stations(np.array([0, 1]), 3)
    assert set(stations[0]) == {0, 0.5, 1}
    near = np.unique(stations[1][np.abs(stations[1] - 0.37) < 1e-6])[None]
    before, after = state.steady(state.forces(np.array([1]), near))[0, :, :3, 0]
    assert (before - after) @ state.mesh.members.axes[1] == approx([1e4, 0, -2e4], abs=0.01)


def test_the_line_of_many_members_meets_their_nodes():
    model = line((0, 0, 0), (30, 0, 0), tube(1, 0.02), 300, supports={0: "fixed", 300: "fixed"})
    results = fopfem.run(model | {"load_cases": {"c": {"self_weight": True}}})
    state = results._solution.response("c")
    motion = state.steady(state.member_lines(np.arange(300), np.ones((300, 1))))
    assert motion[:, 0, :, 0] == approx(results.case("c").displacements()[1:, :3])


@pytest.mark.parametrize(
    ("combinations", "words"),
    [
        ({"c": {"deaf": 1}}, r"combinations\.c\.deaf.*'dead'"),
        ({"a": {"b": 1}, "b": {"a": 1}}, "hold each other"),
        ({"dead": {"wave": 1}}, "has this name too"),
        ({"c": {}}, "holds no case"),
        ({"c": {"wave": 1, "other": 1}}, "'wave' and 'other' have different headings"),
    ],
)
def test_bad_combinations_are_named(combinations, words):
    with pytest.raises(fopfem.InputError, match=words):
        fopfem.run(pile(combinations, other={"current": {"speed": 1}, "headings": [0, 60, 210]}))


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda results: results.case("deaf"), "'dead'"),
        (lambda results: results.case("dead").reaction(9), "no node '9'"),
        (lambda results: results.case("dead").member_forces("M1"), "'m1'"),
        (lambda results: results.case("dead").member_forces("m1", 4.0), "share of its length"),
        (lambda results: results.case("dead").member_forces("m1", float("nan")), "share of its length"),
        (lambda results: results.case("dead").base_loads(sign=2), "no sign"),
    ],
)
def test_bad_questions_are_named(results, ask, words):
    with pytest.raises(fopfem.InputError, match=words):
        ask(results)
