"""The checks of piles, against model-derived closed forms and the rules' tables."""

import numpy as np
import pytest
from check_inputs import inputs_of
from pile_models import BED, CLAY, INERTIA, PLASTIC, SAND, A, E, loaded, platform, ring, single
from pytest import approx

import fopfem
from fopfem.models.log import Log
from fopfem.models.schema.soils import VsnSoil
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.checks.piles import vsn_soil
from fopfem.postproc.checks.run import check_again

API = {"capacity": "api", "safety_factor": 1.5}
VSN = {"capacity": "vsn-51.3-85", "service_factors": {"tip": 0.9, "shaft": 0.8, "tension": 0.7}}
FINE = SAND | {"vsn": {"kind": "fine_sand"}}
DEEP = 96e3 / 4600  # where the sand's friction reaches its limit


def run(*layers, checks=API, steel=None, **keys):
    results = fopfem.run(single(*layers, checks={"piles": checks, "steel": steel}, **keys))
    assert_records_rework(results)
    return results


def assert_records_rework(results):
    for case in results.cases:
        for name in results.piles:
            for record in results.case(case).checks(name, kind="pile"):
                expected = {step.symbol: step.value for step in record.inputs} | {"utilisation": record.utilisation}
                assert rework(record) == approx(expected)
                assert record.demand == approx(record.utilisation * record.capacity) and record.clause


def record(results, check):
    return results.checks("P", check)[0]


def gaps(results):
    return " ".join(gap.reason for gap in results.unchecked if gap.kind == "pile")


def test_a_long_pile_in_sand_plugs():
    results, shaft = run(SAND, force=(0, 0, -6e6)), np.pi * 96e3 * (40 - DEEP / 2)
    found = record(results, "bearing")
    assert found.value("plugged") == 1 and found.value("Q_c") == approx(shaft + 10e6 * np.pi / 4, rel=1e-6)
    assert found.utilisation == approx(1.5 * 6e6 / found.value("Q_c"))
    assert (record(results, "pull_out").utilisation, record(results, "pull_out").capacity) == approx((0, shaft / 1.5))
    (working,) = results.workings
    assert [step.value for step in working.steps] == approx([40, shaft])


@pytest.mark.parametrize(("end", "plugged"), [("open", 0), ("closed", 1)])
def test_a_short_pile_in_sand_cores_unless_it_is_closed(end, plugged):
    found = record(run(SAND, pile={"length": 6, "end": end}), "bearing")
    outside = np.pi * 4600 * 18
    expected = outside + 2.4e6 * np.pi / 4 if plugged else 1.95 * outside + 2.4e6 * A
    assert (found.value("plugged"), found.value("Q_c")) == approx((plugged, expected))


def test_the_alpha_method_along_a_batter_under_scour():
    """With su = 30 kPa, psi is 1 at 3.75 m and alpha reaches 1 at 15 m."""
    results = run(CLAY | {"residual": 1}, pile={"direction": [3, 0, -4], "scour": {"general": 2}})
    shaft = 30e3 * (0.4 * 3.75 + 3.75 * 7 / 3 + 15) * np.pi / 0.8
    assert record(results, "bearing").value("Q_c") == approx(shaft + 270e3 * np.pi / 4, rel=1e-4)


def test_the_piles_own_weight_adds_to_a_push_and_relieves_a_pull():
    cases = {"dead": {"self_weight": True, "buoyancy": True}, "push": loaded((0, 0, -2e6))}
    combinations = {"down": {"dead": 1.3, "push": 1}, "up": {"dead": 0.9, "push": -1}}
    checks = API | {"safety_factors": {"up": 2.0}, "reliability_factor": 1.65}
    results = run(PLASTIC, load_cases=cases, combinations=combinations, checks=checks)
    weight, shaft = 9.81 * 6825 * A * 40, 50e3 * np.pi * 40
    push, pull = (2e6 + 1.3 * weight) / (shaft + 2e6 * np.pi / 4), (2e6 - 0.9 * weight) / shaft
    found = [results.utilisation("P", check) for check in ("bearing", "pull_out", "rs_bearing", "rs_pull_out")]
    assert found == approx([1.5 * push, 2 * pull, 1.65 * push, 1.65 * pull], rel=1e-5)
    needed = 1.65 * (2e6 + 1.3 * weight) / (50e3 * np.pi) - 10
    assert results.pile("P").required_penetration == approx(max(needed, 80 * pull) + 0.025, abs=0.026)


@pytest.mark.parametrize("force", [-3e6, -7e6, 2e6, 5e6])
def test_a_pile_of_the_required_penetration_just_passes(force):
    check = "bearing" if force < 0 else "pull_out"
    results = run(PLASTIC, force=(0, 0, force))
    needed = record(results, check).value("z_req")
    assert results.pile("P").required_penetration == needed
    passing, failing = (run(PLASTIC, force=(0, 0, force), pile={"length": needed - less}) for less in (0, 0.06))
    assert passing.utilisation("P", check) <= 1 < failing.utilisation("P", check)


def test_the_penetration_does_not_stop_in_a_strong_layer_that_the_pile_has_passed():
    weak = PLASTIC | {"unit_weight": 8e3, "qz": [[1, 0]]}
    capacity = run(weak | {"qz": [[0.02, 9e6]]}, 15, weak, pile={"end": "closed"}).pile("P").capacity
    assert capacity.penetration(compression=50e3 * np.pi * 29.99) == approx(30)
    assert capacity.penetration(tension=1e8) == np.inf


def test_a_tip_just_above_a_weak_layer_is_warned_of():
    assert "punch through" in run(SAND, 42, CLAY).warnings[0]
    assert not run(SAND, 44, CLAY).warnings


def test_a_spectrum_both_pushes_and_pulls():
    quake = {"spectrum": {"table": [[0, 20], [100, 20]], "directions": {"z": 1, "x": 0.1}}}
    cases, mass = {"load": loaded((0, 0, -5e5)), "quake": quake}, {"head": {"mass": 1e5}}
    keys = {
        "load_cases": cases,
        "masses": mass,
        "combinations": {"both": {"load": 1, "quake": 1}},
        "analysis": {"modes": 3, "mass_from": {}},
    }
    results = run(SAND, **keys, checks=API | {"limits": {"cases": ["both"], "deflection": 0.1}}, steel="norsok-n004")
    assert [record(results, check).demand for check in ("bearing", "pull_out", "tension")] == approx(
        [2.5e6, 1.5e6, 1.5e6]
    )
    assert record(results, "deflection").demand == approx(results.case("quake").displacement("head")[0])


@pytest.mark.parametrize(
    ("soil", "depth", "bearing", "friction"),
    [
        ({"kind": "fine_sand"}, 10, 2600, 46),
        ({"kind": "medium_sand"}, 12.5, 4200, 68.5),
        ({"kind": "silty_sand"}, 60, 2250, 50),
        ({"kind": "fine_sand", "dense": True}, 20, 1.75 * 3200, 1.3 * 56),
        ({"kind": "coarse_sand", "dense": True}, 35, 16000, 100),
        ({"kind": "gravelly_sand"}, 5, 8800, np.nan),
        ({"kind": "clay", "liquidity_index": 0.35}, 20, 3850, 48.5),
        ({"kind": "clay", "liquidity_index": -0.1}, 2, np.nan, 42),
        ({"kind": "clay", "liquidity_index": 0.4}, 50, 4100, 50 * 1.215),
        ({"kind": "clay", "liquidity_index": 0.5}, 60, 2250, 36 * 1.3),
        ({"kind": "clay", "liquidity_index": 0.7}, 130, np.nan, 13 * 1.65),
        ({"kind": "clay", "liquidity_index": 0.2}, 60, 8000, 100),
        ({"kind": "clay", "liquidity_index": 1.1}, 10, np.nan, np.nan),
        ({"f": 120e3, "R": 3e6}, 10, 3000, 100),
    ],
)
def test_the_tables_and_their_extension_below_35_m(soil, depth, bearing, friction):
    """SP 24.13330 Tables 7.2 and 7.3, with VSN (34) to (36)."""
    found = [one(VsnSoil(**soil), np.array([depth]))[0] for one in (vsn_soil.driven_bearing, vsn_soil.driven_friction)]
    assert found == approx([1e3 * bearing, 1e3 * friction], nan_ok=True)


def test_the_tables_rise_with_depth_and_meet_their_extension():
    for table in (vsn_soil.CLAY_TIPS, vsn_soil.CLAY_SHAFTS):
        values = np.array(list(table.values()))
        assert (np.diff(values, axis=1) >= 0).all() and (np.diff(values, axis=0) <= 0).all()
    assert [vsn_soil.deep_clay_factor(index, 35.0) for index in (0.3, 0.45, 0.8)] == approx([1, 1, 1], abs=0.013)


FINE_TO_40 = 1e3 * (11.5 + 26.5 + 32.5 + 36.5 + 39 + 41 + 86 + 90 + 5 * (48.5 + 53.5 + 58.5 + 63.5 + 68 + 70))


@pytest.mark.parametrize(("core", "plugged"), [(1.0, 1), (0.2, 0)])
def test_a_driven_pile_by_vsn(core, plugged):
    checks = VSN | {"service_factors": VSN["service_factors"] | {"core": core}}
    results, shaft = run(FINE, force=(0, 0, -3e6), checks=checks), 0.8 * np.pi * FINE_TO_40
    coring, whole = 0.9 * 4100e3 * A + shaft * (1 + 0.95 * core), 0.9 * 4100e3 * np.pi / 4 + shaft
    found = record(results, "bearing")
    assert [found.value(symbol) for symbol in ("Q_core", "Q_plug", "plugged")] == approx([coring, whole, plugged])
    assert found.utilisation == approx(1.4 * 3e6 / min(coring, whole))
    assert record(results, "pull_out").capacity == approx(0.7 * shaft / 1.4)


def test_a_closed_pile_needs_no_service_factors_and_its_tension_is_listed():
    checks = {"capacity": "vsn-51.3-85", "safety_factor": 1.25}
    results = run(FINE, force=(0, 0, 1e6), section=(0.8, 0.02), pile={"end": "closed"}, checks=checks)
    assert record(results, "bearing").capacity == approx((4100e3 * np.pi * 0.16 + np.pi * 0.8 * FINE_TO_40) / 1.25)
    assert "in tension" in gaps(results)


DRILLED = {"driven": 12, "diameter": 0.9}
UPPER, LOWER = CLAY | {"vsn": {"c": 25e3}}, SAND | {"vsn": {"c": 60e3, "phi": 30, "R_drilled": 2e6}}


@pytest.mark.parametrize(("more", "tip", "shaft"), [({}, 0.9**2, 1), ({"mud": True, "bell": 1.5}, 0.9 * 1.5**2, 0.7)])
def test_a_drilled_and_grouted_pile_by_vsn(more, tip, shaft):
    results = run(UPPER, 8, LOWER, pile={"drilled": DRILLED | more, "length": 50}, checks=VSN)
    reach = 80e3 / (10e3 * 0.5 * np.tan(np.radians(30)))  # below the tube, where (41) holds f to 140 kPa
    grouted = np.pi * 0.9 * (100e3 * reach + 140e3 * (38 - reach))
    expected = 2e6 * np.pi / 4 * tip + np.pi * (8 * 25e3 + 4 * 60e3) + shaft * grouted
    assert record(results, "bearing").value("Q_c") == approx(expected, rel=1e-6)
    assert "(39)" in record(results, "bearing").clause


def test_a_grouted_section_by_vsn():
    grouted = {"segments": [{"length": 40, "grout": "grout"}]}
    results = run(BED, force=(0, 0, -5e6), moment=(2e6, 0, 0), pile=grouted, checks={"grout_strength": 20e6})
    core = np.array([np.pi / 4 * 0.95**2, np.pi / 64 * 0.95**4])
    area, inertia = (A, INERTIA) + 20e9 / E * core
    expected = {
        "grouted_steel": (5e6 / area + 1e6 / inertia) / (0.9 * 335e6),
        "grout": 20e9 / E * (5e6 / area + 0.95e6 / inertia) / (0.9 * 20e6),
        "grouted_axial": 5e6 / (0.9 * (335e6 * A + 20e6 * core[0])),
    }
    assert {found.check: found.utilisation for found in results.checks("P")} == approx(expected, rel=1e-5)
    pulled = run(BED, force=(0, 0, 5e6), pile=grouted, checks={"grout_strength": 20e6})
    assert pulled.utilisation("P") == approx(5e6 / (0.9 * 335e6 * A), rel=1e-5)
    bent = run(BED, force=(0, 0, 5e6), moment=(2e6, 0, 0), pile=grouted, checks={"grout_strength": 20e6})
    assert record(bent, "grouted_tension").demand == approx(5e6 / A + 1e6 / INERTIA, rel=1e-5)
    bare = run(BED, force=(0, 0, -5e6), pile=grouted, checks={})
    assert "grout is not checked" in gaps(bare) and bare.utilisation("P") == approx(5e6 / A / 355e6, rel=1e-5)


def test_the_stress_peaks_at_hetenyis_moment():
    found = record(run(BED, force=(1e5, 0, 0), checks={"steel_factor": 1.2}), "stress")
    assert found.utilisation == approx(1.2 * 169.5e3 / (2 * INERTIA) / 355e6, rel=2e-3)
    assert 40 * found.at == approx(np.pi / 4 * (4 * E * INERTIA / 1e7) ** 0.25, abs=0.25)


def test_a_splice_is_checked_on_its_weaker_side():
    pile = {"segments": [{"length": 3, "section": "thin"}], "section": "thick"}
    sections = {"thin": {"shape": "tube", "D": 1, "t": 0.012}, "thick": {"shape": "tube", "D": 1, "t": 0.05}}
    results = run(BED, force=(1e5, 0, 0), pile=pile | {"scour": {"general": 5}}, sections=sections, checks={})
    found = record(results, "stress")
    assert (found.at, found.demand) == approx((3 / 40, 3e5 / (2 * ring(1, 0.012)[1])), rel=1e-5)


@pytest.mark.parametrize("steel", ["norsok-n004", "iso-19902", "api-wsd", "vsn-51.3-85"])
@pytest.mark.parametrize("axial", [-3e6, 3e6])
def test_a_section_is_checked_as_a_members_is(steel, axial):
    model = single(BED, load_cases={"load": loaded((0, 0, axial), (2e6, 0, 3e5), "top")})
    model["nodes"]["top"] = [0, 0, -29]
    model["members"] = {
        "stub": {"nodes": ["head", "top"], "section": "s", "material": "steel", "flooded": True, "k": 1}
    }
    wear = [{"top": 0, "bottom": -33, "thickness": 0.003}]
    results = fopfem.run(model | {"checks": {"steel": steel, "wear": wear}})
    assert_records_rework(results)
    pile, stub = ({one.check: one.utilisation for one in results.checks(name)} for name in ("P", "stub"))
    alike = {"compression_bending", "tension_bending", "torsion", "strength"} & stub.keys()
    assert alike and all(pile[check] == approx(stub[check], rel=1e-4) for check in alike)
    assert "buckling" not in pile and "axial capacity is not checked" in gaps(results)


def test_limits_and_loads_are_those_of_the_worst_position():
    limits = {"settlement": 0.02, "differential_settlement": "15 mm", "deflection": 0.1, "rotation": 0.5}
    checks = {"piles": API | {"limits": limits | {"cases": ["uls"]}}}
    results = fopfem.run(platform(checks=checks, analysis={"beam": "euler", "wave_dynamics": False}))
    assert_records_rework(results)
    case = results.case("uls")
    moves = np.array([case.displacement(f"{leg}-0") for leg in ("B2", "A1", "A2", "B1")])
    own = moves[0]
    expected = {
        "settlement": np.abs(own[..., 2]) / 0.02,
        "differential_settlement": np.abs(moves - own)[..., 2].max(axis=0) / 0.015,
        "deflection": np.hypot(own[..., 0], own[..., 1]) / 0.1,
        "rotation": np.degrees(np.hypot(own[..., 3], own[..., 4])) / 0.5,
    }
    for check, values in expected.items():
        assert results.utilisation("pile-B2", check) == approx(values.max())
    push, (found,) = -case.pile("pile-B2").axial_force[..., 0], results.checks("pile-B2", "bearing")
    heading, phase = np.unravel_index(push.argmax(), push.shape)
    assert (-found.value("N"), found.heading, found.phase) == (push.max(), case.headings[heading], case.phases[phase])


def test_piles_that_nothing_checks_are_listed():
    results = fopfem.run(single(SAND, checks={}))
    assert results.verdict == "incomplete" and "pile P: checks.piles is not given" in results.summary()
    with pytest.raises(fopfem.InputError, match="unchecked"):
        results.utilisation("P")
    for other in (run(BED | {"unit_weight": 8e3}, 5, SAND), run(SAND, pile={"drilled": DRILLED})):
        assert "axial capacity by API is not checked" in gaps(other) and other.pile("P").capacity is None


@pytest.mark.parametrize(
    ("layer", "checks", "keys", "words"),
    [
        (SAND, {"capacity": "api"}, {}, "Give safety_factor"),
        (SAND, {"safety_factor": 2}, {}, "Give capacity"),
        (SAND, API | {"safety_factor": 0.8}, {}, "safety_factor"),
        (SAND, API | {"safety_factors": {"laod": 2}}, {}, "Did you mean 'load'"),
        (
            SAND,
            {"capacity": "api", "safety_factors": {"a": 2}},
            {"load_cases": {"a": loaded(), "b": loaded()}},
            "'b' has no",
        ),
        (SAND, {"limits": {"cases": ["load"]}}, {}, "no limit"),
        (SAND, {"limits": {"cases": ["load"], "rotation": 1}}, {"combinations": {"c": {"load": 2}}}, "part of a comb"),
        (SAND, API, {"materials": {"steel": {"E": 2e11, "nu": 0.3, "density": 7850}}}, "fy is missing"),
        (SAND, API, {"piles": {}, "supports": {"head": "fixed"}}, "no piles"),
        (SAND, VSN, {}, r"soils.hole\[0\]: layer 1.*no shaft friction"),
        (FINE, {"capacity": "vsn-51.3-85"}, {}, "service_factors"),
        (CLAY | {"vsn": {"kind": "clay"}}, VSN, {}, "liquidity_index"),
        (CLAY | {"vsn": {"kind": "clay", "liquidity_index": 0.8}}, VSN, {}, "layer 1.*no end bearing"),
        (FINE, VSN, {"pile": {"drilled": DRILLED}}, "layer 1.*no cohesion"),
        (UPPER, VSN, {"pile": {"drilled": DRILLED}}, "layer 1.*give phi"),
        (LOWER, VSN, {"pile": {"drilled": DRILLED | {"driven": 40}}}, "nothing to drill"),
    ],
)
def test_bad_settings_are_named(layer, checks, keys, words):
    with pytest.raises(fopfem.InputError, match=words):
        run(layer, checks=checks, **keys)


@pytest.mark.parametrize("grout", [None, "grout"])
def test_compression_at_a_few_positions_is_found_at_the_weakest_section(grout):
    """A moment stresses the thick head in every step, and a slow push stresses the thin part below more in one."""
    pile = {"segments": [{"length": 5, "section": "thick", "grout": grout}, {"length": 35, "grout": grout}]}
    settings = {"grout_strength": 20e6} if grout else {}
    model = single(BED, moment=(2e4, 0, 0), pile=pile, masses={"head": {"mass": 1e3}}, checks={"piles": settings})
    model["soils"]["hole"][0]["axial_modulus"] = 1e6
    model["analysis"]["pile_p_delta"] = False
    push = loaded((0, 0, -8e6))
    ramp = {"table": [[0, 0], [2, 1], [3, 1]], "duration": 3, "damping": 0.7}
    model["load_cases"] |= {"static": push, "slow": push | {"history": ramp}}
    model["combinations"] = {"peak": {"load": 1, "static": 1}, "rising": {"load": 1, "slow": 1}}
    results = fopfem.run(model)
    check = "grouted_steel" if grout else "stress"
    peak, rising = (results.case(name).checks("P", check)[0] for name in ("peak", "rising"))
    assert peak.at == approx(5 / 40)
    assert (rising.at, rising.utilisation) == approx((peak.at, peak.utilisation), rel=2e-3)


def test_a_second_check_keeps_the_gaps_that_its_forces_open():
    """As when a case with waves is checked again with its inertia."""
    small, large = (fopfem.run(single(BED, force=(force, 0, 0), checks={"piles": {}})) for force in (1e5, 1e8))
    reasons = [
        " ".join(gap.reason for gap in check_again(inputs_of(run), ["load"], Log()).unchecked) for run in (small, large)
    ]
    assert ["more than its diameter" in text for text in reasons] == [False, True]
