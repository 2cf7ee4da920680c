"""The checks of a gravity base. Capacities marked groundhog are from that package's API RP 2GEO functions."""

import numpy as np
import pytest
from footings import ellipse, load, oblong, slab, with_skirts

import fopfem
from fopfem.models.errors import InputError
from fopfem.postproc.checks.formula import rework

SOIL = {"shear_modulus": 5e7, "nu": 0.3}
FACTORS = [{"sliding": 1.5, "bearing": 2.0}]
CLAY = {"undrained": {"su": 60e3}, "factors": FACTORS, "roughness": 1}
SAND = {"drained": {"phi": 32, "unit_weight": 9e3}, "factors": FACTORS, "roughness": 1}
ALL = (
    CLAY
    | SAND
    | {
        "base_pressure": {"limit": 4e5, "nonuniformity": 1.4},
        "eccentricity": {"factor": 1.2},
        "movement": {"settlement": 0.1, "shift": 0.05, "tilt": 0.1, "consolidation": 0.03},
    }
)
SKIRTS = {
    "penetration": {"case": "a", "cone": [[0, 1e6], [1, 3e6], [4, 1.5e6]], "kp": 0.6, "kf": 0.05, "factor": 1.3},
    "skirt_pressure": {"limit": 5e5},
}
INCLINED = load("2_2", 60e6, (4, 1), (8e6, 0))


def checked(checks, case=INCLINED, model=None, **keys):
    model = model or slab(oblong(), 4, 4, SOIL)
    return fopfem.run(model | {"load_cases": {"a": case}, "checks": {"foundation": checks}} | keys)


def record(results, check, word=""):
    return next(one for one in results.checks("base", check) if word in one.title)


@pytest.mark.parametrize(
    ("soil", "groundhog"),
    [
        (CLAY, 167088.97e3),
        (CLAY | {"undrained": {"su": 60e3, "su_increase": 3e3}, "roughness": 0.8}, 192658.94e3),
        (SAND, 512277.45e3),
    ],
)
def test_bearing_capacity_under_inclined_and_eccentric_load(soil, groundhog):
    found = record(checked(soil), "bearing")
    assert found.capacity == pytest.approx(groundhog, 1e-5)
    assert found.utilisation == pytest.approx(2 * 60e6 / groundhog, 1e-5)
    assert (found.kind, found.clause, found.source) == ("foundation", "RS FOP II 4.2.1.3.2", "from secondary sources")


def test_sliding_with_skirts_and_without():
    skirted = with_skirts(slab(oblong(), 4, 4, SOIL), 2)
    clay = CLAY | {"undrained": {"su": 60e3, "su_increase": 3e3, "skirt_reaction": 4}}
    assert record(checked(clay, model=skirted), "sliding").capacity == pytest.approx(62880e3, 1e-5)  # groundhog
    assert record(checked(SAND, model=skirted), "sliding").capacity == pytest.approx(38553.2e3, 1e-5)  # groundhog
    bare = record(checked(CLAY | {"roughness": 0.5}), "sliding")
    assert bare.utilisation == pytest.approx(1.5 * 8e6 / (0.5 * 60e3 * 32 * 18), 1e-5)
    twisted = record(checked(SAND, load("2_2", 60e6, torque=-100e6)), "sliding")
    assert twisted.demand == pytest.approx(1.5 * 4 * 100e6 / 40, 1e-5)


def test_skirts_carry_the_load_down_to_their_tips():
    skirted = with_skirts(slab(oblong(), 4, 4, SOIL), 2)
    found = record(checked(SAND, load("2_2", 60e6, (4, -1), (9e6, -3e6)), skirted), "bearing")
    assert found.value("A_eff") == pytest.approx((40 - 2 * 4.3) * (20 - 2 * 1.1), 1e-5)
    # groundhog, with an overburden of 18 kPa and no depth factor
    assert record(checked(SAND, load("2_2", 60e6), skirted), "bearing").capacity == pytest.approx(1601254.85e3, 1e-5)


def test_a_circle_has_a_lens_for_its_effective_area_and_a_kern_of_a_quarter_radius():
    model = slab(ellipse(20, 20), 16, 16, SOIL, shape="triangles")
    results = checked(ALL, load("8_8", 60e6, (3.6, -4.8)), model)
    found = record(results, "bearing")
    assert [found.value("L_eff"), found.value("B_eff")] == pytest.approx([32.6853, 23.9844], 2e-3)  # groundhog
    assert record(results, "eccentricity").utilisation == pytest.approx(6 / 5, 3e-3)


@pytest.mark.parametrize("turn", [0, 70, 200])
def test_pressure_and_eccentricity_of_a_rectangle_however_it_lies(turn):
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    results = checked(ALL, load("2_2", 60e6, (4 * cos - sin, 4 * sin + cos)), slab(oblong(turn=turn), 4, 4, SOIL))
    beyond = 6 * 4 / 40 + 6 * 1 / 20
    assert results.utilisation("base", "eccentricity") == pytest.approx(beyond, 1e-5)
    assert record(results, "base_pressure", "eccentric").demand == pytest.approx(75e3 * (1 + beyond), 1e-5)
    assert record(results, "base_pressure", "design").demand == pytest.approx(1.4 * 75e3, 1e-5)
    assert record(results, "bearing").value("A_eff") == pytest.approx(32 * 18, 1e-5)


def test_a_given_eccentricity_and_the_limits_of_movement():
    stiffness = {"stiffness": [1e9, 1e9, 4e9, 1e12, 2e12, 1e12]}
    checks = ALL | {"eccentricity": {"factor": 0.8, "limit": 10}}
    results = checked(checks, load("2_2", 60e6, (4, 0), (3e6, 4e6)), slab(oblong(), 4, 4, stiffness))
    assert results.utilisation("base", "eccentricity") == pytest.approx(0.5, 1e-5)
    assert results.utilisation("base", "shift") == pytest.approx(0.005 / 0.05, 1e-3)
    assert results.utilisation("base", "tilt") == pytest.approx(1.2e-4 / np.radians(0.1), 1e-3)
    assert results.utilisation("base", "settlement") == pytest.approx((0.015 + 20 * 1.2e-4 + 0.03) / 0.1, 1e-3)


def test_penetration_and_pressure_of_the_skirts():
    results = checked(ALL | SKIRTS, model=with_skirts(slab(oblong(), 4, 4, SOIL), 2))
    # The tips pass the 3 MPa at 1 m; the sides see 2 MPa over the first metre and 2.75 over the second.
    resistance = 0.6 * 120 * 0.3 * 3e6 + 0.05 * 2 * 120 * 4.75e6
    assert results.utilisation("base", "penetration") == pytest.approx(1.3 * resistance / 60e6, 1e-5)
    assert record(results, "skirt_pressure", "load").demand == pytest.approx(8e6 / (2 * 20 * 2), 1e-4)
    assert record(results, "skirt_pressure", "the undrained").demand == pytest.approx(240e3)
    assert record(results, "skirt_pressure", "the drained").demand == pytest.approx(2.94733 * 18e3, 1e-5)


def shaken(directions, **spectrum):
    """A stiff base with 6,000 t at 10 m and no mass of its own to speak of, under a flat spectrum of 1 m/s2."""
    model = slab(oblong(30, 30), 2, 2, {"stiffness": [1e13] * 3 + [1e12] * 3}, E=3e16, thickness=4)
    model["materials"]["m"]["density"] = 1e-3
    model |= {"site": None, "footing": model["footing"] | {"groups": ["wall"]}}
    quake = {"table": [[0, 1], [9, 1]], "directions": directions, "missing_mass": True, **spectrum}
    return fopfem.run(
        model
        | {
            "masses": {"1_1": {"mass": 6e6, "offset": [0, 0, 10]}},
            "load_cases": {"dead": {"self_weight": True}, "quake": {"spectrum": quake}},
            "combinations": {"a": {"dead": 1, "quake": 1}},
            "analysis": {"modes": 3},
            "checks": {"foundation": ALL},
        }
    )


def test_a_spectrum_takes_both_signs_and_its_components_do_not_peak_together():
    along = shaken({"x": 1, "z": 0.5})
    assert record(along, "sliding", ", drained").value("N") == pytest.approx(6e6 * 9.31, 1e-4)
    assert record(along, "base_pressure", "design").value("N") == pytest.approx(6e6 * 10.31, 1e-4)
    assert along.case("a").utilisation("base", "eccentricity") == pytest.approx(10 / 9.31 / 5, 1e-3)
    assert along.utilisation("base", "eccentricity") == pytest.approx(10 / 9.31 / (5 / np.sqrt(2)), 1e-3)  # turned
    # Shaken equally both ways, the resultant runs round a circle, and the kern is nearest across its flat side.
    both = shaken({"x": 1, "y": 1})
    assert record(both, "sliding").value("H") == pytest.approx(6e6, 1e-4)
    assert both.utilisation("base", "eccentricity") == pytest.approx(10 / 9.81 / (5 / np.sqrt(2)), 1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_every_record_is_worked_again_from_its_inputs(seed, tmp_path):
    rng = np.random.default_rng(seed)
    plan = (oblong(turn=30), ellipse(20, 20), ellipse(25, 18))[seed % 3]
    model = with_skirts(slab(plan, 6, 6, SOIL, shape="triangles"), 2)
    cases = {
        f"c{n}": load("3_3", down, rng.normal(size=2) * far, rng.normal(size=2) * 1e7, 2e7)
        for n, (down, far) in enumerate([(6e7, 2), (6e7, 60), (-1e6, 1), (1e6, 0)])
    }
    checked(ALL | SKIRTS, model=model, load_cases=cases | {"a": {"self_weight": True}}).save(tmp_path / "a.h5")
    results = fopfem.load(tmp_path / "a.h5")
    records = results.checks("base")
    assert len({one.check for one in records}) == 9
    for one in records:
        assert rework(one)["utilisation"] == pytest.approx(one.utilisation, 1e-9)
        assert bool(one.reason) == (one.utilisation == np.inf)
    assert all(
        results.case("c2").utilisation("base", check) == np.inf for check in ("sliding", "bearing", "eccentricity")
    )


def test_the_worst_position_governs_and_cases_choose_their_factors():
    model = slab(oblong(), 4, 4, SOIL)
    model["nodes"]["top"] = [0, 0, 5]
    model["site"]["morison"] = {"cd": 1, "cm": 2}
    model |= {
        "sections": {"s": {"shape": "tube", "D": 4, "t": 0.1}},
        "members": {"column": {"nodes": ["2_2", "top"], "section": "s", "material": "m"}},
        "load_cases": {
            "dead": {"self_weight": True},
            "storm": {"wave": {"theory": "airy", "height": 8, "period": 9}, "headings": [0, 90], "phases": 12},
        },
        "combinations": {name: {"dead": 1, "storm": 1} for name in ("storm1", "rare1")},
    }
    factors = [*FACTORS, {"cases": ["rare*"], "sliding": 1.1, "bearing": 1.2}]
    results = fopfem.run(model | {"checks": {"foundation": ALL | {"factors": factors}}})
    found, base = record(results, "eccentricity"), results.case("storm1").base_loads()
    assert found.heading == 90
    assert any("storm1, rare1 has no buoyancy" in warning for warning in results.warnings)
    assert found.demand == pytest.approx(np.abs(base[1, :, 3] / base[1, :, 2]).max(), 1e-5)
    storm, rare = (results.case(name).utilisation("base", "sliding") for name in ("storm1", "rare1"))
    assert storm / rare == pytest.approx(1.5 / 1.1)
    with pytest.raises(InputError, match="only a part of combinations"):
        fopfem.run(model | {"checks": {"foundation": {"eccentricity": {"factor": 1, "cases": ["dead"]}}}})


def test_what_is_not_checked_is_listed():
    def reasons(results):
        return " ".join(gap.reason for gap in results.unchecked if gap.kind == "foundation")

    assert "lacks base_pressure (3.1.2.5) checks.foundation lacks movement.settlement" in reasons(checked(CLAY))
    assert "is not given" in reasons(checked(None))
    ring = slab(oblong(), 4, 4, SOIL)
    ring["shells"] = {name: one for name, one in ring["shells"].items() if name not in ("s1_1", "s1_2")}
    results = checked(ALL, model=ring)
    assert "needs a solid base" in reasons(results)
    assert any("for solid bases" in warning for warning in results.warnings)
    two = {"a": INCLINED, "b": INCLINED}
    assert "bearing in b:" in reasons(checked(CLAY | {"factors": [FACTORS[0] | {"cases": ["a"]}]}, load_cases=two))


@pytest.mark.parametrize(
    ("checks", "skirted", "message"),
    [
        ({"undrained": {"su": 5e4}}, False, "Give factors"),
        ({"undrained": {"su": 5e4}, "factors": FACTORS}, False, "Give roughness"),
        (SKIRTS, False, "as a skirt"),
        ({"penetration": SKIRTS["penetration"] | {"cone": [[0, 1e6], [1, 2e6]]}}, True, "Extend it"),
        ({"penetration": SKIRTS["penetration"] | {"case": "b"}}, True, "no design case 'b'"),
    ],
)
def test_a_missing_input_is_named(checks, skirted, message):
    model = slab(oblong(), 4, 4, SOIL)
    with pytest.raises(InputError, match=message):
        checked(checks, model=with_skirts(model, 2) if skirted else model)
