"""Concrete members, against the rules' printed formulas."""

import re
from importlib import import_module
from inspect import isfunction

import numpy as np
import pytest
from concrete_models import FOP, RULES, STIRRUPS, assert_reworks, bars, beam_section, bent, cantilever, one, worst
from scipy.optimize import brentq

import fopfem
from builders import ROOT
from fopfem.postproc.checks.concrete import cases
from fopfem.postproc.checks.concrete.formulas import rs_concrete
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass, strengths
from fopfem.postproc.checks.concrete.sections.equilibrium import cracked

RB, RS, K = 29e6, 390e6, 1.4


def record(results, check, title=""):
    return next(r for r in results.checks("m", check) if title in r.title)


def test_the_curve_has_no_jump_where_branches_meet():
    angles = np.radians(np.linspace(0.1, 170, 340))
    loads = [bent(4e6 * np.cos(angle), 2e6 * np.sin(angle)) for angle in angles]
    found = worst(fopfem.run(cantilever(beam_section(0.008, 0.002), loads)), "m", "normal_section")
    steps = np.abs(np.diff(found))
    assert (steps[1:-1] < 1.05 * np.maximum(steps[:-2], steps[2:]) + 1e-4).all()


def test_the_printed_branches():
    T, C, h0 = RS * 0.008, RS * 0.002, 0.83
    x = (T - C) / (RB * 0.5)
    e = 0.05 + 0.38
    expected = {
        (0, 1e6): 1e6 / (RB * 0.5 * x * (h0 - x / 2) + C * 0.76),  # (2.1.3.1-1)
        (-5e6, 0): 5e6 / (RB * 0.45 + T + C),  # (2.1.1)
        (-5e6, 5e6 * 0.05): 5e6 * e / (C * 0.76 + 0.4 * RB * 0.5 * h0**2),  # (2.1.4.1-7)
        (1e6, 1e5): 1e6 * (0.38 - 0.1) / (C * 0.76),  # (2.1.5.1-2)
    }
    results = fopfem.run(cantilever(beam_section(0.008, 0.002), [bent(*load) for load in expected]))
    assert worst(results, "m", "normal_section") == pytest.approx(K * np.array(list(expected.values())))


def test_too_much_steel_is_held_to_the_limit_on_the_compression_zone():
    found = one(beam_section(0.03), bent(sag=1e6)).utilisation("m", "normal_section")
    assert found == pytest.approx(K * 1e6 / (0.375 * RB * 0.5 * 0.83**2))


@pytest.mark.parametrize(
    ("keys", "N", "k"),
    [({"role": "local"}, 0, 1.3), ({"role": "local"}, -1e4, 1.4), ({"load_classes": {"0": "constant"}}, 0, 1.6)],
)
def test_the_safety_factor_follows_role_class_and_compression(keys, N, k):
    assert record(one(beam_section(), bent(N, 8e5), RULES | keys), "normal_section").value("k") == k


def test_rs_fop_has_its_own_strengths_and_factors():
    T, Rb = 1.05 * 355e6 * 0.0049, 1.1 * 0.85 * 0.85 * 22e6
    concrete = {"class": "B40", "tall_lifts": True, "frost": "saturated", "winter_temperature": -30}
    found = one(beam_section(), bent(sag=8e5), FOP, concrete=concrete).utilisation("m", "normal_section")
    assert found == pytest.approx(8e5 / (0.8 * T * (0.83 - T / (Rb * 0.5) / 2)))


def test_slender_columns():
    section, member = beam_section(0.005, 0.005), {"buckling_length": [18, 10]}
    results = fopfem.run(cantilever(section, [bent(-3e6), bent(-3e6, 6e5), bent(-2e7, 1e5)], member=member))
    assert_reworks(results, "m")
    axial, eccentric, buckled = (results.case(name).checks("m", "normal_section")[0] for name in "012")
    assert axial.utilisation == pytest.approx(K * 3e6 / (0.79 * (RB * 0.45 + RS * 0.01)))  # Table 2.1.1 at l0/b = 20
    assert eccentric.value("amp") == pytest.approx(1 / (1 - K * 3e6 / (440 * RB * 0.45) * 20**2), rel=1e-3)
    assert (buckled.utilisation, buckled.reason) == (np.inf, "it buckles")


def test_a_stretched_face_with_no_bars_fails_and_says_so():
    found = record(one(beam_section(), bent(sag=-1e4)), "normal_section")
    assert found.utilisation == np.inf and "equilibrium" in found.reason


def test_a_steel_core_adds_its_flanges_and_its_web():
    core = {"h": 0.6, "b": 0.3, "tw": 0.012, "tf": 0.02, "strength": 300e6}
    results = one(beam_section(0.002, 0.002, core=core), [0, 0, 1e6, 0, 0, 0])
    flange, bar = (270e6 - RB) * 0.006, RS * 0.002
    depth = (flange * 0.16 + bar * 0.07) / (flange + bar)
    T, h0 = flange + bar, 0.9 - depth
    assert results.utilisation("m", "normal_section") == pytest.approx(K * 1e6 / (T * (h0 - T / RB)))
    assert results.utilisation("m", "shear") == pytest.approx(
        2.0 * 1e6 / np.sqrt(0.6 * RB * 0.5 * h0 * 0.6 * 0.012 * 270e6)
    )


def test_shear_by_both_rule_sets():
    section, legs, load = beam_section(0.0049, 0.0049, stirrups=STIRRUPS), 2 * np.pi * 0.006**2, [0, 0, 6e5, 0, 0, 0]
    rules = one(section, load, length=3.0)
    q = RS * legs / 0.2
    assert rules.utilisation("m", "shear") == pytest.approx(
        2.0 * 6e5 / (np.sqrt(0.6 * RB * 0.5 * 0.83**2 * q) - q * 0.2)
    )
    assert rules.utilisation("m", "shear_strut") == pytest.approx(6e5 / (0.2 * RB * 0.5 * 0.83))
    fop = one(section, load, FOP, length=3.0)
    xi = 0.0049 / (0.5 * 0.83) * 1.05 * 355 / (1.1 * 22)
    resistance = 1.05 * 285e6 * legs * 0.83 / 0.2 + 0.5 * (0.5 + 2 * xi) * 1.1 * 1.4e6 * 0.5 * 0.83
    assert fop.utilisation("m", "shear") == pytest.approx(6e5 / (0.8 * resistance))
    assert fop.utilisation("m", "shear_strut") == pytest.approx(6e5 / (0.25 * 0.8 * 1.1 * 22e6 * 0.5 * 0.83))


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_a_tie_with_no_links_cannot_take_shear(checks):
    found = record(one(beam_section(0.005, 0.005), [1e6, 0, 1e4, 0, 0, 0], checks), "shear")
    assert found.utilisation == np.inf and "links" in found.reason


def test_torsion():
    load = [0, 0, 0, 2e5, 0, 0]
    fop, rules = (one(beam_section(), load, checks) for checks in (FOP, RULES))
    assert fop.utilisation("m", "torsion") == pytest.approx(2e5 / (0.1 * 1.1 * 17e6 * 0.25 * 0.9))
    # Timoshenko's table for a rectangle has 0.239 at h/b = 1.75 and 0.246 at 2.
    assert rules.utilisation("m", "torsion") == pytest.approx(2e5 / (0.241 * 0.25 * 0.9) / (1.85 * 2.1e6), rel=0.04)
    assert any("torsion" in gap.reason for gap in rules.unchecked)


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_every_twisted_member_is_partly_checked(checks):
    for torque in (0, 1e3, 3e5):
        gaps = one(beam_section(), [0, 0, -1e4, torque, 0, 0], checks).unchecked
        assert [(gap.items, gap.partly) for gap in gaps if "no formula" in gap.reason] == [(("m",), True)] * bool(
            torque
        )


def bar_stress(M, n, area=0.0049):
    """The textbook's cracked rectangle with one layer of bars: the stress in them, and in the concrete."""
    ratio = n * area / (0.5 * 0.83)
    x = 0.83 * (np.sqrt(ratio**2 + 2 * ratio) - ratio)
    return M / (area * (0.83 - x / 3)), 2 * M / (0.5 * x * (0.83 - x / 3))


def test_crack_width_by_both_rule_sets():
    mu, site = 0.0049 / (0.5 * 0.83), {"water_depth": 20, "water_level": 5}
    fop = record(one(beam_section(), bent(sag=4e5), FOP, site=site), "crack_width")
    assert fop.demand == pytest.approx(7 * 1.3 * bar_stress(4e5, 200 / 36)[0] / 200e9 * (4 - 100 * mu) * 5e-3, rel=1e-4)
    assert fop.capacity == pytest.approx(0.8 * 0.1e-3)
    rules = record(one(beam_section(), bent(sag=4e5), site=site), "crack_width")
    stress = 4e5 / (0.0049 * 0.83 * 0.85)
    assert rules.demand == pytest.approx(20 * stress / 200e9 * (3.5 - 100 * mu) * 25 ** (1 / 3) / 1000)
    assert rules.capacity == pytest.approx(0.1e-3)


def test_service_and_lasting_cases():
    model = cantilever(beam_section(), [bent(sag=1e5), bent(sag=3e5)], FOP | {"service": ["sls"], "lasting": "0"})
    results = fopfem.run(model | {"combinations": {"sls": {"0": 1, "1": 1}, "uls": {"0": 1.3, "1": 1.5}}})
    (found,) = results.checks("m", "crack_width")
    assert (found.case, found.value("C_d"), found.value("lasts")) == ("sls", 1.0, pytest.approx(0.25))


def test_the_ice_strake_may_not_crack():
    results = one(beam_section(0.0049, 0.0049), bent(sag=1e5), FOP | {"ice_strake": [-1, 1]}, site={"water_depth": 20})
    modulus = (0.5 * 0.9**3 / 12 + 2 * 200 / 36 * 0.0049 * 0.38**2) / 0.45
    assert results.utilisation("m", "crack_formation") == pytest.approx(1e5 / (0.8 * 1.75 * 2.1e6 * modulus))
    assert "crack_width" not in {found.check for found in results.checks("m")}


def test_the_cracked_section_is_in_equilibrium():
    rng = np.random.default_rng(2)
    slabs = np.array([[[-0.45, 0.25, 0.3], [0.25, 0.45, 1.2]]] * 40)
    steel = np.stack([np.tile([-0.38, 0.38], (40, 1)), 10 ** rng.uniform(-4, -0.5, (40, 2))], axis=2)
    N, M = rng.normal(size=(2, 40, 50)) * np.array([1, 0.3])[:, None, None]
    stress, slope = cracked(slabs, steel, N, M)[..., None]
    y = np.concatenate([np.tile((np.arange(9000) + 0.5) / 1e4 - 0.45, (40, 1)), steel[..., 0]], axis=1)[:, None]
    forces = stress + slope * y
    forces[..., :-2] = forces[..., :-2].clip(max=0) * np.where(y[..., :-2] > 0.25, 1.2, 0.3) / 1e4
    forces[..., -2:] *= steel[:, None, :, 1]
    assert forces.sum(axis=2) == pytest.approx(N, abs=2e-3)
    assert (forces * y).sum(axis=2) == pytest.approx(M, abs=2e-3)


def pier(checks, section):
    """Upright in a wave along y, with a steady moment about its strong axis at the top."""
    model = cantilever(section, [], checks | {"endurance": ["cycle"]})
    wave = {"wave": {"theory": "airy", "height": 3, "period": 7}, "headings": [90, 60], "phases": 12}
    return model | {
        "nodes": {"a": [0, 0, -10], "b": [0, 0, 4]},
        "site": {"water_depth": 10, "morison": {"cd": 1, "cm": 2}},
        "load_cases": {"wave": wave | {"headings": [90]}, "dead": {"nodal": [{"node": "b", "moment": [4e5, 0, 0]}]}},
        "combinations": {"cycle": {"wave": 1, "dead": 1}},
    }


def test_endurance_takes_the_range_over_the_phases():
    for checks, n in ((RULES, 12), (FOP, 10)):
        results = fopfem.run(pier(checks, beam_section(0.0, 0.0049) | {"rebar": bars(top=0.0049, bottom=0.0)}))
        My = results.case("cycle").member_forces("m", at=0)[0, :, 4]
        if My.mean() < 0:
            results = fopfem.run(pier(checks, beam_section()))
        assert_reworks(results, "m")
        rho, (steel, concrete) = np.abs(My).min() / np.abs(My).max(), bar_stress(np.abs(My).max(), n)
        assert 0.4 < rho < 0.7
        g_s = 1.8 * 0.28 * 0.95 / (1 - rho * (1 - 0.28 * 0.95 / 1.8))
        g_b = np.interp(rho, (0.4, 0.5, 0.6, 0.7), (0.8, 0.9, 0.95, 1))
        expected = (
            (steel / (g_s * RS), concrete / (g_b * RB))
            if checks is RULES
            else (steel / (0.8 * 0.9 * 355e6), concrete / (0.8 * g_b * 1.1 * 22e6))
        )
        assert results.utilisation("m", "endurance") == pytest.approx(max(expected), rel=1e-3)


def test_a_spectrum_is_checked_with_both_signs():
    model = cantilever(beam_section(0.008, 0.002), [bent(sag=1e5)], length=4.0, masses={"b": {"mass": 2e4}})
    model["load_cases"]["quake"] = {"spectrum": {"table": [[0, 4], [9, 4]], "directions": {"z": 1}}}
    results = fopfem.run(model | {"combinations": {"both": {"0": 1, "quake": 1}}, "analysis": {"modes": 6}})
    hogging = results.case("quake").member_forces("m", at=0)[4] - 1e5
    found = record(results, "normal_section")
    assert "top" in found.title and found.value("M") == pytest.approx(hogging)


def test_anchors_of_an_embedded_plate():
    plate = {"member": "m", "end": "i", "material": "c", "class": "A-III", "diameter": 0.016}
    plate |= {"rows": 3, "per_row": 2, "depth": 0.3, "width": 0.2}
    results = one(
        beam_section(0.005, 0.005), [3e4, 0, 1e5, 0, 0, 0], RULES | {"anchors": {"plate": plate}}, length=0.15
    )
    assert_reworks(results, "plate")
    pull, push, area = 5e4 + 1e4, 5e4 - 1e4, np.pi * 0.8**2
    shear = (1e5 - 0.3 * push) / 3
    k = 4.75 * 29 ** (1 / 3) / ((1 + 0.15 * area) * np.sqrt(390)) / np.sqrt(1 + 0.3 * pull / shear)
    assert results.utilisation("plate") == pytest.approx(K * 1.1 * np.hypot(pull, shear / k) / RS / (2e-4 * area))


def test_lapped_anchors_take_the_shear():
    plate = {"member": "m", "end": "j", "material": "c", "class": "A-III", "diameter": 0.016, "lapped": 6e-4}
    checks = RULES | {"anchors": {"plate": plate | {"rows": 2, "per_row": 2, "depth": 0.3, "width": 0.2}}}
    results = fopfem.run(cantilever(beam_section(0.005, 0.005), [[N, 0, 1e5, 0, 0, 0] for N in (0, 9e4, 11e4)], checks))
    assert_reworks(results, "plate")
    area = np.pi * 0.8**2
    k, row = 4.75 * 29 ** (1 / 3) / ((1 + 0.15 * area) * np.sqrt(390)), K * 1.1 / RS / (2e-4 * area)
    lapped, alone = K * 1.2 * 1e5 / (RS * 6e-4), row * np.hypot(5.5e4, 5e4 / k * np.sqrt(1 + 0.6 * 1.1))
    assert worst(results, "plate", "anchors") == pytest.approx([lapped, lapped, alone])
    checks["anchors"]["plate"]["lapped"] = 1e-2
    found = one(beam_section(0.005, 0.005), [9e4, 0, 1e5, 0, 0, 0], checks)
    assert found.utilisation("plate") == pytest.approx(row * np.hypot(4.5e4, 5e3 / k))
    assert any(gap.items == ("plate",) and "pull-out" in gap.reason for gap in found.unchecked)


JOINT = {"member": "m", "material": "c", "static_moment": 0.012, "inertia": 0.009, "share": 0.5, "class": "A-III"}
JOINT |= {"diameter": 0.016, "pitch": 0.2, "connectors": 2, "anchors": 3}


@pytest.mark.parametrize(
    ("shape", "area"), [({"figure": "2.3.3-1", "length": 0.1}, 0.148 * 0.016), ({"figure": "2.3.3-2"}, 3 * 0.016**2)]
)
def test_a_composite_joint_takes_the_shear_flow(shape, area):
    checks = RULES | {"composite": {"web": JOINT | shape}}
    model = cantilever(beam_section(0.005, 0.005), [[0, 0, 1e5, 0, 0, 0], [0, 0, -1e5, 0, 0, 0]], checks)
    model["load_cases"]["1"]["point"] = [{"member": "m", "at": 0.33, "force": [0, 0, -2e5]}]
    results = fopfem.run(model)
    assert_reworks(results, "web")
    force = np.array([1e5, 3e5]) * 0.012 * 0.5 / 0.009 * 0.2  # RS Concrete II (2.3.4-2), (2.3.4-3)
    assert worst(results, "web", "connectors") == pytest.approx(K * force / (2 * area * RB))
    assert worst(results, "web", "anchors") == pytest.approx(force / (0.5 * 3 * np.pi * 0.008**2 * RS))
    assert any(gap.items == ("web",) and gap.partly for gap in results.unchecked)


@pytest.mark.parametrize(
    ("checks", "keys", "words"),
    [
        (RULES, {}, "Give figure"),
        (RULES, {"figure": "2.3.3-1"}, "its l as length"),
        (RULES, {"figure": "2.3.3-2", "member": "x"}, "composite.web.member"),
        (FOP, {"figure": "2.3.3-2"}, "no rules for composite"),
    ],
)
def test_a_composite_joint_names_what_it_lacks(checks, keys, words):
    with pytest.raises(fopfem.FopfemError, match=words):
        one(beam_section(), bent(sag=1e5), checks | {"composite": {"web": JOINT | keys}})


def test_frost_lowers_the_load_that_cracks_it():
    frozen = {"class": "B40", "frost": "splashed", "winter_temperature": -30, "frost_grade": 200}
    found = record(one(beam_section(crack_free=True), bent(sag=1e5), concrete=frozen), "crack_formation")
    assert found.value("R_cr") == pytest.approx((1 - 0.0075 * 30) * 2.1e6)  # RS Concrete II (1.2.2)


def test_concrete_that_may_not_crack_endures_no_more_than_its_elastic_tension():
    results = fopfem.run(pier(RULES, beam_section(0.0049, 0.0049, crack_free=True)))
    assert_reworks(results, "m")
    modulus = (0.5 * 0.9**3 / 12 + 2 * 200 / 35 * 0.0049 * 0.38**2) / 0.45
    moment = np.abs(results.case("cycle").member_forces("m", at=0)[..., 4]).max()
    assert results.utilisation("m", "endurance") == pytest.approx(moment / modulus / (0.5 * 2.1e6))  # (2.1.6-1)


def test_a_cycle_that_is_mostly_compression_keeps_its_range():
    inputs = {"sigma_el": 50e6, "sigma_min": -150e6, "eta_0": 0.28, "eta_s": 1.0, "eta_c": 1.0}
    assert rs_concrete.rule_set.values_of(inputs)["g_s"] == pytest.approx(
        1.8 * 0.28 / (1 + 3 * (1 - 0.28 / 1.8))
    )  # (2.1.6-2)


def test_thick_links_endure_less():
    results = fopfem.run(pier(RULES, beam_section(0.005, 0.005, stirrups=STIRRUPS | {"diameter": 0.03})))
    place = "above", (True, True), (True, True), False, False
    piece = ElementClass(
        "rs-concrete", results.model.materials["c"].concrete, results.model.sections["s"].rebar, *place
    )
    assert strengths(piece, 0)["eta_0w"] == pytest.approx(0.28 * 0.9)  # Tables 2.1.6-1 and -2


def test_a_case_of_constant_load_is_all_lasting():
    checks = RULES | {"lasting": "0", "load_classes": {"1": "constant"}}
    results = fopfem.run(cantilever(beam_section(), [bent(sag=1e5), bent(sag=4e5), bent(sag=4e5)], checks))
    found = [results.case(name).checks("m", "crack_width")[0].value("phi_b") for name in "12"]
    assert found == pytest.approx([1.0, 0.8 + 0.2 / 4])  # Table 2.3.3


def test_the_results_list_what_is_left_out():
    model = cantilever(
        beam_section(stirrups=STIRRUPS | {"spacing": 0.4}), [bent(sag=1e5)] * 2, RULES | {"service": ["0"]}
    )
    model["materials"]["steel"] = {"E": 2.1e11, "nu": 0.3, "density": 7850, "fy": 355e6}
    model["sections"]["pipe"] = {"shape": "tube", "D": 0.3, "t": 0.01}
    model["nodes"]["c"] = [2, 0, 0]
    model["members"]["stub"] = {"nodes": ["b", "c"], "section": "pipe", "material": "steel"}
    listed = " ".join(gap.reason for gap in fopfem.run(model).unchecked if gap.partly and gap.items == ("m",))
    for words in ("not checked in 1", "constant loads alone", "3.2.5.1", "composite", "laps", "deep beams"):
        assert words in listed.replace("'", "")


@pytest.mark.parametrize(
    ("checks", "keys", "concrete", "title", "expected"),
    [
        (FOP, {"axis_distance": 0.0525}, "B40", "Cover to the main", 0.05 / 0.04),
        (FOP, {"bottom": 0.0012}, "B40", "Least tensile", 0.004 * 0.45 / 0.0012),
        (RULES, {"bottom": 0.002}, "B40", "Least tensile", 0.005 * 0.45 / 0.002),
        (RULES, {"stirrups": None}, "B40", "no links", 6.0),
        (FOP, {}, {"class": "B40", "frost_grade": "F200", "coldest_month": -25, "freeze_cycles": 80}, "Frost", 2.0),
        (RULES, {}, {"class": "B40", "water_grade": "W6"}, "Water", 8 / 6),
    ],
)
def test_detailing_fails_where_it_is_broken(checks, keys, concrete, title, expected):
    section = beam_section(stirrups={"diameter": 0.008, "spacing": 0.2})
    assert "detailing" not in {found.check for found in one(section, bent(sag=1e5), checks).checks("m")}
    results = one(section | {"rebar": section["rebar"] | keys}, bent(sag=1e5), checks, concrete=concrete)
    assert record(results, "detailing", title).utilisation == pytest.approx(expected)


def test_the_page_of_clauses_names_every_formula_and_no_other():
    named = set(re.findall(r"`([a-z_.]+\.[a-z_]+)`", (ROOT / "docs" / "clauses-concrete.md").read_text("utf-8")))
    found = {
        f"{module}.{name}"
        for module in {name.rpartition(".")[0] for name in named}
        for name, function in vars(
            import_module(f"fopfem.postproc.checks.concrete.{'formulas.' * ('.' not in module)}{module}")
        ).items()
        if isfunction(function) and function.__module__.endswith(module)
    }
    assert {name for name in found if name.startswith(("common", "rs_", "sandwich", "joints"))} <= named <= found


def test_a_cracked_ring_has_the_stress_of_a_thin_tube():
    """With the neutral axis at an angle t from the crown, N = 0 gives tan t - t = pi n rho."""
    section = {"shape": "tube", "D": 20.2, "t": 0.2, "rebar": bars(outer=0.15, axis_distance=0.1)}
    ratio = 200 / 36 * 0.15 / (np.pi * 20 * 0.2)
    t = brentq(lambda t: np.tan(t) - t - np.pi * ratio, 0.1, 1.5)
    inertia = 0.2 * 1e3 * (t - np.sin(t) * np.cos(t) + np.pi * ratio)
    found = record(one(section, [0, 0, 0, 0, 6e7, 8e7], FOP), "crack_width")
    assert found.value("sigma_el") == pytest.approx(200 / 36 * 1e8 / inertia * 10 * (1 + np.cos(t)), rel=0.005)


@pytest.mark.parametrize("checks", [RULES | {"role": "local"}, FOP])
@pytest.mark.parametrize("shape", ["rectangle", "tee", "I", "box", "tube"])
def test_every_record_of_every_shape_works_out_again(shape, checks):
    rebar = bars(bottom=0.005, top=0.004, stirrups=STIRRUPS, crack_free=shape in ("I", "tube"))
    section = {"shape": shape, "b": 0.9, "h": 1.2, "rebar": rebar} | (
        {} if shape == "rectangle" else {"tw": 0.25, "tf": 0.2}
    )
    if shape == "tube":
        section = {"shape": shape, "D": 1.5, "t": 0.3, "rebar": bars(outer=0.02, stirrups=STIRRUPS, crack_free=True)}
    model = pier(checks, section)
    model["load_cases"]["wave"]["headings"] = [0, 50]
    model["members"]["m"]["k"] = 0.7
    model["load_cases"]["dead"] |= {"self_weight": True, "point": [{"member": "m", "at": 0.33, "moment": [0, 0, 4e4]}]}
    results = fopfem.run(model)
    assert_reworks(results, "m")
    found = {record.check: record.utilisation for record in results.checks("m")}
    assert all(0 < found[check] < np.inf for check in ("normal_section", "shear", "torsion", "endurance"))


def test_a_slow_push_through_many_stretches_governs_at_its_peak():
    """The push lasts tens of natural periods, so the records are those of the static load, at its peak."""
    section, load = beam_section(top=0.003, stirrups=STIRRUPS), [-2e5, 0, -3e5, 2e4, 0, 0]
    static, model = one(section, load), cantilever(section, [load])
    model["load_cases"]["0"]["history"] = {"table": [[0, 0], [0.06, 1], [0.1, 0]], "damping": 0.5, "duration": 0.1}
    found = fopfem.run(model)
    assert len(found.case("0").times) > 3 * cases.STEPS_AT_ONCE
    for check in ("normal_section", "shear", "torsion", "crack_width"):
        assert found.utilisation("m", check) == pytest.approx(static.utilisation("m", check), rel=0.02)
        assert found.checks("m", check)[0].time == pytest.approx(0.06, abs=2e-3)


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_a_member_that_is_reversed_mirrored_or_turned_over_keeps_its_records(checks):
    loads = np.random.default_rng(2).normal(size=(5, 6)) * (8e5, 6e4, 1.5e5, 2e4, 2e5, 6e4)
    section, other = (beam_section(*areas, side=0.001, stirrups=STIRRUPS) for areas in ((0.005, 0.002), (0.002, 0.005)))

    def records(model):
        results = fopfem.run(model)
        return {(name, r.check): r.utilisation for name in results.cases for r in results.case(name).checks("m")}

    wanted = pytest.approx(records(cantilever(section, loads, checks)), rel=1e-6)
    assert records(cantilever(section, loads, checks, member={"nodes": ["b", "a"]})) == wanted
    assert records(cantilever(section, loads * (1, -1, 1, -1, 1, -1), checks)) == wanted
    assert records(cantilever(other, loads, checks, member={"roll": 180})) == wanted
