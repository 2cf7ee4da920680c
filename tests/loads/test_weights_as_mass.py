"""Weights given as loads, and added water. Expected values are weight over g, and the displaced water."""

import numpy as np
import pytest
from history_models import shaking
from pytest import approx
from shell_models import grid, rectangle

import fopfem
from builders import STEEL, line, tube
from fopfem.job import survey

G = 9.81
QUAKE = {"spectrum": {"table": [[0, 2], [20, 2]], "directions": {"x": 1}}}
WAVE = {"wave": {"theory": "airy", "height": 2, "period": 9}, "phases": 4}
SEA = {"water_depth": 20, "morison": {"cd": 1, "cm": 2}}


def weight(tonnes, node="2", **keys):
    return {"nodal": [{"node": node, "force": [0, 0, -tonnes * 1e3 * G]}], **keys}


def tower(cases, combinations=None, analysis=None, **keys):
    """Massless, but for 20 t at its top."""
    model = line((0, 0, -20), (0, 0, 10), tube(3, 0.05), 2, supports={"0": "fixed"}, masses={"2": {"mass": 2e4}})
    model |= {"materials": {"steel": STEEL | {"density": 0}}, "analysis": {"beam": "euler", **(analysis or {})}}
    return model | {"load_cases": cases, "combinations": combinations or {}} | keys


def tonnes(*arguments, **keys):
    return survey(tower(*arguments, **keys)).mass.from_loads / 1e3


@pytest.mark.parametrize(
    ("combinations", "expected"),
    [
        ({"a": {"top": 1.3, "quake": 1}}, 100),
        ({"a": {"dead": 1, "top": 0.75, "quake": 1}}, 75),
        ({"a": {"dead": 0.9, "top": 0.9, "quake": 1}}, 100),
        ({"a": {"top": 0.5, "quake": 1}, "b": {"top": 0.75, "quake": 1}, "c": {"top": 1.3}}, 75),
        ({"inner": {"top": 0.5}, "a": {"inner": 1.5, "quake": 1}}, 75),
        ({"a": {"top": 1, "quake": 0}}, 0),
        ({"a": {"top": -1, "quake": 1}}, 0),
    ],
)
def test_a_share_is_mass_and_a_load_factor_is_not(combinations, expected):
    assert tonnes({"dead": {"self_weight": True}, "top": weight(100), "quake": QUAKE}, combinations) == approx(expected)


@pytest.mark.parametrize(("kind", "expected"), [("equipment", 100), ("stores", 100), ("vessel", 0), ("none", 0)])
def test_a_kind_shows_a_weight_with_no_combination(kind, expected):
    assert tonnes({"top": weight(100, kind=kind)}, analysis={"modes": 1}) == approx(expected)


def test_the_weight_is_shaken_and_weighs_once():
    cases = {"dead": weight(100, self_weight=True), "quake": QUAKE}
    results = fopfem.run(tower(cases, {"a": {"dead": 1, "quake": 1}}))
    assert results.case("quake").base_loads()[0] == approx(2 * 120e3)
    assert results.case("dead").reaction("0")[2] == approx(120e3 * G)


def test_horizontal_loads_couples_and_uplift_are_no_mass():
    push, lift = {"node": "1", "force": [1e6, 0, 0]}, {"node": "1", "force": [0, 0, 40e3 * G]}
    cases = {"mixed": {"nodal": [*weight(100)["nodal"], push, lift]}, "quake": QUAKE}
    cases["couple"] = {"nodal": [*weight(40)["nodal"], lift]}
    assert tonnes(cases, {"a": dict.fromkeys(cases, 1)}) == approx(100)


def test_weights_that_never_act_together_do_not_add_up_at_one_place():
    spread = {"distributed": [{"member": "m2", "w": [0, 0, -1e3 * G]}]}
    cases = {"full": weight(100) | spread, "light": weight(60) | spread, "low": weight(7, "1"), "quake": QUAKE}
    assert tonnes(cases, {"a": {"full": 1, "quake": 1}, "b": {"light": 1, "low": 1, "quake": 1}}) == approx(122)


def test_variants_at_other_water_levels_count_once():
    high = weight(100, kind="structure", buoyancy=True)
    assert tonnes({"a": high, "b": high | {"water_level": -1}}, analysis={"modes": 1}, site=SEA) == approx(100)


def test_mass_from_overrides_and_says_what_it_leaves_out():
    cases, combinations = {"a": weight(100), "b": weight(10), "quake": QUAKE}, {"c": {"a": 1, "b": 1, "quake": 1}}
    results = survey(tower(cases, combinations, {"mass_from": {"a": 0.5}}))
    assert results.mass.from_loads == approx(50e3)
    assert any("leaves out b" in warning for warning in results.warnings)
    assert tonnes(cases, combinations, {"mass_from": {}}) == 0


def test_histories_shake_weights_but_not_the_load_of_a_table():
    blast = weight(50, history={"table": [[0, 0], [0.1, 1]], "damping": 0.02})
    assert tonnes({"top": weight(100), "blast": blast}, {"a": {"top": 1, "blast": 1}}) == approx(100)
    record = {"ground_motion": {"x": shaking()}}
    assert tonnes({"top": weight(100), "record": record}, {"a": {"top": 1, "record": 1}}) == approx(100)


def test_a_wave_moves_weights_once_checks_are_asked_for():
    cases, combinations = {"top": weight(100), "storm": WAVE}, {"a": {"top": 1.3, "storm": 1.3}}
    assert tonnes(cases, combinations, site=SEA) == 0
    assert tonnes(cases, combinations, site=SEA, checks={"steel": "norsok-n004"}) == approx(100)


def test_pressure_on_a_shell_deck_is_mass():
    model = grid(rectangle(4, 5), 2, 2, 0.3, supports={"0_0": "fixed"})
    cases = {"stores": {"pressure": [{"groups": ["wall"], "face": "front", "value": 1e3 * G}]}, "quake": QUAKE}
    results = survey(model | {"load_cases": cases, "combinations": {"a": {"stores": 1, "quake": 1}}})
    assert results.mass.from_loads == approx(20e3)


def test_a_load_that_may_be_an_unshaken_topside_leaves_the_verdict_incomplete():
    results = fopfem.run(tower({"top": weight(100), "quake": QUAKE}, checks={"steel": "api-wsd"}))
    assert [state.status for state in results.limit_states if state.name == "earthquake"] == ["missing"]


@pytest.mark.parametrize(
    ("morison", "own", "ca"), [({"cm": 1.2}, {}, 1), ({"ca": 0.6}, {}, 0.6), ({"ca": 0.6}, {"morison": {"ca": 0}}, 0)]
)
def test_added_water_is_the_displaced_water_unless_ca_is_given(morison, own, ca):
    model = line((0, 0, -20), (0, 0, 10), tube(2, 0.04), member=own, supports={"0": "fixed"}, analysis={"modes": 1})
    results = survey(model | {"site": {"water_depth": 20, "morison": morison}})
    assert results.mass.added == approx([ca * 1025 * np.pi * 20] * 2 + [0])
