"""The combinations of the three rule sets, against their tables."""

import math

import pytest
from pytest import approx
from rule_models import mast, said

import fopfem
from fopfem import FopfemError
from fopfem.loads.expand_rules import expand_rules
from fopfem.models.log import Log
from fopfem.readers.model_file import read_model

SITE = {"water_depth": 30, "morison": {"cd": 0.7, "cm": 2}}
DEAD = {"self_weight": True, "buoyancy": True}
QUAKE = {"spectrum": {"table": [[0, 1], [9, 1]], "directions": {"x": 1}}}
WAVE = {"theory": "stokes5", "height": 8, "period": 10}
ICE = {
    "rules": "rs-fop",
    "thickness": 0.5,
    "strength": 1e6,
    "speed": 0.5,
    "floe_diameter": 2000,
    "concentration": 0.9,
    "density": 920,
}
FACTORS = {"permanent": 1.1, "variable": 1.2, "deformation": 0.9, "environmental": 1.3}
COLLAPSE = {"permanent": 1.01, "variable": 1.02, "deformation": 1.03, "environmental": 1.04}
PERIODS = {
    10: {"wave": WAVE, "current": {"speed": 0.5}, "wind": {"speed": 35, "cd": 1.1}},
    100: {"wave": WAVE | {"height": 10}, "current": {"speed": 0.8}, "water_level": 2},
    10000: {"current": {"speed": 1.1}, "water_level": 1},
}


def weight(kind):
    return {"kind": kind, "nodal": [{"node": "1", "force": [0, 0, -1e5]}]}


def model(rules, cases, **keys):
    return mast(diameter=3, site=SITE, load_cases=cases, combine={"rules": rules, **keys})


def spelled(given):
    log = Log()
    return expand_rules(read_model(given), log), log


def vsn_cases():
    wave = {"theory": "vsn", "height": 8, "period": 9}
    wind = {"rules": "vsn-51.3-85", "speed": 40, "cd": 0.7, "deck": ["1"]}
    return {
        "dead": DEAD,
        "pipes": weight("stores"),
        "wind": {"wind": wind},
        "sea": {"wave": wave, "current": {"speed": 1}, "phases": 12},
        "quake": QUAKE,
    }


def test_the_vsn_has_its_four_combinations_over_eight_headings():
    cases = vsn_cases()
    cases["sea"]["wave"]["length_factor"] = 1
    made, _ = spelled(model("vsn-51.3-85", cases))
    assert made.combinations == {
        "A": {"dead": 1.05, "pipes": 1.2, "wind": 0.8, "sea": 1},
        "A_relieving": {"dead": 0.95, "pipes": 0.8, "wind": 0.8, "sea": 1},
        "B": {"dead": 0.95, "wind": 0.8, "sea": 1},
        "V_quake": {"dead": 0.945, "pipes": 0.96, "quake": 1, "sea_current": 1},
        "V_quake_relieving": {"dead": 0.855, "pipes": 0.64, "quake": 1, "sea_current": 1},
        "V_quake_turned": {"dead": 0.945, "pipes": 0.96, "quake_turned": 1, "sea_current": 1},
        "V_quake_relieving_turned": {"dead": 0.855, "pipes": 0.64, "quake_turned": 1, "sea_current": 1},
        "G": {"dead": 1.05, "pipes": 1.2, "wind": 1},
        "G_relieving": {"dead": 0.95, "pipes": 0.8, "wind": 1},
    }
    for name in ("wind", "sea", "sea_current"):
        assert made.load_cases[name].headings == tuple(range(0, 360, 45))
    assert made.load_cases["sea_current"].wave is None and made.load_cases["sea_current"].current.rules


def test_table_2_by_kind():
    table = {"structure": (1.05, 0.95), "coating": (1.3, 0.9), "equipment": (1.05, 0.95), "liquid": (1, 1)}
    table |= {"slurry": (1.1, 0.9), "stores": (1.2, 0.8), "crane": (1.2 * 1.1, 0.9)}
    short = {"vessel": 1.1, "erection": 1.1 * 1.1, "helicopter": 1.7}
    cases = {kind: weight(kind) for kind in (*table, *short, "none")} | {"wind": vsn_cases()["wind"]}
    made, log = spelled(model("vsn-51.3-85", cases, helicopter_factor=1.7))
    for kind, factors in table.items():
        assert (made.combinations["A"][kind], made.combinations["A_relieving"][kind]) == approx(factors)
    assert {kind: made.combinations[f"calm_{kind}"][kind] for kind in short} == approx(short)
    assert log.warnings == ["combine: VSN 51.3-85 Table 3 has a wave load, and no case holds one"]
    with pytest.raises(FopfemError, match="OAT GA-80"):
        spelled(model("vsn-51.3-85", cases))
    assert spelled(model("vsn-51.3-85", {"dead": DEAD}))[0].combinations == {"calm": {"dead": 1.05}}


def test_the_stored_model_holds_the_wave_lengths_and_gives_the_same_results(tmp_path):
    given = model("vsn-51.3-85", vsn_cases(), headings=[0, 45])
    given["sections"]["s"] |= {"D": 1.5, "t": 0.1}
    given["load_cases"]["sea"]["wave"]["dynamic_factor"] = 1.2
    results = fopfem.run(given)
    results.save(tmp_path / "r.h5")
    stored = fopfem.load(tmp_path / "r.h5").model
    lengths = [case.wave.length_factor for case in stored.load_cases.values() if case.wave]
    assert 0.8 in lengths and len(set(lengths)) == len(lengths) <= 3
    assert stored.combine is None and set(results.design_cases) == set(stored.combinations)
    assert fopfem.run(stored).case("A").reaction("0") == approx(results.case("A").reaction("0"))


@pytest.mark.parametrize(
    ("cases", "words"),
    [
        ({"live": {"nodal": weight("")["nodal"]}}, "Give a kind"),
        ({"both": DEAD | {"wave": WAVE}}, "several kinds"),
        ({"storm": {"wave": WAVE, "wind": {"speed": 30}}}, "a case of its own"),
        ({"wave": {"wave": WAVE}, "flow": {"current": {"speed": 1}}}, "Move the current"),
        ({"A": {"wave": WAVE}}, "name 'A', which is taken"),
        ({}, "no combination"),
    ],
)
def test_cases_that_cannot_be_combined_are_refused(cases, words):
    with pytest.raises(FopfemError, match=words):
        spelled(model("vsn-51.3-85", cases))


def test_a_case_that_no_combination_holds_is_told():
    log = spelled(model("vsn-51.3-85", {"dead": DEAD, "leak": {"flooding": ["m1"]}}))[1]
    assert said(log.warnings, "holds leak")


def npd_model(periods=PERIODS, **more):
    quake = {"rules": "npd-1987", "acceleration": 0.3}
    cases = {
        "dead": DEAD,
        "live": weight("stores"),
        "fit": {"lack_of_fit": [{"member": "m1", "excess": 0.01}]},
        "spray": {"icing": {"cause": "spray", "latitude": 60}},
        "floes": {"ice": ICE},
        "snow": {"snow": {"shape_factor": 1, "decks": [{"z": 20}]}},
        "quake": {"spectrum": quake | {"probability": 1e-2}},
        "rare": {"spectrum": quake | {"probability": 1e-4}},
        "leak": {"flooding": ["m1"]},
    }
    return model("npd-1987", cases, factors={"a": FACTORS}, collapse_factors=COLLAPSE, return_periods=periods) | more


def test_the_npd_has_the_rows_of_table_3_7_1():
    made, log = spelled(npd_model())
    rows = {
        "uls_a_wave": (41, 10, 0.5, 2),
        "uls_a_current": (35, 8, 0.8, 2),
        "uls_a_spray": (35, 8, 0.5, 0),
        "uls_a_floes": (35, 8, 0.5, 0),
        "pls_rare_wind": (47, 10, 0.5, 1),
        "pls_rare_wave": (41, 12, 0.5, 1),
        "pls_rare_current": (35, 8, 1.1, 1),
    }
    assert set(made.combinations) == {*rows, "uls_a_snow", "uls_a_quake", "pls_rare", "pls_leak"}
    for name, row in rows.items():
        held = [made.load_cases[case] for case in made.combinations[name]]
        (storm,), (dead,) = [case for case in held if case.wave], [case for case in held if case.buoyancy]
        assert (storm.wind.speed, storm.wave.height, storm.current.speed, storm.water_level) == approx(row)
        assert (dead.water_level or 0, storm.wind.cd, bool(storm.icing)) == (row[3], 1.1, name == "uls_a_spray")
    assert made.combinations["uls_a_floes"] == {
        "dead": 1.1,
        "live": 1.2,
        "fit": 0.9,
        "storm_ten_years": 1.3,
        "floes": 1.3,
    }
    assert made.combinations["pls_rare"] == {"dead": 1.01, "live": 1.02, "fit": 1.03, "rare": 1.04}
    assert "spray" not in made.load_cases and not log.warnings


def test_the_npd_takes_two_water_levels_and_tells_what_it_lacks():
    hundred = {
        "sea_state": {"significant_height": 5, "peak_period": 11},
        "current": {"speed": 0.8},
        "water_level": [2, -1],
    }
    made, log = spelled(npd_model({10: PERIODS[10], 100: hundred}))
    assert made.load_cases["storm_wave_low_water"].water_level == -1
    assert made.load_cases["storm_rare_wave"].wave.height == approx(1.2 * 1.92 * 5)
    assert "pls_rare_current" not in made.combinations and said(log.warnings, "no current of 10000 years")
    tidal = {"tidal": 0.3, "tidal_exponent": 0.1, "wind_depth": 50}
    for periods, words in (
        ({100: hundred}, "needs the wave of 10 years"),
        (PERIODS | {100: hundred | {"water_level": None}}, "needs the water level of 100 years"),
        (PERIODS | {10: PERIODS[10] | {"current": tidal}}, "Give wind_driven"),
        (PERIODS | {10: PERIODS[10] | {"water_level": 1}}, "no water level of 10 years"),
        (PERIODS | {50: hundred}, "no return period '50'"),
    ):
        with pytest.raises(FopfemError, match=words):
            spelled(npd_model(periods))
    with pytest.raises(FopfemError, match="Regulation of 1984"):
        spelled(model("npd-1987", {}))


def test_a_damaged_structure_meets_the_ultimate_rows_alone():
    given = npd_model(situation={"lost": ["twin"]})
    given["members"]["twin"] = given["members"]["m1"]
    made, _ = spelled(given)
    assert {name.split("_")[0] for name in made.combinations} == {"damaged"}
    assert not {"leak", "rare"} & set(made.load_cases)


def test_the_register_has_the_four_rows_of_table_2_3_11_2():
    cases = {
        "dead": DEAD,
        "ice": {"ice": ICE},
        "sea": {"wave": WAVE},
        "wind": {"wind": {"speed": 40}},
        "flow": {"current": {"speed": 1}},
        "quake": QUAKE,
        "thin": {"kind": "average", "ice": ICE},
        "swell": {"kind": "average", "wave": WAVE},
    }
    made, log = spelled(model("rs-fop", cases, headings=[0, 90]))
    assert {name: list(factors) for name, factors in made.combinations.items()} == {
        "rs1_ice": ["dead", "ice", "wind", "flow"],
        "rs2_sea": ["dead", "sea_with_flow", "wind"],
        "rs3_quake_thin": ["dead", "quake", "thin"],
        "rs4_quake_swell": ["dead", "quake", "swell"],
    }
    assert {factor for factors in made.combinations.values() for factor in factors.values()} == {1}
    assert made.load_cases["sea_with_flow"].current and not log.warnings


def test_ice_takes_its_wind_and_current_out_of_a_storm():
    storm = {"wave": WAVE, "wind": {"speed": 40}, "current": {"speed": 1}, "headings": [0, 90], "phases": 8}
    results = fopfem.run(model("rs-fop", {"ice": {"ice": ICE, "headings": [45]}, "storm": storm, "quake": QUAKE}))
    assert list(results.case("rs1_ice").factors) == ["ice", "storm_wind_for_ice", "storm_current_for_ice"]
    assert results.case("rs2_storm").factors == {"storm": 1} and results.case("rs3_quake").factors == {"quake": 1}
    assert results.case("rs1_ice").base_loads().shape == (1, 6)
    assert said(results.warnings, "kind: average")
    with pytest.raises(FopfemError, match="never has extreme ice and extreme waves"):
        spelled(model("rs-fop", {"both": {"ice": ICE, "wave": WAVE}}))


def test_fixed_equipment_is_a_long_term_load_of_the_vsn():
    """Table 2 has it in row 2a, so Table 3 leaves it out of B and gives it 0.8 in V."""
    cases = vsn_cases() | {"rig": weight("equipment")}
    cases["sea"]["wave"]["length_factor"] = 1
    made = spelled(model("vsn-51.3-85", cases))[0].combinations
    assert "rig" not in made["B"]
    assert (made["V_quake"]["rig"], made["V_quake_relieving"]["rig"]) == approx((0.8 * 1.05, 0.8 * 0.95))


@pytest.mark.parametrize(
    ("rules", "steel", "warned"),
    [
        ("rs-fop", "norsok-n004", True),
        ("rs-fop", "vsn-51.3-85", True),
        ("vsn-51.3-85", "iso-19902", True),
        ("vsn-51.3-85", "vsn-51.3-85", False),
        ("rs-fop", "api-wsd", False),
    ],
)
def test_steel_rules_that_count_on_other_load_factors_are_told(rules, steel, warned):
    given = model(rules, {"dead": DEAD, "quake": QUAKE}) | {"checks": {"steel": steel}}
    assert said(spelled(given)[1].warnings, "may be too low") == warned


def test_growth_under_the_permanent_factor_is_told_with_its_weight():
    given = npd_model()
    given["site"] = SITE | {"npd": {"latitude": 57}}
    in_air = 13 * math.pi * 0.1 * 3.1 * 32  # kN: 100 mm round a tube of 3 m, from z = -30 to 2
    assert said(spelled(given)[1].warnings, f"It weighs {in_air:.0f} kN")
    given["combine"]["factors"] = {"a": FACTORS | {"variable": FACTORS["permanent"]}}
    assert not said(spelled(given)[1].warnings, "marine growth")


def test_iced_legs_in_waves_are_a_wave_load_and_icing_alone_is_told():
    icing = {"leg_icing": {"rules": "rs-fop", "temperature": -10, "days": 20, "bottom": -1, "top": 1, "density": 900}}
    made, log = spelled(model("rs-fop", {"storm": {"wave": WAVE} | icing, "glaze": icing}))
    assert set(made.combinations) == {"rs1_glaze", "rs2_storm"}
    assert said(log.warnings, "icing of 'glaze' meets no drifting ice")


TIDAL = {"tidal": 0.3, "tidal_exponent": 0.14, "wind_depth": 50}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (model("rs-fop", {"dead": DEAD}), "make no combination"),
        (model("rs-fop", {"mean": weight("average")}), "an average case holds ice or a wave"),
        (model("npd-1987", {}, factors={"a": FACTORS}, return_periods=PERIODS), "Give collapse_factors"),
        (npd_model() | {"site": None}, "there is no water"),
        (npd_model(PERIODS | {10: PERIODS[10] | {"water_level": 1}}), "no water level of 10 years"),
        (npd_model(PERIODS | {10: PERIODS[10] | {"current": TIDAL}}), "only the wind-driven current of 100 years"),
    ],
)
def test_what_a_table_cannot_combine_is_refused(given, words):
    with pytest.raises(FopfemError, match=words):
        spelled(given)


def test_the_npd_joins_sea_ice_with_the_storm_of_ten_years_and_vessels_with_calm():
    given = npd_model()
    given["load_cases"] = {"dead": DEAD, "floe": {"ice": ICE}, "boat": weight("vessel")}
    made, label = spelled(given)[0], next(iter(given["combine"]["factors"]))
    assert made.combinations[f"uls_{label}_floe"] == {"dead": 1.1, "storm_ten_years": 1.3, "floe": 1.3}
    assert made.combinations[f"uls_{label}_boat"] == {"dead": 1.1, "boat": 1.2}
    storm = made.load_cases["storm_ten_years"]
    assert (storm.wave.height, storm.current.speed, storm.wind.speed, storm.water_level) == (8, 0.5, 35, 0)


def test_the_npd_gives_each_sea_ice_a_storm_on_its_own_headings():
    given = npd_model()
    given["load_cases"] = {"floe": {"ice": ICE}, "ridge": {"ice": ICE, "headings": [30]}}
    made = spelled(given)[0]
    for name, count in (("floe", 8), ("ridge", 1)):
        assert [len(made.load_cases[case].headings) for case in made.combinations[f"uls_a_{name}"]] == [count] * 2


@pytest.mark.parametrize(("years", "speed", "rarer"), [(10, 43, 41), (100, 50, 47)])
def test_the_npd_never_fills_in_a_rarer_wind_that_is_weaker(years, speed, rarer):
    with pytest.raises(FopfemError, match=f"not within the {rarer} m/s"):
        spelled(npd_model(PERIODS | {years: PERIODS[years] | {"wind": {"speed": speed}}}))
